include "csp_globals.mzn";

predicate fzn_nvalue(var int: n, array[int] of var int: x) =
    csp_count_distinct(x, n);
predicate fzn_nvalue_reif(var int: n, array[int] of var int: x, var bool: b) =
    csp_count_distinct_reif(x, n, b);
predicate fzn_nvalue_imp(var int: n, array[int] of var int: x, var bool: b) =
    csp_count_distinct_imp(x, n, b);
