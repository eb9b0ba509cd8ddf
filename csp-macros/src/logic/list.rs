//! Patterns for some members of a global constraint's list.

use std::rc::Rc;

use super::{Callee, Comparison, Formula, ListOf, Listing, Meaning, Member, Operator, Source, Term};

impl ListOf {
    pub const ALL: [Self; 4] = [Self::AllDifferent, Self::Increasing, Self::NoOverlap, Self::Cumulative];

    pub fn name(self) -> &'static str {
        ["all_different", "increasing", "no_overlap", "cumulative"][self as usize]
    }

    /// A pattern, for messages.
    pub fn example(self) -> &'static str {
        match self {
            Self::AllDifferent => "all_different([x, y, ..])",
            Self::Increasing => "increasing([x, y, ..])",
            Self::NoOverlap => "no_overlap([a..a + d, b..b + e, ..])",
            Self::Cumulative => "cumulative([(a..a + d, p), (b..b + e, q), ..], capacity)",
        }
    }

    /// How many arguments a member has.
    pub fn width(self) -> usize {
        [1, 1, 2, 3][self as usize]
    }
}

impl Member {
    pub fn callee(self) -> Rc<Callee> {
        callee(Meaning::Unknown, Listing::Member(self))
    }

    /// Its text, with `$n` for argument `n`.
    pub fn form(self) -> String {
        let task = if self.has_end { "$0..$1" } else { "$0..$0 + $1" };
        match self.of {
            ListOf::AllDifferent | ListOf::Increasing => format!("{}([$0, ..])", self.of.name()),
            ListOf::NoOverlap => format!("no_overlap([{task}, ..])"),
            ListOf::Cumulative => format!("cumulative([({task}, $2), ..], $5)"),
        }
    }
}

fn callee(meaning: Meaning, listing: Listing) -> Rc<Callee> {
    // No path of the user's reads like this.
    let path = Source { text: format!("{listing:?}"), ..Source::default() };
    Rc::new(Callee { path, sorts: Vec::new(), meaning, rules_only: false, listing })
}

/// The callee of a pattern, which means its constraint on just these members.
pub fn list_pattern(of: ListOf, members: Vec<Member>) -> Rc<Callee> {
    let argument = |member: usize, position: usize| Term::Name(member * of.width() + position);
    let start = |member| argument(member, 0);
    let end = |member: usize| match members[member].has_end {
        true => argument(member, 1),
        false => Term::binary(Operator::Add, start(member), argument(member, 1)),
    };
    let (all, less) = (0..members.len(), |a, b| Formula::Compare(Comparison::Lt, a, b));
    let pairs = all.clone().flat_map(|j| (0..j).map(move |i| (i, j)));
    let parts = match of {
        ListOf::AllDifferent => pairs.map(|(i, j)| Formula::Compare(Comparison::Ne, start(i), start(j))).collect(),
        ListOf::Increasing => pairs.map(|(i, j)| Formula::at_most(start(i), start(j))).collect(),
        ListOf::NoOverlap => {
            // An empty range ends by its own start.
            let apart = |(i, j)| [(i, j), (j, i), (i, i), (j, j)].map(|(a, b)| Formula::at_most(end(a), start(b)));
            pairs.map(|pair| Formula::Or(apart(pair).into())).collect()
        }
        ListOf::Cumulative => {
            // The load is greatest at some start.
            let capacity = argument(members.len(), 0);
            let share = |at: usize, task: usize| {
                let runs = Formula::And(vec![Formula::at_most(start(task), start(at)), less(start(at), end(task))]);
                Term::choice(runs, argument(task, 2), Term::Const(0))
            };
            let load =
                |at| all.clone().fold(Term::Const(0), |sum, task| Term::binary(Operator::Add, sum, share(at, task)));
            let fits =
                |at| [Formula::at_most(Term::Const(0), argument(at, 2)), Formula::at_most(load(at), capacity.clone())];
            all.clone().flat_map(fits).collect()
        }
    };
    callee(Meaning::Formula(Formula::And(parts)), Listing::Pattern(members))
}

impl Formula {
    pub fn is_list_pattern(&self) -> bool {
        matches!(self, Formula::Call(callee, _) if matches!(callee.listing, Listing::Pattern(_)))
    }
}
