//! Items in bins: first-fit decreasing, and then one bin fewer or less room at a time.
//!
//! Each such goal leaves some bins overloaded. Tabu search moves and swaps items until none is.

use crate::engine::Stopped;
use crate::search::structured::{Referee, Search};
use crate::sort;
use crate::structure::Bins;

/// For how many moves at least, and at random how many more, an item stays out of the bin that it has left.
const TENURE: (u64, usize) = (3, 10);
/// The most items that one is tried against for a swap, and the most in a bin whose pairs are tried against one.
const MOST_SWAPS: usize = 400;
const MOST_PAIRED: usize = 6;
/// The weight that a bin gains when a move leaves it overloaded, and the share of such gains that outlasts a move.
/// They push an overload on to another bin, where it may be easier to mend.
const PRESSURE: (f64, f64) = (0.2, 0.99);

pub struct Packer<'a> {
    bins: &'a Bins,
    bin_of: Vec<usize>,
    contents: Vec<Vec<usize>>,
    /// By dimension and then by bin.
    loads: Vec<Vec<i64>>,
    limits: Vec<Vec<i64>>,
    is_open: Vec<bool>,
    /// What a unit of overload counts in each dimension, and how much more in each bin that has long had one.
    units: Vec<f64>,
    weights: Vec<f64>,
    /// For each item, the bin that it has left and until which move it stays out.
    left: Vec<(usize, u64)>,
    moves: u64,
}

/// Items that leave a bin, and perhaps one that comes from the bin which they go to.
#[derive(Clone, Copy)]
struct Exchange {
    leaving: [Option<usize>; 2],
    coming: Option<usize>,
    to: usize,
}

impl<'a> Packer<'a> {
    pub fn new(bins: &'a Bins, referee: &mut Referee<'_>) -> Result<Self, Stopped> {
        let (items, count) = (bins.items.len(), bins.values.len());
        let mut this = Self {
            bins,
            bin_of: vec![usize::MAX; items],
            contents: vec![Vec::new(); count],
            loads: vec![vec![0; count]; bins.sizes.len()],
            limits: bins.capacities.clone(),
            is_open: vec![true; count],
            units: bins.sizes.iter().map(|sizes| items as f64 / sizes.iter().sum::<i64>().max(1) as f64).collect(),
            weights: vec![1.0; count],
            left: vec![(0, 0); items],
            moves: 0,
        };
        this.distribute((0..items).collect(), referee).map(|()| this)
    }

    fn is_allowed(&self, item: usize, bin: usize) -> bool {
        self.is_open[bin] && self.bins.is_allowed[item * self.is_open.len() + bin]
    }

    fn put(&mut self, item: usize, bin: usize) {
        let old = std::mem::replace(&mut self.bin_of[item], bin);
        self.contents.get_mut(old).into_iter().for_each(|contents| contents.retain(|&other| other != item));
        self.contents[bin].push(item);
        for (loads, sizes) in self.loads.iter_mut().zip(&self.bins.sizes) {
            loads.get_mut(old).into_iter().for_each(|load| *load -= sizes[item]);
            loads[bin] += sizes[item];
        }
    }

    /// By how much the overload of `bin` rises if items come and go. A conflict counts as a usual item too many.
    #[inline]
    fn rise(&self, bin: usize, coming: &[Option<usize>], going: &[Option<usize>]) -> f64 {
        let mut rise = 0.0;
        for (dimension, sizes) in self.bins.sizes.iter().enumerate() {
            let volume = |items: &[Option<usize>]| items.iter().flatten().map(|&item| sizes[item]).sum::<i64>();
            let excess = self.loads[dimension][bin] - self.limits[dimension][bin];
            rise += self.units[dimension] * ((excess + volume(coming) - volume(going)).max(0) - excess.max(0)) as f64;
        }
        let rivals = |&item: &usize| {
            self.bins.conflicts[item]
                .iter()
                .filter(|&&other| self.bin_of[other] == bin && !going.contains(&Some(other)))
                .count()
        };
        rise + coming.iter().flatten().map(rivals).sum::<usize>() as f64
            - going.iter().flatten().map(rivals).sum::<usize>() as f64
    }

    fn is_overloaded(&self, bin: usize) -> bool {
        self.loads.iter().zip(&self.limits).any(|(loads, limits)| loads[bin] > limits[bin])
            || self.contents[bin]
                .iter()
                .any(|&item| self.bins.conflicts[item].iter().any(|&other| self.bin_of[other] == bin))
    }

