//! A timetable that asks for too much. It prints which wishes clash, and then finds the absences
//! that would make room if one of them were moved.

mod model;

use model::{AWAY, LESSONS, Timetable};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let conflict = Timetable::new(&LESSONS, &AWAY)?.conflict().ok_or("the timetable has a solution")?;
    println!("There is no timetable, because {conflict}");

    for (moved, (teacher, absent)) in AWAY.iter().enumerate() {
        let timetable = Timetable::new(&LESSONS, &[&AWAY[..moved], &AWAY[moved + 1..]].concat())?;
        let Some(solution) = timetable.solve().solution() else { continue };
        timetable.check(&solution)?;
        println!("\nIf the {teacher} teacher comes in period {absent}:");
        let mut rows: Vec<_> =
            LESSONS.iter().map(|lesson| (lesson.class, solution.period[lesson.name], lesson.name)).collect();
        rows.sort_unstable();
        for class in rows.chunk_by(|a, b| a.0 == b.0) {
            println!("  {}: {}", class[0].0, class.iter().map(|row| row.2).collect::<Vec<_>>().join(", "));
        }
    }
    Ok(())
}
