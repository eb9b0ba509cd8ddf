//! Every form of parameter and of `var`.

use std::collections::BTreeSet;

type Slot = u16;

csp_runtime::csp! {
    pub enum Colour { Red, Green, Blue }

    pub model Domains<const N: usize, T>(sizes: [u8; N], (low, high): (i64, i64), set: &BTreeSet<T>, more: impl Fn(i64) -> i64)
    where
        T: Copy + Into<i64>,
    {
        use Colour::*;
        const MOST: u8 = 253;
        fn twice(k: usize) -> usize { 2 * k }
        let listed: Vec<i64> = set.iter().map(|&v| v.into()).collect();

        /// Two of one domain.
        var x, y: i64 in low - 1..=more(high);
        var a, b: [Slot; N - 1] in sizes;
        var top: u8 in MOST..;
        var byte: i8;
        var odd, even in [1, twice(N), high + 3];
        var picked in listed;
        var made in (k * high for k in 0..N if k != 1);
        var on: bool;
        var c, d: Colour in [Red, Blue];
        #[cfg(any())]
        var gone in 0..9;
        var grid: [[u8; N - 2]; 2] in if N > 2 { 1..3 } else { 0..1 };

        /// A label.
        x + high == y + low;
        a < b && a[0] == odd + 1;
        byte + top == 127 + sum(grid) && even + picked > made + x;
        on == (c < d) && made != y;
        minimize x * high + made - top + on;
    }

    pub model Definitions(n: usize, w: &[u32]) {
        var q: [u32; n] in 0..3;
        var c: Colour;
        var total: i64 = sum(q[i] * w[i] for i in 0..n) - n;
        var share = w[q[0]] / q[1];
        var far: u8 = (q[0] + n).abs_diff(w[q[2]]).pow(2);
        var less = [q[0] + n, q[1]] < [w[q[2]], n];
        var load: [u32; n - 1] = max(q[k] + w[k], q[k + 1]) for k in 0..n - 1;
        var both: [i32; 2] = [q[0] - n, (q[1] * n).clamp(1, w[2])];
        var paint: Colour = match (c, q[0] + n) { (Colour::Red, v) if v > w[2] => Colour::Blue, (_, 3) => Colour::Red, _ => c };
        var objective in 0..2;
        total + objective != far;
        maximize total - share + load[0];
    }

    pub model Bare {
        var x in 0..3;
        var r#type in 0..3;
        x != r#type;
    }
}
