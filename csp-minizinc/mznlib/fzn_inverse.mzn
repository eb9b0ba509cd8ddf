include "csp_globals.mzn";

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: invf) =
    csp_inverse(f, invf, csp_first(f), csp_first(invf));
predicate fzn_inverse_reif(array[int] of var int: f, array[int] of var int: invf, var bool: b) =
    csp_inverse_reif(f, invf, csp_first(f), csp_first(invf), b);
predicate fzn_inverse_imp(array[int] of var int: f, array[int] of var int: invf, var bool: b) =
    csp_inverse_imp(f, invf, csp_first(f), csp_first(invf), b);
