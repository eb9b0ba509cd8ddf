% Optional tasks, some of which take no time.
include "cumulative_opt.mzn";
include "disjunctive_opt.mzn";
include "disjunctive_strict_opt.mzn";

array[1..4] of var opt 0..2: start;
var 0..1: polish;

constraint disjunctive(start[1..2], [2, polish]);
constraint disjunctive_strict([start[2], start[3]], [polish, 2]);
constraint cumulative([start[1], start[3], start[4]], [2, 2, 1], [1, 1, 2], 2);
