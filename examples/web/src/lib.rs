//! The configurator and the roster of the examples, as a WebAssembly module. `page/worker.js` calls it.
//!
//! Requests and answers are JSON. `examples/web/build.sh` builds it.

#[path = "../../configurator/model.rs"]
mod bicycle;
mod configurator;
mod planner;
#[path = "../../nurse_roster/model.rs"]
mod roster;

use wasm_bindgen::prelude::*;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[wasm_bindgen(start)]
fn start() {
    // Without this, all that a panic says is "unreachable".
    console_error_panic_hook::set_once();
}

fn answer<Q: serde::de::DeserializeOwned, A: serde::Serialize>(
    request: &str,
    work: impl FnOnce(Q) -> Result<A>,
) -> std::result::Result<String, JsError> {
    let answer = work(serde_json::from_str(request)?).map_err(|error| JsError::new(&error.to_string()))?;
    Ok(serde_json::to_string(&answer)?)
}

/// What is still open after these choices, and why the rest is not.
#[wasm_bindgen]
pub fn configure(choices: &str) -> std::result::Result<String, JsError> {
    answer(choices, configurator::configure)
}

/// Plans a ward, and calls `show` with each better roster. Gives the verdict.
#[wasm_bindgen]
pub fn plan(ward: &str, show: &js_sys::Function) -> std::result::Result<String, JsError> {
    let show = |draft: planner::Draft| _ = show.call1(&JsValue::NULL, &serde_json::json!(draft).to_string().into());
    answer(ward, |ward| planner::plan(ward, show))
}
