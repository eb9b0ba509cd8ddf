include "csp_globals.mzn";

predicate fzn_regular_nfa(
    array[int] of var int: xs, int: Q, int: S, array[int, int] of set of int: d, int: q0, set of int: F
) = csp_regular(xs, csp_choices(d), q0, F);
predicate fzn_regular_nfa_reif(
    array[int] of var int: xs, int: Q, int: S, array[int, int] of set of int: d, int: q0, set of int: F, var bool: b
) = csp_regular_reif(xs, csp_choices(d), q0, F, b);
predicate fzn_regular_nfa_imp(
    array[int] of var int: xs, int: Q, int: S, array[int, int] of set of int: d, int: q0, set of int: F, var bool: b
) = csp_regular_imp(xs, csp_choices(d), q0, F, b);
