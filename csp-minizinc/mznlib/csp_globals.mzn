% The global constraints that fzn-csp reads. Each file `fzn_*.mzn` states a standard one in these terms.

% Takes `:: domain_propagation`, `:: bounds_propagation` and `:: value_propagation`.
predicate csp_all_different(array[int] of var int: xs);
predicate csp_all_different_reif(array[int] of var int: xs, var bool: b);
predicate csp_all_different_imp(array[int] of var int: xs, var bool: b);

% The rows are laid end to end.
predicate csp_table(array[int] of var int: xs, array[int] of int: rows);
predicate csp_table_reif(array[int] of var int: xs, array[int] of int: rows, var bool: b);
predicate csp_table_imp(array[int] of var int: xs, array[int] of int: rows, var bool: b);

predicate csp_increasing(array[int] of var int: xs);
predicate csp_increasing_reif(array[int] of var int: xs, var bool: b);
predicate csp_increasing_imp(array[int] of var int: xs, var bool: b);

predicate csp_lex_le(array[int] of var int: xs, array[int] of var int: ys);
predicate csp_lex_le_reif(array[int] of var int: xs, array[int] of var int: ys, var bool: b);
predicate csp_lex_le_imp(array[int] of var int: xs, array[int] of var int: ys, var bool: b);

predicate csp_cardinality(array[int] of var int: xs, array[int] of int: values, array[int] of var int: counts);
predicate csp_cardinality_reif(
    array[int] of var int: xs, array[int] of int: values, array[int] of var int: counts, var bool: b
);
predicate csp_cardinality_imp(
    array[int] of var int: xs, array[int] of int: values, array[int] of var int: counts, var bool: b
);

predicate csp_cardinality_within(
    array[int] of var int: xs, array[int] of int: values, array[int] of int: least, array[int] of int: most
);
predicate csp_cardinality_within_reif(
    array[int] of var int: xs, array[int] of int: values, array[int] of int: least, array[int] of int: most,
    var bool: b
);
predicate csp_cardinality_within_imp(
    array[int] of var int: xs, array[int] of int: values, array[int] of int: least, array[int] of int: most,
    var bool: b
);

% FlatZinc's arrays all count from 1, so the model's first indices are passed along.
predicate csp_inverse(array[int] of var int: xs, array[int] of var int: ys, int: x_first, int: y_first);
predicate csp_inverse_reif(
    array[int] of var int: xs, array[int] of var int: ys, int: x_first, int: y_first, var bool: b
);
predicate csp_inverse_imp(
    array[int] of var int: xs, array[int] of var int: ys, int: x_first, int: y_first, var bool: b
);

% No node is its own successor, not even a single one.
predicate csp_circuit(array[int] of var int: next, int: first);
predicate csp_circuit_reif(array[int] of var int: next, int: first, var bool: b);
predicate csp_circuit_imp(array[int] of var int: next, int: first, var bool: b);

% The transitions are triples `from, value, to`, laid end to end.
predicate csp_regular(array[int] of var int: xs, array[int] of int: transitions, int: start, set of int: accepting);
predicate csp_regular_reif(
    array[int] of var int: xs, array[int] of int: transitions, int: start, set of int: accepting, var bool: b
);
predicate csp_regular_imp(
    array[int] of var int: xs, array[int] of int: transitions, int: start, set of int: accepting, var bool: b
);

% No duration is negative. A task of duration 0 may lie inside another.
predicate csp_disjunctive(array[int] of var int: starts, array[int] of var int: durations);
predicate csp_disjunctive_reif(array[int] of var int: starts, array[int] of var int: durations, var bool: b);
predicate csp_disjunctive_imp(array[int] of var int: starts, array[int] of var int: durations, var bool: b);

predicate csp_cumulative(
    array[int] of var int: starts, array[int] of var int: durations, array[int] of var int: demands,
    var int: capacity
);
predicate csp_cumulative_reif(
    array[int] of var int: starts, array[int] of var int: durations, array[int] of var int: demands,
    var int: capacity, var bool: b
);
predicate csp_cumulative_imp(
    array[int] of var int: starts, array[int] of var int: durations, array[int] of var int: demands,
    var int: capacity, var bool: b
);

predicate csp_subcircuit(array[int] of var int: next, int: first);
predicate csp_subcircuit_reif(array[int] of var int: next, int: first, var bool: b);
predicate csp_subcircuit_imp(array[int] of var int: next, int: first, var bool: b);

% A box with a side of 0 or less may lie inside another.
predicate csp_boxes(
    array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy
);
predicate csp_boxes_reif(
    array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy, var bool: b
);
predicate csp_boxes_imp(
    array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy, var bool: b
);

% `first` is the number of the first bin.
predicate csp_bin_packing(
    array[int] of var int: bins, array[int] of int: sizes, array[int] of var int: loads, int: first
);
predicate csp_bin_packing_reif(
    array[int] of var int: bins, array[int] of int: sizes, array[int] of var int: loads, int: first, var bool: b
);
predicate csp_bin_packing_imp(
    array[int] of var int: bins, array[int] of int: sizes, array[int] of var int: loads, int: first, var bool: b
);

predicate csp_count_distinct(array[int] of var int: xs, var int: count);
predicate csp_count_distinct_reif(array[int] of var int: xs, var int: count, var bool: b);
predicate csp_count_distinct_imp(array[int] of var int: xs, var int: count, var bool: b);

function int: csp_first(array[int] of var int: xs) = if length(xs) = 0 then 1 else min(index_set(xs)) endif;

% A transition to state 0 is none.
function array[int] of int: csp_transitions(array[int, int] of int: d) =
    [[q, s, d[q, s]][k] | q in index_set_1of2(d), s in index_set_2of2(d) where d[q, s] != 0, k in 1..3];
function array[int] of int: csp_choices(array[int, int] of set of int: d) =
    [[q, s, r][k] | q in index_set_1of2(d), s in index_set_2of2(d), r in d[q, s], k in 1..3];
