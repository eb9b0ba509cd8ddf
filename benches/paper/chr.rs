//! Hands the rules and the search trees to `benches/peers/membership_chr.pl`.

use std::error::Error;
use std::fmt::Write;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use csp_runtime::MembershipRules;
use csp_runtime::trace::{Trace, Values};

/// The values of a column.
const WIDTH: usize = 11;
/// Every value of the three columns.
const EVERYTHING: u64 = (1 << (3 * WIDTH)) - 1;

fn bits(column: usize, values: impl IntoIterator<Item = i64>) -> u64 {
    values.into_iter().fold(0, |bits, value| bits | 1 << (column * WIDTH) << value)
}

fn packed<'a>(columns: impl Iterator<Item = (usize, &'a Values)>) -> u64 {
    columns.filter(|&(column, _)| column < 3).fold(0, |all, (column, values)| all | bits(column, values.iter()))
}

/// The subtree at `node`, as a Prolog term.
fn tree(trace: &Trace, node: usize) -> String {
    let children = trace.nodes().iter().enumerate().filter(|(_, child)| child.parent == Some(node));
    let branches: Vec<_> = children
        .map(|(position, child)| {
            let removed = packed(child.steps[0].removed.iter().map(|(column, values)| (*column, values)));
            format!("{}, {}", EVERYTHING & !removed, tree(trace, position))
        })
        .collect();
    if branches.is_empty() {
        format!("solution({})", packed(trace.domains(node).iter().enumerate()))
    } else {
        format!("split({})", branches.join(", "))
    }
}

/// The processor time that CHR takes with `rules` for one of the trees, on average.
pub fn seconds_per_tree(rules: MembershipRules, traces: &[Trace], span: Duration) -> Result<f64, Box<dyn Error>> {
    let mut facts = String::new();
    for rule in rules {
        let left_out = |(column, allowed)| bits(column, 0..WIDTH as i64) & !bits(column, allowed);
        let excluded: u64 = rule.premise().into_iter().map(left_out).sum();
        let removed: u64 = rule.conclusions().into_iter().map(|(column, value)| bits(column, [value])).sum();
        writeln!(facts, "membership({excluded}, {removed}).")?;
    }
    for trace in traces {
        writeln!(facts, "tree({EVERYTHING}, {}).", tree(trace, 0))?;
    }
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("membership_facts.pl");
    std::fs::write(&path, facts)?;

    let mut swipl = Command::new("swipl");
    swipl.args(["-O", "benches/peers/membership_chr.pl", "--"]).arg(path).arg(span.as_secs_f64().to_string());
    let output = swipl.output().map_err(|error| format!("cannot run swipl ({error}); is SWI-Prolog installed?"))?;
    let round = String::from_utf8_lossy(&output.stdout).trim().parse::<f64>();
    let round = round.map_err(|_| format!("the CHR program failed: {}", String::from_utf8_lossy(&output.stderr)))?;
    Ok(round / traces.len() as f64)
}