    /// Puts each of `items`, from the largest, in the first bin that it overloads least, or the emptiest of a balance.
    fn distribute(&mut self, mut items: Vec<usize>, referee: &mut Referee<'_>) -> Result<(), Stopped> {
        let size = |item: usize| {
            self.bins.sizes.iter().zip(&self.units).map(|(sizes, unit)| unit * sizes[item] as f64).sum::<f64>()
        };
        sort::by_key(&mut items, |&item| !size(item).to_bits());
        for item in items {
            let key = |&bin: &usize| {
                (
                    self.rise(bin, &[Some(item)], &[]).to_bits(),
                    self.bins.balanced.map(|dimension| self.loads[dimension][bin]),
                )
            };
            let bins = 0..self.is_open.len();
            let bin = bins.clone().filter(|&bin| self.is_allowed(item, bin)).min_by_key(key);
            self.put(item, bin.unwrap_or(self.bin_of[item].min(bins.end - 1)));
            referee.spend(4 * bins.end)?;
        }
        Ok(())
    }

    /// Sets the items, with each bin's in the bin that `renamed` gives.
    fn write(&self, renamed: impl Fn(usize) -> usize, referee: &mut Referee<'_>) {
        self.bins.items.iter().zip(&self.bin_of).for_each(|(&x, &bin)| referee.set(x, self.bins.values[renamed(bin)]));
    }

    /// Records a packing without overload, and sets the next goal.
    fn advance(&mut self, referee: &mut Referee<'_>) -> Result<(), Stopped> {
        let (count, mut order): (_, Vec<usize>) = (self.is_open.len(), (0..self.is_open.len()).collect());
        self.write(|bin| bin, referee);
        let mut score = referee.record(0)?;
        sort::by_key(&mut order, |&bin| -self.loads[0][bin]);
        if score.violation > 0 {
            // The model may want its bins in order of their loads.
            let mut ranks = vec![0; count];
            order.iter().enumerate().for_each(|(rank, &bin)| ranks[bin] = rank);
            let fits = |(item, &bin): (usize, &usize)| self.bins.is_allowed[item * count + ranks[bin]];
            let has_room =
                |(loads, limits): (&Vec<i64>, &Vec<i64>)| (0..count).all(|bin| loads[bin] <= limits[ranks[bin]]);
            if self.bin_of.iter().enumerate().all(fits) && self.loads.iter().zip(&self.bins.capacities).all(has_room) {
                self.write(|bin| ranks[bin], referee);
                score = referee.record(0)?;
            }
        }
        self.weights.fill(1.0);
        let used: Vec<usize> = order.into_iter().filter(|&bin| !self.contents[bin].is_empty()).collect();
        if let (0, Some(dimension)) = (score.violation, self.bins.balanced) {
            let greatest = self.loads[dimension].iter().copied().max().unwrap_or(0);
            self.limits[dimension].iter_mut().for_each(|limit| *limit = (*limit).min(greatest - 1));
            return Ok(());
        }
        // The last bin, or else the emptiest, is closed if the cost is less without it.
        for closed in
            used.iter().max().into_iter().chain(used.last()).copied().filter(|_| score.violation == 0 && used.len() > 1)
        {
            let other = used[usize::from(used[0] == closed)];
            self.write(|bin| if bin == closed { other } else { bin }, referee);
            if referee.evaluator.evaluate().1 < score.cost {
                (0..count).for_each(|bin| self.is_open[bin] = bin != closed && !self.contents[bin].is_empty());
                return self.distribute(self.contents[closed].clone(), referee);
            }
        }
        // With nothing else to go by, an item that the cost or a broken row is about moves at random.
        self.write(|bin| bin, referee);
        referee.evaluator.evaluate();
        let blamed =
            referee.evaluator.culprit(&mut referee.random).and_then(|x| self.bins.items.binary_search(&x).ok());
        let (item, bin) = (blamed.unwrap_or_else(|| referee.below(self.bin_of.len())), referee.below(count));
        if self.is_allowed(item, bin) {
            self.left[item] = (self.bin_of[item], self.moves + TENURE.0);
            self.put(item, bin);
        }
        referee.spend(4 * self.bin_of.len())
    }

