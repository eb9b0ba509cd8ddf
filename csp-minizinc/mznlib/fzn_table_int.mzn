include "csp_globals.mzn";

predicate fzn_table_int(array[int] of var int: xs, array[int, int] of int: tuples) = csp_table(xs, array1d(tuples));
predicate fzn_table_int_reif(array[int] of var int: xs, array[int, int] of int: tuples, var bool: b) =
    csp_table_reif(xs, array1d(tuples), b);
predicate fzn_table_int_imp(array[int] of var int: xs, array[int, int] of int: tuples, var bool: b) =
    csp_table_imp(xs, array1d(tuples), b);
