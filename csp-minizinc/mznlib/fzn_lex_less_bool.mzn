include "csp_globals.mzn";

predicate fzn_lex_less_bool(array[int] of var bool: xs, array[int] of var bool: ys) = csp_lex_le_reif(ys, xs, false);
predicate fzn_lex_less_bool_reif(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b) =
    csp_lex_le_reif(ys, xs, not b);
