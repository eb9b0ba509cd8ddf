//! Variables as the kernels of plain search see them: a word, with a bit for each value.

use super::kernel::{Literal, OnWords};
use super::table::kernel::WordTable;
use crate::engine::Lowering;
use crate::store::{Atom, DeclaredBounds, Op, Var, VarId};

/// Whether kernels may be posted on these variables.
pub fn are_words(network: &Lowering, xs: &[Var]) -> bool {
    network.mode.is_plain() && xs.iter().all(|&x| network.fits_word(x))
}

/// The value of `x` for each bit of its word.
pub fn values_by_bit(network: &Lowering, x: Var) -> impl ExactSizeIterator<Item = i64> + use<> {
    let (lo, hi) = network.declared()[x.id().index()];
    (0..(hi - lo) as u32 + 1).map(move |bit| x.outer(lo + i64::from(bit)))
}

/// The bit of one of the values that `x` was declared with.
pub fn bit_of(network: &Lowering, x: Var, value: i64) -> usize {
    (x.inner(value) - network.declared()[x.id().index()].0) as usize
}

/// The value that bit 0 stands for, if there are some `xs` and all are words that agree on it.
pub fn common_base(network: &Lowering, xs: &[Var]) -> Option<i64> {
    let base = network.bounds(*xs.first()?).0;
    (are_words(network, xs) && xs.iter().all(|&x| !x.is_negated() && network.bounds(x).0 == base)).then_some(base)
}

/// `atom` as a mask, if its variable is a word.
pub fn literal(network: &Lowering, Atom { var, op, value }: Atom) -> Option<Literal> {
    let base = network.declared()[var.index()].0;
    let below = |value: i64| {
        u64::MAX.checked_shl(value.saturating_sub(base).clamp(0, 64) as u32).map_or(u64::MAX, |rest| !rest)
    };
    let (less, at_most) = (below(value), below(value.saturating_add(1)));
    let mask = match op {
        Op::Ge => !less,
        Op::Le => at_most,
        Op::Eq => at_most & !less,
        Op::Ne => !at_most | less,
    };
    are_words(network, &[var.into()]).then_some(Literal { var, mask })
}

pub fn literals(network: &Lowering, atoms: &[Atom]) -> Option<Vec<Literal>> {
    atoms.iter().map(|&atom| literal(network, atom)).collect()
}

/// Posts that the last of `vars` is in the mask that the bits of the other two pick.
pub fn post_masks(network: &mut Lowering, vars: [VarId; 3], stride: usize, masks: Vec<u64>) {
    let masks = network.shared(masks);
    network.require(OnWords(WordTable { vars, stride, masks }));
}