    /// The best exchange out of `from` that is not tabu, and how many were tried.
    fn select(&self, from: usize, referee: &mut Referee<'_>) -> (Option<Exchange>, usize) {
        let (own, items, count) = (&self.contents[from], self.bin_of.len(), self.is_open.len());
        let may_enter = |item: usize, bin: usize| {
            self.is_allowed(item, bin) && (self.left[item].0 != bin || self.left[item].1 <= self.moves)
        };
        let (mut best, mut least, mut ties, mut tried) = (None, f64::INFINITY, 0, 0);
        let first = referee.below(items);
        let others = (first..items)
            .chain(0..first)
            .take(MOST_SWAPS)
            .filter(|&item| may_enter(item, from))
            .map(|item| (Some(item), self.bin_of[item]));
        let shift = referee.below(own.len());
        for (coming, to) in (0..count).map(|bin| (None, bin)).chain(others).filter(|target| target.1 != from) {
            for (at, &item) in own
                .iter()
                .enumerate()
                .cycle()
                .skip(shift)
                .take(own.len().min(4 * MOST_PAIRED))
                .filter(|it| may_enter(*it.1, to))
            {
                let seconds = own[..at]
                    .iter()
                    .filter(|&&second| coming.is_some() && own.len() <= MOST_PAIRED && may_enter(second, to));
                for leaving in
                    std::iter::once([Some(item), None]).chain(seconds.map(|&second| [Some(item), Some(second)]))
                {
                    if coming.is_some_and(|other| {
                        leaving[1].is_none()
                            && self.bins.conflicts[item].is_empty()
                            && self.bins.sizes.iter().all(|sizes| sizes[other] == sizes[item])
                    }) {
                        continue;
                    }
                    let rise = self.weights[from] * self.rise(from, &[coming], &leaving)
                        + self.weights[to] * self.rise(to, &leaving, &[coming]);
                    tried += 1;
                    if rise <= least {
                        (ties, least) = (if rise < least { 1 } else { ties + 1 }, rise);
                        best = if referee.below(ties) == 0 { Some(Exchange { leaving, coming, to }) } else { best };
                    }
                }
            }
        }
        (best, tried)
    }
}

impl Search for Packer<'_> {
    fn step(&mut self, referee: &mut Referee<'_>) -> Result<(), Stopped> {
        let overloaded: Vec<usize> =
            (0..self.is_open.len()).filter(|&bin| !self.contents[bin].is_empty() && self.is_overloaded(bin)).collect();
        self.moves += 1;
        let Some(&from) = overloaded.get(referee.below(overloaded.len())) else { return self.advance(referee) };
        let (exchange, tried) = self.select(from, referee);
        if let Some(Exchange { leaving, coming, to }) = exchange {
            for (item, bin) in
                leaving.into_iter().flatten().map(|item| (item, to)).chain(coming.map(|item| (item, from)))
            {
                self.left[item] = (self.bin_of[item], self.moves + TENURE.0 + referee.below(TENURE.1) as u64);
                self.put(item, bin);
            }
        }
        self.weights.iter_mut().for_each(|weight| *weight = 1.0 + (*weight - 1.0) * PRESSURE.1);
        self.weights[from] += if self.is_overloaded(from) { PRESSURE.0 } else { 0.0 };
        referee.spend(8 * tried + 2 * self.bin_of.len())
    }

    fn adopt(&mut self, values: &[i64], referee: &mut Referee<'_>) -> Result<(), Stopped> {
        (0..self.bin_of.len())
            .for_each(|item| self.put(item, (values[self.bins.items[item].index()] - self.bins.values[0]) as usize));
        self.is_open.fill(true);
        self.limits.clone_from(&self.bins.capacities);
        self.advance(referee)
    }
}

/// No packing costs less.
pub fn least_cost(bins: &Bins) -> Option<i64> {
    bins.least_costs.get(fewest_bins(bins).min(bins.values.len())).copied()
}

/// No packing has fewer bins in use: by the volume, and by Martello and Toth's bound for bins as large as the largest.
fn fewest_bins(bins: &Bins) -> usize {
    let mut fewest = 1;
    for (sizes, capacities) in bins.sizes.iter().zip(&bins.capacities) {
        let (mut sizes, mut capacities) = (sizes.clone(), capacities.clone());
        sort::unstable(&mut sizes);
        sort::unstable_by_key(&mut capacities, |&capacity| -capacity);
        let sums: Vec<i128> = std::iter::once(0)
            .chain(sizes.iter().scan(0, |sum, &size| Some(*sum + i128::from(size)).inspect(|&total| *sum = total)))
            .collect();
        let mut unpacked = sums[sizes.len()];
        fewest = fewest
            .max(capacities.iter().take_while(|&&capacity| (unpacked > 0, unpacked -= i128::from(capacity)).0).count());
        let (capacity, up_to) = (capacities[0].max(1), |most: i64| sizes.partition_point(|&size| size <= most));
        let small = up_to(capacity / 2);
        // The large items have a bin each, and those that leave less than `least` take none of the small from that size on.
        for &least in sizes[..small].iter().chain(&[0]) {
            let (first, last) = (up_to(least - 1), up_to(capacity - least));
            let spill = sums[last] - sums[first] - (last - small) as i128 * i128::from(capacity);
            fewest = fewest.max(sizes.len() - small + (spill.max(0) as u128).div_ceil(capacity as u128) as usize);
        }
    }
    fewest
}
