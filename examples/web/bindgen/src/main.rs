//! `wasm-bindgen --target web`, which must be of the same version as the crate. The lock file sees to that.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [module, folder] = &std::env::args_os().skip(1).collect::<Vec<_>>()[..] else {
        return Err("it takes a module, and a folder to write to".into());
    };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.input_path(module).web(true)?.omit_default_module_path(false).typescript(false).remove_name_section(true);
    Ok(bindgen.generate(folder)?)
}
