//! On Android, iOS and wasm a thread's stack limit cannot be found. This program makes Linux alike.

#![cfg(all(target_os = "linux", target_env = "gnu", feature = "std"))]

/// Takes the place of the C library's, which is how the limit is found.
#[unsafe(no_mangle)]
extern "C" fn pthread_getattr_np() -> std::ffi::c_int {
    const NOT_IMPLEMENTED: std::ffi::c_int = 38;
    NOT_IMPLEMENTED
}

raml_runtime::raml! {
    fun sum (n : nat) = case n { 0 => 0 | m + 1 => tick 1; 1 + sum m }
    fun second n = sum 1 + sum n
}

#[test]
fn a_second_recursion_is_guarded_too() {
    let run = || {
        assert_eq!(stacker::remaining_stack(), None);
        assert_eq!(second(1_000_000), 1_000_001);
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(run).unwrap().join().unwrap();
}
