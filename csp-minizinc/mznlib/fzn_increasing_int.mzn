include "csp_globals.mzn";

predicate fzn_increasing_int(array[int] of var int: xs) = csp_increasing(xs);
predicate fzn_increasing_int_reif(array[int] of var int: xs, var bool: b) = csp_increasing_reif(xs, b);
predicate fzn_increasing_int_imp(array[int] of var int: xs, var bool: b) = csp_increasing_imp(xs, b);
