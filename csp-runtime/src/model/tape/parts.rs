//! Models as parts of models. A part's statements go on the tape of the whole, with sites after those of the whole.

use super::{Fault, Recorder};

/// Where in the whole model the recorder is.
#[derive(Debug, Default)]
pub(super) struct Scope {
    /// The site of the first statement of the model or part at hand.
    pub first_site: u32,
    /// What the names of its variables begin with, such as `tiles[2].`.
    prefix: String,
    /// The indices of the item that is being declared, such as `[0]["bolt"]`.
    pub indices: String,
    /// How many instances of soft constraints came before it, and how many there are by now.
    pub soft: std::ops::Range<usize>,
}

impl Scope {
    /// The whole name of the item of `name` that is being declared, unless that is just `name`.
    pub(super) fn path_of(&self, name: &str) -> Option<Box<str>> {
        let Self { prefix, indices, .. } = self;
        (!prefix.is_empty() || !indices.is_empty()).then(|| format!("{prefix}{name}{indices}").into())
    }

    pub(super) fn is_part(&self) -> bool {
        !self.prefix.is_empty()
    }
}

impl Recorder {
    /// Records a part of the `var` called `name`. Its sites begin at `first_site`, and its name is noted at `site`.
    pub fn part<S>(
        &mut self,
        name: &str,
        (site, first_site): (u32, u32),
        record: impl FnOnce(&mut Self) -> Result<S, Fault>,
    ) -> Result<S, Fault> {
        let outer = self.begin_part(name, site, first_site);
        let storage = record(self)?;
        self.end_part(outer);
        Ok(storage)
    }

    fn begin_part(&mut self, name: &str, site: u32, first_site: u32) -> (Scope, u32) {
        let (declaration, name) = (self.site, format!("{name}{}", self.scope.indices));
        self.enter(site);
        let Scope { prefix, soft, .. } = &self.scope;
        let inner = Scope {
            first_site: self.scope.first_site + first_site,
            prefix: format!("{prefix}{name}."),
            indices: String::new(),
            soft: soft.end..soft.end,
        };
        self.iterate();
        self.note_text(&name);
        (std::mem::replace(&mut self.scope, inner), declaration)
    }

    fn end_part(&mut self, (outer, declaration): (Scope, u32)) {
        let soft = outer.soft.start..self.scope.soft.end;
        (self.scope, self.site) = (Scope { soft, ..outer }, declaration);
        self.leave();
    }
}
