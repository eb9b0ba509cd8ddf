//! Which variables a neighbourhood sets free.

use super::layers::Layer;
use crate::engine::{Column, Network};
use crate::random::Random;
use crate::sort;
use crate::store::{Domains, Explained, VarId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Scattered,
    /// Neighbours in the order of declaration: a few jobs, or a few rows.
    Declared,
    /// Neighbours by value: a window of time, or a few bins.
    Valued,
    /// Those that constraints join to one variable.
    Connected,
    /// The same, from terms of the cost that are above their least.
    Costly,
    /// All those of a few constraints.
    Constrained,
    /// Those on which the relaxation differs from the best solution (Danna, Rothberg and Le Pape, 2005).
    Disputed,
}

/// The graph of constraints between the variables.
pub struct Parts {
    /// Each variable with each constraint that it is in, in order, and where those of each variable start.
    scopes: Vec<(VarId, u32)>,
    starts: Vec<u32>,
    pub random: Random,
}

/// The variables that have been set free, and how many more may be.
struct Freed<'a> {
    layer: &'a Layer,
    is_free: Vec<bool>,
    room: usize,
}

impl Freed<'_> {
    /// Whether `x` was not free yet.
    fn free(&mut self, x: VarId) -> bool {
        let is_new = !std::mem::replace(&mut self.is_free[x.index()], true);
        self.room = self.room.saturating_sub((is_new && self.layer.has(x)).into());
        is_new
    }
}

impl Parts {
    pub fn new(network: &Network, seed: u64) -> Self {
        let cost = network.objective.map(|objective| objective.cost.id());
        let (rows, mut scopes, mut starts) = (&network.linearization, Vec::new(), vec![0; network.declared.len() + 1]);
        // The objective joins everything to everything.
        for at in (0..rows.scope_count()).filter(|&at| cost.is_none_or(|cost| !rows.scope(at).contains(&cost))) {
            scopes.extend(rows.scope(at).iter().map(|&x| (x, at as u32)));
        }
        sort::by_index(&mut scopes, |entry| entry.0.index());
        scopes.iter().for_each(|entry| starts[entry.0.index() + 1] += 1);
        (1..starts.len()).for_each(|x| starts[x] += starts[x - 1]);
        Self { scopes, starts, random: Random::new(seed) }
    }

    pub fn has_graph(&self) -> bool {
        !self.scopes.is_empty()
    }

    /// The numbers of the scopes that `x` is in.
    pub fn scopes_of(&self, x: VarId) -> impl Iterator<Item = usize> {
        let own = &self.scopes[self.starts[x.index()] as usize..self.starts[x.index() + 1] as usize];
        own.iter().map(|entry| entry.1 as usize)
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.random.below(items.len() as u64) as usize).copied()
    }

    /// Marks about `size` variables. `store` has the least that each can be.
    pub fn draw(
        &mut self,
        (layer, part, size): (&Layer, Part, usize),
        network: &Network,
        store: &Explained,
        guide: (&[i64], &[bool]),
    ) -> Vec<bool> {
        let ((best, disputed), mut order) = (guide, layer.variables.clone());
        let mut freed = Freed { layer, is_free: vec![false; best.len()], room: size };
        if part != Part::Declared {
            self.random.shuffle(&mut order);
        }
        match part {
            Part::Scattered => {}
            Part::Declared | Part::Valued => {
                if part == Part::Valued {
                    sort::by_key(&mut order, |x| best[x.index()]);
                }
                // In two pieces half of the time, so that distant ones can trade.
                let pieces = 1 + self.random.below(2) as usize;
                for _ in 0..pieces {
                    let first = self.random.below(order.len() as u64) as usize;
                    order.iter().cycle().skip(first).take(size.div_ceil(pieces)).for_each(|&x| _ = freed.free(x));
                }
                return freed.is_free;
            }
            Part::Connected => self.spread(order.iter().copied().take(1).collect(), network, &mut freed),
            Part::Costly => {
                let terms = network.linearization.cost.iter().flat_map(|cost| &cost.terms);
                let costly = terms.filter_map(|&(a, column)| match column {
                    Column::Value(x) => (best[x.index()] != if a > 0 { store.lo(x) } else { store.hi(x) }).then_some(x),
                    Column::Truth(atom) => (atom.accepts(best[atom.var.index()]) == (a > 0)).then_some(atom.var),
                    Column::Hidden(_) => None,
                });
                let costly: Vec<VarId> = costly.collect();
                let seeds = (0..=self.random.below(3)).filter_map(|_| self.pick(&costly)).collect();
                self.spread(seeds, network, &mut freed);
            }
            Part::Constrained => {
                for _ in 0..4 * size {
                    let Some(&(_, scope)) = self.scopes.get(self.random.below(self.scopes.len() as u64) as usize)
                    else {
                        break;
                    };
                    self.free_scope(network.linearization.scope(scope as usize), &mut freed, &mut Vec::new());
                }
            }
            Part::Disputed => sort::by_key(&mut order, |x| disputed.get(x.index()) != Some(&true)),
        }
        for x in order {
            if freed.room == 0 {
                break;
            }
            freed.free(x);
        }
        freed.is_free
    }

    /// Frees members of a scope from a random one on, and adds those that were not free to `reached`.
    fn free_scope(&mut self, scope: &[VarId], freed: &mut Freed<'_>, reached: &mut Vec<VarId>) {
        let (head, tail) = scope.split_at(self.random.below(scope.len() as u64) as usize);
        for &x in tail.iter().chain(head) {
            if freed.room == 0 {
                break;
            }
            reached.extend(freed.free(x).then_some(x));
        }
    }

    /// Frees `reached`, and then the variables of one constraint after another that a free variable is in.
    fn spread(&mut self, mut reached: Vec<VarId>, network: &Network, freed: &mut Freed<'_>) {
        reached.iter().for_each(|&x| _ = freed.free(x));
        let (mut frontier, mut is_met) = (Vec::new(), vec![false; network.linearization.scope_count()]);
        while freed.room > 0 {
            for x in reached.drain(..) {
                frontier.extend(self.scopes_of(x).filter(|&at| !std::mem::replace(&mut is_met[at], true)));
            }
            if frontier.is_empty() {
                break;
            }
            // Of two the shorter, since that ties its variables the closer.
            let [a, b] = [(); 2].map(|()| self.random.below(frontier.len() as u64) as usize);
            let length = |at: usize| network.linearization.scope(frontier[at]).len();
            let scope = frontier.swap_remove(if length(a) <= length(b) { a } else { b });
            self.free_scope(network.linearization.scope(scope), freed, &mut reached);
        }
    }
}
