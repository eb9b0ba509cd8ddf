//! What an expression comes to once its data is evaluated: a function of the variables' values.

use std::rc::Rc;

/// A value for each declared variable that is not a defined one.
pub type Assignment = [i128];

/// `None` is an undefined value.
type Function = dyn Fn(&Assignment) -> Option<i128>;

#[derive(Clone)]
pub enum Value {
    One(Rc<Function>),
    /// A list, a tuple, a struct, or an `Option` as a list of at most one.
    Many(Rc<[Value]>),
    /// The item at a variable index.
    Chosen(Rc<Value>, Rc<[Value]>),
}

impl Value {
    pub fn new(function: impl Fn(&Assignment) -> Option<i128> + 'static) -> Self {
        Self::One(Rc::new(function))
    }

    pub fn number(number: impl TryInto<i128>) -> Self {
        let number = number.try_into().ok();
        Self::new(move |_| number)
    }

    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        Self::Many(items.into_iter().collect())
    }

    /// A Boolean, which is false where `test` is undefined.
    pub fn truth(test: impl Fn(&Assignment) -> Option<bool> + 'static) -> Self {
        Self::new(move |values| Some((test(values) == Some(true)).into()))
    }

    pub fn and(&self, other: &Self) -> Self {
        let (a, b) = (self.clone(), other.clone());
        Self::truth(move |values| Some(a.holds(values) && b.holds(values)))
    }

    pub fn or(&self, other: &Self) -> Self {
        self.not().and(&other.not()).not()
    }

    pub fn not(&self) -> Self {
        let operand = self.clone();
        Self::truth(move |values| Some(!operand.holds(values)))
    }

    pub fn items(&self) -> &[Self] {
        if let Self::Many(items) = self { items } else { panic!("expected a list") }
    }

    /// The single values in it, row by row.
    pub fn cells(&self) -> Vec<Self> {
        if let Self::Many(items) = self { items.iter().flat_map(Self::cells).collect() } else { vec![self.clone()] }
    }

    /// The length of each list in it, each before those of its items.
    pub fn lengths(&self) -> Vec<usize> {
        let Self::Many(items) = self else { return Vec::new() };
        [items.len()].into_iter().chain(items.iter().flat_map(Self::lengths)).collect()
    }

    pub fn get(&self, values: &Assignment) -> Option<i128> {
        match self {
            Self::One(function) => function(values),
            Self::Chosen(index, items) => item(items, index.get(values)?)?.get(values),
            Self::Many(_) => panic!("expected one value"),
        }
    }

    pub fn holds(&self, values: &Assignment) -> bool {
        self.get(values) == Some(1)
    }

    /// The numbers in it, row by row, if all are defined.
    pub fn flat(&self, values: &Assignment) -> Option<Vec<i128>> {
        match self {
            Self::One(function) => Some(vec![function(values)?]),
            Self::Chosen(index, items) => item(items, index.get(values)?)?.flat(values),
            Self::Many(items) => Some(items.iter().map(|item| item.flat(values)).collect::<Option<Vec<_>>>()?.concat()),
        }
    }
}

pub fn item<T>(items: &[T], index: i128) -> Option<&T> {
    items.get(usize::try_from(index).ok()?)
}
