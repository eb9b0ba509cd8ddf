//! From an order of the boxes to their places. Axis 0 is the one along which the packing grows.

/// A box as it is placed: for each axis its length, and where it may start.
#[derive(Clone, Copy)]
pub struct Form {
    pub lengths: [i64; 3],
    pub windows: [(i64, i64); 3],
}

impl Form {
    fn admits(&self, corner: [i64; 3]) -> bool {
        (0..3).all(|axis| (self.windows[axis].0..=self.windows[axis].1).contains(&corner[axis]))
    }
}

/// A box's form and its corner.
pub type Place = (usize, [i64; 3]);

/// Rectangles that may lie anywhere across a strip. The lowest gap in the skyline takes the one that fits it best, and of
/// those the first in the order (Leung, Zhang and Sim, 2011). None starts beyond its window while another can be
/// placed. Gives the work.
pub fn by_skyline(
    forms: &[Vec<Form>],
    order: &[usize],
    (left, right): (i64, i64),
    places: &mut [Option<Place>],
) -> usize {
    let floor = order.iter().flat_map(|&item| &forms[item]).map(|form| form.windows[0].0).max().unwrap_or(0);
    // Each a start and a height, between two walls.
    let mut skyline = vec![(left, i64::MAX), (left, floor), (right, i64::MAX)];
    let mut waiting: Vec<(i64, i64, i64, u32, u32)> = Vec::with_capacity(2 * order.len());
    for &item in order {
        waiting.extend(
            (0..)
                .zip(&forms[item])
                .map(|(at, form)| (form.lengths[1], form.lengths[0], form.windows[0].1, item as u32, at)),
        );
    }
    let mut work = 0;
    while !waiting.is_empty() {
        let at = (1..skyline.len() - 1).min_by_key(|&at| skyline[at].1).unwrap_or(1);
        let ((start, level), sides) = (skyline[at], [skyline[at - 1].1, skyline[at + 1].1]);
        let (gap, is_left, mut best) = (skyline[at + 1].0 - start, sides[0] >= sides[1], (0, 0));
        for (position, &(width, height, last, ..)) in
            waiting.iter().enumerate().filter(|it| it.1.0 <= gap && level <= it.1.2)
        {
            let meets = sides.map(|side| u32::from(level + height == side || side == i64::MAX && level == last));
            let fit = if width == gap { 3 + meets[0] + meets[1] } else { 1 + meets[usize::from(!is_left)] };
            best = if fit > best.0 { (fit, position) } else { best };
        }
        work += 12 + waiting.len() / 2 + skyline.len() / 2;
        if best.0 > 0 {
            let (width, height, _, item, form) = waiting[best.1];
            let across = if is_left { start } else { start + gap - width };
            places[item as usize] = Some((form as usize, [level, across, 0]));
            waiting.retain(|other| other.3 != item);
            if width == gap {
                skyline[at].1 += height;
            } else if is_left {
                skyline.splice(at..=at, [(start, level + height), (start + width, level)]);
            } else {
                skyline.insert(at + 1, (across, level + height));
            }
        } else if skyline.len() == 3 {
            break;
        } else {
            skyline[at].1 = sides[0].min(sides[1]);
        }
        skyline.dedup_by_key(|stretch| stretch.1);
    }
    work
}

/// Any boxes. Each in turn takes the lowest corner that it fits into, among those that the others leave. Gives the work.
pub fn by_corners(forms: &[Vec<Form>], order: &[usize], places: &mut [Option<Place>]) -> usize {
    let origin = [0, 1, 2]
        .map(|axis| order.iter().flat_map(|&item| &forms[item]).map(|form| form.windows[axis].0).min().unwrap_or(0));
    let (mut corners, mut placed, mut work) = (vec![origin], Vec::<[[i64; 3]; 2]>::new(), 0);
    for &item in order {
        let mut tries =
            corners.iter().flat_map(|corner| forms[item].iter().enumerate().map(move |(at, form)| (at, form, corner)));
        let found = tries.find_map(|(at, form, corner)| {
            let start = [0, 1, 2].map(|axis| corner[axis].max(form.windows[axis].0));
            let end = [0, 1, 2].map(|axis| start[axis] + form.lengths[axis]);
            let meets = |[from, to]: &[[i64; 3]; 2]| {
                work += 1;
                (0..3).all(|axis| start[axis] < to[axis] && from[axis] < end[axis])
            };
            (form.admits(start) && !placed.iter().rev().any(meets)).then_some((at, start, end))
        });
        let Some((form, start, end)) = found else { continue };
        places[item] = Some((form, start));
        placed.push([start, end]);
        corners.retain(|corner| !(0..3).all(|axis| (start[axis]..end[axis]).contains(&corner[axis])));
        // A new corner lies beside the box, and slides back along each other axis until it meets something.
        for (beside, back) in (0..3).flat_map(|beside| (0..3).map(move |back| (beside, back))) {
            let mut corner = start;
            corner[beside] = end[beside];
            let is_behind = |[from, to]: &&[[i64; 3]; 2]| {
                to[back] <= corner[back]
                    && (0..3).all(|axis| axis == back || (from[axis]..to[axis]).contains(&corner[axis]))
            };
            corner[back] = placed.iter().filter(is_behind).map(|other| other[1][back]).max().unwrap_or(origin[back]);
            if let Err(at) = corners.binary_search(&corner) {
                corners.insert(at, corner);
            }
        }
        work += 5 * placed.len() + 2 * corners.len();
    }
    work
}
