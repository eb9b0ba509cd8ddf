//! Comparisons of linear expressions, and linear expressions as variables.

use smallvec::SmallVec;

use super::{Builder, Gloss, Goal, Sum};
use crate::data::Fault;
use crate::domain::{Atom, Var, VarId};
use crate::propagators::distance::Distance;
use crate::propagators::equal::{Equal, HOLES_WIDTH};
use crate::propagators::linear::{Accumulator, General, Linear, Link, Relation, Shape, Shaped};
use crate::propagators::quick::{Quick, WordSum};
use crate::schedule::Family;

/// Offers a linear constraint to a generated family; false if it does not have that shape.
type Offer<'a> = &'a mut dyn FnMut(&mut Builder, Linear<'_, i64>) -> bool;

fn offer_to<T: Shape<N>, const N: usize>(
    family: &mut Family<Shaped<T, N>>,
) -> impl FnMut(&mut Builder, Linear<'_, i64>) -> bool {
    |builder, linear| Shaped::fit(linear).map(|shaped| builder.post_in(family, Goal::HOLDS, shaped)).is_some()
}

impl Builder {
    /// Posts `sum relation 0`.
    pub fn compare(&mut self, goal: Goal, sum: Sum, relation: Relation) -> Result<Atom, Fault> {
        self.comparison(goal, sum, relation, &mut |_, _| false)
    }

    /// Posts `sum relation 0`, in `family` if it needs a propagator and still has that shape.
    pub fn compare_in<T: Shape<N>, const N: usize>(
        &mut self,
        family: &mut Family<Shaped<T, N>>,
        goal: Goal,
        sum: Sum,
        relation: Relation,
    ) -> Result<Atom, Fault> {
        self.comparison(goal, sum, relation, &mut offer_to(family))
    }

    /// A variable that equals `sum`: a view, if one will do.
    pub fn linear(&mut self, sum: Sum) -> Result<Var, Fault> {
        self.linear_variable(sum, &mut |_, _| false)
    }

    /// A variable that equals `sum`, tied to it in `family` if that has the shape.
    pub fn linear_in<T: Shape<N>, const N: usize>(
        &mut self,
        family: &mut Family<Shaped<T, N>>,
        sum: Sum,
    ) -> Result<Var, Fault> {
        self.linear_variable(sum, &mut offer_to(family))
    }

    /// `abs(sum)`, for a sum of two terms, which is tied to a variable in `family` if it needs one.
    pub fn distance<T: Shape<N>, const N: usize>(
        &mut self,
        family: &mut Family<Shaped<T, N>>,
        sum: Sum,
    ) -> Result<Var, Fault> {
        self.absolute_sum(sum, &mut offer_to(family))
    }

    /// The same without a family.
    #[inline]
    pub(crate) fn general_distance(&mut self, sum: Sum) -> Result<Var, Fault> {
        self.absolute_sum(sum, &mut |_, _| false)
    }

    pub(super) fn absolute_sum(&mut self, mut sum: Sum, offer: Offer<'_>) -> Result<Var, Fault> {
        sum.normalise(&self.declared);
        if let [(a, x), (b, y)] = *sum.terms.as_slice()
            && !sum.overflowed
            && !self.learns()
            && let (Some(x), Some(y)) = (unit_view(a, x, sum.constant), unit_view(-b, y, 0))
            && let (base, top) = self.hull(&[x, y])
            && top.abs_diff(base) < 64
        {
            let ((a, b), (c, d)) = (self.bounds(x), self.bounds(y));
            let result = self.result((a - d).max(c - b).max(0).into(), (b - c).max(d - a).into())?;
            self.note_dense(result, self.dense_sources(&sum));
            return Ok(self.define(result, Distance { x, y, result, base }));
        }
        let x = self.linear_variable(sum, offer)?;
        self.abs(x)
    }

    /// Posts `x relation y`.
    pub fn relate(&mut self, goal: Goal, x: Var, relation: Relation, y: Var) -> Result<Atom, Fault> {
        self.compare(goal, Sum::of(&[(1, x), (-1, y)]), relation)
    }

    fn linear_variable(&mut self, mut sum: Sum, offer: Offer<'_>) -> Result<Var, Fault> {
        self.step()?;
        sum.normalise(&self.declared);
        let (least, greatest, _) = sum.range(&self.declared).ok_or_else(Fault::overflow)?;
        let lo = super::builder::within_limit(least + sum.constant)?;
        let hi = super::builder::within_limit(greatest + sum.constant)?;
        let view = match *sum.terms.as_slice() {
            [] => return self.constant(sum.constant),
            [(a, x)] => unit_view(a, x, sum.constant),
            _ => None,
        };
        if let Some(view) = view {
            return Ok(view);
        }
        let sources = self.dense_sources(&sum);
        let whole = self.sum_in_parts(&mut sum)?;
        let result = self.variable(lo, hi);
        self.note_dense(result, sources);
        self.gloss(result.id(), || Gloss::Sum(sum.terms.to_vec(), sum.constant));
        if let Some(mut whole) = whole.filter(|_| self.learns()) {
            whole.add(-1, result);
            self.sums.push((whole, Relation::Equal));
        }
        sum.add(-1, result);
        self.post_linear(sum, Relation::Equal, Link::Always, Atom::TRUE, offer)?;
        self.mark_definition(result.id());
        Ok(result)
    }

    fn comparison(&mut self, goal: Goal, mut sum: Sum, relation: Relation, offer: Offer<'_>) -> Result<Atom, Fault> {
        if goal == Goal::Reified && relation == Relation::NotEqual {
            return Ok(!self.comparison(goal, sum, Relation::Equal, offer)?);
        }
        self.step()?;
        sum.normalise(&self.declared);
        let (least, greatest, _) = sum.range(&self.declared).ok_or_else(Fault::overflow)?;
        if let Some(atom) = as_atom(&sum, relation, least, greatest) {
            return Ok(self.literal(goal, atom));
        }
        if goal == Goal::HOLDS
            && let [(a, x), (b, y)] = *sum.terms.as_slice()
            && let (Some(x), Some(y)) = (unit_view(a, x, sum.constant), unit_view(-b, y, 0))
        {
            let narrow = [x, y].iter().any(|&x| self.bounds(x).1.abs_diff(self.bounds(x).0) < HOLES_WIDTH);
            let (x, y) = if x.is_negated() && y.is_negated() { (-x, -y) } else { (x, y) };
            match relation {
                Relation::NotEqual if self.link(&[x, y]) => return Ok(Atom::TRUE),
                Relation::Equal if narrow => return Ok(self.post(goal, Equal(x, y))),
                _ => {}
            }
        }
        if relation == Relation::AtMost
            && let [(a, x), (b, y)] = *sum.terms.as_slice()
            && let (Some(x), Some(y)) = (unit_view(a, x, 0), unit_view(-b, y, 0))
            && let Some(truth) = self.difference(goal, x, sum.constant, y)
        {
            return Ok(truth);
        }
        let whole = self.sum_in_parts(&mut sum)?;
        if goal == Goal::HOLDS && relation != Relation::NotEqual && self.learns() {
            self.sums.extend(whole.map(|whole| (whole, relation)));
        }
        match goal {
            Goal::Implied(Atom::FALSE) => {}
            Goal::HOLDS => self.post_linear(sum, relation, Link::Always, Atom::TRUE, offer)?,
            Goal::Implied(guard) => self.post_linear(sum, relation, Link::If, guard, offer)?,
            Goal::Reified => {
                let truth = self.boolean();
                self.gloss(truth.var, || Gloss::Comparison(sum.terms.to_vec(), sum.constant, relation));
                self.post_linear(sum, relation, Link::Iff, truth, offer)?;
                self.mark_definition(truth.var);
                return Ok(truth);
            }
        }
        Ok(Atom::TRUE)
    }

    /// Whether the kernel on words takes `linear`.
    fn suits_words(&self, linear: Linear<'_, i64>) -> bool {
        self.is_plain()
            && (linear.relation, linear.link) == (Relation::Equal, Link::Always)
            && WordSum::takes(linear.terms)
            && linear.terms.iter().all(|&(_, x)| self.fits_word(x.into()))
            && linear.terms.iter().any(|&(_, x)| !self.is_two_valued(x))
    }

    fn post_linear(
        &mut self,
        sum: Sum,
        relation: Relation,
        link: Link,
        control: Atom,
        offer: Offer<'_>,
    ) -> Result<(), Fault> {
        let (_, _, magnitude) = sum.range(&self.declared).ok_or_else(Fault::overflow)?;
        if link == Link::Always && relation != Relation::NotEqual && sum.terms.len() > 2 && self.learns() {
            self.sums.push((sum.clone(), relation));
        }
        // The kernels take differences of partial sums, and add one.
        if magnitude < 1 << 61 {
            let terms: SmallVec<[_; 6]> = sum.terms.iter().map(|&(a, x)| (a as i64, x)).collect();
            let linear = Linear { terms: &terms, relation, bound: -sum.constant as i64, link, control };
            if offer(self, linear) {
            } else if self.suits_words(linear) {
                self.post(Goal::HOLDS, Quick(WordSum::new(linear)));
            } else if self.is_plain() && link == Link::Always && relation != Relation::NotEqual && terms.len() > 2 {
                self.quick_sum(linear);
            } else {
                self.post(Goal::HOLDS, General::new(linear));
            }
        } else {
            self.post(
                Goal::HOLDS,
                General::new(Linear { terms: &sum.terms, relation, bound: -sum.constant, link, control }),
            );
        }
        Ok(())
    }
}

fn unit_view(a: i128, x: VarId, offset: i128) -> Option<Var> {
    match a {
        1 => Var::from(x).plus(offset),
        -1 => (-Var::from(x)).plus(offset),
        _ => None,
    }
}

/// `sum relation 0` as one atom, if it has one variable or its range or divisibility decides it.
fn as_atom(sum: &Sum, relation: Relation, least: i128, greatest: i128) -> Option<Atom> {
    let bound = -sum.constant;
    if relation == Relation::AtMost {
        return match *sum.terms.as_slice() {
            _ if greatest <= bound || least > bound => Some(Atom::constant(least <= bound)),
            [(a, x)] if a > 0 => Some(x.le(bound.div_euclid(a).clamped())),
            [(a, x)] => Some(x.ge((-bound.div_euclid(-a)).clamped())),
            _ => None,
        };
    }
    let divisor = sum.terms.iter().fold(0, |divisor, term| if divisor == 1 { 1 } else { gcd(term.0.abs(), divisor) });
    let equal = match *sum.terms.as_slice() {
        _ if bound < least || bound > greatest || divisor > 1 && bound % divisor != 0 => Atom::FALSE,
        [] => Atom::TRUE,
        [(a, x)] => x.eq((bound / a).clamped()),
        _ => return None,
    };
    Some(if relation == Relation::Equal { equal } else { !equal })
}

fn gcd(mut a: i128, mut b: i128) -> i128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
