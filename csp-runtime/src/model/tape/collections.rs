//! Writes lists, sets, tables and arrays to the tape, the large ones only once.

use super::echo::{Instead, Repeated};
use super::fingerprint::digest;
use super::grid::admit_extents;
use super::image::{Shown, place_of};
use super::rows::{Order, RowWriter};
use super::shared::{ESCAPE, Encoded, Encoding};
use super::unordered::digest_in_any_order;
use super::{Fault, Fits, Image, Mark, Members, Recorder, Rows, Runs, StoredRows};

impl Recorder {
    /// Writes a list of numbers, and gives its length. `commutes` if their order cannot change the solutions.
    pub fn numbers(&mut self, numbers: &Runs, commutes: bool) -> Result<usize, Fault> {
        let mark = self.mark();
        numbers.write_list(&mut self.tape.payload, &mut self.spelled)?;
        self.name_datum(mark, None, order_free(numbers).filter(|_| commutes));
        Ok(numbers.len())
    }

    /// Writes a set.
    pub fn runs(&mut self, runs: &Runs) {
        let mark = self.mark();
        self.tape.payload.unsigned(runs.count as u128);
        self.tape.payload.0.extend_from_slice(&runs.ends.0);
        self.share(mark, Encoding::Set, order_free(runs));
    }

    /// Writes the set of a leaf that stands where `Expected` is.
    pub fn members<Expected, T: Members<Kind: Fits<Expected>> + ?Sized>(&mut self, leaf: &T) -> Result<(), Fault> {
        if !self.recall(place_of(leaf), Encoding::Set, &|image| leaf.show(image)) {
            let mut runs = Runs::new();
            leaf.add_to(&mut runs)?;
            self.runs(&runs);
        }
        Ok(())
    }

    /// Writes a list of lists of numbers.
    pub fn rows(&mut self, rows: &[Runs]) -> Result<(), Fault> {
        self.write_rows(&|writer| rows.iter().try_for_each(|row| writer.push(row)))
    }

    /// Writes the rows of a leaf.
    pub fn rows_of<T: Rows + ?Sized>(&mut self, leaf: &T) -> Result<(), Fault> {
        if self.recall(place_of(leaf), Encoding::Rows, &|image| leaf.show_rows(image)) {
            return Ok(());
        }
        self.write_rows(&|writer| leaf.add_rows(writer))
    }

    fn write_rows(&mut self, add: &dyn Fn(&mut RowWriter) -> Result<(), Fault>) -> Result<(), Fault> {
        let (mark, mut writer) = (self.mark(), RowWriter::default());
        add(&mut writer)?;
        self.tape.payload.unsigned(writer.count as u128);
        self.tape.payload.0.extend_from_slice(&writer.bytes.0);
        let rows = StoredRows(Encoded::Inline(self.tape.payload.0[mark.bytes..].into()));
        let order_free = match writer.order {
            Order::Given => None,
            // Rows of several lengths are no table, but may be an automaton, whose first rows are special.
            Order::Table => {
                let mut lengths = rows.iter().map(|row| row.len());
                let first = lengths.next();
                lengths.all(|len| Some(len) == first).then(|| digest_in_any_order(rows.iter()))
            }
            Order::Automaton => {
                let accepting = rows.iter().skip(1).take(1).flatten().map(|state| [state]);
                let (start, transitions) = (rows.iter().take(1), rows.iter().skip(2));
                let parts =
                    [digest_in_any_order(start), digest_in_any_order(accepting), digest_in_any_order(transitions)];
                Some(digest(parts.map(i128::from)))
            }
        };
        self.share(mark, Encoding::Rows, order_free);
        Ok(())
    }

    /// Begins an array with `depth` dimensions. Gives `false` if that is all, as `array` has been written before.
    pub fn begin_grid(&mut self, depth: usize, array: Option<&dyn Shown>) -> bool {
        let encoding = Encoding::Grid { depth };
        let is_new = !array.is_some_and(|array| self.recall(array.place(), encoding, &|image| array.show(image)));
        self.grid = is_new.then(|| (self.mark(), vec![0; depth]));
        is_new
    }

    /// Gives back the length of a list at `level` of that array, unless the array is then past the limit.
    pub fn extent(&mut self, level: usize, len: usize) -> Result<usize, Fault> {
        if let Some((_, extents)) = self.grid.as_mut().filter(|grid| grid.1[level] < len) {
            extents[level] = len;
            admit_extents(extents)?;
        }
        Ok(len)
    }

    /// Ends that array.
    pub fn end_grid(&mut self) {
        match self.grid.take() {
            Some((mark, extents)) if mark.edits == self.mark().edits => {
                self.share(mark, Encoding::Grid { depth: extents.len() }, None);
            }
            // Edits inside it tie it to its place.
            _ => self.pool.give_up(),
        }
    }

    /// Names the datum that a collection came to before, if it still holds the same.
    fn recall(&mut self, place: (usize, &'static str), encoding: Encoding, show: &dyn Fn(&mut Image) -> bool) -> bool {
        let datum = self.pool.recall((place.0, place.1, encoding), show);
        self.name_datum(self.mark(), datum, None);
        datum.is_some()
    }

    /// Moves what was written since `mark` to the shared data, if it is large.
    fn share(&mut self, mark: Mark, encoding: Encoding, order_free: Option<u64>) {
        let datum = self.pool.intern(encoding, &self.tape.payload.0[mark.bytes..]);
        self.name_datum(mark, datum, order_free);
    }

    /// Puts the name of `datum`, if any, in place of what was written since `mark`, and tells the fingerprints.
    fn name_datum(&mut self, mark: Mark, datum: Option<usize>, order_free: Option<u64>) {
        if let Some(datum) = datum {
            self.tape.payload.0.truncate(mark.bytes);
            self.tape.payload.0.extend(ESCAPE);
            self.tape.payload.unsigned(datum as u128);
        }
        self.unordered.is_met |= order_free.is_some();
        match (datum, order_free) {
            (_, Some(number)) => self.edit_since(mark, Instead::Canonical(datum, number)),
            (Some(datum), None) => self.edit_since(mark, Instead::Echo(Repeated::Datum(datum))),
            (None, None) => {}
        }
    }
}

fn order_free(runs: &Runs) -> Option<u64> {
    runs.is_unordered.then(|| digest_in_any_order(runs.iter().map(|run| [run.lo, run.hi])))
}
