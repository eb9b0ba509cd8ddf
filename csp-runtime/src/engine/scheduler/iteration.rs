//! The generic iteration algorithm, over any partial order.

use std::collections::VecDeque;
use std::fmt;

/// The least common fixpoint of `functions` at or above `bottom`: Apt's generic iteration.
///
/// The functions are monotonic and inflationary (`d <= f(d)`), and the order has no infinite
/// ascending chain. The result is then the same in whatever order they are applied.
///
/// After function `g` has changed `old` to `new`, `update(g, &old, &new)` lists the positions of the
/// functions to apply again. It includes at least those that left `old` alone and would change
/// `new`. Listing all of them is always right; listing fewer is what tells schedulers apart.
///
/// # Errors
///
/// When a function moves down or sideways in the order, or `update` lists a position that
/// `functions` does not have.
///
/// # Examples
///
/// The first day from the 100th that is a multiple of 6 and leaves 4 when divided by 7:
///
/// ```
/// use csp_runtime::scheduler::generic_iteration;
///
/// let functions: [fn(&u32) -> u32; 2] = [
///     |day| day.next_multiple_of(6),
///     |day| (day + 3).next_multiple_of(7) - 3,
/// ];
/// assert_eq!(generic_iteration(100, &functions, |_, _, _| 0..2), Ok(102));
/// ```
pub fn generic_iteration<D, F, I>(
    bottom: D,
    functions: &[F],
    mut update: impl FnMut(usize, &D, &D) -> I,
) -> Result<D, IterationError>
where
    D: PartialOrd,
    F: Fn(&D) -> D,
    I: IntoIterator<Item = usize>,
{
    let mut current = bottom;
    let mut pending: VecDeque<usize> = (0..functions.len()).collect();
    let mut is_pending = vec![true; functions.len()];
    while let Some(function) = pending.pop_front() {
        let next = functions[function](&current);
        match current.partial_cmp(&next) {
            Some(std::cmp::Ordering::Equal) => is_pending[function] = false,
            Some(std::cmp::Ordering::Less) => {
                for other in update(function, &current, &next) {
                    let flag = is_pending.get_mut(other);
                    let flag = flag.ok_or(IterationError::NoSuchFunction(other))?;
                    if !std::mem::replace(flag, true) {
                        pending.push_back(other);
                    }
                }
                // It need not be idempotent, so it stays until it changes nothing.
                pending.push_back(function);
                current = next;
            }
            _ => return Err(IterationError::NotInflationary(function)),
        }
    }
    Ok(current)
}

/// Why [`generic_iteration`] has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum IterationError {
    /// The function at this position gave a value that is not at or above its argument.
    NotInflationary(usize),
    /// `update` listed this position, which is past the last function.
    NoSuchFunction(usize),
}

impl fmt::Display for IterationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotInflationary(i) => {
                write!(f, "function {i} gave a value that is not at or above its argument")
            }
            Self::NoSuchFunction(i) => {
                write!(f, "`update` listed function {i}, which is not there")
            }
        }
    }
}

impl std::error::Error for IterationError {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_function_runs_until_it_changes_nothing() {
        let step = |d: &u32| (d + 1).min(10);
        assert_eq!(generic_iteration(0, &[step], |_, _, _| []), Ok(10));
    }

    #[test]
    fn update_brings_back_a_function_that_was_done() {
        let functions: [fn(&u32) -> u32; 2] = [|&d| if d >= 5 { d.max(9) } else { d }, |&d| d.max(5)];
        assert_eq!(generic_iteration(0, &functions, |_, _, _| [0]), Ok(9));
    }

    #[test]
    fn broken_preconditions_are_errors() {
        let down = generic_iteration(3, &[|d: &i32| d - 1], |_, _, _| []);
        assert_eq!(down, Err(IterationError::NotInflationary(0)));
        let stray = generic_iteration(3, &[|_: &i32| 4], |_, _, _| [7]);
        assert_eq!(stray, Err(IterationError::NoSuchFunction(7)));
    }
}
