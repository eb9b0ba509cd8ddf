use csp_runtime::Finite;

#[derive(Clone, Copy, Debug, Finite)]
struct Point {
    x: u8,
}

#[derive(Clone, Copy, Debug, Finite)]
enum Disk {
    Absent,
    Solid(u32),
}

#[derive(Clone, Copy, Debug, Finite)]
enum Sized<const N: usize> {
    Only,
}

#[derive(Clone, Copy, Debug, Finite)]
#[finite(csp)]
enum Renamed {
    Only,
}

fn main() {}
