include "csp_globals.mzn";

predicate fzn_global_cardinality_low_up(
    array[int] of var int: xs, array[int] of int: cover, array[int] of int: lower_bound,
    array[int] of int: upper_bound
) = csp_cardinality_within(xs, cover, lower_bound, upper_bound);
predicate fzn_global_cardinality_low_up_reif(
    array[int] of var int: xs, array[int] of int: cover, array[int] of int: lower_bound,
    array[int] of int: upper_bound, var bool: b
) = csp_cardinality_within_reif(xs, cover, lower_bound, upper_bound, b);
predicate fzn_global_cardinality_low_up_imp(
    array[int] of var int: xs, array[int] of int: cover, array[int] of int: lower_bound,
    array[int] of int: upper_bound, var bool: b
) = csp_cardinality_within_imp(xs, cover, lower_bound, upper_bound, b);
