//! Tells the kernels when they are not optimised. Inlining a pack's arithmetic would then give every
//! temporary its own place, in a frame larger than a thread's whole stack.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(unoptimised)");
    if std::env::var("OPT_LEVEL").is_ok_and(|level| level == "0") {
        println!("cargo::rustc-cfg=unoptimised");
    }
}
