//! Pictures in SVG: a Gantt chart, a map of routes, and a sheet with the pieces cut from it.

use std::fmt::{Display, Write};
use std::ops::Range;

/// The width of a picture, and the room around what it shows.
const WIDTH: f64 = 1000.0;
const MARGIN: f64 = 20.0;
/// About the width of a character.
const LETTER: f64 = 7.0;

/// A picture that is being drawn.
struct Canvas(String);

/// `text` as text, whatever it holds.
fn escaped(text: impl Display) -> String {
    let printable: String = text.to_string().chars().filter(|c| !c.is_control()).collect();
    printable.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// The colour of the `n`th of several things. Neighbours lie a golden angle apart on the colour wheel.
fn colour(n: usize, lightness: f64) -> String {
    let (hue, lightness) = ((210.0 + 137.508 * n as f64) % 360.0, lightness + [0.0, -0.07, 0.05][n % 3]);
    let channel = |shift: f64| {
        let k = (shift + hue / 30.0) % 12.0;
        (255.0 * (lightness - 0.65 * lightness.min(1.0 - lightness) * (k - 3.0).min(9.0 - k).clamp(-1.0, 1.0))) as u8
    };
    format!("#{:02x}{:02x}{:02x}", channel(0.0), channel(8.0), channel(4.0))
}

impl Canvas {
    fn new(title: &str, width: f64, height: f64) -> Self {
        let (width, height) = (width.max(2.0 * MARGIN + 1.3 * LETTER * title.len() as f64).ceil(), height.ceil());
        let mut this = Self(String::new());
        this.add(format_args!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12">"#
        ));
        this.add(format_args!(r#"<rect width="{width}" height="{height}" fill="white"/>"#));
        this.add(format_args!(r#"<text x="{MARGIN}" y="26" font-size="16">{}</text>"#, escaped(title)));
        this
    }

    fn add(&mut self, element: impl Display) {
        writeln!(self.0, "{element}").expect("a string takes any text");
    }

    fn text(&mut self, [x, y]: [f64; 2], anchor: &str, text: impl Display) {
        self.add(format_args!(
            r#"<text x="{x:.1}" y="{:.1}" text-anchor="{anchor}">{}</text>"#,
            y + 4.0,
            escaped(text)
        ));
    }

    /// A box with a label, which is written inside if it fits and always shown under the pointer.
    fn tile(&mut self, [x, y]: [f64; 2], [width, height]: [f64; 2], fill: &str, (label, note): (&str, &str)) {
        let stroke = (width.min(height) / 8.0).min(0.7);
        self.add(format_args!(
            r##"<rect x="{x:.2}" y="{y:.2}" width="{width:.2}" height="{height:.2}" fill="{fill}" stroke="#333" stroke-width="{stroke:.2}"><title>{}</title></rect>"##,
            escaped(note)
        ));
        if !label.is_empty() && width > LETTER * label.chars().count() as f64 + 3.0 && height > 12.0 {
            self.text([x + width / 2.0, y + height / 2.0], "middle", label);
        }
    }

    fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}

/// Rows of bars over a time axis. A bar has a mark, which also decides its colour.
pub fn gantt(title: &str, rows: &[(String, Vec<crate::gantt::Bar>)]) -> String {
    let end = rows.iter().flat_map(|row| &row.1).map(|bar| bar.1.end).max().unwrap_or(0).max(1);
    let left = MARGIN + LETTER * rows.iter().map(|row| row.0.chars().count()).max().unwrap_or(0) as f64 + 8.0;
    let (scale, pitch) = ((WIDTH - left - MARGIN).max(200.0) / end as f64, if rows.len() > 25 { 16.0 } else { 26.0 });
    let (top, bottom) = (2.0 * MARGIN, 2.0 * MARGIN + pitch * rows.len() as f64);
    let mut canvas = Canvas::new(title, left + scale * end as f64 + MARGIN, bottom + 1.8 * MARGIN);
    let mut steps = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u64.pow(power)));
    let step = steps.find(|&step| end / step <= 12).unwrap_or(end);
    for time in (0..=end / step).map(|tick| tick * step) {
        let x = left + scale * time as f64;
        canvas.add(format_args!(r##"<path d="M{x:.1} {top}V{}" stroke="#ddd"/>"##, bottom + 4.0));
        canvas.text([x, bottom + 14.0], "middle", time);
    }
    for (at, (label, bars)) in rows.iter().enumerate() {
        let y = top + pitch * at as f64;
        canvas.text([left - 8.0, y + pitch / 2.0], "end", label);
        for (mark, Range { start, end }) in bars {
            let text = if mark.is_alphanumeric() { mark.to_string() } else { String::new() };
            let (corner, size) = ([left + scale * *start as f64, y + 2.0], [scale * (end - start) as f64, pitch - 4.0]);
            canvas.tile(corner, size, &colour(*mark as usize, 0.75), (&text, format!("{text} {start}..{end}").trim()));
        }
    }
    canvas.finish()
}

/// Closed routes through `points`, each from its depot. With several, the legs to and from that are faint.
pub fn map(title: &str, points: &[[f64; 2]], routes: &[Vec<usize>]) -> String {
    let extent = |axis: usize| {
        points.iter().fold((f64::MAX, f64::MIN), |(lo, hi), point| (lo.min(point[axis]), hi.max(point[axis])))
    };
    let ((west, east), (south, north)) = (extent(0), extent(1));
    let scale = (0.8 * WIDTH - 2.0 * MARGIN) / (east - west).max(north - south).max(1e-9);
    let place =
        |stop: usize| [MARGIN + scale * (points[stop][0] - west), 2.5 * MARGIN + scale * (north - points[stop][1])];
    let mut canvas = Canvas::new(title, 2.0 * MARGIN + scale * (east - west), 3.5 * MARGIN + scale * (north - south));
    let radius = (40.0 / (points.len() as f64).sqrt()).clamp(1.8, 5.0);
    let line = |stops: &[usize]| {
        stops.iter().map(|&stop| place(stop)).map(|[x, y]| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
    };
    for (at, route) in routes.iter().enumerate().filter(|route| route.1.len() > 1) {
        let (ink, ends) = (colour(at, 0.42), line(&[route[route.len() - 1], route[0], route[1]]));
        let faint = if routes.len() > 1 { r#"stroke-width="1" stroke-opacity="0.3""# } else { r#"stroke-width="2""# };
        canvas.add(format_args!(r#"<g fill="{ink}"><polyline points="{ends}" fill="none" stroke="{ink}" {faint}/>"#));
        canvas.add(format_args!(
            r#"<polyline points="{}" fill="none" stroke="{ink}" stroke-width="2" stroke-linejoin="round"/>"#,
            line(&route[1..])
        ));
        for [x, y] in route[1..].iter().map(|&stop| place(stop)) {
            canvas.add(format_args!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}"/>"#));
        }
        canvas.add("</g>");
    }
    if let Some([x, y]) = routes.iter().flatten().next().map(|&depot| place(depot)) {
        canvas.tile([x - 6.0, y - 6.0], [12.0; 2], "#222", ("", "start"));
    }
    canvas.finish()
}

/// A sheet of this size, and pieces that are each a lower left corner and a size. What is left over is grey.
pub fn sheet(title: &str, size: [u64; 2], pieces: &[[[u64; 2]; 2]]) -> String {
    let [width, height] = size.map(|length| length.max(1) as f64);
    let scale = (0.8 * WIDTH / width).min(0.9 * WIDTH / height);
    let mut canvas = Canvas::new(title, 2.0 * MARGIN + scale * width, 3.0 * MARGIN + scale * height);
    canvas.tile([MARGIN, 2.0 * MARGIN], [scale * width, scale * height], "#777", ("", "waste"));
    for (at, &[[x, y], [across, up]]) in pieces.iter().enumerate() {
        let corner = [MARGIN + scale * x as f64, 2.0 * MARGIN + scale * (height - (y + up) as f64)];
        let (label, note) = ((at + 1).to_string(), format!("piece {}: {across} by {up} at ({x}, {y})", at + 1));
        canvas.tile(corner, [scale * across as f64, scale * up as f64], &colour(at, 0.78), (&label, &note));
    }
    canvas.finish()
}
