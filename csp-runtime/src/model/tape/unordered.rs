//! Data from hash collections, whose order differs from one process to the next.
//!
//! Where that order cannot change the solutions, the recorder marks what a second, order-free fingerprint takes.

use std::ops::Range;

use super::echo::Instead;
use super::fingerprint::{Multiset, digest};
use super::{Mark, Recorder};

/// Whether looping over a `T` follows the order of a hash table.
///
/// No trait can see through every adapter, but the type's name does. A wrong guess only changes which equal
/// data get equal fingerprints.
#[inline]
pub(super) fn is_hashed<T: ?Sized>() -> bool {
    let name = std::any::type_name::<T>();
    name.len() >= "hashbrown::set::Iter<'_, u8>".len() && names_hash_order(name)
}

fn names_hash_order(name: &str) -> bool {
    if !name.contains("hash") {
        return false;
    }
    // A collection that is only an item, as in a slice of sets, has no say in the order.
    let flattens = name.contains("::flatten::");
    let mut paths = name.split(|c: char| !(c.is_alphanumeric() || "_:".contains(c)));
    let head = name.trim_start_matches("&mut ").trim_start_matches('&');
    paths.any(|path| {
        let modules = ["std::collections::hash::map::", "std::collections::hash::set::", "hashbrown::"];
        let item = modules.iter().find_map(|module| path.strip_prefix(module)?.rsplit("::").next());
        item.is_some_and(|item| match item {
            "HashMap" | "HashSet" => head.starts_with(path) || flattens,
            _ => !item.contains("Hash") && !item.contains("State"),
        })
    })
}

/// An open loop over a hash collection.
#[derive(Debug)]
struct Loop {
    depth: usize,
    /// Where the current iteration began, and the first reference that it may name.
    item: Option<(Mark, usize)>,
}

#[derive(Debug, Default)]
pub(super) struct Unordered {
    /// How many loops and `if`s are open.
    depth: usize,
    loops: Vec<Loop>,
    /// How many bodies of named constraints are open. Their references count through their arguments.
    pub calls: usize,
    /// A digest of the statements outside those loops.
    pub outline: u64,
    /// Whether the tape needs an order-free fingerprint.
    pub is_met: bool,
}

impl Recorder {
    /// Gives back what the `for` statement that has just been entered runs over.
    #[inline]
    pub fn over<T>(&mut self, items: T) -> T {
        if is_hashed::<T>() {
            self.open_loop();
        }
        items
    }

    /// Begins a loop of a generator whose items may come in any order, and gives back what it runs over.
    #[inline]
    pub fn begin_items<T>(&mut self, items: T) -> T {
        self.descend();
        self.over(items)
    }

    /// Begins an iteration of that loop.
    #[inline]
    pub fn item(&mut self) {
        if self.is_in_loop() {
            self.next_item();
        }
    }

    /// Ends that loop.
    #[inline]
    pub fn end_items(&mut self) {
        if self.is_in_loop() {
            self.close_loop();
        }
        self.unordered.depth -= 1;
    }

    #[inline]
    pub(super) fn descend(&mut self) {
        self.unordered.depth += 1;
    }

    #[inline]
    fn is_in_loop(&self) -> bool {
        self.unordered.loops.last().is_some_and(|open| open.depth == self.unordered.depth)
    }

    fn open_loop(&mut self) {
        self.unordered.is_met = true;
        self.unordered.loops.push(Loop { depth: self.unordered.depth, item: None });
    }

    fn next_item(&mut self) {
        let Some(Loop { depth, item }) = self.unordered.loops.pop() else { return };
        if let Some((mark, _)) = item {
            let piece = self.mute(mark);
            self.edit_since(self.mark(), Instead::Item(piece));
        }
        self.unordered.loops.push(Loop { depth, item: Some((self.mark(), self.references)) });
    }

    fn close_loop(&mut self) {
        self.next_item();
        self.unordered.loops.pop();
        self.edit_since(self.mark(), Instead::EndOfItems);
    }

    /// Notes a statement or a branch, which inside such a loop belongs to the iteration.
    pub(super) fn note_step(&mut self, step: i64) {
        if self.unordered.loops.is_empty() {
            self.unordered.outline = super::fingerprint::mix(self.unordered.outline ^ step as u64);
        } else {
            self.edit_since(self.mark(), Instead::Canonical(None, digest([step.into()])));
        }
    }

    /// Notes that `references` were written since `mark`. Those that an iteration has named count from its first.
    #[inline]
    pub(super) fn note_references(&mut self, mark: Mark, references: Range<u32>) {
        if !self.unordered.loops.is_empty() {
            self.note_local_references(mark, references);
        }
    }

    fn note_local_references(&mut self, mark: Mark, references: Range<u32>) {
        let mut loops = self.unordered.loops.iter().rev();
        let local = loops.find_map(|open| Some((open.depth, (references.start as usize).checked_sub(open.item?.1)?)));
        if let Some((depth, first)) = local.filter(|_| self.unordered.calls == 0 && !references.is_empty()) {
            let number = digest([depth, first, references.len()].map(|number| number as i128));
            self.edit_since(mark, Instead::Canonical(None, number));
        }
    }
}

/// A digest of rows, or of runs, that is the same in any order.
pub(super) fn digest_in_any_order<Item: IntoIterator<Item = i128>>(items: impl Iterator<Item = Item>) -> u64 {
    items.fold(Multiset::default(), |all, item| all.with(digest(item))).0
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, HashMap, HashSet};

    fn is_hashed<T>(_: T) -> bool {
        super::is_hashed::<T>()
    }

    #[test]
    fn hash_order_is_seen_through_adapters_and_not_in_items() {
        let (mut map, sets) = (HashMap::<u8, u8>::new(), vec![HashSet::<u8>::new()]);
        assert!(is_hashed(&map) && is_hashed(&mut map) && is_hashed(map.clone()) && is_hashed(&sets[0]));
        assert!(is_hashed((0..3).zip(map.values().map(|value| value + 1))) && is_hashed(sets[0].union(&sets[0])));
        assert!(is_hashed(sets.iter().flatten()) && is_hashed(sets.iter().flat_map(|set| set.iter())));
        assert!(
            !is_hashed(&sets) && !is_hashed(sets.iter().enumerate()) && !is_hashed([&map]) && !is_hashed(&sets[..])
        );
        assert!(!is_hashed(BTreeMap::from([(1, &map)]).values()) && !is_hashed(0..3));
    }
}
