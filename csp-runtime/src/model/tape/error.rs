//! What is wrong with a model's data.

use std::error::Error;
use std::fmt::{self, Display};

use super::Origin;

/// A mistake in the data, before it is known where.
#[derive(Clone, Debug)]
pub struct Fault(Box<str>);

impl Fault {
    /// A fault with this description, which starts in lower case.
    #[cold]
    pub fn new(message: impl Display) -> Self {
        Self(message.to_string().into())
    }

    pub(super) fn message(&self) -> &str {
        &self.0
    }

    pub(crate) fn too_large(value: i128) -> Self {
        Self::new(format_args!(
            "a value can reach {value}, and the limit is ±2^62; give the variables narrower domains"
        ))
    }

    pub(crate) fn overflow() -> Self {
        Self::new("the arithmetic goes far beyond the limit of ±2^62")
    }

    pub(crate) fn undefined() -> Self {
        Self::new("a value is undefined: it divides by zero, or is the `min` or `max` of an empty list")
    }

    pub(crate) fn out_of_range(index: impl Display, len: usize) -> Self {
        Self::new(format_args!("index {index} is out of range for a length of {len}"))
    }

    /// Fails unless two lists that must match have one length.
    pub(crate) fn same_length((first, a): (&str, usize), (second, b): (&str, usize)) -> Result<(), Self> {
        if a == b {
            Ok(())
        } else {
            Err(Self::new(format_args!("the lengths must match, but `{first}` has {a} and `{second}` has {b}")))
        }
    }

    pub(crate) fn at(self, origin: Origin) -> ModelError {
        ModelError(Box::new((self.0, origin)))
    }
}

/// Why `new` refused its data. It prints the statement's file, line, text and loop values.
#[derive(Clone, PartialEq, Eq)]
pub struct ModelError(Box<(Box<str>, Origin)>);

impl ModelError {
    /// What is wrong.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.0.0
    }

    /// The statement at fault.
    #[must_use]
    pub fn origin(&self) -> &Origin {
        &self.0.1
    }
}

impl Display for ModelError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.origin(), self.message())
    }
}

// `unwrap` and a `main` that returns the error print this, so it reads like the message.
impl fmt::Debug for ModelError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ModelError({self})")
    }
}

impl Error for ModelError {}
