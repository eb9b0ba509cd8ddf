% Set variables, an enum, and a variable that the output does not show.
enum Person = {A, B, C, D};
array[1..2] of var set of Person: members;
var Person: chair;
var 1..3: room;

constraint card(members[1]) = 2 /\ card(members[1] intersect members[2]) <= 1;
constraint chair in members[1] diff members[2];
constraint members[2] subset {A, B} \/ room = 2;
constraint members[1] union members[2] != Person;

solve :: set_search(members, input_order, indomain_min, complete) satisfy;
output ["\(members) \(chair)\n"];
