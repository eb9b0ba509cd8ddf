//! Joining the ranks, agreeing on each job, and leaving.

use std::fmt;
use std::thread::JoinHandle;
use std::time::Duration;

use csp_runtime::Solver;

use crate::link::{Link, Outgoing};
use crate::message::{Hello, Order, Report, Verdict};
use crate::{Error, Job, transport};

/// This process's place among the ranks of an MPI job. Dropping it ends MPI, once every rank has dropped its own.
///
/// All ranks must run the same [jobs](Self::job) in the same order. A panic in any of them ends them all.
pub struct Cluster {
    pub(crate) link: Link,
    transport: Option<JoinHandle<()>>,
    /// A rank that has left.
    left: Option<usize>,
}

impl Cluster {
    /// Starts MPI. A program that `mpirun` or `srun` did not start is a cluster of one.
    ///
    /// # Errors
    ///
    /// If this process has started MPI before, or the library does not allow threads.
    pub fn join() -> Result<Self, Error> {
        transport::start().map(|(link, transport)| Self::over(link, transport))
    }

    pub(crate) fn over(link: Link, transport: JoinHandle<()>) -> Self {
        Self { link, transport: Some(transport), left: None }
    }

    /// This process's number, from 0. Rank 0 coordinates, calls callbacks and writes checkpoints.
    #[must_use]
    pub fn rank(&self) -> usize {
        self.link.rank
    }

    /// How many ranks there are.
    #[must_use]
    pub fn size(&self) -> usize {
        self.link.size
    }

    /// A job for all ranks, with the model and the options of `solver`.
    pub fn job<S, F>(&mut self, solver: Solver<S, F>) -> Job<'_, S, F> {
        Job::new(self, solver)
    }

    /// Tells rank 0 which job this rank has come to, or with `None` that it is leaving. Rank 0 then `lead`s if all
    /// agree, and the others `follow` until they have its verdict.
    pub(crate) fn meet(
        &mut self,
        hello: Option<Hello>,
        lead: impl FnOnce(&Link) -> Verdict,
        follow: impl FnOnce(&Link) -> Verdict,
    ) -> Verdict {
        if let Some(rank) = self.left {
            return Err(Error::Left { rank });
        }
        let (link, _guard) = (&self.link, self.link.abort_on_panic());
        link.report(Report::Hello(hello));
        let verdict = if link.rank == 0 {
            let verdict = agree(&gather(link)).and_then(|()| lead(link));
            link.order(1..link.size, &Order::Finish(verdict.clone()));
            verdict
        } else {
            follow(link)
        };
        if let Err(Error::Left { rank }) = verdict {
            self.left = Some(rank);
        }
        verdict
    }
}

/// Each rank's hello.
fn gather(link: &Link) -> Vec<Option<Hello>> {
    let (mut hellos, mut missing) = (vec![None; link.size], link.size);
    while missing > 0 {
        if let Some((rank, Report::Hello(hello))) = link.next_report(Duration::MAX) {
            (hellos[rank], missing) = (hello, missing - 1);
        }
    }
    hellos
}

fn agree(hellos: &[Option<Hello>]) -> Result<(), Error> {
    let present = hellos.iter().enumerate().map(|(rank, hello)| hello.as_ref().ok_or(Error::Left { rank }));
    let hellos: Vec<&Hello> = present.collect::<Result<_, _>>()?;
    hellos.iter().enumerate().try_for_each(|(rank, Hello { model, identity })| {
        if *model != hellos[0].model {
            Err(Error::OtherModel { rank, name: model.clone() })
        } else if identity.problem != hellos[0].identity.problem {
            Err(Error::OtherData { rank })
        } else if identity.call != hellos[0].identity.call {
            Err(Error::OtherCall { rank })
        } else {
            Ok(())
        }
    })
}

impl Drop for Cluster {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.link.send(Outgoing::Abort);
        } else {
            // A rank that waits in a job would never come to the end of MPI.
            let wait = |link: &Link| match link.next_order(Duration::MAX) {
                Some(Order::Finish(verdict)) => verdict,
                order => unreachable!("no job runs once a rank is leaving, but there is the order {order:?}"),
            };
            _ = self.meet(None, |_| unreachable!("rank 0 is leaving"), wait);
            self.link.send(Outgoing::Close);
        }
        self.transport.take().map(JoinHandle::join);
    }
}

impl fmt::Debug for Cluster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cluster").field("rank", &self.rank()).field("size", &self.size()).finish()
    }
}
