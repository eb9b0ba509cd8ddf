include "csp_globals.mzn";

predicate fzn_lex_less_int(array[int] of var int: xs, array[int] of var int: ys) = csp_lex_le_reif(ys, xs, false);
predicate fzn_lex_less_int_reif(array[int] of var int: xs, array[int] of var int: ys, var bool: b) =
    csp_lex_le_reif(ys, xs, not b);
