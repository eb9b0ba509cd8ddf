//! Every constraint and form, with the size that is usual for it.

mod data;
mod forms;
mod globals;
mod rules;

use csp_runtime::ModelError;

use crate::measure::Runner;
pub use data::{Data, Shape};

/// How a constraint is stated. The variable that is its condition, or its truth, is then assumed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stance {
    Alone,
    Conditional,
    Reified,
}

pub struct Case {
    form: &'static str,
    stance: Stance,
    pub shape: Shape,
    pub build: fn(&Data) -> Result<Runner, ModelError>,
}

impl Case {
    pub fn name(&self) -> String {
        match self.stance {
            Stance::Alone => self.form.to_owned(),
            Stance::Conditional => format!("{}, under `if`", self.form),
            Stance::Reified => format!("{}, reified", self.form),
        }
    }

    /// With `optimize` the model has an objective, so that `solve` lasts until its limit.
    pub fn data(&self, size: usize, optimize: bool) -> Data {
        Data::new(self.form, self.stance, &self.shape, size, optimize)
    }
}

pub fn all() -> Vec<Case> {
    [globals::cases(), forms::cases(), rules::cases(), rules::transitive::cases()].into_iter().flatten().collect()
}

/// Defines a model that states one of some forms, and `cases()`, which lists them. The forms see the
/// size, the data, two arrays of integers and one of Booleans, under the names that come first.
macro_rules! family {
    (
        |$n:ident, $data:ident, $x:ident, $y:ident, $p:ident| $stances:expr;
        items { $($item:tt)* }
        $($form:literal, $shape:expr => { $($statement:tt)* } $(or $(#[$level:meta])? ($($truth:tt)*))?)*
    ) => {
        csp_runtime::csp! {
            $($item)*

            model Family($data: &$crate::cases::Data) {
                let $n = $data.size;
                var off: bool;
                var $x: [i64; $data.lengths[0]] in 0..$data.width;
                var $y: [i64; $data.lengths[1]] in 0..$data.width;
                var $p: [bool; $data.lengths[2]];
                match ($data.form, $data.stance) {
                    $(
                        ($form, $crate::cases::Stance::Alone) => { $($statement)* }
                        ($form, $crate::cases::Stance::Conditional) => { if !off { $($statement)* } }
                        $(($form, $crate::cases::Stance::Reified) => { $(#[$level])? off != ($($truth)*); })?
                    )*
                    _ => {}
                }
                if $data.optimize {
                    maximize sum((i % 7) * $x[i] for i in 0..$x.len().min(500)) + count($p[..$p.len().min(500)]);
                }
            }
        }

        pub fn cases() -> Vec<$crate::cases::Case> {
            let build = |data: &$crate::cases::Data| {
                let model = Family::new(data)?;
                let on = model.vars().off.eq(false);
                Ok($crate::measure::runner(move || model.solver().assume(on)))
            };
            let forms = [$(($form, $shape),)*].into_iter();
            forms.flat_map(|(form, shape)| $stances.map(|stance| $crate::cases::Case { form, stance, shape, build })).collect()
        }
    };
}
use family;
