//! Links the system's OpenBLAS, which Clarabel's semidefinite cones call.

fn main() {
    println!("cargo::rustc-link-lib=openblas");
}
