//! The entry point of the WebAssembly module. Natively there is no page, and so nothing to do.

fn main() {
    #[cfg(target_arch = "wasm32")]
    switchback_app::start();
}
