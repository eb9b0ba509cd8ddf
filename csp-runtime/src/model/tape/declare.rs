//! Declares the variables of a `var`.

use std::collections::HashSet;
use std::fmt::{Debug, Write};
use std::sync::Arc;

use super::declared::{Domains, Form};
use super::{
    Array, Declared, Event, Fault, Int, Keyed, Layout, Optional, Recorder, Ref, Runs, Subset, Value, ValueType,
};
use crate::store::{IntSet, LIMIT};

/// The most values that may be in a set variable, each of which takes a Boolean.
const MOST_MEMBERS: u64 = 1 << 20;

/// The lengths in a variable's type.
#[derive(Debug)]
pub enum Extent {
    /// No array.
    Item,
    /// `[T; length]`.
    Array(Box<Extent>, Int),
    /// `[T for ..]`.
    Rows(Vec<Extent>),
}

impl Extent {
    /// `[item; length]`.
    pub fn array(item: Self, length: Int) -> Self {
        Self::Array(Box::new(item), length)
    }

    /// The lengths of a rectangular array, outermost first.
    fn lengths(&self) -> Result<Vec<usize>, Fault> {
        let (mut lengths, mut rest) = (Vec::new(), self);
        while let Self::Array(item, length) = rest {
            lengths.push(checked_length(*length)?);
            rest = item;
        }
        Ok(lengths)
    }
}

fn checked_length(length: Int) -> Result<usize, Fault> {
    let length = length.get()?;
    usize::try_from(length).map_err(|_| Fault::new(format_args!("an array cannot have the length {length}")))
}

/// A type that the keys of a map of variables can have.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the key of a map of variables",
    label = "a key must be `Ord`, `Clone`, `Debug`, `Send` and `Sync`"
)]
pub trait Key: Ord + Clone + Debug + Send + Sync + 'static {}

#[diagnostic::do_not_recommend]
impl<K: Ord + Clone + Debug + Send + Sync + 'static> Key for K {}

/// Compiles only if a map of variables can have keys of the type `K`.
pub const fn is_key<K: Key>() -> bool {
    true
}

/// A type that the members of a set variable can have.
#[diagnostic::on_unimplemented(
    message = "a set variable cannot hold a `{Self}`",
    label = "expected an integer type, `bool`, or an enum that derives `Finite` and `Ord`"
)]
pub trait Member {}

#[diagnostic::do_not_recommend]
impl<T: Value + Ord + Send + Sync> Member for T {}

/// Compiles only if a set variable can hold a `T`.
pub const fn is_member<T: Member>() -> bool {
    true
}

/// What follows the `in` of a `var`.
#[derive(Debug)]
pub enum Given<K> {
    /// One domain for all its variables; with `None`, every value of their type.
    Shared(Option<Runs>),
    /// A domain for each.
    Each(Vec<Runs>),
    /// The keys of a map, each with the domain of its value.
    Keyed(Vec<(K, Runs)>),
}

/// Deals out the domains of a `var`.
pub struct Dealer<K> {
    name: &'static str,
    value_type: ValueType,
    /// One for all, or for each item, or for each key.
    domains: Vec<IntSet>,
    /// How many have been asked for, if there is one for each item.
    dealt: Option<usize>,
    /// Otherwise, which one is at hand.
    current: usize,
    /// Each key with its text.
    keys: (Arc<Vec<K>>, Vec<String>),
}

impl<K: Key> Dealer<K> {
    fn new(name: &'static str, value_type: ValueType, given: &Given<K>) -> Result<Self, Fault> {
        let (everything, mut keys) = (Runs::everything(), Vec::new());
        let runs: Vec<&Runs> = match given {
            Given::Shared(runs) => vec![runs.as_ref().unwrap_or(&everything)],
            Given::Each(each) => each.iter().collect(),
            Given::Keyed(entries) => {
                let mut entries: Vec<_> = entries.iter().collect();
                entries.sort_unstable_by_key(|entry| &entry.0);
                if let Some(pair) = entries.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                    return Err(Fault::new(format_args!("the key {:?} comes twice", pair[0].0)));
                }
                keys.extend(entries.iter().map(|entry| entry.0.clone()));
                entries.into_iter().map(|entry| &entry.1).collect()
            }
        };
        let domains = runs.into_iter().map(|runs| runs.to_domain(value_type)).collect::<Result<_, _>>()?;
        let (dealt, texts) = (matches!(given, Given::Each(_)).then_some(0), distinct_texts(&keys));
        Ok(Self { name, value_type, domains, dealt, current: 0, keys: (Arc::new(keys), texts) })
    }

    /// The domains of the next `count` variables. If too few are left, [`Self::finish`] says so.
    fn deal(&mut self, count: usize) -> Domains {
        let Some(dealt) = &mut self.dealt else { return [self.domains[self.current].clone()].into() };
        let first = std::mem::replace(dealt, dealt.saturating_add(count));
        self.domains.get(first..*dealt).map_or_else(|| [IntSet::default()].into(), Into::into)
    }

    fn finish(self) -> Result<(), Fault> {
        let (name, given) = (self.name, self.domains.len());
        match self.dealt.filter(|&dealt| dealt != given) {
            Some(dealt) => Err(Fault::new(format_args!("`{name}` has {dealt} items, but {given} domains are given"))),
            None => Ok(()),
        }
    }
}

