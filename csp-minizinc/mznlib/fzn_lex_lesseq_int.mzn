include "csp_globals.mzn";

predicate fzn_lex_lesseq_int(array[int] of var int: xs, array[int] of var int: ys) = csp_lex_le(xs, ys);
predicate fzn_lex_lesseq_int_reif(array[int] of var int: xs, array[int] of var int: ys, var bool: b) =
    csp_lex_le_reif(xs, ys, b);
predicate fzn_lex_lesseq_int_imp(array[int] of var int: xs, array[int] of var int: ys, var bool: b) =
    csp_lex_le_imp(xs, ys, b);
