include "csp_globals.mzn";

predicate fzn_bin_packing(int: c, array[int] of var int: bin, array[int] of int: w) =
    if length(bin) = 0 then true else let { array[lb_array(bin)..ub_array(bin)] of var 0..c: load } in
    csp_bin_packing(bin, w, load, csp_first(load)) endif;
% Loads of its own would be free where the constraint does not hold.
predicate fzn_bin_packing_reif(int: c, array[int] of var int: bin, array[int] of int: w, var bool: b) =
    b <-> forall (k in dom_array(bin)) (sum (i in index_set(bin)) (w[i] * (bin[i] = k)) <= c);
