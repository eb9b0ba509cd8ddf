//! Finds statement instances on a tape. An instance's number is the position of its event in the outline.

use super::{Declared, Event, Origin, Tape};
use crate::sort;

impl Tape {
    /// The origin of each of `instances` that is a statement, by increasing instance.
    pub(crate) fn origins(&self, instances: impl IntoIterator<Item = u32>) -> Vec<(u32, Origin)> {
        let mut wanted: Vec<u32> = instances.into_iter().collect();
        sort::unstable(&mut wanted);
        let (mut outline, mut entered, mut origins) = (self.outline(), 0, Vec::new());
        for instance in 0..wanted.last().map_or(0, |last| last.saturating_add(1)) {
            let site = match outline.next() {
                None => break,
                Some(
                    Event::Constraint(site) | Event::Auxiliary(site) | Event::Subject(site) | Event::Declare(site),
                ) => site,
                Some(Event::If(_) | Event::Else(_)) => entered,
                Some(Event::Enter(site)) => {
                    entered = site;
                    continue;
                }
                Some(Event::Iterate | Event::Leave) => continue,
            };
            if wanted.binary_search(&instance).is_ok() {
                origins.push((instance, outline.origin(site)));
            }
        }
        origins
    }

    /// The first declaration that leaves a variable no value.
    pub(crate) fn empty_domain(&self) -> Option<Origin> {
        let position = self.declared.iter().position(Declared::has_no_value)?;
        let mut outline = self.outline();
        let sites =
            outline.by_ref().filter_map(|event| if let Event::Declare(site) = event { Some(site) } else { None });
        let site = { sites }.nth(position)?;
        Some(outline.origin(site))
    }
}
