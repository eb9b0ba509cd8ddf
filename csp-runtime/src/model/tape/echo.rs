//! Where the bytes that the fingerprint hashes differ from those that the payload stores.
//!
//! The fingerprint is of a payload that spells out every repetition, while the tape holds a repeated thing once.

use std::ops::Range;

/// A position in the payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    pub(super) bytes: usize,
    pub(super) edits: usize,
}

/// A muted part of the payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Piece(pub(super) usize);

/// Something that is hashed wherever it is named.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Repeated {
    Piece(Piece),
    /// The shared datum with this number.
    Datum(usize),
}

/// What the fingerprint takes in place of some bytes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Instead {
    Nothing,
    Echo(Repeated),
    /// The bytes, or the datum that they name. The order-free fingerprint takes the number.
    Canonical(Option<usize>, u64),
    /// An iteration of a loop over a hash collection.
    Item(Piece),
    /// Nothing. The order-free fingerprint takes the items before it, as a multiset.
    EndOfItems,
}

#[derive(Clone, Debug)]
pub(super) struct Edit {
    pub bytes: Range<usize>,
    pub instead: Instead,
}

/// The edits of a payload.
#[derive(Clone, Debug, Default)]
pub(super) struct Echoes {
    /// Those outside every piece, in order.
    pub outer: Vec<Edit>,
    /// Those inside pieces.
    inner: Vec<Edit>,
    /// The bytes of each piece, and its part of `inner`.
    pieces: Vec<(Range<usize>, Range<usize>)>,
}

impl Echoes {
    pub(super) fn mark(&self, at: usize) -> Mark {
        Mark { bytes: at, edits: self.outer.len() }
    }

    pub(super) fn mute(&mut self, mark: Mark, at: usize) -> Piece {
        let first = self.inner.len();
        self.inner.extend(self.outer.drain(mark.edits..));
        self.pieces.push((mark.bytes..at, first..self.inner.len()));
        self.edit(mark.bytes..at, Instead::Nothing);
        Piece(self.pieces.len() - 1)
    }

    /// Edits bytes that come after all earlier edits.
    pub(super) fn edit(&mut self, bytes: Range<usize>, instead: Instead) {
        self.outer.push(Edit { bytes, instead });
    }

    /// The bytes of a piece, and the edits among them.
    pub(super) fn piece(&self, piece: Piece) -> (Range<usize>, &[Edit]) {
        let (bytes, edits) = self.pieces[piece.0].clone();
        (bytes, &self.inner[edits])
    }
}
