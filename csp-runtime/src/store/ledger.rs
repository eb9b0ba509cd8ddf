//! What users' rules have done in a run.

use std::any::TypeId;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::ThreadId;

/// A number that one thread writes and any may read, so that adding to it takes no locked instruction.
#[derive(Debug, Default)]
pub struct Counter(AtomicI64);

impl Counter {
    #[inline]
    pub fn get(&self) -> i64 {
        self.0.load(Ordering::Relaxed)
    }

    #[inline]
    pub fn set(&self, value: i64) {
        self.0.store(value, Ordering::Relaxed);
    }

    #[inline]
    pub fn add(&self, amount: i64) {
        self.set(self.get() + amount);
    }
}

/// What one rule has done on one thread.
#[derive(Debug, Default)]
pub struct Tally {
    pub name: &'static str,
    pub fired: Counter,
    pub pruned: Counter,
    pub failed: Counter,
    /// In the units of a run's budget.
    pub work: Counter,
    /// The work that it has earned, less what it has been charged.
    pub balance: Counter,
    /// 1 while it rests.
    pub rests: Counter,
}

/// The tallies of one set of rules, in its order.
pub type Account = Arc<[Tally]>;

/// The accounts of a run. All searches on a thread share them, so a new search does not start a rule's trial again.
#[derive(Debug, Default)]
pub struct Ledger {
    accounts: Mutex<Vec<((TypeId, ThreadId), Account)>>,
    /// If rules may rest: the flag that asks for the run to go on without them.
    pub dismissal: Option<Arc<AtomicBool>>,
}

impl Ledger {
    pub fn new(dismissal: Option<Arc<AtomicBool>>) -> Self {
        Self { dismissal, ..Self::default() }
    }

    /// This thread's account for the rules of the type `rules`. Without a ledger nobody else reads it.
    #[cold]
    pub fn open(ledger: Option<&Self>, rules: TypeId, names: &mut dyn Iterator<Item = &'static str>) -> Account {
        let mut fresh = || -> Account { names.map(|name| Tally { name, ..Tally::default() }).collect() };
        let Some(ledger) = ledger else { return fresh() };
        let key = (rules, std::thread::current().id());
        let mut accounts = ledger.accounts.lock().unwrap_or_else(PoisonError::into_inner);
        let position = accounts.iter().position(|entry| entry.0 == key).unwrap_or_else(|| {
            accounts.push((key, fresh()));
            accounts.len() - 1
        });
        Arc::clone(&accounts[position].1)
    }

    /// Shows `visit` every tally.
    pub fn for_each(&self, visit: &mut dyn FnMut(&Tally)) {
        let accounts = self.accounts.lock().unwrap_or_else(PoisonError::into_inner);
        accounts.iter().flat_map(|entry| entry.1.iter()).for_each(visit);
    }
}
