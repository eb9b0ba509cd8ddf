//! Loads and items, after Shaw, "A constraint for bin packing" (2004).

use crate::engine::{Priority, Propagation, Propagator, Status, Subscriptions};
use crate::store::{Bits, Domains, Events, Step, Store, Var, Why};

/// Each load is the sum of the sizes in its bin. A run takes time for each bin that an item may still be in.
#[derive(Clone, Debug)]
pub struct Loads {
    /// Each a positive size and a bin, the largest first.
    items: Box<[(i64, Var)]>,
    loads: Box<[Var]>,
    volume: i64,
    bins: Box<[Bin]>,
    /// The items that were open at the start of the run.
    open: Vec<usize>,
}

/// A bin at the start of a run.
#[derive(Clone, Debug, Default)]
struct Bin {
    /// The items that are in it, the largest first, and their volume.
    packed: Vec<usize>,
    required: i64,
    /// The volume of those that are or may be in it.
    possible: i64,
}

impl Loads {
    #[inline]
    pub(crate) fn new(items: Vec<(i64, Var)>, loads: Vec<Var>) -> Self {
        let (volume, bins) = (items.iter().map(|item| item.0).sum(), vec![Bin::default(); loads.len()].into());
        Self { items: items.into(), loads: loads.into(), volume, bins, open: Vec::new() }
    }

    fn read(&mut self, domains: &impl Domains) {
        let count = self.bins.len() as i64;
        for bin in &mut self.bins {
            bin.packed.clear();
            (bin.required, bin.possible) = (0, 0);
        }
        self.open.clear();
        for (item, &(size, x)) in self.items.iter().enumerate() {
            match x.value(domains) {
                Some(value) if !(0..count).contains(&value) => {}
                Some(value) => {
                    let bin = &mut self.bins[value as usize];
                    bin.packed.push(item);
                    (bin.required, bin.possible) = (bin.required + size, bin.possible + size);
                }
                None => {
                    self.open.push(item);
                    for base in (x.lo(domains).max(0)..=x.hi(domains).min(count - 1)).step_by(64) {
                        let bins = Bits(x.window(domains, base)).map(|bit| base + i64::from(bit));
                        bins.take_while(|&bin| bin < count).for_each(|bin| self.bins[bin as usize].possible += size);
                    }
                }
            }
        }
    }

    /// Names the largest items in `bin`, until they fill `volume`.
    fn name_packed<D: Domains>(&self, bin: usize, mut volume: i64, why: &mut Why<'_, D>) {
        for &(size, x) in self.bins[bin].packed.iter().map(|&item| &self.items[item]) {
            why.atoms((volume > 0).then(|| x.eq(bin as i64)));
            volume -= size;
        }
    }

    /// Names the largest items but `except` that cannot be in `bin`, until all others come to no more than `volume`.
    fn name_excluded<D: Domains>(&self, bin: usize, volume: i64, except: Option<usize>, why: &mut Why<'_, D>) {
        let mut excess = self.volume - volume - except.map_or(0, |item| self.items[item].0);
        for (item, &(size, x)) in self.items.iter().enumerate() {
            if excess > 0 && Some(item) != except && !x.contains(why.domains(), bin as i64) {
                why.atom(x.ne(bin as i64));
                excess -= size;
            }
        }
    }

    fn narrow<S: Store>(&self, bin: usize, store: &mut S) -> Step {
        let (load, Bin { required, possible, .. }) = (self.loads[bin], &self.bins[bin]);
        load.set_lo(store, *required, |why| self.name_packed(bin, *required, why))?;
        load.set_hi(store, *possible, |why| self.name_excluded(bin, *possible, None, why))?;
        let (least, most) = load.bounds(store);
        let (room, spare) = (most - required, possible - least);
        for &item in self.open.iter().take_while(|&&item| self.items[item].0 > room.min(spare)) {
            let (size, x) = self.items[item];
            if size > room {
                x.remove(store, bin as i64, |why| {
                    why.atom(load.le(required + size - 1));
                    self.name_packed(bin, *required, why);
                })?;
            } else if x.contains(store, bin as i64) {
                x.fix(store, bin as i64, |why| {
                    why.atom(load.ge(least));
                    self.name_excluded(bin, least - 1, Some(item), why);
                })?;
            }
        }
        Ok(())
    }
}

impl Propagator for Loads {
    const PRIORITY: Priority = Priority::Costly;

    fn subscribe(&self, on: &mut Subscriptions) {
        self.items.iter().for_each(|item| on.on(item.1, Events::DOMAIN));
        on.on_all(&self.loads, Events::BOUNDS);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        self.read(store);
        for bin in 0..self.bins.len() {
            if store.is_stopped(self.items.len()) {
                return Ok(Status::Unfinished);
            }
            self.narrow(bin, store)?;
        }
        Ok(if self.open.is_empty() { Status::Entailed } else { Status::Open })
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        let mut this = self.clone();
        this.read(domains);
        this.bins.iter().zip(&self.loads).all(|(bin, load)| load.lo(domains) == bin.required)
    }
}
