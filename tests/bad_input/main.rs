//! Every function in the header, with each of its arguments wrong in turn.
//!
//! A function is described by one valid call and the kind of each argument. From the kind follow
//! the wrong values to try and the status that each must get. The message must name the parameter,
//! and nothing may change or leak. The same call is then made with its buffers overlapping, and
//! with each of its allocations failing in turn.

#[path = "../support/allocator.rs"]
mod allocator;
#[path = "../support/header.rs"]
mod header;
#[path = "../support/mod.rs"]
mod support;

#[macro_use]
mod call;
mod algebra;
mod codes;
mod datagrams;
mod packets;
mod without_status;

/// Each family checks its functions, and gives their names.
const FAMILIES: [fn() -> call::Names; 12] = [
    packets::codecs,
    packets::receivers,
    datagrams::senders,
    datagrams::receivers,
    algebra::fields,
    algebra::polynomials,
    algebra::matrices_and_shift_registers,
    codes::gabidulin,
    codes::sum_rank,
    codes::guruswami_xing,
    codes::mahdavifar_vardy,
    without_status::all,
];

#[test]
fn every_function_refuses_every_wrong_argument_and_works_in_place() {
    let checked: Vec<_> = FAMILIES.iter().flat_map(|family| family()).collect();
    let declared = header::functions(&header::committed());
    let left_out: Vec<_> =
        declared.iter().filter(|(name, _)| !checked.contains(&&name[..])).collect();
    assert!(left_out.is_empty(), "describe these here too: {left_out:?}");
}
