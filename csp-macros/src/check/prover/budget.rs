//! The work that a method of proof may do.

/// The work ran out, or a number outgrew 128 bits.
#[derive(Debug)]
pub struct GaveUp;

pub struct Budget(pub usize);

impl Budget {
    pub fn spend(&mut self, steps: usize) -> Result<(), GaveUp> {
        self.0 = self.0.saturating_sub(steps);
        if self.0 == 0 { Err(GaveUp) } else { Ok(()) }
    }

    /// Lets `task` spend up to `most` of what is left.
    pub fn lend<T>(&mut self, most: usize, task: impl FnOnce(&mut Budget) -> T) -> T {
        let mut loan = Budget(most.min(self.0));
        self.0 -= loan.0;
        let result = task(&mut loan);
        self.0 += loan.0;
        result
    }
}
