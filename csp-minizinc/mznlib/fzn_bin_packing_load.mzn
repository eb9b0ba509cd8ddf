include "csp_globals.mzn";

predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin, array[int] of int: w) =
    csp_bin_packing(bin, w, load, csp_first(load));
predicate fzn_bin_packing_load_reif(
    array[int] of var int: load, array[int] of var int: bin, array[int] of int: w, var bool: b
) =
    csp_bin_packing_reif(bin, w, load, csp_first(load), b);
predicate fzn_bin_packing_load_imp(
    array[int] of var int: load, array[int] of var int: bin, array[int] of int: w, var bool: b
) =
    csp_bin_packing_imp(bin, w, load, csp_first(load), b);
