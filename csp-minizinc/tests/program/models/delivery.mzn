% The shortest tour on which no stop is late.
include "circuit.mzn";

set of int: Stop = 0..6;
array[Stop, Stop] of int: minutes = array2d(Stop, Stop, [1 + (7 * i * i + 3 * j + i * j) mod 17 | i, j in Stop]);
array[Stop] of var Stop: next;
array[Stop] of var 0..100: arrival;
var int: total = sum (i in Stop) (minutes[i, next[i]]);

constraint circuit(next) /\ arrival[0] = 0;
constraint forall (i in Stop) (next[i] != 0 -> arrival[next[i]] = arrival[i] + minutes[i, next[i]]);
constraint forall (i in Stop) (arrival[i] <= 45 - 5 * i);

solve :: int_search(next, first_fail, indomain_min) :: restart_luby(10) :: warm_start([next[0]], [6]) minimize total;
output ["\(total)\n"];
