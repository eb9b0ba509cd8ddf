//! Sparse vectors, and the lists that hold sparse matrices.

/// An index and its coefficient.
pub(super) type Entry = (u32, f64);

/// Smaller results count as cancelled. Trades sparsity against accuracy.
pub(super) const TINY: f64 = 1e-14;

/// Dense values with a bit for each that may be nonzero. The bits give the nonzeros in order, so a triangular solve
/// needs no graph search to skip the zeros. All zero between uses.
#[derive(Clone, Default)]
pub(super) struct Scatter {
    pub values: Vec<f64>,
    pub bits: Vec<u64>,
}

impl Scatter {
    pub fn resize(&mut self, len: usize) {
        self.bits.resize(len.div_ceil(64), 0);
        self.values.resize(self.bits.len() * 64, 0.0);
    }

    #[inline]
    pub fn add(&mut self, index: u32, value: f64) {
        self.values[index as usize] += value;
        self.bits[index as usize / 64] |= 1 << (index % 64);
    }

    #[inline]
    pub fn add_all(&mut self, entries: &[Entry], times: f64) {
        let (values, bits) = (&mut self.values[..], &mut self.bits[..]);
        for &(index, value) in entries {
            values[index as usize] += value * times;
            bits[index as usize / 64] |= 1 << (index % 64);
        }
    }

    /// For dense results, which are read by `sweep`.
    #[inline]
    pub fn add_unmarked(&mut self, entries: &[Entry], times: f64) {
        let values = &mut self.values[..];
        for &(index, value) in entries {
            values[index as usize] += value * times;
        }
    }

    /// Moves the nonzeros out, in order.
    pub fn drain(&mut self, into: &mut Vec<Entry>) {
        into.clear();
        for (word, bits) in self.bits.iter_mut().enumerate() {
            let mut left = std::mem::take(bits);
            while left != 0 {
                let index = word * 64 + left.trailing_zeros() as usize;
                left &= left - 1;
                let value = std::mem::take(&mut self.values[index]);
                if value.abs() > TINY {
                    into.push((index as u32, value));
                }
            }
        }
    }

    /// Appends the nonzeros before `end`, marked or not, and leaves the bits alone. It has no branch to mispredict.
    pub fn sweep(&mut self, end: usize, into: &mut Vec<Entry>) {
        let mut len = into.len();
        into.resize(len + end, (0, 0.0));
        let room = &mut into[..];
        for (index, value) in self.values[..end].iter_mut().enumerate() {
            room[len] = (index as u32, *value);
            len += usize::from(value.abs() > TINY);
            *value = 0.0;
        }
        into.truncate(len);
    }
}

#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    len: u32,
    room: u32,
}

/// Growable lists in one allocation. A list that outgrows its room moves to the end.
#[derive(Clone, Default)]
pub(super) struct Lists {
    spans: Vec<Span>,
    entries: Vec<Entry>,
}

impl Lists {
    /// Leaves `count` empty lists.
    pub fn reset(&mut self, count: usize) {
        self.spans.clear();
        self.spans.resize(count, Span::default());
        self.entries.clear();
    }

    pub fn count(&self) -> usize {
        self.spans.len()
    }

    /// The entries there is room for.
    pub fn size(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn get(&self, list: usize) -> &[Entry] {
        let span = self.spans[list];
        &self.entries[span.start as usize..span.start as usize + span.len as usize]
    }

    #[inline]
    pub fn get_mut(&mut self, list: usize) -> &mut [Entry] {
        let span = self.spans[list];
        &mut self.entries[span.start as usize..span.start as usize + span.len as usize]
    }

    #[inline]
    pub fn len(&self, list: usize) -> usize {
        self.spans[list].len as usize
    }

    /// Adds a list.
    pub fn append(&mut self, entries: &[Entry]) {
        let len = entries.len() as u32;
        self.spans.push(Span { start: self.entries.len() as u32, len, room: len });
        self.entries.extend_from_slice(entries);
    }

    #[inline]
    pub fn push(&mut self, list: usize, entry: Entry) {
        let span = &mut self.spans[list];
        if span.len == span.room {
            let start = self.entries.len();
            self.entries.extend_from_within(span.start as usize..(span.start + span.len) as usize);
            (span.start, span.room) = (start as u32, 2 * span.len + 4);
            self.entries.resize(start + span.room as usize, (0, 0.0));
        }
        self.entries[(span.start + span.len) as usize] = entry;
        span.len += 1;
    }

    /// Takes `index` out of a list, and gives its value, or zero.
    #[inline]
    pub fn remove(&mut self, list: usize, index: u32) -> f64 {
        let entries = self.get_mut(list);
        let Some(at) = entries.iter().position(|entry| entry.0 == index) else { return 0.0 };
        let value = entries[at].1;
        entries[at] = entries[entries.len() - 1];
        self.spans[list].len -= 1;
        value
    }

    /// Becomes the transpose of `other`, with `count` lists.
    pub fn transpose(&mut self, other: &Lists, count: usize) {
        self.reset(count);
        for list in 0..other.count() {
            for entry in other.get(list) {
                self.spans[entry.0 as usize].room += 1;
            }
        }
        let mut start = 0;
        for span in &mut self.spans {
            span.start = start;
            start += span.room;
        }
        self.entries.resize(start as usize, (0, 0.0));
        for list in 0..other.count() {
            for &(index, value) in other.get(list) {
                let span = &mut self.spans[index as usize];
                self.entries[(span.start + span.len) as usize] = (list as u32, value);
                span.len += 1;
            }
        }
    }
}
