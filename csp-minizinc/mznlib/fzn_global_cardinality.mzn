include "csp_globals.mzn";

predicate fzn_global_cardinality(array[int] of var int: xs, array[int] of int: cover, array[int] of var int: count) =
    csp_cardinality(xs, cover, count);
predicate fzn_global_cardinality_reif(
    array[int] of var int: xs, array[int] of int: cover, array[int] of var int: count, var bool: b
) = csp_cardinality_reif(xs, cover, count, b);
predicate fzn_global_cardinality_imp(
    array[int] of var int: xs, array[int] of int: cover, array[int] of var int: count, var bool: b
) = csp_cardinality_imp(xs, cover, count, b);
