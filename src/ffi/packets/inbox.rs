//! Receiving datagrams of many generations and senders at once.

use libc::size_t;

use super::codec::skr_codec;
use super::receiver::short_payload;
use crate::ffi::boundary::pointers::{
    Output, Slot, construct, exact_input, free, handle, handle_mut,
};
use crate::ffi::boundary::{guard, limits, skr_status};
use crate::packet::{Coefficients, Inbox};

/// Takes the packets of any generations and senders, in any order and with any copies, and gives each
/// datagram once. One thread at a time may use it.
///
/// The upper 32 bits of a generation's number name its sender, which draws them at random whenever it starts.
/// The lower 32 count up by one, and may wrap round. An inbox remembers 256 senders, and the last 1024
/// generations of each. It drops older packets.
pub struct skr_inbox(Inbox);

/// Makes an inbox that works on so many generations at a time. When it needs room for another, it gives
/// up the oldest of the sender that has most. Free it with skr_inbox_free.
///
/// SKR_ERR_ARGUMENT for 0 generations, or as for skr_sender_new. SKR_ERR_LIMIT for more than 256.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_inbox_new(
    codec: *const skr_codec,
    generations: size_t,
    out: *mut *mut skr_inbox,
) -> skr_status {
    construct(out, || {
        let codec = &handle(codec, "codec")?.0;
        limits::from_one_to(generations, Inbox::MOST_GENERATIONS, "generations")?;
        Ok(skr_inbox(Inbox::new(codec.clone(), generations)?))
    })
}

/// Frees an inbox.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_inbox_free(inbox: *mut skr_inbox) {
    free(inbox);
}

/// Adds a packet of that generation, as skr_receiver_add does for datagrams. `count` is as for
/// skr_receiver_set_datagram_count, or any number above k if the packet does not tell. A late packet or a copy is
/// SKR_OK too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_inbox_add(
    inbox: *mut skr_inbox,
    generation: u64,
    count: size_t,
    coefficients: *const u8,
    coefficients_len: size_t,
    payload: *const u8,
    payload_len: size_t,
) -> skr_status {
    guard(|| {
        let inbox = &mut handle_mut(inbox, "inbox")?.0;
        let size = inbox.codec().coefficients_size();
        let coefficients = exact_input((coefficients, coefficients_len), size, "coefficients")?;
        let payload = short_payload(inbox.codec(), (payload, payload_len))?;
        inbox.add(generation, count, Coefficients::AsSent(coefficients), payload)
    })
}

/// The same for source payload number `index`. SKR_ERR_ARGUMENT unless that is below n.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_inbox_add_source(
    inbox: *mut skr_inbox,
    generation: u64,
    count: size_t,
    index: size_t,
    payload: *const u8,
    payload_len: size_t,
) -> skr_status {
    guard(|| {
        let inbox = &mut handle_mut(inbox, "inbox")?.0;
        let payload = short_payload(inbox.codec(), (payload, payload_len))?;
        inbox.add(generation, count, Coefficients::Source(index), payload)
    })
}

/// Writes a confirmed datagram that it has not given before, and sets `*datagram_len`. `*generation` and
/// `*index`, which may be NULL, say which it is. After each packet, call it until it fails.
///
/// SKR_NEED_MORE if there is none for now. SKR_ERR_BUFFER if the datagram does not fit, and then it stays next.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_inbox_next_datagram(
    inbox: *mut skr_inbox,
    datagram: *mut u8,
    datagram_capacity: size_t,
    datagram_len: *mut size_t,
    generation: *mut u64,
    index: *mut size_t,
) -> skr_status {
    guard(|| {
        let inbox = &mut handle_mut(inbox, "inbox")?.0;
        let output = Output::new(datagram, datagram_capacity, "datagram")?;
        let datagram_len = Slot::required(datagram_len, "datagram_len")?;
        let (number, place, bytes) = inbox.peek()?;
        output.write(bytes)?;
        datagram_len.set(bytes.len());
        Slot::optional(generation).set(number);
        Slot::optional(index).set(place);
        inbox.mark_delivered(place);
        Ok(())
    })
}

/// Says what became of the datagrams so far. Of those that it gave, `*clean` came as they were sent,
/// `*mended` came damaged, and `*repaired` came only in other packets. `*lost` are those that it knows of and
/// has not given, with one for each generation that gave none between two that did. If that keeps rising, send
/// more parity. Any pointer may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_inbox_counts(
    inbox: *const skr_inbox,
    clean: *mut u64,
    mended: *mut u64,
    repaired: *mut u64,
    lost: *mut u64,
) -> skr_status {
    guard(|| {
        let counts = handle(inbox, "inbox")?.0.counts();
        Slot::optional(clean).set(counts.clean);
        Slot::optional(mended).set(counts.mended);
        Slot::optional(repaired).set(counts.repaired);
        Slot::optional(lost).set(counts.lost);
        Ok(())
    })
}
