//! Applies rewriting rules to the constraints that hold unconditionally.
//!
//! Each step adds conclusions that follow from the model, and removes rows that follow from those. So it keeps the
//! solutions whichever matches are taken, and wherever rewriting stops.

use std::collections::HashMap;
use std::ops::Range;

use smallvec::SmallVec;

use crate::model::flat::{Body, Builder, Rows};
use crate::model::tape::Fault;
use crate::store::{Sum, Var};

/// The constraints that matching may look at, and as many more for each constraint. Past that the rest stay as they
/// are. It trades rewriting all of a model on which a rule has few keys against the time to build it.
const LOOKS: usize = 1 << 22;
const LOOKS_PER_CONSTRAINT: usize = 256;

/// A predicate, and each of its arguments as a name, the name's sign, and an offset.
type Premise = (usize, &'static [(usize, i128, i128)]);
type PostConclusions = fn(&[Var], &[Sum], &mut Builder) -> Result<(), Fault>;

/// One way to match the premises of a rewriting rule.
#[derive(Clone, Copy, Debug)]
pub struct Rewrite {
    /// The rule's name.
    pub rule: &'static str,
    /// What it matches.
    pub premises: &'static [Premise],
    /// How many names there are.
    pub names: usize,
    /// Whether the premises go.
    pub replaces: bool,
    /// Whether the names' declared bounds guarantee the conditions.
    pub admits: fn(&[(i64, i64)]) -> bool,
    /// Posts the conclusions, given each name as a variable and as an operand.
    pub post: PostConclusions,
}

/// A constraint that must hold.
#[derive(Clone, Debug)]
pub(super) struct Stated {
    /// The rows that say nothing else, if they are known.
    pub rows: Range<usize>,
    pub origin: u32,
    pub is_used: bool,
}

/// A way to read one of those as a fact.
#[derive(Clone, Debug)]
pub(super) struct Reading {
    pub stated: usize,
    pub predicate: usize,
    pub arguments: SmallVec<[Var; 3]>,
}

/// The constraints that one set of rewriting rules may replace.
#[derive(Default)]
pub(super) struct Pool {
    pub stated: Vec<Stated>,
    pub readings: Vec<Reading>,
}

/// The readings that have had their turn, by predicate, and by predicate, position and argument.
type Index = HashMap<(usize, Option<(usize, Var)>), Vec<usize>>;
type Binding = SmallVec<[Option<Var>; 8]>;

/// Gives the pool, which is in the builder because the conclusions add to it.
pub(super) type PoolOf<'a> = &'a dyn Fn(&mut Builder) -> &mut Pool;

/// Rewrites until no rule applies, and adds the rows that are replaced to `removed`.
pub(super) fn rewrite(builder: &mut Builder, pool: PoolOf<'_>, rewrites: &[Rewrite], removed: &mut Vec<Range<usize>>) {
    let (mut index, mut next) = (Index::new(), 0);
    let mut looks = LOOKS + LOOKS_PER_CONSTRAINT * pool(builder).stated.len();
    while let Some(reading) = pool(builder).readings.get(next).filter(|_| looks > 0).cloned() {
        for rule in rewrites {
            let mut taken = std::mem::take(pool(builder));
            let mut matcher =
                Matcher { builder, pool: &taken, index: &index, rule, looks: &mut looks, used: Vec::new() };
            let found = matcher.with(&reading).map(|vars| (vars, matcher.used));
            found.iter().flat_map(|found| &found.1).for_each(|&at| taken.stated[at].is_used = true);
            *pool(builder) = taken;
            let Some((vars, used)) = found else { continue };
            let operands: Vec<Sum> = vars.iter().map(|&x| Sum::of(&[(1, x)])).collect();
            builder.origin = pool(builder).stated[reading.stated].origin;
            // Conclusions whose numbers are too large leave the premises in place.
            if (rule.post)(&vars, &operands, builder).is_ok() {
                builder.count_rule(rule.rule, 1);
                let stated = &pool(builder).stated;
                removed.extend(used.iter().filter(|_| rule.replaces).map(|&at| stated[at].rows.clone()));
            }
        }
        for key in reading.arguments.iter().copied().enumerate().map(Some).chain([None]) {
            index.entry((reading.predicate, key)).or_default().push(next);
        }
        (next, looks) = (next + 1, looks.saturating_sub(1));
    }
}

/// Looks for one match of a rule.
struct Matcher<'a> {
    builder: &'a Builder,
    pool: &'a Pool,
    index: &'a Index,
    rule: &'a Rewrite,
    looks: &'a mut usize,
    /// The constraints that are matched so far.
    used: Vec<usize>,
}

