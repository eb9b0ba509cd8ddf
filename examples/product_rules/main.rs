//! Reads a product's rules from a file. For each order it finds the cheapest configuration, or the rules that forbid
//! it.
//!
//! `cargo run --release --example product_rules examples/product_rules/server.rules`

mod formula;
mod product;

use std::process::ExitCode;
use std::time::Duration;

use csp::cli::{self, Arguments, say};
use csp_runtime::dynamic::Solution;
use csp_runtime::{ConflictMember, Outcome, Solver};
use product::Product;

fn main() -> ExitCode {
    cli::run("product_rules [PATH] [SECONDS]\nPATH is a file like examples/product_rules/server.rules.", solve)
}

fn solve(arguments: &Arguments) -> cli::Result {
    let product = arguments.instance(include_str!("server.rules"), |text, _| Product::read(text))?;
    answer("Without wishes", &product, product.problem.solver(), arguments.time_limit)?;
    for order in &product.orders {
        answer(&order.name, &product, product.solver(order)?, arguments.time_limit)?;
    }
    Ok(())
}

fn answer(name: &str, product: &Product, solver: Solver<Solution>, time_limit: Duration) -> cli::Result {
    let mut solver = solver.time_limit(time_limit);
    match solver.solve() {
        Outcome::Infeasible => {
            say(format!("{name}: impossible"));
            for member in solver.conflict().iter().flatten() {
                if let ConflictMember::Statement(rule) = member {
                    say(format!("  {}", rule.label().unwrap_or(rule.text())));
                }
            }
        }
        outcome => {
            let is_cheapest = outcome.is_optimal();
            let found = cli::solution(outcome)?;
            product.problem.check(&found)?;
            let verdict =
                if is_cheapest { format!("the lowest price is {}", found.objective()) } else { "possible".into() };
            say(format!("{name}: {verdict}\n  {}", product.describe(&found)));
        }
    }
    Ok(())
}
