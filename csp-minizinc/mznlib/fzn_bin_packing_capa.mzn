include "csp_globals.mzn";

predicate fzn_bin_packing_capa(array[int] of int: c, array[int] of var int: bin, array[int] of int: w) =
    let { array[index_set(c)] of var 0..sum(w): load } in
    csp_bin_packing(bin, w, load, csp_first(load)) /\ forall (k in index_set(c)) (load[k] <= c[k]);
% Loads of its own would be free where the constraint does not hold.
predicate fzn_bin_packing_capa_reif(array[int] of int: c, array[int] of var int: bin, array[int] of int: w, var bool: b) =
    b <-> (
        forall (x in bin) (x in index_set(c)) /\
        forall (k in index_set(c)) (sum (i in index_set(bin)) (w[i] * (bin[i] = k)) <= c[k])
    );
