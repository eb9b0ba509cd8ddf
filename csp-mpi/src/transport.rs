//! The thread that makes every call to MPI.
//!
//! MPI's own waiting spins, which would take a core from the search. So this thread sleeps between looks for messages.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use mpi::Threading;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, MatchedReceiveVec, Source};

use crate::Error;
use crate::link::{Inbox, Link, Outgoing};

/// The sleep doubles from the one to the other while nothing happens. Each look takes some microseconds from the
/// search, and a longer sleep delays news.
const SHORTEST_SLEEP: Duration = Duration::from_micros(60);
const LONGEST_SLEEP: Duration = Duration::from_millis(1);
/// The exit status of a Rust program that panics.
const PANICKED: i32 = 101;

/// Starts MPI. The thread ends it after [`Outgoing::Close`].
pub fn start() -> Result<(Link, JoinHandle<()>), Error> {
    let (started, result) = mpsc::channel();
    let run = move || {
        let Some((universe, threading)) = mpi::initialize_with_threading(Threading::Funneled) else {
            return drop(started.send(Err(Error::AlreadyStarted)));
        };
        if threading < Threading::Funneled {
            drop(universe);
            return drop(started.send(Err(Error::NoThreads)));
        }
        let world = universe.world();
        let (link, inbox, outgoing) = Link::new(world.rank() as usize, world.size() as usize);
        _ = started.send(Ok(link));
        if panic::catch_unwind(AssertUnwindSafe(|| carry(&world, &inbox, &outgoing))).is_err() {
            world.abort(PANICKED);
        }
    };
    let thread = thread::Builder::new().name("csp-mpi transport".into()).spawn(run).map_err(|_| Error::NoThreads)?;
    Ok((result.recv().unwrap_or(Err(Error::AlreadyStarted))?, thread))
}

fn carry(world: &SimpleCommunicator, inbox: &Inbox, outgoing: &Receiver<Outgoing>) {
    let (mut sleep, mut is_open) = (SHORTEST_SLEEP, true);
    while is_open {
        sleep = if receive(world, inbox) { SHORTEST_SLEEP } else { LONGEST_SLEEP.min(2 * sleep) };
        let first = match outgoing.recv_timeout(sleep) {
            Ok(first) => first,
            Err(RecvTimeoutError::Timeout) => continue,
            Err(RecvTimeoutError::Disconnected) => Outgoing::Close,
        };
        let mut messages = Vec::new();
        for item in [first].into_iter().chain(outgoing.try_iter()) {
            match item {
                Outgoing::Message { to, bytes } => messages.push((to, bytes)),
                Outgoing::Abort => world.abort(PANICKED),
                Outgoing::Close => is_open = false,
            }
        }
        send(world, inbox, &messages);
    }
}

/// Delivers all that has arrived; false if that is nothing.
fn receive(world: &SimpleCommunicator, inbox: &Inbox) -> bool {
    // A probe that finds nothing may be the one that lets the library take a message in.
    let probe = || world.any_process().immediate_matched_probe();
    let mut has_heard = false;
    while let Some(message) = probe().or_else(probe) {
        let (bytes, status) = message.matched_receive_vec::<u8>();
        inbox.deliver(status.source_rank() as usize, &bytes);
        has_heard = true;
    }
    has_heard
}

/// A long message leaves only once it is received. So that two ranks can send at once, this goes on receiving.
fn send(world: &SimpleCommunicator, inbox: &Inbox, messages: &[(usize, std::sync::Arc<[u8]>)]) {
    mpi::request::scope(|scope| {
        let start = |to: usize, bytes| world.process_at_rank(to as i32).immediate_send(scope, bytes);
        let mut requests: Vec<_> = messages.iter().map(|(to, bytes)| start(*to, &bytes[..])).collect();
        loop {
            requests = requests.into_iter().filter_map(|request| request.test().err()).collect();
            if requests.is_empty() {
                break;
            }
            if !receive(world, inbox) {
                thread::sleep(SHORTEST_SLEEP);
            }
        }
    });
}
