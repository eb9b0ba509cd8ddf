//! What `circuit` means, by plain evaluation.

use crate::constraints::inverse::meaning::at;

/// The successors form one tour through every node.
pub fn circuit(next: &[i128]) -> bool {
    let mut node = 0;
    for step in 1..=next.len() {
        match at(next, node) {
            Some(successor) if (successor == 0) == (step == next.len()) => node = successor,
            _ => return false,
        }
    }
    true
}
