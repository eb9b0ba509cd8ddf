//! A rank's mailboxes. They are channels, so nothing above them knows of MPI.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use serde::Serialize;

use crate::message::{Order, Report};

/// The first byte of a message tells its kind.
const ORDER: u8 = 0;
const REPORT: u8 = 1;

/// What the transport is asked to do.
pub enum Outgoing {
    Message {
        to: usize,
        bytes: Arc<[u8]>,
    },
    /// End every rank at once.
    Abort,
    /// Send what is left, and end.
    Close,
}

/// Where the transport puts what arrives.
#[derive(Clone)]
pub struct Inbox {
    orders: Sender<Order>,
    reports: Sender<(usize, Report)>,
}

impl Inbox {
    pub fn deliver(&self, from: usize, bytes: &[u8]) {
        let is_read = match bytes {
            [ORDER, body @ ..] => postcard::from_bytes(body).map(|order| _ = self.orders.send(order)).is_ok(),
            [REPORT, body @ ..] => postcard::from_bytes(body).map(|it| _ = self.reports.send((from, it))).is_ok(),
            _ => false,
        };
        assert!(is_read, "a message from rank {from} makes no sense; do all ranks run the same build?");
    }
}

/// A rank's way to the others. Clones share its mailboxes.
#[derive(Clone)]
pub struct Link {
    pub rank: usize,
    pub size: usize,
    outbox: Sender<Outgoing>,
    inbox: Inbox,
    orders: Arc<Mutex<Receiver<Order>>>,
    reports: Arc<Mutex<Receiver<(usize, Report)>>>,
}

impl Link {
    /// Also gives the two ends that the transport serves.
    pub fn new(rank: usize, size: usize) -> (Self, Inbox, Receiver<Outgoing>) {
        let (orders, reports, (outbox, outgoing)) = (mpsc::channel(), mpsc::channel(), mpsc::channel());
        let inbox = Inbox { orders: orders.0, reports: reports.0 };
        let (orders, reports) = (Arc::new(orders.1.into()), Arc::new(reports.1.into()));
        (Self { rank, size, outbox, inbox: inbox.clone(), orders, reports }, inbox, outgoing)
    }

    /// Gives an order to each of `ranks`.
    pub fn order(&self, ranks: impl IntoIterator<Item = usize>, order: &Order) {
        let mut bytes = None;
        for to in ranks {
            if to == self.rank {
                _ = self.inbox.orders.send(order.clone());
            } else {
                self.send(Outgoing::Message { to, bytes: bytes.get_or_insert_with(|| encode(ORDER, order)).clone() });
            }
        }
    }

    /// Reports to rank 0.
    pub fn report(&self, report: Report) {
        if self.rank == 0 {
            _ = self.inbox.reports.send((0, report));
        } else {
            self.send(Outgoing::Message { to: 0, bytes: encode(REPORT, &report) });
        }
    }

    pub fn send(&self, outgoing: Outgoing) {
        // A transport that has gone has ended the process.
        _ = self.outbox.send(outgoing);
    }

    pub fn next_order(&self, patience: Duration) -> Option<Order> {
        next(&self.orders, patience)
    }

    /// With the rank that it is from.
    pub fn next_report(&self, patience: Duration) -> Option<(usize, Report)> {
        next(&self.reports, patience)
    }

    /// Until it is dropped, a panic of this thread ends every rank. The others would wait for it for ever.
    pub fn abort_on_panic(&self) -> impl Drop {
        struct Guard(Sender<Outgoing>);
        impl Drop for Guard {
            fn drop(&mut self) {
                if std::thread::panicking() {
                    _ = self.0.send(Outgoing::Abort);
                }
            }
        }
        Guard(self.outbox.clone())
    }
}

fn encode(kind: u8, message: &impl Serialize) -> Arc<[u8]> {
    postcard::to_extend(message, vec![kind]).expect("every message has a known length").into()
}

fn next<T>(mailbox: &Mutex<Receiver<T>>, patience: Duration) -> Option<T> {
    match mailbox.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(patience) {
        Ok(message) => Some(message),
        Err(RecvTimeoutError::Timeout) => None,
        Err(RecvTimeoutError::Disconnected) => unreachable!("a link holds a sender to each of its mailboxes"),
    }
}
