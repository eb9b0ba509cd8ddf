//! A product configurator. After each choice, `possible` lists the options that are still open,
//! and `conflict` says why a choice is refused.

mod model;

use model::{Bicycle, Drive, Extra, Frame};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let bicycle = Bicycle::new()?;
    let vars = bicycle.vars();
    let wishes = [
        ("a child seat", vars.extras[&Extra::ChildSeat].eq(true)),
        ("a belt drive", vars.drive.eq(Drive::Belt)),
        ("a touring frame", vars.frame.eq(Frame::Touring)),
        ("a motor", vars.motor.is_some()),
        ("at most 1900", vars.price.le(1900)),
    ];

    let mut chosen = Vec::new();
    for (wish, assumption) in wishes {
        println!("{wish}?");
        let mut solver = bicycle.solver().assume_all(chosen.iter().copied()).assume(assumption);
        let Some(open) = solver.possible()? else {
            println!("No, {}\n", solver.conflict().ok_or("there is a bicycle after all")?);
            continue;
        };
        chosen.push(assumption);
        let included: Vec<_> =
            open.extras.iter().filter(|(_, has)| !has.contains(false)).map(|(extra, _)| extra).collect();
        println!("  frame {}, gears {}, drive {}, motor {}", open.frame, open.gears, open.drive, open.motor);
        println!("  always with {included:?}, price {} to {}", open.price.min(), open.price.max());
        println!("  bicycles left: {}\n", solver.count()?);
    }

    let order = bicycle.solver().assume_all(chosen).solve().solution().ok_or("no bicycle is left")?;
    println!("{order}");
    Ok(())
}
