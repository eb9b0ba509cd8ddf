include "csp_globals.mzn";

predicate fzn_table_bool(array[int] of var bool: xs, array[int, int] of bool: tuples) =
    csp_table(xs, [bool2int(t) | t in array1d(tuples)]);
predicate fzn_table_bool_reif(array[int] of var bool: xs, array[int, int] of bool: tuples, var bool: b) =
    csp_table_reif(xs, [bool2int(t) | t in array1d(tuples)], b);
predicate fzn_table_bool_imp(array[int] of var bool: xs, array[int, int] of bool: tuples, var bool: b) =
    csp_table_imp(xs, [bool2int(t) | t in array1d(tuples)], b);
