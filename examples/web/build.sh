#!/usr/bin/env bash
# Builds the module of the page into page/module. With a folder, it also builds checks.rs into that.
set -euo pipefail
checks=${1:+$(cd "$1" && pwd)}
cd "$(dirname "$0")"
target=wasm32-unknown-unknown
built=${CARGO_TARGET_DIR:-target}/$target

if [[ ! -d $(rustc --print target-libdir --target $target) ]]; then
    echo "Rust lacks its library for WebAssembly. Run: rustup target add $target" >&2
    exit 1
fi

bind() { cargo run --quiet --locked -p csp-web-bindgen -- "$@"; }

cargo build --locked --release --target $target
bind "$built/release/csp_web.wasm" page/module
if [[ -n $checks ]]; then
    # A debug build, so that an overflow panics.
    cargo build --locked --target $target --example checks
    bind "$built/debug/examples/checks.wasm" "$checks"
fi