/// Variables go by their names, so keys that print alike get a number.
fn distinct_texts(keys: &[impl Debug]) -> Vec<String> {
    let mut seen = HashSet::new();
    let text = |(position, key)| match format!("{key:?}") {
        text if seen.insert(text.clone()) => text,
        text => format!("{text} #{position}"),
    };
    keys.iter().enumerate().map(text).collect()
}

/// The storage of a `var` whose maps, if any, have keys of the type `K`.
pub trait Declare<K>: Sized {
    /// Declares its variables.
    fn declare(data: &mut Recorder, extent: &Extent, dealer: &mut Dealer<K>) -> Result<Self, Fault>;
}

macro_rules! rectangles {
    ($([$($generics:tt)*] $layout:ty,)*) => {$(
        impl<K: Key, $($generics)*> Declare<K> for $layout {
            fn declare(data: &mut Recorder, extent: &Extent, dealer: &mut Dealer<K>) -> Result<Self, Fault> {
                let lengths = extent.lengths()?;
                let domains = dealer.deal(lengths.iter().fold(1, |count, &length| length.saturating_mul(count)));
                if Self::WIDTH == Ref::WIDTH {
                    return data.declaration(dealer.name, dealer.value_type, Form::Plain, lengths, Some(domains));
                }
                let domains = domains.iter().map(with_none).collect::<Result<_, _>>()?;
                data.declaration(dealer.name, dealer.value_type, Form::Optional, lengths, Some(domains))
            }
        }
    )*};
}

rectangles!([] Ref, [] Optional, [T: Layout] Array<T>,);

/// `domain` with a number for `None` just below it, so that having a value is a bound.
fn with_none(domain: &IntSet) -> Result<IntSet, Fault> {
    let none = domain.bounds().map_or(-1, |bounds| bounds.0 - 1);
    if none < -LIMIT { Err(Fault::too_large(none.into())) } else { Ok(domain.union(&IntSet::range(none, none))) }
}

impl<K: Key, T: Value + Send + Sync> Declare<K> for Subset<T> {
    fn declare(data: &mut Recorder, _: &Extent, dealer: &mut Dealer<K>) -> Result<Self, Fault> {
        let domain = dealer.deal(1).remove(0);
        if domain.len() > MOST_MEMBERS {
            return Err(Fault::new(format_args!("a set may have at most {MOST_MEMBERS} possible members")));
        }
        let members: Arc<[i64]> = domain.iter().collect();
        let keys = Arc::new(members.iter().map(|&member| T::from_int(member)).collect::<Vec<_>>());
        let form = Form::Set { members: members.clone(), of: dealer.value_type, keys: keys.clone() };
        let (lengths, booleans) = (vec![members.len()], [IntSet::range(0, 1)].into());
        let first = data.references as u32;
        data.declaration::<Array<Ref>>(dealer.name, bool::TYPE, form, lengths, Some(booleans))?;
        data.name::<Array<Ref>>(&[2])?;
        Ok(Self { keys, members, first })
    }
}

impl<K: Key, T: Declare<K>> Declare<K> for Vec<T> {
    fn declare(data: &mut Recorder, extent: &Extent, dealer: &mut Dealer<K>) -> Result<Self, Fault> {
        let mut rows = data.begin_rows(dealer.name)?;
        let mut add = |item| rows.add(data, |data| T::declare(data, item, dealer));
        match extent {
            Extent::Array(item, length) => (0..Recorder::row_count(*length)?).try_for_each(|_| add(item))?,
            Extent::Rows(items) => items.iter().try_for_each(add)?,
            Extent::Item => {}
        }
        Ok(rows.finish())
    }
}

impl<K: Key, T: Declare<K>> Declare<K> for Keyed<K, T> {
    fn declare(data: &mut Recorder, extent: &Extent, dealer: &mut Dealer<K>) -> Result<Self, Fault> {
        let keys = dealer.keys.0.clone();
        let mut rows = data.begin_container(dealer.name, Some(keys.clone()))?;
        for position in 0..keys.len() {
            dealer.current = position;
            let key = dealer.keys.1[position].clone();
            rows.add_as(data, &key, |data| T::declare(data, extent, dealer))?;
        }
        Ok(Keyed { keys, values: rows.finish() })
    }
}

/// A container whose items are being declared.
pub struct Container<T> {
    /// Its position among the declarations.
    position: usize,
    items: Vec<T>,
}

