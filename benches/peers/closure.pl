% The transitive closure of a chain, in SWI-Prolog's CHR.
%
%     swipl -O benches/peers/closure.pl LENGTH
%
% Prints the number of constraints at the fixpoint, and the seconds taken to reach it. The arguments
% are ground integers with a mode declaration, which lets CHR index them by hashing.

:- use_module(library(chr)).
:- chr_option(debug, off).
:- chr_option(optimize, full).
:- chr_constraint less(+int, +int).

duplicate    @ less(X, Y) \ less(X, Y) <=> true.
transitivity @ less(X, Y), less(Y, Z) ==> less(X, Z).

chain(Last, Last) :- !.
chain(From, Last) :- Next is From + 1, less(From, Next), chain(Next, Last).

main([Argument]) :-
    atom_number(Argument, Length),
    get_time(Start),
    chain(0, Length),
    get_time(End),
    aggregate_all(count, find_chr_constraint(less(_, _)), Count),
    Seconds is End - Start,
    format("~d ~6f~n", [Count, Seconds]).

:- initialization(main, main).
