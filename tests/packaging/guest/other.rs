//! A host's own Rust code.

#[no_mangle]
pub extern "C" fn survives_its_own_panic() -> i32 {
    std::panic::catch_unwind(|| panic!("the host's own")).is_err().into()
}
