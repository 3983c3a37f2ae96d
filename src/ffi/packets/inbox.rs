//! Receiving datagrams of many generations and senders at once.

use libc::size_t;

use super::codec::skr_codec;
use super::receiver::short_payload;
use crate::ffi::boundary::pointers::{
    Output, Slot, construct, exact_input, free, handle, handle_mut,
};
use crate::ffi::boundary::{guard, limits, skr_status};
use crate::packet::{Coefficients, Inbox, Packet};

/// Takes the packets of any generations and senders, in any order and with any copies, and gives each
/// datagram once. One thread at a time may use it.
///
/// Its generations are numbered by skr_sender_start_next. It remembers the 256 senders whose datagrams it gave
/// last, and the last 1024 generations of each. Of those, every clean uncoded datagram comes out, and none comes
/// twice. Older packets of those senders are dropped and counted. A sender that it has forgotten is a new one,
/// so a late copy or a late parity packet of that sender can give a datagram again.
pub struct skr_inbox(Inbox);

/// Makes an inbox that keeps the packets of so many incomplete generations at a time, to repair them. When it
/// needs room for another, it gives up one of the sender that has most. Free it with skr_inbox_free.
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
///
/// SKR_ERR_ARGUMENT if the upper 32 bits of `generation` are 0. SKR_ERR_LIMIT while 256 datagrams are waiting
/// to be taken, or k times the inbox's generations if that is more: take them, and add the packet again.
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
        let size = inbox.codec.coefficients_size();
        let coefficients = exact_input((coefficients, coefficients_len), size, "coefficients")?;
        let payload = short_payload(&inbox.codec, (payload, payload_len))?;
        let coefficients = Coefficients::AsSent(coefficients);
        inbox.add(Packet { number: generation, count, coefficients, payload })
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
        let payload = short_payload(&inbox.codec, (payload, payload_len))?;
        let coefficients = Coefficients::Source(index);
        inbox.add(Packet { number: generation, count, coefficients, payload })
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
        let (address, bytes) = inbox.peek()?;
        output.write(bytes)?;
        datagram_len.set(bytes.len());
        Slot::optional(generation).set(address.generation);
        Slot::optional(index).set(address.index);
        inbox.mark_delivered();
        Ok(())
    })
}

/// Says what became of the datagrams so far. Of those that it gave, `*clean` came as they were sent,
/// `*mended` came damaged, and `*repaired` came only in other packets. `*lost` is an estimate of those that were
/// sent and have not come: a generation whose count never came is taken to be of its sender's usual size. A
/// repair lowers it again, and an outage shows once a datagram has come after it. If it keeps rising, send more
/// parity. Any pointer may be NULL.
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

/// Says how many packets it has dropped unused. `*too_late` were 1024 generations or more behind their sender's
/// newest. `*no_room` waited in vain for their generation to be one of those that the inbox keeps. Frames of noise
/// are among these; if it keeps rising without any, make an inbox for more generations. Either pointer may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_inbox_dropped_packets(
    inbox: *const skr_inbox,
    too_late: *mut u64,
    no_room: *mut u64,
) -> skr_status {
    guard(|| {
        let counts = handle(inbox, "inbox")?.0.counts();
        Slot::optional(too_late).set(counts.too_late);
        Slot::optional(no_room).set(counts.no_room);
        Ok(())
    })
}
