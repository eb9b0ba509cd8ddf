//! A product configurator. After each choice, `propagate` lists the options that are still open,
//! and `conflict` says why a choice is refused.

mod model;

use csp_runtime::{Assumption, Solver};
use model::{Bicycle, BicycleSolution, Drive, Frame};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let bicycle = Bicycle::new()?;
    let vars = bicycle.vars();
    let wishes = [
        ("a rack", vars.rack.eq(true)),
        ("a belt drive", vars.drive.eq(Drive::Belt)),
        ("a touring frame", vars.frame.eq(Frame::Touring)),
        ("at most 1800", vars.price.le(1800)),
        ("a motor", vars.motor.eq(true)),
    ];

    let mut chosen = Vec::new();
    for (wish, assumption) in wishes {
        println!("{wish}?");
        let mut solver = assuming(&bicycle, &chosen).assume(assumption);
        if let Some(conflict) = solver.conflict() {
            println!("No, {conflict}\n");
            continue;
        }
        chosen.push(assumption);
        let open = solver.propagate().ok_or("propagation lost a solution")?;
        println!("  frame {}, gears {}, drive {}, brakes {}", open.frame, open.gears, open.drive, open.brakes);
        println!("  motor {}, rack {}, price {} to {}", open.motor, open.rack, open.price.min(), open.price.max());
        println!("  bicycles left: {}\n", solver.count()?);
    }

    let order = assuming(&bicycle, &chosen).solve().solution().ok_or("no bicycle is left")?;
    bicycle.check(&order)?;
    println!("{order}");
    Ok(())
}

fn assuming(bicycle: &Bicycle, choices: &[Assumption]) -> Solver<BicycleSolution> {
    choices.iter().fold(bicycle.solver(), |solver, &choice| solver.assume(choice))
}
