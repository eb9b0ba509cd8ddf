include "csp_globals.mzn";

% A box without area must still lie to one side of each other box.
predicate fzn_diffn(
    array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy
) =
    csp_boxes(x, y, dx, dy) /\ forall (i, j in index_set(x) where i < j /\ min([lb(dx[i]), lb(dy[i]), lb(dx[j]), lb(dy[j])]) <= 0) (
        x[i] + dx[i] <= x[j] \/ y[i] + dy[i] <= y[j] \/ x[j] + dx[j] <= x[i] \/ y[j] + dy[j] <= y[i]
    );
predicate fzn_diffn_reif(
    array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy, var bool: b
) =
    b <-> (csp_boxes(x, y, dx, dy) /\ forall (i, j in index_set(x) where i < j /\ min([lb(dx[i]), lb(dy[i]), lb(dx[j]), lb(dy[j])]) <= 0) (
        x[i] + dx[i] <= x[j] \/ y[i] + dy[i] <= y[j] \/ x[j] + dx[j] <= x[i] \/ y[j] + dy[j] <= y[i]
    ));
