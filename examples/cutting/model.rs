//! The strip packing model.

use csp::instances::Strip;
use csp_runtime::prelude::*;

// ANCHOR: model
csp! {
    /// Where each piece is cut, so that as little of the strip is used as can be.
    pub model Layout(strip: &Strip) {
        let (width, height): (Vec<u32>, Vec<u32>) = strip.pieces.iter().copied().unzip();
        let (n, tallest) = (width.len(), height.iter().map(|&h| u64::from(h)).sum::<u64>());
        var x: [u64; n] in 0..=strip.width - w for w in &width;
        var y: [u64; n] in 0..=tallest;

        no_overlap((x[i]..x[i] + width[i], y[i]..y[i] + height[i]) for i in 0..n);

        minimize max(y[i] + height[i] for i in 0..n);
    }
}
// ANCHOR_END: model
