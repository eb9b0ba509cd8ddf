include "csp_globals.mzn";

predicate fzn_lex_lesseq_bool(array[int] of var bool: xs, array[int] of var bool: ys) = csp_lex_le(xs, ys);
predicate fzn_lex_lesseq_bool_reif(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b) =
    csp_lex_le_reif(xs, ys, b);
predicate fzn_lex_lesseq_bool_imp(array[int] of var bool: xs, array[int] of var bool: ys, var bool: b) =
    csp_lex_le_imp(xs, ys, b);
