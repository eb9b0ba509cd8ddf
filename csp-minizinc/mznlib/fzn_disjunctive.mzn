include "csp_globals.mzn";

predicate fzn_disjunctive(array[int] of var int: start, array[int] of var int: duration) =
    csp_disjunctive(start, duration);
predicate fzn_disjunctive_reif(array[int] of var int: start, array[int] of var int: duration, var bool: b) =
    csp_disjunctive_reif(start, duration, b);
predicate fzn_disjunctive_imp(array[int] of var int: start, array[int] of var int: duration, var bool: b) =
    csp_disjunctive_imp(start, duration, b);
