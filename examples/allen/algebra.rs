//! Allen's interval algebra.

csp_runtime::csp! {
    /// How one interval of time lies to another.
    pub enum Allen {
        Before, Meets, Overlaps, FinishedBy, Contains, Starts, Equals, StartedBy, During, Finishes, OverlappedBy,
        MetBy, After,
    }

    /// How `a` can lie to `c`, given how it lies to `b` and how `b` lies to `c`.
    pub relation composition(ab: Allen, bc: Allen, ac: Allen) {
        (Before, Before | Meets | Overlaps | FinishedBy | Contains | Starts | Equals | StartedBy, Before),
        (Before, During | Finishes | OverlappedBy | MetBy, Before | Meets | Overlaps | Starts | During),
        (Before, After, _),

        (Meets, Before | Meets | Overlaps | FinishedBy | Contains, Before),
        (Meets, Starts | Equals | StartedBy, Meets),
        (Meets, During | Finishes | OverlappedBy, Overlaps | Starts | During),
        (Meets, MetBy, FinishedBy | Equals | Finishes),
        (Meets, After, Contains | StartedBy | OverlappedBy | MetBy | After),

        (Overlaps, Before | Meets, Before), (Overlaps, Overlaps | FinishedBy, Before | Meets | Overlaps),
        (Overlaps, Contains, Before | Meets | Overlaps | FinishedBy | Contains),
        (Overlaps, Starts | Equals, Overlaps), (Overlaps, StartedBy, Overlaps | FinishedBy | Contains),
        (Overlaps, During | Finishes, Overlaps | Starts | During),
        (Overlaps, OverlappedBy,
            Overlaps | FinishedBy | Contains | Starts | Equals | StartedBy | During | Finishes | OverlappedBy),
        (Overlaps, MetBy, Contains | StartedBy | OverlappedBy),
        (Overlaps, After, Contains | StartedBy | OverlappedBy | MetBy | After),

        (FinishedBy, Before, Before), (FinishedBy, Meets, Meets), (FinishedBy, Overlaps | Starts, Overlaps),
        (FinishedBy, FinishedBy | Equals, FinishedBy), (FinishedBy, Contains | StartedBy, Contains),
        (FinishedBy, During, Overlaps | Starts | During), (FinishedBy, Finishes, FinishedBy | Equals | Finishes),
        (FinishedBy, OverlappedBy | MetBy, Contains | StartedBy | OverlappedBy),
        (FinishedBy, After, Contains | StartedBy | OverlappedBy | MetBy | After),

        (Contains, Before, Before | Meets | Overlaps | FinishedBy | Contains),
        (Contains, Meets | Overlaps | Starts, Overlaps | FinishedBy | Contains),
        (Contains, FinishedBy | Contains | Equals | StartedBy, Contains),
        (Contains, During,
            Overlaps | FinishedBy | Contains | Starts | Equals | StartedBy | During | Finishes | OverlappedBy),
        (Contains, Finishes | OverlappedBy | MetBy, Contains | StartedBy | OverlappedBy),
        (Contains, After, Contains | StartedBy | OverlappedBy | MetBy | After),

        (Starts, Before | Meets, Before), (Starts, Overlaps | FinishedBy, Before | Meets | Overlaps),
        (Starts, Contains, Before | Meets | Overlaps | FinishedBy | Contains), (Starts, Starts | Equals, Starts),
        (Starts, StartedBy, Starts | Equals | StartedBy), (Starts, During | Finishes, During),
        (Starts, OverlappedBy, During | Finishes | OverlappedBy), (Starts, MetBy, MetBy), (Starts, After, After),

        (Equals, Before, Before), (Equals, Meets, Meets), (Equals, Overlaps, Overlaps),
        (Equals, FinishedBy, FinishedBy), (Equals, Contains, Contains), (Equals, Starts, Starts),
        (Equals, Equals, Equals), (Equals, StartedBy, StartedBy), (Equals, During, During),
        (Equals, Finishes, Finishes), (Equals, OverlappedBy, OverlappedBy), (Equals, MetBy, MetBy),
        (Equals, After, After),

        (StartedBy, Before, Before | Meets | Overlaps | FinishedBy | Contains),
        (StartedBy, Meets | Overlaps, Overlaps | FinishedBy | Contains), (StartedBy, FinishedBy | Contains, Contains),
        (StartedBy, Starts, Starts | Equals | StartedBy), (StartedBy, Equals | StartedBy, StartedBy),
        (StartedBy, During, During | Finishes | OverlappedBy), (StartedBy, Finishes | OverlappedBy, OverlappedBy),
        (StartedBy, MetBy, MetBy), (StartedBy, After, After),

        (During, Before | Meets, Before),
        (During, Overlaps | FinishedBy, Before | Meets | Overlaps | Starts | During), (During, Contains, _),
        (During, Starts | Equals | During | Finishes, During),
        (During, StartedBy | OverlappedBy, During | Finishes | OverlappedBy | MetBy | After),
        (During, MetBy | After, After),

        (Finishes, Before, Before), (Finishes, Meets, Meets), (Finishes, Overlaps, Overlaps | Starts | During),
        (Finishes, FinishedBy, FinishedBy | Equals | Finishes),
        (Finishes, Contains, Contains | StartedBy | OverlappedBy | MetBy | After),
        (Finishes, Starts | During, During), (Finishes, Equals | Finishes, Finishes),
        (Finishes, StartedBy | OverlappedBy, OverlappedBy | MetBy | After), (Finishes, MetBy | After, After),

        (OverlappedBy, Before, Before | Meets | Overlaps | FinishedBy | Contains),
        (OverlappedBy, Meets, Overlaps | FinishedBy | Contains),
        (OverlappedBy, Overlaps,
            Overlaps | FinishedBy | Contains | Starts | Equals | StartedBy | During | Finishes | OverlappedBy),
        (OverlappedBy, FinishedBy, Contains | StartedBy | OverlappedBy),
        (OverlappedBy, Contains, Contains | StartedBy | OverlappedBy | MetBy | After),
        (OverlappedBy, Starts | During, During | Finishes | OverlappedBy),
        (OverlappedBy, Equals | Finishes, OverlappedBy),
        (OverlappedBy, StartedBy | OverlappedBy, OverlappedBy | MetBy | After), (OverlappedBy, MetBy | After, After),

        (MetBy, Before, Before | Meets | Overlaps | FinishedBy | Contains),
        (MetBy, Meets, Starts | Equals | StartedBy),
        (MetBy, Overlaps | Starts | During, During | Finishes | OverlappedBy),
        (MetBy, FinishedBy | Equals | Finishes, MetBy),
        (MetBy, Contains | StartedBy | OverlappedBy | MetBy | After, After),

        (After, Before, _),
        (After, Meets | Overlaps | Starts | During, During | Finishes | OverlappedBy | MetBy | After),
        (After, FinishedBy | Contains | Equals | StartedBy | Finishes | OverlappedBy | MetBy | After, After),
    }
}