impl Matcher<'_> {
    /// The names' values in a match that has `reading` for one premise, and earlier readings for the others.
    fn with(&mut self, reading: &Reading) -> Option<Vec<Var>> {
        let (premises, unbound) = (self.rule.premises, Binding::from_elem(None, self.rule.names));
        let all: SmallVec<[usize; 4]> = (0..premises.len()).collect();
        let mut triggers = all.iter().filter(|&&premise| premises[premise].0 == reading.predicate);
        triggers.find_map(|&premise| self.extend(premise, reading, &all, unbound.clone()))
    }

    /// Matches `reading` with `premise`, and then the other `open` premises.
    fn extend(&mut self, premise: usize, reading: &Reading, open: &[usize], mut binding: Binding) -> Option<Vec<Var>> {
        *self.looks = self.looks.checked_sub(1)?;
        if self.pool.stated[reading.stated].is_used || self.used.contains(&reading.stated) {
            return None;
        }
        for (&(name, sign, offset), argument) in self.rule.premises[premise].1.iter().zip(&reading.arguments) {
            let value = signed(argument.plus(-offset)?, sign)?;
            (*binding[name].get_or_insert(value) == value).then_some(())?;
        }
        self.used.push(reading.stated);
        let open: SmallVec<[usize; 4]> = open.iter().copied().filter(|&other| other != premise).collect();
        let found = self.complete(&open, &binding);
        self.used.truncate(self.used.len() - usize::from(found.is_none()));
        found
    }

    fn complete(&mut self, open: &[usize], binding: &Binding) -> Option<Vec<Var>> {
        use crate::store::DeclaredBounds;
        let (index, pool) = (self.index, self.pool);
        let choices = open.iter().map(|&premise| {
            let (predicate, arguments) = self.rule.premises[premise];
            let keys = arguments.iter().enumerate().filter_map(|(position, &(name, sign, offset))| {
                Some((position, signed(binding[name]?, sign)?.plus(offset)?))
            });
            let lists =
                keys.map(Some).chain([None]).map(|key| index.get(&(predicate, key)).map_or(&[][..], Vec::as_slice));
            (premise, lists.min_by_key(|list| list.len()).unwrap_or_default())
        });
        if let Some((premise, readings)) = choices.min_by_key(|choice| choice.1.len()) {
            let affordable = readings.iter().rev().take(*self.looks);
            return affordable
                .into_iter()
                .find_map(|&at| self.extend(premise, &pool.readings[at], open, binding.clone()));
        }
        let vars: Vec<Var> = binding.iter().map(|x| x.unwrap_or_default()).collect();
        let bounds: Vec<(i64, i64)> = vars.iter().map(|&x| self.builder.bounds(x)).collect();
        (self.rule.admits)(&bounds).then_some(vars)
    }
}

/// `x` or its negative. A constant has one form.
fn signed(x: Var, sign: i128) -> Option<Var> {
    match x.id() {
        crate::store::VarId::ZERO => Var::default().plus(sign * i128::from(x.offset())),
        _ => Some(if sign == 1 { x } else { -x }),
    }
}

/// Takes out the rows at these positions. A row of another kind may also give an operation its result, and stays.
pub(super) fn remove(rows: &mut Rows, removed: &[Range<usize>]) {
    let mut is_removed = vec![false; rows.count()];
    removed.iter().for_each(|range| is_removed[range.clone()].fill(true));
    let mut old = std::mem::take(rows);
    for is_removed in is_removed {
        let Some((head, body)) = old.pop() else { break };
        if !is_removed || !matches!(body, Body::Linear(..) | Body::Clause(_) | Body::Generated { .. }) {
            rows.push(head, body);
        }
    }
}
