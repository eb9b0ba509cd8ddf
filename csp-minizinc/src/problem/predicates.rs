//! What each predicate means: FlatZinc's built-ins, and the globals of `mznlib/csp_globals.mzn`.

use super::constraint::{Constraint, Control, Formula, Function, Global, Relation, Strength};
use crate::flatzinc::{Call, Error, Set, Term, Terms, Value, Variable};

type Result<T> = std::result::Result<T, String>;

pub fn read(call: &Call<'_>, variables: &[Variable<'_>]) -> std::result::Result<Constraint, Error> {
    let (formula, control) = Arguments { call, variables, read: 0 }
        .constraint()
        .map_err(|problem| Error::new(call.line, format!("`{}` {problem}", call.name)))?;
    let defines = call.annotations.iter().find_map(|annotation| match annotation {
        Value::Call("defines_var", arguments) => match arguments[..] {
            [Value::Term(Term::Variable(x))] => Some(x),
            _ => None,
        },
        _ => None,
    });
    let strength = call.annotations.iter().find_map(|annotation| match annotation {
        Value::Call("value_propagation", _) => Some(Strength::Value),
        Value::Call("bounds" | "bounds_propagation" | "boundsZ" | "boundsR" | "boundsD", _) => Some(Strength::Bounds),
        Value::Call("domain" | "domain_propagation", _) => Some(Strength::Domain),
        _ => None,
    });
    Ok(Constraint { formula, control, defines, strength, line: call.line })
}

/// A call's arguments, which are read from left to right.
struct Arguments<'a> {
    call: &'a Call<'a>,
    variables: &'a [Variable<'a>],
    read: usize,
}

impl<'a> Arguments<'a> {
    fn constraint(mut self) -> Result<(Formula, Control)> {
        let (name, count) = (self.call.name, self.call.arguments.len());
        // These built-ins are reified without saying so.
        let has_result =
            matches!((name, count), ("bool_and" | "bool_or" | "bool_xor", 3) | ("array_bool_and" | "array_bool_or", 2));
        let (name, control) = match name.rsplit_once('_') {
            Some((name, "reif")) => (name, Some(Control::Iff as fn(_) -> _)),
            Some((name, "imp")) => (name, Some(Control::If as _)),
            _ if has_result => (name, Some(Control::Iff as _)),
            _ => (name, None),
        };
        let formula = self.formula(name)?;
        let control = match control {
            Some(control) => control(self.bool()?),
            None => Control::Always,
        };
        if self.read < count {
            return Err(format!("takes {} arguments, not {count}", self.read));
        }
        Ok((formula, if control.term() == Some(Term::Constant(1)) { Control::Always } else { control }))
    }

    fn formula(&mut self, name: &str) -> Result<Formula> {
        use Formula::{All, Any, Linear, Odd};
        use Relation::{AtMost, Equal, Unequal};
        Ok(match name {
            "int_eq" => Linear(self.difference()?, Equal, 0),
            "int_ne" => Linear(self.difference()?, Unequal, 0),
            "int_le" => Linear(self.difference()?, AtMost, 0),
            "int_lt" => Linear(self.difference()?, AtMost, -1),
            "int_lin_eq" | "bool_lin_eq" => self.linear(Equal)?,
            "int_lin_ne" | "bool_lin_ne" => self.linear(Unequal)?,
            "int_lin_le" | "bool_lin_le" => self.linear(AtMost)?,
            "int_plus" => Linear(vec![(1, self.int()?), (1, self.int()?), (-1, self.int()?)], Equal, 0),
            "bool2int" => Linear(vec![(1, self.bool()?), (-1, self.int()?)], Equal, 0),
            "set_in" => Formula::Member(self.int()?, self.set()?),

            "bool_eq" => Odd([self.bool()?, self.bool()?, Term::Constant(1)].into()),
            "bool_xor" | "bool_not" | "bool_ne" => Odd([self.bool()?, self.bool()?].into()),
            "bool_and" => All([self.bool()?, self.bool()?].into(), Terms::default()),
            "bool_or" => Any([self.bool()?, self.bool()?].into(), Terms::default()),
            "bool_le" | "bool_lt" => {
                let (less, greater) = ([self.bool()?].into(), [self.bool()?].into());
                if name == "bool_le" { Any(greater, less) } else { All(greater, less) }
            }
            "bool_clause" => Any(self.bools()?, self.bools()?),
            "array_bool_and" => All(self.bools()?, Terms::default()),
            "array_bool_or" => Any(self.bools()?, Terms::default()),
            "array_bool_xor" => Odd(self.bools()?),

            "int_times" => self.binary(Function::Times)?,
            "int_div" => self.binary(Function::Div)?,
            "int_mod" => self.binary(Function::Mod)?,
            "int_pow" | "int_pow_fixed" => self.binary(Function::Pow)?,
            "int_min" => self.binary(Function::Min)?,
            "int_max" => self.binary(Function::Max)?,
            "int_abs" => Formula::Function(Function::Abs, [self.int()?].into(), self.int()?),
            "array_int_minimum" | "array_int_maximum" => {
                let (function, result) =
                    (if name.ends_with("minimum") { Function::Min } else { Function::Max }, self.int()?);
                Formula::Function(function, self.ints()?, result)
            }
            "array_int_element"
            | "array_bool_element"
            | "array_var_int_element"
            | "array_var_bool_element"
            | "array_var_int_element_nonshifted"
            | "array_var_bool_element_nonshifted" => {
                Formula::Function(Function::Element(self.int()?), self.ints()?, self.int()?)
            }
            _ => match name.strip_prefix("csp_") {
                Some(name) => self.global(name)?,
                None if name.contains("float") => return Err("is about floats, which csp does not have".into()),
                None => return Err(UNKNOWN.into()),
            },
        })
    }

