//! Shops and projects.

mod decoder;
mod lists;
mod shop;
mod tabu;
mod timeline;

use decoder::Decoder;
use lists::Lists;
use tabu::Tabu;

use super::{Referee, Search};
use crate::engine::Stopped;
use crate::structure::Schedule;

pub fn begin<'a>(schedule: &'a Schedule, referee: &mut Referee<'a>) -> Result<Box<dyn Search + 'a>, Stopped> {
    let mut decoder = Decoder::new(schedule);
    let first = decoder.construct(0.0, referee)?;
    let score = decoder.assess(&first, f64::INFINITY, referee)?;
    // A shop's tabu search knows nothing of deadlines, unless they are all that there is to meet.
    let has_goal =
        if referee.structure.model.has_cost { schedule.sink.is_some() && score.violation == 0 } else { true };
    if has_goal && !referee.has_doubts() && shop::is_shop(schedule) {
        return Ok(Box::new(Tabu::new(decoder, &first)));
    }
    Ok(Box::new(Lists::new(decoder, first, score)))
}
