#!/usr/bin/env bash
# Times a user's builds, in a crate outside the checkout: a clean release build of the README's
# program, and rebuilds after an edit to a model of fifty statements.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset CARGO_TARGET_DIR
mkdir "$work/src" && cd "$work"
cat > Cargo.toml <<TOML
[package]
name = "user"
edition = "2024"

[dependencies]
csp-runtime = { path = "$root/csp-runtime" }

[workspace]
TOML
awk '/^```rust/ { on = 1; next } on && /^```/ { exit } on' "$root/README.md" > src/main.rs
cargo fetch -q

# row NAME TARGET [cargo build options]
row() {
    local TIMEFORMAT='%R %U %S' times
    times=$({ time cargo build -q --offline "${@:3}" 2>&3; } 3>&2 2>&1)
    awk -v name="$1" -v target="$2" '{ printf "| %s | %.1f s | %.1f s | %d s |\n", name, $1, $2 + $3, target }' <<< "$times"
}

# Adds a statement near the top, which moves every later one.
edit() {
    awk -v bound="$1" '/for d in 0..days \{/ && !done { print "budget + reserve >= " bound ";"; done = 1 } 1' \
        "$root/benches/build_time/roster.rs" > src/main.rs
}

echo '| Build | Elapsed | CPU | Target |'
echo '|---|--:|--:|--:|'
row 'Clean release build of a small model' 20 --release
edit 1
row 'Release rebuild after editing 50 statements' 5 --release
cp "$root/benches/build_time/roster.rs" src/main.rs
cargo build -q --offline
edit 2
row 'Debug rebuild after editing 50 statements' 2
