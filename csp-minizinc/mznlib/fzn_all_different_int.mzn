include "csp_globals.mzn";

predicate fzn_all_different_int(array[int] of var int: xs) = csp_all_different(xs);
predicate fzn_all_different_int_reif(array[int] of var int: xs, var bool: b) = csp_all_different_reif(xs, b);
predicate fzn_all_different_int_imp(array[int] of var int: xs, var bool: b) = csp_all_different_imp(xs, b);
