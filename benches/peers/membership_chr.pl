% Membership rules under the standard CHR scheduler, for `cargo bench --bench paper`.
%
%     swipl -O membership_chr.pl -- FACTS SECONDS
%
% FACTS holds the rules and the search trees. The domains of all columns are the bits of one
% integer, so that a guard is two machine operations and the time goes to scheduling.
%
%     membership(Excluded, Removed).  With no value of Excluded left, the values of Removed go.
%     tree(Domains, Tree).            Tree is solution(Values) or split(Kept, Left, Kept, Right).
%
% Walks all trees again and again for SECONDS of processor time, and prints the seconds that one
% round takes. Fails unless propagation leaves exactly the expected values at every leaf.

:- use_module(library(chr)).
:- chr_option(debug, off).
:- chr_option(optimize, full).
:- initialization(main, main).

% stable(D): no rule changes the domains D.
:- chr_constraint stable(+int), keep(+int), left(?int).

keep(Kept), stable(D) # passive <=> E is D /\ Kept, part0:relation(E).
stable(D) # passive \ left(E) <=> E = D.

main([Facts, Seconds]) :-
    load_files(Facts, []),
    findall(Excluded-Removed, membership(Excluded, Removed), Rules),
    compile_parts(Rules, 0),
    atom_number(Seconds, Limit),
    statistics(cputime, Start),
    rounds(Start, Limit, 1, Each),
    format("~e~n", [Each]).

% The CHR compiler takes quadratic time, many minutes for 4656 rules. So it gets them in parts, each
% of which hands over to the next when none of its rules fires: the order that one program would have.
compile_parts([], N) :- !,
    atom_concat(part, N, Module),
    assertz((Module:relation(D) :- user:stable(D))).
compile_parts(Rules, N) :-
    ( length(Part, 40), append(Part, Rest, Rules) -> true ; Part = Rules, Rest = [] ),
    Next is N + 1,
    compile_parts(Rest, Next),
    with_output_to(string(Source), write_part(Part, N, Next)),
    atom_concat(part, N, Module),
    setup_call_cleanup(open_string(Source, In), load_files(Module, [stream(In)]), close(In)).

write_part(Rules, N, Next) :-
    format(":- module(part~d, []).~n", [N]),
    format(":- use_module(library(chr)).~n"),
    format(":- chr_option(debug, off).~n:- chr_option(optimize, full).~n"),
    format(":- chr_option(guard_simplification, off).~n"),
    format(":- chr_constraint relation(+int).~n"),
    forall(member(Excluded-Removed, Rules),
           format("relation(D) <=> D /\\ ~d =:= 0, D /\\ ~d =\\= 0 | E is D /\\ \\ ~d, part0:relation(E).~n",
                  [Excluded, Removed, Removed])),
    format("relation(D) <=> part~d:relation(D).~n", [Next]).

rounds(Start, Limit, Round, Each) :-
    forall(tree(Domains, Tree), (part0:relation(Domains), walk(Tree))),
    statistics(cputime, Now),
    (   Now - Start >= Limit
    ->  Each is (Now - Start) / Round
    ;   Next is Round + 1,
        rounds(Start, Limit, Next, Each)
    ).

walk(solution(Values)) :-
    left(Values).
walk(split(KeptLeft, Left, KeptRight, Right)) :-
    \+ \+ (keep(KeptLeft), walk(Left)),
    \+ \+ (keep(KeptRight), walk(Right)).
