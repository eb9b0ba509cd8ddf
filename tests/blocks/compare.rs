//! Runs a compiled block on many sets of data, and compares it with the evaluator.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use csp_runtime::Outcome;

use crate::batch::BATCH;
use crate::compiled::{Build, Compiled};
use crate::data::Data;
use crate::evaluate::{self, Problem};
use crate::program::dice::Dice;
use crate::program::tree::{Block, Expr, Statement};

/// The sets of data for each switch of a block.
const CASES: usize = 12;

/// What a case that agrees has shown.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Solutions,
    NoSolution,
    Fault,
    PastTheLimit,
}

macro_rules! require {
    ($holds:expr, $($message:tt)*) => {
        if !$holds {
            return Err(format!($($message)*));
        }
    };
}

pub fn block(index: u64, build: Build) {
    let block = BATCH.block(index);
    let (mut verdicts, mut failures) = (Vec::new(), BTreeMap::new());
    for (switch, case) in (0..block.switches.len()).flat_map(|switch| (0..CASES).map(move |case| (switch, case))) {
        let data = Data::draw(&block, switch, &mut Dice::new([BATCH.seed, index, switch as u64, case as u64]));
        match catch_unwind(AssertUnwindSafe(|| compare(&block, &data, build))).unwrap_or(Err("it panics".into())) {
            Ok(verdict) => verdicts.push(verdict),
            Err(difference) => {
                // One report for each set of switches.
                let on: Vec<_> = (0..data.on.len()).filter(|&switch| data.on[switch]).collect();
                failures.entry(on).or_insert(format!("{difference}\n{}\n{data:?}", switched_on(&block, &data)));
            }
        }
        if std::env::var_os("CSP_RANDOM_RECORD").is_some() {
            println!(
                "record {index} {switch} {case} {}",
                build(&data).map_or("refused".into(), |model| model.record())
            );
        }
    }
    let is_new = |on: &[usize]| on.len() == 1 || !on.iter().any(|&switch| failures.contains_key(&vec![switch]));
    let reports: Vec<_> = failures.iter().filter(|failure| is_new(failure.0)).map(|failure| &failure.1[..]).collect();
    assert!(reports.is_empty(), "block {index} of {BATCH:?}:\n{block}\nFAILS: {}", reports.join("\n\nFAILS: "));
    let count = |wanted| verdicts.iter().filter(|&&verdict| verdict == wanted).count();
    assert!(count(Verdict::Solutions) > verdicts.len() / 4, "only {} cases have solutions", count(Verdict::Solutions));
    assert!(count(Verdict::PastTheLimit) < verdicts.len() / 10, "{} cases are too large", count(Verdict::PastTheLimit));
}

/// The statements that the data turns on.
fn switched_on(block: &Block, data: &Data) -> String {
    let is_on = |text: &String| (0..data.on.len()).any(|i| data.on[i] && text.contains(&Expr::Switch(i).to_string()));
    block.statements.iter().map(Statement::to_string).filter(is_on).collect::<Vec<_>>().join("\n")
}

fn compare(block: &Block, data: &Data, build: Build) -> Result<Verdict, String> {
    match (evaluate::problem(block, data), build(data)) {
        (Err(_), Err(_)) => Ok(Verdict::Fault),
        (Err(fault), Ok(_)) => Err(format!("there is no error, though {fault}")),
        (Ok(problem), Err(_)) if problem.may_be_refused => Ok(Verdict::Fault),
        (Ok(_), Err(error)) if error.message().contains("2^62") => Ok(Verdict::PastTheLimit),
        (Ok(_), Err(error)) => Err(format!("good data is refused: {}", error.message())),
        (Ok(problem), Ok(model)) => {
            let log = data.log.take();
            require!(log == problem.log, "the effects are {log:?}, not {:?}", problem.log);
            let verdict = compare_answers(&problem, &*model)?;
            require!(data.log.borrow().is_empty(), "data is evaluated after `new`");
            Ok(verdict)
        }
    }
}

fn compare_answers(problem: &Problem, model: &dyn Compiled) -> Result<Verdict, String> {
    let mut expected = BTreeMap::new();
    for candidate in problem.candidates() {
        let accepts = model.accepts(&candidate.cells, &problem.lengths);
        let right = candidate.is_solution.then_some(candidate.penalty);
        require!(accepts == right, "`check` and `broken` say {accepts:?} of {:?}, not {right:?}", candidate.cells);
        if candidate.is_solution {
            expected.insert(candidate.cells, candidate.objective);
        }
    }
    let objectives = expected.values().flatten().cloned();
    let optimum = if problem.maximize { objectives.max() } else { objectives.min() };
    for learning in [false, true] {
        let answers = model.answers(learning);
        let (listed, count, right) = (answers.solutions.len(), answers.count, expected.len());
        require!(answers.solutions.iter().eq(expected.keys()), "{listed} solutions for {right}, learning: {learning}");
        require!(count == Some(right as u128), "a count of {count:?} for {right}, learning: {learning}");
        let best = answers.best.map(|(cells, objective)| (expected.get(&cells).cloned().flatten(), objective));
        let right =
            optimum.clone().map_or(Outcome::Infeasible, |optimum| Outcome::Optimal((Some(optimum.clone()), optimum)));
        require!(best == right, "{best:?} for {right:?}, learning: {learning}");
    }
    Ok(if expected.is_empty() { Verdict::NoSolution } else { Verdict::Solutions })
}
