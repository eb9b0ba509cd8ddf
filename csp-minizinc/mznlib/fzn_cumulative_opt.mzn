include "csp_globals.mzn";

% An absent task demands nothing.
predicate fzn_cumulative_opt(
    array[int] of var opt int: start, array[int] of var int: duration, array[int] of var int: resource,
    var int: capacity
) = csp_cumulative(
    [deopt(s) | s in start], duration, [occurs(start[i]) * resource[i] | i in index_set(start)], capacity
);
predicate fzn_cumulative_opt_reif(
    array[int] of var opt int: start, array[int] of var int: duration, array[int] of var int: resource,
    var int: capacity, var bool: b
) = csp_cumulative_reif(
    [deopt(s) | s in start], duration, [occurs(start[i]) * resource[i] | i in index_set(start)], capacity, b
);
