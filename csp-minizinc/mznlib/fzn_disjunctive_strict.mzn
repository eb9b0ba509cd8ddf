include "csp_globals.mzn";

% Here a task of duration 0 may not lie inside another.
predicate csp_instants_apart(array[int] of var int: start, array[int] of var int: duration) =
    forall (i, j in index_set(start) where i < j /\ (lb(duration[i]) <= 0 \/ lb(duration[j]) <= 0)) (
        start[i] + duration[i] <= start[j] \/ start[j] + duration[j] <= start[i]
    );

predicate fzn_disjunctive_strict(array[int] of var int: start, array[int] of var int: duration) =
    csp_disjunctive(start, duration) /\ csp_instants_apart(start, duration);
predicate fzn_disjunctive_strict_reif(array[int] of var int: start, array[int] of var int: duration, var bool: b) =
    b <-> csp_disjunctive(start, duration) /\ csp_instants_apart(start, duration);
