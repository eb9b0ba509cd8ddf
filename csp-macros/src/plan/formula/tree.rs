//! A formula of fixed shape, over numbered variables and data.

/// A linear sum.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Sum(pub Vec<Addend>);

/// A literal, times a datum if there is one, times a factor. Such a datum is positive.
#[derive(Clone, PartialEq, Eq)]
pub struct Addend {
    pub literal: i128,
    pub datum: Option<usize>,
    pub factor: Factor,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Factor {
    One,
    Datum(usize),
    Variable(usize),
    Abs(Sum),
    /// The absolute value of a difference of two variables, whose holes count.
    Distance(Sum),
    Max(Vec<Sum>),
    /// Of operands that are never negative, as are those of the next three.
    Product(Sum, Sum),
    Square(Sum),
    /// By a positive constant, as is the next.
    Quotient(Sum, Sum),
    Remainder(Sum, Sum),
    /// The item at an index. That of an `if` is the truth of its condition.
    Item(Sum, Vec<Sum>),
    Truth(Box<Claim>),
}

#[derive(Clone, PartialEq, Eq)]
pub enum Claim {
    /// The sum is at most 0.
    AtMost(Sum),
    Zero(Sum),
    Not(Box<Claim>),
    All(Vec<Claim>),
    Any(Vec<Claim>),
    If(Box<[Claim; 3]>),
    Iff(Box<[Claim; 2]>),
}

impl From<Factor> for Sum {
    fn from(factor: Factor) -> Self {
        Self(vec![Addend { literal: 1, datum: None, factor }])
    }
}

impl Addend {
    pub fn is_constant(&self) -> bool {
        matches!(self.factor, Factor::One | Factor::Datum(_))
    }

    pub fn is_unit(&self) -> bool {
        self.literal.abs() == 1 && self.datum.is_none()
    }

    pub fn variable(&self) -> Option<usize> {
        if let Factor::Variable(x) = self.factor { Some(x) } else { None }
    }
}

impl Sum {
    /// The addends that are not constant.
    pub fn open(&self) -> impl Iterator<Item = &Addend> + Clone {
        self.0.iter().filter(|addend| !addend.is_constant())
    }

    /// Whether it has variables, and no operation on them.
    pub fn is_linear(&self) -> bool {
        self.open().next().is_some() && self.open().all(|addend| addend.variable().is_some())
    }

    /// Its only open addend, if the coefficient of that is 1 or -1.
    pub fn sole(&self) -> Option<&Addend> {
        self.open().next().filter(|addend| addend.is_unit() && self.open().count() == 1)
    }

    /// Whether it is a constant, or a variable with a sign and an offset.
    pub fn is_view(&self) -> bool {
        self.open().next().is_none() || self.sole().is_some() && self.is_linear()
    }

    /// `x` and `y`, if it is `x - y` and a constant.
    pub fn difference(&self) -> Option<(usize, usize)> {
        let with = |literal| self.open().find(|addend| addend.literal == literal && addend.is_unit())?.variable();
        with(1).zip(with(-1)).filter(|_| self.open().count() == 2)
    }

    pub fn negated(mut self) -> Self {
        self.0.iter_mut().for_each(|addend| addend.literal = -addend.literal);
        self
    }

    pub fn plus(mut self, literal: i128) -> Self {
        self.0.extend((literal != 0).then_some(Addend { literal, datum: None, factor: Factor::One }));
        self
    }

    pub fn minus(mut self, other: Self) -> Self {
        self.0.extend(other.negated().0);
        self
    }

    pub fn without(&self, position: usize) -> Self {
        let mut rest = self.clone();
        rest.0.remove(position);
        rest
    }

    /// Whether a Boolean decides part of its value.
    pub fn has_conditions(&self) -> bool {
        self.0.iter().any(|addend| match &addend.factor {
            Factor::One | Factor::Datum(_) | Factor::Variable(_) | Factor::Distance(_) => false,
            Factor::Abs(x) | Factor::Square(x) | Factor::Quotient(x, _) | Factor::Remainder(x, _) => x.has_conditions(),
            Factor::Product(x, y) => x.has_conditions() || y.has_conditions(),
            Factor::Max(xs) => xs.iter().any(Self::has_conditions),
            Factor::Item(..) | Factor::Truth(_) => true,
        })
    }

    /// How many auxiliary variables the decomposition of its operations has.
    pub fn auxiliaries(&self) -> usize {
        let operand = |sum: &Sum| sum.auxiliaries() + usize::from(!sum.is_view() && sum.sole().is_none());
        let of = |addend: &Addend| match &addend.factor {
            Factor::One | Factor::Datum(_) | Factor::Variable(_) => 0,
            Factor::Distance(_) => 1,
            Factor::Abs(x) | Factor::Square(x) | Factor::Quotient(x, _) | Factor::Remainder(x, _) => 1 + operand(x),
            Factor::Product(x, y) => 1 + operand(x) + operand(y),
            Factor::Max(xs) => 1 + xs.iter().map(operand).sum::<usize>(),
            Factor::Item(index, xs) => 1 + operand(index) + xs.iter().map(operand).sum::<usize>(),
            Factor::Truth(claim) => claim.auxiliaries(true),
        };
        self.0.iter().map(of).sum()
    }
}

impl Claim {
    pub fn negated(self) -> Self {
        if let Self::Not(claim) = self { *claim } else { Self::Not(Box::new(self)) }
    }

    /// How many auxiliary variables its decomposition has.
    pub fn auxiliaries(&self, is_reified: bool) -> usize {
        let of = |claims: &[Self], is_reified| claims.iter().map(|it| it.auxiliaries(is_reified)).sum::<usize>();
        let own = usize::from(is_reified);
        match self {
            Self::AtMost(sum) | Self::Zero(sum) => sum.auxiliaries() + usize::from(sum.open().count() > 1) * own,
            Self::Not(claim) => claim.auxiliaries(is_reified || !matches!(**claim, Self::Zero(_))),
            Self::All(claims) => of(claims, is_reified) + own,
            Self::Any(claims) => of(claims, true) + own,
            Self::If(parts) => of(&parts[..1], true) + of(&parts[1..], is_reified) + 3 * own,
            Self::Iff(sides) => of(&sides[..], true) + 3 * own,
        }
    }
}
