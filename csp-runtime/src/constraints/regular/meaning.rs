//! What `regular` means, by plain evaluation.

use crate::model::tape::StoredRows;
use crate::sort;

/// The start, the accepting states and the transitions of an automaton, each in order.
struct SortedAutomaton(Vec<i128>, Vec<i128>, Vec<[i128; 3]>);

/// The automaton accepts `xs`. Its rows are the start, the accepting states, and then each transition.
pub fn regular(xs: &[i128], automaton: &StoredRows<'_>) -> bool {
    let sorted = automaton.derived(&[], || {
        let mut rows = automaton.iter().map(Iterator::collect::<Vec<_>>);
        let (start, mut accepting) = (rows.next().unwrap_or_default(), rows.next().unwrap_or_default());
        let mut transitions: Vec<[i128; 3]> = rows.filter_map(|row| row.try_into().ok()).collect();
        sort::unstable(&mut accepting);
        sort::unstable(&mut transitions);
        SortedAutomaton(start, accepting, transitions)
    });
    let SortedAutomaton(start, accepting, transitions) = &*sorted;
    let mut states = start.clone();
    for &x in xs {
        let steps = |&state: &i128| {
            let rest = &transitions[transitions.partition_point(|step| step[..2] < [state, x][..])..];
            rest.iter().take_while(move |step| step[..2] == [state, x]).map(|step| step[2])
        };
        states = states.iter().flat_map(steps).collect();
        sort::unstable(&mut states);
        states.dedup();
    }
    states.iter().any(|state| accepting.binary_search(state).is_ok())
}
