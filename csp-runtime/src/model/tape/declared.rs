//! What a tape knows of each declaration.
//!
//! A `var` of single variables in a rectangular array is one [`Declared`]. Any other is a container, which is followed
//! by the declarations of its items.

use std::any::Any;
use std::collections::HashMap;
use std::sync::Arc;

use smallvec::SmallVec;

use super::fingerprint::text_digest;
use super::{Int, Roll, Tape, ValueType};
use crate::store::IntSet;

/// The `Vec` of a map's keys or of a set's possible members, in the user's type.
pub(crate) type Keys = Arc<dyn Any + Send + Sync>;

/// One domain for all variables of a declaration, or one for each.
pub(crate) type Domains = SmallVec<[IntSet; 1]>;

/// What the variables of a declaration stand for.
#[derive(Clone, Debug)]
pub(crate) enum Form {
    Plain,
    /// The least value of each domain stands for `None`. Each variable has two references: whether it has a value,
    /// and that value.
    Optional,
    /// A Boolean for each of these members. After their references come those of `false` and `true`.
    Set {
        members: Arc<[i64]>,
        of: ValueType,
        keys: Keys,
    },
    /// It has no variable of its own. For each item, the position of the declaration after it.
    Container {
        ends: Vec<usize>,
        keys: Option<Keys>,
    },
}

/// A declared variable or array.
#[derive(Clone, Debug)]
pub struct Declared {
    /// The name of its `var`.
    pub(crate) name: &'static str,
    /// Inside a container or a part, its whole name, such as `tiles[2].x`.
    pub(crate) path: Option<Box<str>>,
    pub(crate) value_type: ValueType,
    pub(crate) form: Form,
    /// The lengths of an array, outermost first.
    pub(crate) lengths: Vec<usize>,
    /// `None` for a defined variable: the statement before it has just named its expressions.
    pub(crate) domains: Option<Domains>,
    /// Its first reference, and how many variables are declared before it.
    pub(crate) first: usize,
    pub(crate) first_output: usize,
    /// If its variables were made at run time: their names, and the position of the first.
    pub(crate) roll: Option<(Arc<Roll>, usize)>,
}

impl Declared {
    /// How many variables it is.
    #[inline]
    pub(crate) fn count(&self) -> usize {
        if self.lengths.contains(&0) { 0 } else { self.lengths.iter().product() }
    }

    pub(crate) fn whole_name(&self) -> &str {
        self.path.as_deref().unwrap_or(self.name)
    }

    /// Tells it from the other declarations of its `var`.
    pub(crate) fn path_digest(&self) -> u64 {
        self.path.as_deref().map_or(0, text_digest)
    }

    /// The name of one of its variables, such as `g[1][2]`.
    pub(crate) fn name_at(&self, mut position: usize) -> String {
        if let Some((roll, first)) = &self.roll {
            return roll.name(first + position).to_owned();
        } else if let Form::Set { members, of, .. } = &self.form {
            return format!("{}.contains({})", self.whole_name(), of.show(members[position].into()));
        }
        let mut indices = String::new();
        for length in self.lengths.iter().rev() {
            indices.insert_str(0, &format!("[{}]", position % length));
            position /= length;
        }
        format!("{}{indices}", self.whole_name())
    }

    pub(crate) fn is_defined(&self) -> bool {
        self.domains.is_none()
    }

    pub(crate) fn is_optional(&self) -> bool {
        matches!(self.form, Form::Optional)
    }

    /// The domain of one of its variables, unless they are defined.
    pub(crate) fn domain_at(&self, position: usize) -> Option<&IntSet> {
        self.domains.as_ref().and_then(|domains| domains.get(position).or(domains.first()))
    }

    /// Whether one of its variables has an empty domain.
    pub(crate) fn has_no_value(&self) -> bool {
        self.count() > 0 && self.domains.iter().flatten().any(IntSet::is_empty)
    }

    /// The number that stands for `None`, if its variables are optional.
    pub(crate) fn none_at(&self, position: usize) -> Option<i64> {
        Some(self.domain_at(position).filter(|_| self.is_optional())?.bounds()?.0)
    }

    /// The value that a variable's number stands for. `None` is undefined.
    pub(crate) fn decode(&self, position: usize, number: i64) -> Int {
        if self.none_at(position) == Some(number) { Int::Undefined } else { Int::Value(number.into()) }
    }

    /// The number that stands for `value`, if any does.
    pub(crate) fn encode(&self, position: usize, value: Int) -> Option<i64> {
        match (self.none_at(position), value) {
            (none, Int::Undefined) => none,
            (none, value) => value.to_i64().ok().filter(|&number| none < Some(number)),
        }
    }

    /// A value as the user would write it.
    pub(crate) fn show(&self, value: Int) -> String {
        self.value_type.show_maybe(value.value(), self.is_optional())
    }
}

impl ValueType {
    /// A value, or if `is_optional` an `Option` of one, as the user would write it.
    pub(crate) fn show_maybe(self, value: Option<i128>, is_optional: bool) -> String {
        match value.map(|value| self.show(value)) {
            Some(shown) if is_optional => format!("Some({shown})"),
            Some(shown) => shown,
            None => "None".to_owned(),
        }
    }
}

/// The position of each declaration with variables, by its name and the digest of its path.
pub(super) type Directory = HashMap<(&'static str, u64), usize>;

impl Tape {
    /// How many variables it declares.
    #[inline]
    pub(crate) fn output_count(&self) -> usize {
        self.declared.last().map_or(0, |last| last.first_output + last.count())
    }

    /// The declared variables in order, each as its declaration and its position there.
    pub(crate) fn outputs(&self) -> impl Iterator<Item = (&Declared, usize)> {
        self.declared.iter().flat_map(|declared| (0..declared.count()).map(move |position| (declared, position)))
    }

    /// One of those.
    pub(crate) fn output(&self, output: usize) -> Option<(&Declared, usize)> {
        let declared = self.declared.get(self.declared.partition_point(|it| it.first_output + it.count() <= output))?;
        Some((declared, output - declared.first_output))
    }

    /// The declaration with this name and [`Declared::path_digest`], if it has variables.
    pub(crate) fn find(&self, name: &'static str, path_digest: u64) -> Option<&Declared> {
        let directory = self.directory.get_or_init(|| {
            let filled = self.declared.iter().enumerate().filter(|entry| entry.1.count() > 0);
            filled.map(|(position, declared)| ((declared.name, declared.path_digest()), position)).collect()
        });
        directory.get(&(name, path_digest)).map(|&position| &self.declared[position])
    }
}