    fn global(&mut self, name: &str) -> Result<Formula> {
        let mut lists = vec![self.ints()?];
        let length = lists[0].len();
        let global = match name {
            "all_different" => Global::AllDifferent,
            "increasing" => Global::Increasing,
            "table" => Global::Table { rows: self.rows(length)? },
            "circuit" => Global::Circuit { first: self.constant()? },
            "subcircuit" => Global::Subcircuit { first: self.constant()? },
            "boxes" => {
                for _ in 0..3 {
                    lists.push(self.matching(Self::ints, length)?);
                }
                Global::Boxes
            }
            "bin_packing" => {
                let sizes = self.matching(Self::constants, length)?;
                lists.push(self.ints()?);
                Global::BinPacking { sizes, first: self.constant()? }
            }
            "count_distinct" => {
                lists.push([self.int()?].into());
                Global::CountDistinct
            }
            "regular" => {
                Global::Regular { transitions: self.rows(3)?, start: self.constant()?, accepting: self.set()? }
            }
            "lex_le" => {
                lists.push(self.ints()?);
                Global::LexLe
            }
            "inverse" => {
                lists.push(self.ints()?);
                Global::Inverse { x_first: self.constant()?, y_first: self.constant()? }
            }
            "cardinality" => {
                let values = self.constants()?;
                lists.push(self.matching(Self::ints, values.len())?);
                Global::Cardinality { values }
            }
            "cardinality_within" => {
                let values = self.constants()?;
                let least = self.matching(Self::constants, values.len())?;
                Global::CardinalityWithin { least, most: self.matching(Self::constants, values.len())?, values }
            }
            "disjunctive" => {
                lists.push(self.matching(Self::ints, length)?);
                Global::Disjunctive
            }
            "cumulative" => {
                lists.extend([self.matching(Self::ints, length)?, self.matching(Self::ints, length)?]);
                lists.push([self.int()?].into());
                Global::Cumulative
            }
            _ => return Err(UNKNOWN.into()),
        };
        Ok(Formula::Global(global, lists))
    }

    fn difference(&mut self) -> Result<Vec<(i64, Term)>> {
        Ok(vec![(1, self.int()?), (-1, self.int()?)])
    }

    fn linear(&mut self, relation: Relation) -> Result<Formula> {
        let weights = self.constants()?;
        let terms = self.matching(Self::ints, weights.len())?;
        let mut terms: Vec<_> = weights.into_iter().zip(terms.iter().copied()).collect();
        Ok(match self.int()? {
            Term::Constant(total) => Formula::Linear(terms, relation, total),
            total => {
                terms.push((-1, total));
                Formula::Linear(terms, relation, 0)
            }
        })
    }

    fn binary(&mut self, function: Function) -> Result<Formula> {
        Ok(Formula::Function(function, [self.int()?, self.int()?].into(), self.int()?))
    }

    fn next<T>(&mut self, what: &str, accept: impl FnOnce(&Value<'a>) -> Option<T>) -> Result<T> {
        self.read += 1;
        let value = self.call.arguments.get(self.read - 1).and_then(accept);
        value.ok_or_else(|| format!("needs {what} as argument {}", self.read))
    }

    fn int(&mut self) -> Result<Term> {
        self.next("an integer", |value| if let Value::Term(term) = value { Some(*term) } else { None })
    }

    fn ints(&mut self) -> Result<Terms> {
        self.next(
            "an array of integers",
            |value| if let Value::Terms(terms) = value { Some(terms.clone()) } else { None },
        )
    }

    fn bool(&mut self) -> Result<Term> {
        let variables = self.variables;
        self.next("a Boolean", |value| match *value {
            Value::Term(term) if is_bool(term, variables) => Some(term),
            _ => None,
        })
    }

    fn bools(&mut self) -> Result<Terms> {
        let variables = self.variables;
        self.next("an array of Booleans", |value| match value {
            Value::Terms(terms) if terms.iter().all(|&term| is_bool(term, variables)) => Some(terms.clone()),
            _ => None,
        })
    }

    fn constant(&mut self) -> Result<i64> {
        self.next("a constant", |value| if let Value::Term(term) = value { term.constant() } else { None })
    }

    fn constants(&mut self) -> Result<Vec<i64>> {
        self.next("an array of constants", |value| match value {
            Value::Terms(terms) => terms.iter().map(|term| term.constant()).collect(),
            _ => None,
        })
    }

    fn set(&mut self) -> Result<Set> {
        self.next("a set", |value| if let Value::Set(set) = value { Some(set.clone()) } else { None })
    }

    fn rows(&mut self, width: usize) -> Result<Terms> {
        let cells = self.ints()?;
        if cells.len().is_multiple_of(width) && cells.iter().all(|cell| cell.constant().is_some()) {
            Ok(cells)
        } else {
            Err(format!("needs rows of {width} constants as argument {}", self.read))
        }
    }

    fn matching<L: AsRef<[T]>, T>(&mut self, read: fn(&mut Self) -> Result<L>, length: usize) -> Result<L> {
        let list = read(self)?;
        match list.as_ref().len() {
            found if found == length => Ok(list),
            found => Err(format!("needs {length} items in argument {}, not {found}", self.read)),
        }
    }
}

const UNKNOWN: &str = "is no constraint that csp knows: flatten with `--solver csp`";

fn is_bool(term: Term, variables: &[Variable<'_>]) -> bool {
    match term {
        Term::Constant(value) => Set::BOOLEAN.contains(value),
        Term::Variable(x) => variables[x].domain.as_ref().is_some_and(Set::is_boolean),
    }
}
