//! The tuples of one predicate, indexed by each argument, and removed newest first.

/// A full hash table grows by this factor. Trades memory against hashing every tuple again.
const GROWTH: usize = 4;

/// The number of a term among a rule engine's terms.
pub type TermId = u32;

const NONE: u32 = u32::MAX;

/// The tuples that have one term at one position.
#[derive(Clone, Debug)]
struct Bucket {
    newest: u32,
    len: u32,
    /// For pairs, a bit for each partner. It is kept from when it takes no more room than the list.
    partners: Vec<u64>,
}

impl Bucket {
    const EMPTY: Self = Self { newest: NONE, len: 0, partners: Vec::new() };
}

/// A set of tuples of terms, numbered in order of insertion.
#[derive(Clone, Debug)]
pub struct Table {
    arity: usize,
    terms: Vec<TermId>,
    /// Beside each of `terms`, the next older tuple of its bucket.
    older: Vec<u32>,
    /// The bucket of a term at a position is at `term * arity + position`.
    buckets: Vec<Bucket>,
    /// The newest tuple of each hash value, and for each tuple the next older with its value.
    hashed: Vec<u32>,
    collisions: Vec<u32>,
    partner_words: usize,
}

impl Table {
    pub fn new(arity: usize) -> Self {
        let (terms, older, buckets, collisions) = Default::default();
        Self { arity, terms, older, buckets, hashed: vec![NONE; 16], collisions, partner_words: 0 }
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.collisions.len() as u32
    }

    pub fn arity(&self) -> usize {
        self.arity
    }

    /// The memory that its tuples take.
    pub fn bytes(&self) -> usize {
        8 * (self.terms.len() + self.collisions.len() + self.partner_words)
    }

    #[inline]
    pub fn tuple(&self, row: u32) -> &[TermId] {
        &self.terms[row as usize * self.arity..][..self.arity]
    }

    #[inline]
    fn hash(&self, tuple: &[TermId]) -> usize {
        let mut hash = 0u64;
        for &term in tuple {
            hash = (hash.rotate_left(26) ^ u64::from(term)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        }
        (hash >> (64 - self.hashed.len().trailing_zeros())) as usize
    }

    #[inline]
    pub fn find(&self, tuple: &[TermId]) -> Option<u32> {
        let mut row = self.hashed[self.hash(tuple)];
        while row != NONE {
            if self.tuple(row).iter().eq(tuple) {
                return Some(row);
            }
            row = self.collisions[row as usize];
        }
        None
    }

    #[inline]
    pub fn contains(&self, tuple: &[TermId]) -> bool {
        if let [first, second] = *tuple {
            for (position, term, partner) in [(0, first, second), (1, second, first)] {
                if let bits @ [_, ..] = self.partners(position, term) {
                    return bits.get(partner as usize / 64).is_some_and(|word| word >> (partner % 64) & 1 != 0);
                }
            }
        }
        self.find(tuple).is_some()
    }

    /// The newest tuple with `term` at `position`.
    #[inline]
    pub fn newest(&self, position: usize, term: TermId) -> Option<u32> {
        let bucket = self.buckets.get(term as usize * self.arity + position)?;
        (bucket.newest != NONE).then_some(bucket.newest)
    }

    /// The next older tuple that has the same term as `row` at `position`.
    #[inline]
    pub fn older(&self, position: usize, row: u32) -> Option<u32> {
        let older = self.older[row as usize * self.arity + position];
        (older != NONE).then_some(older)
    }

    /// A bit for each term that is paired with `term` at `position`; empty if they are too few.
    #[inline]
    pub fn partners(&self, position: usize, term: TermId) -> &[u64] {
        match self.buckets.get(term as usize * self.arity + position) {
            Some(bucket) => &bucket.partners,
            None => &[],
        }
    }

    /// Adds a tuple that is not there, given how many terms exist.
    pub fn push(&mut self, tuple: &[TermId], term_count: usize) {
        let row = self.len();
        if self.buckets.len() < term_count * self.arity {
            self.buckets.resize(term_count * self.arity, Bucket::EMPTY);
        }
        for (position, &term) in tuple.iter().enumerate() {
            let bucket = &mut self.buckets[term as usize * self.arity + position];
            self.terms.push(term);
            self.older.push(bucket.newest);
            bucket.newest = row;
            bucket.len += 1;
        }
        if row as usize == self.hashed.len() {
            self.hashed = vec![NONE; GROWTH * self.hashed.len()];
            self.collisions.clear();
            (0..row).for_each(|row| self.link(row));
        }
        self.link(row);
        if self.arity == 2 {
            self.add_partner(0, row, term_count);
            self.add_partner(1, row, term_count);
        }
    }

    fn link(&mut self, row: u32) {
        let hash = self.hash(self.tuple(row));
        self.collisions.push(self.hashed[hash]);
        self.hashed[hash] = row;
    }

    fn add_partner(&mut self, position: usize, mut row: u32, term_count: usize) {
        let bucket = &mut self.buckets[2 * self.terms[2 * row as usize + position] as usize + position];
        let (words, is_new) = (term_count.div_ceil(64), bucket.partners.is_empty());
        if is_new && (bucket.len as usize) < words {
            return;
        }
        if bucket.partners.len() < words {
            self.partner_words += words - bucket.partners.len();
            bucket.partners.resize(words, 0);
        }
        while row != NONE {
            let partner = self.terms[2 * row as usize + 1 - position];
            bucket.partners[partner as usize / 64] |= 1 << (partner % 64);
            row = if is_new { self.older[2 * row as usize + position] } else { NONE };
        }
    }

    /// Removes the newest tuple.
    pub fn pop(&mut self) {
        let row = self.len() - 1;
        let (hash, start) = (self.hash(self.tuple(row)), row as usize * self.arity);
        self.hashed[hash] = self.collisions[row as usize];
        for position in 0..self.arity {
            let bucket = &mut self.buckets[self.terms[start + position] as usize * self.arity + position];
            bucket.newest = self.older[start + position];
            bucket.len -= 1;
            if !bucket.partners.is_empty() {
                let partner = self.terms[start + 1 - position];
                bucket.partners[partner as usize / 64] &= !(1 << (partner % 64));
            }
        }
        self.collisions.pop();
        self.terms.truncate(start);
        self.older.truncate(start);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_index_agrees_with_a_plain_list_through_pushes_and_pops() {
        let (mut table, mut list, mut seed) = (Table::new(2), Vec::<[u32; 2]>::new(), 1u64);
        let mut below = |bound: u64| {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            ((seed >> 33) % bound) as u32
        };
        for step in 0..3000 {
            let term_count = 130 + step / 20;
            let pair = [below(12), below(term_count)];
            assert_eq!(table.contains(&pair), list.contains(&pair));
            assert_eq!(table.find(&pair).map(|row| row as usize), list.iter().position(|other| *other == pair));
            if below(3) == 0 && list.pop().is_some() {
                table.pop();
            } else if !list.contains(&pair) {
                table.push(&pair, term_count as usize);
                list.push(pair);
            }
            for (position, &term) in pair.iter().enumerate() {
                let rows = std::iter::successors(table.newest(position, term), |&row| table.older(position, row));
                let expected = list.iter().rev().filter(|other| other[position] == term);
                assert!(rows.map(|row| table.tuple(row)).eq(expected.clone().map(|pair| &pair[..])));
                let bits: u32 = table.partners(position, term).iter().map(|word| word.count_ones()).sum();
                assert!(table.partners(position, term).is_empty() || bits as usize == expected.count());
            }
        }
    }
}