impl<T> Container<T> {
    /// Adds the next row, which `declare` declares.
    pub fn add(
        &mut self,
        data: &mut Recorder,
        declare: impl FnOnce(&mut Recorder) -> Result<T, Fault>,
    ) -> Result<(), Fault> {
        self.add_as(data, &self.items.len(), declare)
    }

    fn add_as(
        &mut self,
        data: &mut Recorder,
        index: &dyn std::fmt::Display,
        declare: impl FnOnce(&mut Recorder) -> Result<T, Fault>,
    ) -> Result<(), Fault> {
        Recorder::row_count(Int::Value(self.items.len() as i128 + 1))?;
        let outer = data.scope.indices.len();
        _ = write!(data.scope.indices, "[{index}]");
        self.items.push(declare(data)?);
        data.scope.indices.truncate(outer);
        let end = data.tape.declared.len();
        if let Form::Container { ends, .. } = &mut data.tape.declared[self.position].form {
            ends.push(end);
        }
        Ok(())
    }

    /// Its items.
    pub fn finish(self) -> Vec<T> {
        self.items
    }
}

impl Recorder {
    /// The most declarations, and so the most rows, keys, sets and parts. Each takes a few hundred bytes.
    const MOST_DECLARATIONS: usize = 1 << 22;

    fn too_many_rows() -> Fault {
        Fault::new(format_args!("a model may have at most {} rows, keys, sets and parts", Self::MOST_DECLARATIONS))
    }

    /// The length of an array whose items are declared one by one.
    pub fn row_count(length: Int) -> Result<usize, Fault> {
        Some(checked_length(length)?).filter(|&count| count <= Self::MOST_DECLARATIONS).ok_or_else(Self::too_many_rows)
    }

    /// Declares a variable or a rectangular array. Without `domain`, it takes every value of its type.
    pub fn declare<L: Layout>(
        &mut self,
        name: &'static str,
        value_type: ValueType,
        lengths: &[Int],
        domain: Option<&Runs>,
    ) -> Result<L, Fault> {
        let domain = domain.map_or_else(|| Runs::everything().to_domain(value_type), |it| it.to_domain(value_type))?;
        self.declaration(name, value_type, Form::Plain, checked_lengths(lengths)?, Some([domain].into()))
    }

    /// Declares a `var` of any other type that has domains.
    pub fn declare_any<S: Declare<K>, K: Key>(
        &mut self,
        name: &'static str,
        value_type: ValueType,
        extent: &Extent,
        given: &Given<K>,
    ) -> Result<S, Fault> {
        let mut dealer = Dealer::new(name, value_type, given)?;
        let storage = S::declare(self, extent, &mut dealer)?;
        dealer.finish().map(|()| storage)
    }

    /// Declares a variable or an array as the `count` expressions that the current statement holds.
    pub fn define<L: Layout>(
        &mut self,
        name: &'static str,
        value_type: ValueType,
        lengths: &[Int],
        count: usize,
    ) -> Result<L, Fault> {
        let lengths = checked_lengths(lengths)?;
        let expected = lengths.iter().fold(1usize, |count, &length| count.saturating_mul(length));
        Fault::same_length((name, expected), ("its definition", count))?;
        self.declaration(name, value_type, Form::Plain, lengths, None)
    }

    /// Begins an array of the `var` called `name`, whose items are declared one by one.
    pub fn begin_rows<T>(&mut self, name: &'static str) -> Result<Container<T>, Fault> {
        self.begin_container(name, None)
    }

    fn begin_container<T>(
        &mut self,
        name: &'static str,
        keys: Option<super::declared::Keys>,
    ) -> Result<Container<T>, Fault> {
        let (position, form) = (self.tape.declared.len(), Form::Container { ends: Vec::new(), keys });
        self.declaration::<Array<Ref>>(name, bool::TYPE, form, vec![0], Some(Domains::new()))?;
        Ok(Container { position, items: Vec::new() })
    }

    fn declaration<L: Layout>(
        &mut self,
        name: &'static str,
        value_type: ValueType,
        form: Form,
        lengths: Vec<usize>,
        domains: Option<Domains>,
    ) -> Result<L, Fault> {
        let (first, first_output, path) = (self.references, self.tape.output_count(), self.scope.path_of(name));
        if path.is_some() && self.tape.declared.len() > Self::MOST_DECLARATIONS {
            return Err(Self::too_many_rows());
        }
        let layout = self.name(&lengths)?;
        self.tape.outline.event(Event::Declare(self.site));
        let roll = None;
        self.tape.declared.push(Declared { name, path, value_type, form, lengths, domains, first, first_output, roll });
        Ok(layout)
    }
}

fn checked_lengths(lengths: &[Int]) -> Result<Vec<usize>, Fault> {
    lengths.iter().map(|&length| checked_length(length)).collect()
}
