//! Options for the linker of the module.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "wasm") {
        // Runs nest, as on the stack of a native worker.
        println!("cargo::rustc-link-arg-cdylib=-zstack-size={}", 16 << 20);
        // Salsa finds its queries through constructors, which the worker then runs just once.
        println!("cargo::rustc-link-arg-cdylib=--export=__wasm_call_ctors");
        println!("cargo::rustc-link-arg-cdylib=--compress-relocations");
        println!("cargo::rustc-link-arg-cdylib=--strip-debug");
    }
}
