//! Orders tasks that share scratch buffers, with and without a rule of transitivity.
//!
//! A task that reads a buffer runs after the task whose output it wants, and every other task that
//! writes the buffer runs before the one or after the other. Bounds alone discover a cycle among
//! such choices late and slowly; the rule sees it at once, and rules out the choices that close one.
//!
//! `cargo run --release --example task_order [tasks]`

use std::error::Error;

use csp_runtime::prelude::*;

/// `reader` wants what `writer` left in a buffer, which the tasks in `others` also write.
pub struct Flow {
    writer: usize,
    reader: usize,
    others: Vec<usize>,
}

// The same model is compiled twice, in blocks with and without the rule.
macro_rules! order_model {
    ($name:ident; $($rules:tt)*) => {
        csp! {
            /// A time slot for each task.
            pub model $name(tasks: usize, flows: &[Flow]) {
                var slot: [usize; tasks] in 0..tasks;

                for flow in flows {
                    slot[flow.writer] < slot[flow.reader];
                    for &other in &flow.others {
                        #[propagate(split)]
                        slot[other] < slot[flow.writer] || slot[flow.reader] < slot[other];
                    }
                }

                search slot by smallest, min_value;
            }

            $($rules)*
        }
    };
}

order_model!(Plain;);
order_model!(WithRule; rule transitivity: x < y, y < z => x < z;);

/// The flows of a seeded run in which each task reads one buffer and then writes one. The tasks are
/// numbered at random, so the order that was run is hidden.
fn flows(tasks: usize) -> Vec<Flow> {
    let mut seed = 7u64;
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % bound
    };
    let mut order: Vec<usize> = (0..tasks).collect();
    (1..tasks).for_each(|last| order.swap(last, below(last + 1)));

    let mut writers = vec![Vec::new(); tasks.div_ceil(6)];
    let mut reads = Vec::new();
    for reader in order {
        let (read, written) = (below(writers.len()), below(writers.len()));
        reads.extend(writers[read].last().map(|&writer| (read, writer, reader)));
        writers[written].push(reader);
    }
    reads.sort_by_key(|&(.., reader)| reader);
    let flow = |(buffer, writer, reader): (usize, usize, usize)| {
        let others = writers[buffer].iter().copied().filter(|&other| other != writer && other != reader);
        Flow { writer, reader, others: others.collect() }
    };
    reads.into_iter().map(flow).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let tasks =
        std::env::args().nth(1).map_or(Ok(48), |text| text.parse()).map_err(|_| "expected a number of tasks")?;
    let flows = flows(tasks);

    let mut with_rule = WithRule::new(tasks, &flows)?.solver();
    let order = with_rule.solve().solution().ok_or("the tasks cannot be ordered")?;
    println!("slots: {:?}", order.slot);
    println!("with the rule:    {}, {} derived", with_rule.stats(), with_rule.stats().derived);

    let mut plain = Plain::new(tasks, &flows)?.solver().node_limit(10_000);
    let found = plain.solve().solution().map_or("no order", |_| "an order");
    println!("without the rule: {}, {found} found", plain.stats());
    Ok(())
}
