include "csp_globals.mzn";

% An absent task takes no time.
predicate fzn_disjunctive_opt(array[int] of var opt int: start, array[int] of var int: duration) =
    csp_disjunctive([deopt(s) | s in start], [occurs(start[i]) * duration[i] | i in index_set(start)]);
predicate fzn_disjunctive_opt_reif(array[int] of var opt int: start, array[int] of var int: duration, var bool: b) =
    csp_disjunctive_reif([deopt(s) | s in start], [occurs(start[i]) * duration[i] | i in index_set(start)], b);
