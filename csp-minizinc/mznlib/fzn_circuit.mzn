include "csp_globals.mzn";

predicate fzn_circuit(array[int] of var int: xs) = csp_circuit(xs, csp_first(xs));
predicate fzn_circuit_reif(array[int] of var int: xs, var bool: b) = csp_circuit_reif(xs, csp_first(xs), b);
predicate fzn_circuit_imp(array[int] of var int: xs, var bool: b) = csp_circuit_imp(xs, csp_first(xs), b);
