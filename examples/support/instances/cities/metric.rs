//! TSPLIB's distance functions, with its rounding.

/// In two dimensions the last coordinate is 0.
pub type Point = [f64; 3];

/// A way to measure the distance between points.
#[derive(Clone, Copy)]
pub struct Metric {
    pub dimensions: usize,
    pub distance: fn(Point, Point) -> f64,
}

impl Metric {
    /// The metric that an `EDGE_WEIGHT_TYPE` names.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_uppercase();
        let distance: fn(Point, Point) -> f64 = match name.as_str() {
            "EUC_2D" | "EUC_3D" => |a, b| square(a, b).sqrt().round(),
            "CEIL_2D" => |a, b| square(a, b).sqrt().ceil(),
            "ATT" => |a, b| (square(a, b) / 10.0).sqrt().ceil(),
            "MAN_2D" | "MAN_3D" => |a, b| apart(a, b).iter().sum::<f64>().round(),
            "MAX_2D" | "MAX_3D" => |a, b| apart(a, b).into_iter().fold(0.0, f64::max).round(),
            "GEO" => geographical,
            "XRAY1" => |a, b| turning(a, b, [1.0; 3]),
            "XRAY2" => |a, b| turning(a, b, [1.25, 1.5, 1.15]),
            _ => return None,
        };
        Some(Self { dimensions: if name.ends_with("3D") || name.starts_with("XRAY") { 3 } else { 2 }, distance })
    }
}

fn apart(a: Point, b: Point) -> Point {
    std::array::from_fn(|axis| (a[axis] - b[axis]).abs())
}

fn square(a: Point, b: Point) -> f64 {
    apart(a, b).iter().map(|side| side * side).sum()
}

/// How long the three motors of a diffractometer take, in hundredths. The first can turn full circle.
fn turning(a: Point, b: Point, speeds: [f64; 3]) -> f64 {
    let mut angles = apart(a, b);
    angles[0] = angles[0].min((angles[0] - 360.0).abs());
    (100.0 * angles.iter().zip(speeds).map(|(angle, speed)| angle / speed).fold(0.0, f64::max)).round()
}

/// Kilometres between a latitude and longitude and another, each written as `degrees.minutes`.
fn geographical(a: Point, b: Point) -> f64 {
    #[expect(clippy::approx_constant, reason = "the published optima depend on TSPLIB's value")]
    const PI: f64 = 3.141592;
    const EARTH_RADIUS: f64 = 6378.388;
    let radians = |angle: f64| PI * (angle.trunc() + 5.0 * angle.fract() / 3.0) / 180.0;
    let ([north_a, east_a], [north_b, east_b]) = ([a[0], a[1]].map(radians), [b[0], b[1]].map(radians));
    let across = (east_a - east_b).cos();
    let cosine = 0.5 * ((1.0 + across) * (north_a - north_b).cos() - (1.0 - across) * (north_a + north_b).cos());
    (EARTH_RADIUS * cosine.clamp(-1.0, 1.0).acos() + 1.0).trunc()
}
