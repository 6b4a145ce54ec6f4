//! How the module is linked.

fn main() {
    match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        // Clarabel keeps to the module's own BLAS, whatever else the process has loaded.
        Ok("linux") => println!("cargo::rustc-cdylib-link-arg=-Wl,-Bsymbolic"),
        // Python's own symbols are found when the module is loaded.
        Ok("macos") => println!("cargo::rustc-cdylib-link-arg=-Wl,-undefined,dynamic_lookup"),
        _ => {}
    }
}
