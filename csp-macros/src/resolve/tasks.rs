//! The global constraints on tasks that are written as ranges.
//!
//! A list of tasks becomes one flat list with the numbers of each in a row, so that each piece of the user's Rust is
//! evaluated once and in its order. Variables may decide which are there.

use proc_macro2::TokenStream;

use super::globals::{Global, ON_TASKS};
use super::{Argument, Expr, Item, Kind, List, Resolver, Type};
use crate::syntax::{self, ExprKind};

/// What the items of a list are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// A range, or a tuple of two or three. It has their number, once one item has shown that.
    Ranges(Option<usize>),
    WithDemand,
    WithKind,
}

/// The global that a call with these arguments is, if it is one on tasks.
pub fn on_tasks(name: &str, arguments: &[syntax::Expr]) -> Option<&'static Global> {
    let has_tasks = arguments.first().is_some_and(is_of_tasks);
    match (name, arguments.len()) {
        ("no_overlap", 1) => Some(&ON_TASKS[0]),
        ("cumulative", 1 | 2) => Some(&ON_TASKS[1]),
        // This name came later, and may be that of a constraint of the user's, which cannot take tasks.
        ("no_overlap_with_setups", _) if has_tasks => Some(&ON_TASKS[2]),
        _ => None,
    }
}

/// Whether it is a written list with a tuple or a range of variables for an item.
fn is_of_tasks(list: &syntax::Expr) -> bool {
    match &list.direct().kind {
        ExprKind::Array(items) => items.iter().any(is_of_tasks),
        ExprKind::Generator(item, _) => is_of_tasks(item),
        _ => list.direct().tuple().is_some_and(|parts| matches!(parts[0].kind, ExprKind::Range { .. })),
    }
}

impl Resolver<'_> {
    /// A call of one of [`ON_TASKS`], with as many arguments as that takes.
    pub(super) fn on_tasks(
        &mut self,
        global: &'static Global,
        arguments: &[syntax::Expr],
        tokens: &TokenStream,
    ) -> Expr {
        let mut form = match global.parameters[1].0 {
            "capacity" => Form::WithDemand,
            "setups" => Form::WithKind,
            _ => Form::Ranges(None),
        };
        let tasks = self.tasks(&arguments[0], &mut form, true);
        let last = match form {
            Form::Ranges(dimensions) => Argument::One(Expr::number(dimensions.unwrap_or(1) as i128, tokens.clone())),
            Form::WithDemand => Argument::One(self.integer(&arguments[1])),
            Form::WithKind => self.rows(&arguments[1]),
        };
        Expr::new(Kind::Global(global, vec![Argument::List(tasks), last]), Type::Bool, tokens.clone())
    }

    fn tasks(&mut self, list: &syntax::Expr, form: &mut Form, must_be_list: bool) -> List {
        let items = match &list.direct().kind {
            ExprKind::Array(items) => items.iter().flat_map(|item| self.tasks(item, form, false).items).collect(),
            ExprKind::Generator(item, clauses) => return self.generate(clauses, |this| this.tasks(item, form, false)),
            _ if must_be_list => {
                let message = format!(
                    "expected a list of tasks that is written out, such as `{} for t in 0..n`{}",
                    example(*form),
                    released(*form)
                );
                vec![Item::One(self.invalid(list, message))]
            }
            _ => self.task(list, form).into_iter().map(Item::One).collect(),
        };
        List { items, ty: Type::Int, tokens: list.tokens.clone() }
    }

    /// The numbers of one item.
    fn task(&mut self, item: &syntax::Expr, form: &mut Form) -> Vec<Expr> {
        let parts = item.tuple().unwrap_or_else(|| vec![item.clone()]);
        let mistake = match (*form, &parts[..]) {
            (Form::Ranges(_), [_, _, _, _, ..]) => "a box has two or three dimensions".to_owned(),
            (Form::Ranges(Some(first)), _) if first != parts.len() => {
                format!("this has {}, but the first item has {first}", crate::errors::counted(parts.len(), "dimension"))
            }
            (Form::Ranges(_), _) => {
                *form = Form::Ranges(Some(parts.len()));
                return parts.iter().flat_map(|range| self.ends(range, *form)).collect();
            }
            (_, [range, number]) => {
                let (mut numbers, number) = (self.ends(range, *form), self.integer(number));
                numbers.push(if *form == Form::WithKind && !number.is_data {
                    self.invalid(
                        &number.tokens,
                        "the kind of a task must be data; give each kind that it may have an optional task",
                    )
                } else {
                    number
                });
                return numbers;
            }
            (Form::WithDemand, _) => format!("expected a task and its demand, such as `{}`", example(*form)),
            (Form::WithKind, _) => format!("expected a task and its kind, such as `{}`", example(*form)),
        };
        vec![self.invalid(item, mistake)]
    }

    /// The start of a range, and the first point after it.
    fn ends(&mut self, range: &syntax::Expr, form: Form) -> Vec<Expr> {
        match &range.kind {
            ExprKind::Range { start: Some(start), end: Some(end), inclusive } => {
                let (start, end) = (self.integer(start), self.integer(end));
                vec![start, if *inclusive { end.plus(1) } else { end }]
            }
            ExprKind::Range { .. } => vec![self.invalid(range, "a task needs both a start and an end")],
            _ => vec![self.invalid(range, format_args!("expected a range `start..end`{}", released(form)))],
        }
    }
}

fn example(form: Form) -> &'static str {
    match form {
        Form::Ranges(_) => "start[t]..start[t] + d[t]",
        Form::WithDemand => "(start[t]..end[t], demand[t])",
        Form::WithKind => "(start[t]..end[t], kind[t])",
    }
}

/// The form with a list for each part of a task, which may have been meant.
fn released(form: Form) -> &'static str {
    match form {
        Form::Ranges(_) => "; with separate lists, write `no_overlap(starts, durations)`",
        Form::WithDemand => "; with separate lists, write `cumulative(starts, durations, demands, capacity)`",
        Form::WithKind => "",
    }
}
