//! Seeded random data for benchmarks.

/// Knuth's linear congruential generator, with its state.
pub struct Dice(pub u64);

impl Dice {
    /// A number of `lo..=hi`.
    pub fn roll(&mut self, lo: i64, hi: i64) -> i64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        lo + (self.0 >> 33) as i64 % (hi - lo + 1)
    }

    /// So many of those.
    pub fn list(&mut self, count: usize, lo: i64, hi: i64) -> Vec<i64> {
        (0..count).map(|_| self.roll(lo, hi)).collect()
    }

    /// A position in a list of this length.
    pub fn index(&mut self, len: usize) -> usize {
        self.roll(0, len as i64 - 1) as usize
    }
}
