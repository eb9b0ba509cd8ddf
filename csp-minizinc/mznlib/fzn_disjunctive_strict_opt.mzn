include "fzn_disjunctive_opt.mzn";

% Here a task of duration 0 may not lie inside another.
predicate csp_present_instants_apart(array[int] of var opt int: start, array[int] of var int: duration) =
    forall (i in index_set(start)) (duration[i] >= 0) /\
    forall (i, j in index_set(start) where i < j /\ (lb(duration[i]) <= 0 \/ lb(duration[j]) <= 0)) (
        absent(start[i]) \/ absent(start[j]) \/
        deopt(start[i]) + duration[i] <= deopt(start[j]) \/ deopt(start[j]) + duration[j] <= deopt(start[i])
    );

predicate fzn_disjunctive_strict_opt(array[int] of var opt int: start, array[int] of var int: duration) =
    fzn_disjunctive_opt(start, duration) /\ csp_present_instants_apart(start, duration);
predicate fzn_disjunctive_strict_opt_reif(
    array[int] of var opt int: start, array[int] of var int: duration, var bool: b
) = b <-> fzn_disjunctive_opt(start, duration) /\ csp_present_instants_apart(start, duration);
