//! Walks the outline of a tape, and tells where each statement instance stands.

use super::{Event, Origin, Reader, Site, Source, Tape};

/// A loop or an `if` that the outline is inside.
struct Open<'a> {
    site: u32,
    iterations: usize,
    /// For an `if` on variables, whether this is its first branch.
    branch: Option<bool>,
    notes: Reader<'a>,
}

/// The events of an outline.
pub struct Outline<'a> {
    tape: &'a Tape,
    source: &'static Source,
    reader: Reader<'a>,
    open: Vec<Open<'a>>,
}

impl Iterator for Outline<'_> {
    type Item = Event;

    #[inline]
    fn next(&mut self) -> Option<Event> {
        let event = self.reader.event()?;
        match event {
            Event::Enter(site) => {
                self.open.push(Open { site, iterations: 0, branch: None, notes: self.reader.clone() })
            }
            Event::Leave => _ = self.open.pop(),
            Event::If(_) | Event::Else(_) => self.open.last_mut()?.branch = Some(matches!(event, Event::If(_))),
            Event::Iterate => {
                let open = self.open.last_mut()?;
                open.iterations += 1;
                open.notes = self.reader.clone();
                let site = self.source.site(open.site);
                for _ in 0..site.names.len() + site.pieces.len().saturating_sub(1) {
                    self.reader.note(false);
                }
            }
            _ => {}
        }
        Some(event)
    }
}

impl Outline<'_> {
    /// The statement at `site`, inside the loops that are open now.
    pub(crate) fn origin(&self, site: u32) -> Origin {
        if let Some(origin) = self.tape.run_time_origin(site) {
            return origin;
        }
        let (site, mut label) = (self.source.site(site), None);
        let mut origin = Origin {
            file: site.file,
            line: site.line,
            text: site.text,
            label: None,
            loop_values: Vec::new(),
            conditions: Vec::new(),
            words: None,
        };
        for open in &self.open {
            let (around, mut notes) = (self.source.site(open.site), open.notes.clone());
            label = around.label(notes.clone()).or(label);
            origin.conditions.extend(open.branch.map(|branch| (around.text, branch)));
            if let Some(iteration) = open.iterations.checked_sub(1) {
                let value =
                    |&name| (name, notes.note(true).unwrap_or_else(|| format!("item {iteration} of this loop")));
                origin.loop_values.extend(around.names.iter().map(value));
            }
        }
        if let Some((label, filled)) = site.label(Reader::new(&[])).or(label) {
            origin.label = Some(label);
            origin.words = filled.map(|filled| Box::new((site.text.to_owned(), Some(filled))));
        }
        origin
    }
}

impl Site {
    /// The label that it gives, with the values of its `notes` filled in, if it has one.
    fn label(&self, mut notes: Reader<'_>) -> Option<(&'static str, Option<String>)> {
        let filled = self.pieces.split_first().map(|(&first, rest)| {
            rest.iter().fold(first.to_owned(), |text, piece| text + &notes.note(true).unwrap_or_default() + piece)
        });
        (!self.label.is_empty()).then_some((self.label, filled))
    }
}

impl Tape {
    pub(crate) fn outline(&self) -> Outline<'_> {
        Outline { tape: self, source: self.source, reader: Reader::new(&self.outline.0), open: Vec::new() }
    }
}
