//! The zebra puzzle: five houses in a row, and fourteen clues. Who drinks water? Who owns the zebra?

use csp_runtime::prelude::*;

// ANCHOR: model
csp! {
    enum Nation { English, Spanish, Ukrainian, Norwegian, Japanese }
    enum Colour { Red, Green, Ivory, Yellow, Blue }
    enum Pet { Dog, Snails, Fox, Horse, Zebra }
    enum Drink { Coffee, Tea, Milk, Juice, Water }
    enum Smoke { OldGold, Kools, Chesterfields, LuckyStrike, Parliaments }

    /// What is in each house, from left to right.
    model Street {
        var nation: [Nation; 5];
        var colour: [Colour; 5];
        var pet: [Pet; 5];
        var drink: [Drink; 5];
        var smoke: [Smoke; 5];

        all_different(nation);
        all_different(colour);
        all_different(pet);
        all_different(drink);
        all_different(smoke);

        drink[2] == Drink::Milk;
        nation[0] == Nation::Norwegian;

        // Clues about one house.
        for h in 0..5 {
            if nation[h] == Nation::English { colour[h] == Colour::Red; }
            if nation[h] == Nation::Spanish { pet[h] == Pet::Dog; }
            if nation[h] == Nation::Ukrainian { drink[h] == Drink::Tea; }
            if nation[h] == Nation::Japanese { smoke[h] == Smoke::Parliaments; }
            if colour[h] == Colour::Green { drink[h] == Drink::Coffee; }
            if smoke[h] == Smoke::OldGold { pet[h] == Pet::Snails; }
            if smoke[h] == Smoke::Kools { colour[h] == Colour::Yellow; }
            if smoke[h] == Smoke::LuckyStrike { drink[h] == Drink::Juice; }
        }

        // Clues about neighbours.
        let next_door = [(0, 1), (1, 0), (1, 2), (2, 1), (2, 3), (3, 2), (3, 4), (4, 3)];
        any(colour[h] == Colour::Ivory && colour[h + 1] == Colour::Green for h in 0..4);
        any(smoke[a] == Smoke::Chesterfields && pet[b] == Pet::Fox for (a, b) in next_door);
        any(smoke[a] == Smoke::Kools && pet[b] == Pet::Horse for (a, b) in next_door);
        any(nation[a] == Nation::Norwegian && colour[b] == Colour::Blue for (a, b) in next_door);
    }
}
// ANCHOR_END: model

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let puzzle = Street::new()?;
    for street in puzzle.solutions() {
        puzzle.check(&street)?;
        let StreetSolution { nation, colour, pet, drink, smoke } = street;
        for h in 0..5 {
            println!("house {}: {:?}, {:?}, {:?}, {:?}, {:?}", h + 1, nation[h], colour[h], pet[h], drink[h], smoke[h]);
        }
        for h in 0..5 {
            if drink[h] == Drink::Water {
                println!("The {:?} resident drinks water.", nation[h]);
            }
            if pet[h] == Pet::Zebra {
                println!("The {:?} resident owns the zebra.", nation[h]);
            }
        }
    }
    Ok(())
}
