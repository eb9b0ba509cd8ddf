//! What `subcircuit` means, by plain evaluation.

use crate::constraints::inverse::meaning::at;

/// The nodes that do not follow themselves form one tour, or there are none.
pub fn subcircuit(next: &[i128]) -> bool {
    let mut members = (0..).zip(next).filter(|&(node, &successor)| node != successor).map(|member| member.0);
    let Some(first) = members.next() else { return true };
    let (length, mut node) = (1 + members.count(), first);
    for step in 1..=length {
        match at(next, node) {
            Some(successor) if (successor == first) == (step == length) => node = successor,
            _ => return false,
        }
    }
    true
}
