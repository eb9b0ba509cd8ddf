//! Memory, as the benchmarks report it.

/// The process's peak resident memory, where the system tells; else 0.
pub fn peak_kilobytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status
        .split_whitespace()
        .skip_while(|&word| word != "VmHWM:")
        .nth(1)
        .and_then(|word| word.parse().ok())
        .unwrap_or(0)
}
