include "csp_globals.mzn";

predicate fzn_cumulative(
    array[int] of var int: start, array[int] of var int: duration, array[int] of var int: resource,
    var int: capacity
) = csp_cumulative(start, duration, resource, capacity);
predicate fzn_cumulative_reif(
    array[int] of var int: start, array[int] of var int: duration, array[int] of var int: resource,
    var int: capacity, var bool: b
) = csp_cumulative_reif(start, duration, resource, capacity, b);
predicate fzn_cumulative_imp(
    array[int] of var int: start, array[int] of var int: duration, array[int] of var int: resource,
    var int: capacity, var bool: b
) = csp_cumulative_imp(start, duration, resource, capacity, b);
