include "csp_globals.mzn";

predicate fzn_subcircuit(array[int] of var int: xs) =
    csp_subcircuit(xs, csp_first(xs));
predicate fzn_subcircuit_reif(array[int] of var int: xs, var bool: b) =
    csp_subcircuit_reif(xs, csp_first(xs), b);
predicate fzn_subcircuit_imp(array[int] of var int: xs, var bool: b) =
    csp_subcircuit_imp(xs, csp_first(xs), b);
