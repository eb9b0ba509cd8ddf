//! Weighted sums in 64 bits.

use smallvec::SmallVec;

use crate::store::{Sum, Var, VarId};

/// `sum(a * x) + constant`. Whatever could overflow gives `None`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Affine {
    pub terms: SmallVec<[(i64, VarId); 3]>,
    pub constant: i64,
}

impl From<Var> for Affine {
    fn from(x: Var) -> Self {
        let term = (x.id() != VarId::ZERO).then(|| (if x.is_negated() { -1 } else { 1 }, x.id()));
        Self { terms: term.into_iter().collect(), constant: x.offset() }
    }
}

impl Affine {
    pub fn of(sum: &Sum) -> Option<Self> {
        let narrow = |number: i128| i64::try_from(number).ok().filter(|&number| number != i64::MIN);
        let terms = sum.terms.iter().map(|&(a, x)| Some((narrow(a)?, x))).collect::<Option<_>>()?;
        Some(Self { terms, constant: narrow(sum.constant)? })
    }

    pub fn number(constant: i64) -> Self {
        Self { terms: SmallVec::new(), constant }
    }

    /// `x - y`.
    pub fn difference(x: Var, y: Var) -> Self {
        Self::from(x).plus(-1, &y.into()).expect("the offsets of views are small")
    }

    pub fn value(&self) -> Option<i64> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub fn variables(&self) -> impl Iterator<Item = VarId> {
        self.terms.iter().map(|term| term.1)
    }

    pub fn coefficient(&self, x: VarId) -> i64 {
        self.terms.iter().find(|term| term.1 == x).map_or(0, |term| term.0)
    }

    pub fn add_number(&mut self, a: i64, value: i64) -> Option<()> {
        self.constant = self.constant.checked_add(a.checked_mul(value)?).filter(|&sum| sum != i64::MIN)?;
        Some(())
    }

    /// Adds `a * x`, in time linear in the terms.
    pub fn add_term(&mut self, a: i64, x: VarId) -> Option<()> {
        let at = self.terms.iter().position(|term| term.1 == x).unwrap_or_else(|| {
            self.terms.push((0, x));
            self.terms.len() - 1
        });
        self.terms[at].0 = self.terms[at].0.checked_add(a).filter(|&sum| sum != i64::MIN)?;
        if self.terms[at].0 == 0 {
            self.terms.remove(at);
        }
        Some(())
    }

    /// `self + factor * other`.
    pub fn plus(mut self, factor: i64, other: &Self) -> Option<Self> {
        other.terms.iter().try_for_each(|&(a, x)| self.add_term(factor.checked_mul(a)?, x))?;
        self.add_number(factor, other.constant).map(|()| self)
    }

    pub fn without(mut self, x: VarId) -> Self {
        self.terms.retain(|term| term.1 != x);
        self
    }

    pub fn negated(&self) -> Self {
        Self { terms: self.terms.iter().map(|&(a, x)| (-a, x)).collect(), constant: -self.constant }
    }

    /// Its least and greatest value within these bounds.
    pub fn range(&self, bounds: &[(i64, i64)]) -> (i128, i128) {
        self.terms.iter().fold((self.constant.into(), self.constant.into()), |(least, most): (i128, i128), &(a, x)| {
            let [p, q] = <[i64; 2]>::from(bounds[x.index()]).map(|bound| i128::from(a) * i128::from(bound));
            (least.saturating_add(p.min(q)), most.saturating_add(p.max(q)))
        })
    }

    #[inline]
    pub fn evaluate(&self, values: &[i64]) -> i64 {
        self.terms.iter().fold(self.constant, |sum, &(a, x)| sum.wrapping_add(a.wrapping_mul(values[x.index()])))
    }
}
