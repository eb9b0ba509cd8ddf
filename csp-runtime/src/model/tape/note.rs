//! The values of loop variables and of labels, kept for messages.

use std::fmt::{self, Debug, Display, Write};

use super::{Number, Recorder, Scalar};

/// How many bytes of a value's `Debug` text are kept.
const LONGEST: usize = 48;

/// Notes a loop variable as a number, or else by its `Debug` text, or else by its iteration.
#[doc(hidden)]
#[macro_export]
macro_rules! __csp_note {
    ($data:expr, $value:expr) => {{
        #[allow(unused_imports)]
        use $crate::__private::{NoteAny as _, NoteDebug as _, NoteNumber as _};
        (&&&$crate::__private::Noted(&$value)).note($data)
    }};
}

/// Notes a value of a label as a number, or else by its `Display` text.
#[doc(hidden)]
#[macro_export]
macro_rules! __csp_show {
    ($data:expr, $value:expr) => {{
        #[allow(unused_imports)]
        use $crate::__private::{NoteDisplay as _, NoteNumber as _};
        (&&&$crate::__private::Noted($value)).note($data)
    }};
}

/// A loop variable on its way to the tape.
#[derive(Debug)]
pub struct Noted<'a, T: ?Sized>(pub &'a T);

/// Notes an integer.
pub trait NoteNumber {
    /// Does so.
    fn note(&self, data: &mut Recorder);
}

impl<T: Scalar<Kind = Number> + ?Sized> NoteNumber for &&Noted<'_, T> {
    #[inline]
    fn note(&self, data: &mut Recorder) {
        data.note_number(self.0.int());
    }
}

/// Notes a value that can be printed.
pub trait NoteDebug {
    /// Does so.
    fn note(&self, data: &mut Recorder);
}

impl<T: Debug + ?Sized> NoteDebug for &Noted<'_, T> {
    fn note(&self, data: &mut Recorder) {
        note_text(data, &self.0);
    }
}

fn note_text(data: &mut Recorder, value: &dyn Debug) {
    let mut text = Clipped(String::with_capacity(LONGEST + 2));
    if write!(text, "{value:?}").is_err() {
        text.0.push_str("..");
    }
    data.note_text(&text.0);
}

/// Notes a value of a label that is no integer.
pub trait NoteDisplay<T: ?Sized> {
    /// Does so.
    fn note(&self, data: &mut Recorder)
    where
        T: Display;
}

impl<T: ?Sized> NoteDisplay<T> for Noted<'_, T> {
    fn note(&self, data: &mut Recorder)
    where
        T: Display,
    {
        data.note_formatted(format_args!("{}", self.0));
    }
}

impl Recorder {
    /// Notes a value of a label by its text, since the value itself is only borrowed.
    pub fn note_formatted(&mut self, value: fmt::Arguments<'_>) {
        self.note_text(&fmt::format(value));
    }
}

/// Notes any other value.
pub trait NoteAny {
    /// Does so.
    fn note(&self, data: &mut Recorder);
}

impl<T: ?Sized> NoteAny for Noted<'_, T> {
    fn note(&self, data: &mut Recorder) {
        data.note_text("");
    }
}

/// Text that refuses to grow long, which stops the formatting of a large value early.
struct Clipped(String);

impl Write for Clipped {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars() {
            if self.0.len() + character.len_utf8() > LONGEST {
                return Err(fmt::Error);
            }
            self.0.push(character);
        }
        Ok(())
    }
}
