//! A rank's share of a job. One thread takes orders, so that they reach the other while it searches.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use csp_runtime::__private::cluster::{Part, Peers, Question, Searcher};
use csp_runtime::CancelToken;

use crate::link::Link;
use crate::message::{Ending, Order, Report, Verdict};

/// The time between two looks at the solver's cancel tokens.
const TICK: Duration = Duration::from_millis(20);
/// Cutting a part may take this long, or as long as the part has run. Other ranks may be idle meanwhile, and a
/// shorter time leaves a large model in fewer pieces.
const TIME_TO_CUT: Duration = Duration::from_millis(500);
/// That of a program's main thread, which searches when there is one process.
const STACK: usize = 8 << 20;

/// The part that is being searched, and the last request to split one.
#[derive(Default)]
struct Desk {
    current: Option<(u64, CancelToken)>,
    request: Option<(u64, usize)>,
}

impl Desk {
    /// If the request is about the current part: interrupts it, and gives the number of pieces.
    fn interrupt(&self) -> Option<usize> {
        let ((number, token), (requested, count)) = self.current.as_ref().zip(self.request)?;
        (*number == requested).then(|| token.cancel()).map(|()| count)
    }
}

fn lock(desk: &Mutex<Desk>) -> MutexGuard<'_, Desk> {
    desk.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The hold that the taker of orders has on the search of a stage.
struct Shift {
    parts: Sender<Part>,
    desk: Arc<Mutex<Desk>>,
    peers: Arc<Peers>,
    stop: CancelToken,
}

/// Follows orders until the job is finished.
pub fn serve(link: &Link, question: &Question) -> Verdict {
    thread::scope(|scope| {
        let (_guard, mut shift, mut is_cancelled) = (link.abort_on_panic(), None, false);
        loop {
            if shift.is_some() && !is_cancelled && question.is_cancelled() {
                link.report(Report::Cancelled);
                is_cancelled = true;
            }
            match (link.next_order(TICK), &shift) {
                (None, _) => {}
                (Some(Order::Finish(verdict)), None) => return verdict,
                (Some(Order::Begin { stage, node_limit, seat }), None) => {
                    let (teller, stop, (parts, queue)) = (link.clone(), CancelToken::new(), mpsc::channel());
                    let peers = Arc::new(Peers::new(move |news| teller.report(Report::News(news))));
                    let searcher = Searcher::new(question, (&stage, seat), (node_limit, &stop), Arc::clone(&peers));
                    let desk = Arc::clone(&shift.insert(Shift { parts, desk: Arc::default(), peers, stop }).desk);
                    let thread = thread::Builder::new().name("csp-mpi search".into()).stack_size(STACK);
                    thread
                        .spawn_scoped(scope, move || work(link, searcher, &queue, &desk))
                        .expect("a rank needs threads");
                }
                (Some(Order::Search(part)), Some(shift)) => _ = shift.parts.send(part),
                (Some(Order::Split { number, count }), Some(shift)) => {
                    let mut desk = lock(&shift.desk);
                    desk.request = Some((number, count));
                    desk.interrupt();
                }
                (Some(Order::News(news)), Some(shift)) => shift.peers.hear(news),
                (Some(Order::End), Some(_)) => shift.take().into_iter().for_each(|shift| shift.stop.cancel()),
                (Some(order), _) => unreachable!("rank 0 gave an order out of turn: {order:?}"),
            }
        }
    })
}

/// Searches parts until the stage ends.
fn work(link: &Link, mut searcher: Searcher, parts: &Receiver<Part>, desk: &Mutex<Desk>) {
    let _guard = link.abort_on_panic();
    for (number, part) in (0..).zip(parts) {
        let began = Instant::now();
        {
            // Under the lock, so that a late request about the part before cannot interrupt this one.
            let mut desk = lock(desk);
            desk.current = Some((number, searcher.prepare()));
            desk.interrupt();
        }
        let (result, time) = (searcher.search(&part), began.elapsed());
        let request = result.is_err().then(|| lock(desk).interrupt()).flatten();
        let pieces = request.and_then(|count| searcher.split(&part, count, time.max(TIME_TO_CUT)).ok());
        let ending = match (result, pieces) {
            (Ok(count), _) => Ending::Done(count),
            (_, Some(pieces)) => Ending::Split(pieces, began.elapsed() - time),
            (_, None) => Ending::Stopped,
        };
        let is_stopped = matches!(ending, Ending::Stopped);
        link.report(Report::Ended(ending, time));
        if is_stopped {
            // It rests only once it has been told to.
            parts.iter().for_each(drop);
        }
    }
    link.report(Report::Rested(searcher.effort()));
}
