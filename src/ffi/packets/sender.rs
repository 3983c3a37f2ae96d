//! The sending side of datagrams.

use libc::size_t;

use super::codec::skr_codec;
use crate::ffi::boundary::pointers::{
    Output, Slot, construct, free, get, handle, handle_mut, input,
};
use crate::ffi::boundary::{guard, skr_status};
use crate::memory::Shared;
use crate::packet::Sender;

/// Sends datagrams of any length without waiting for a generation to fill. Data packet i carries
/// datagram i, with a checksum of its own. One thread at a time may use it.
pub struct skr_sender(Sender);

/// The longest datagram. A datagram takes 13 bytes of its payload more than its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_datagram_capacity(codec: *const skr_codec) -> size_t {
    get(codec, |codec| codec.0.shape.datagram_capacity())
}

/// Makes a codec like another, whose parity is only as long as the longest datagram needs: see
/// skr_sender_parity. It has the same sizes, degree and guard, and every call that takes a codec takes it. But its
/// parity is other bytes, so both ends must use it. Free it with skr_codec_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_codec_new_compact(
    codec: *const skr_codec,
    out: *mut *mut skr_codec,
) -> skr_status {
    construct(out, || Ok(skr_codec(Shared::new(handle(codec, "codec")?.0.compact()?)?)))
}

/// Makes a sender, started on generation 0, which an inbox refuses: call skr_sender_start_next before each
/// generation, the first too. Free it with skr_sender_free.
///
/// SKR_ERR_ARGUMENT if the codec's payloads have no room for those 13 bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_sender_new(
    codec: *const skr_codec,
    out: *mut *mut skr_sender,
) -> skr_status {
    construct(out, || Ok(skr_sender(Sender::new(handle(codec, "codec")?.0.clone())?)))
}

/// Frees a sender.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_sender_free(sender: *mut skr_sender) {
    free(sender);
}

/// Starts an empty generation with the next number, and sets `*generation` to that, for the packets' headers.
///
/// The upper 32 bits of a number are the sender's name, and the lower 32 count up and may wrap round. While
/// the name is 0, as that of a new sender is, this draws one from the system's random bytes. So a sender that
/// restarts is a new one to an inbox. After a fork, only one of the processes may go on with a sender.
///
/// SKR_ERR_INTERNAL if the system gives no random bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_sender_start_next(
    sender: *mut skr_sender,
    generation: *mut u64,
) -> skr_status {
    guard(|| {
        let sender = &mut handle_mut(sender, "sender")?.0;
        let generation = Slot::required(generation, "generation")?;
        generation.set(sender.start_next()?);
        Ok(())
    })
}

/// Starts an empty generation with a number of your own, as a simulation that must be repeatable does. Never
/// use a number twice. A receiver must be started with the same number, and an inbox needs numbers like those
/// of skr_sender_start_next.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_sender_start(sender: *mut skr_sender, generation: u64) -> skr_status {
    guard(|| {
        handle_mut(sender, "sender")?.0.start(generation);
        Ok(())
    })
}

/// Writes the next source payload, ready to send. All bytes from `*used` on are zeros, and need not
/// be sent. The datagram may be empty.
///
/// SKR_ERR_BUFFER if the datagram is too long, or `payload_len` is not the payload size. SKR_ERR_LIMIT
/// if the generation has its k datagrams, and SKR_ERR_ARGUMENT if it was finished.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_sender_add(
    sender: *mut skr_sender,
    datagram: *const u8,
    datagram_len: size_t,
    payload: *mut u8,
    payload_len: size_t,
    used: *mut size_t,
) -> skr_status {
    guard(|| {
        let sender = &mut handle_mut(sender, "sender")?.0;
        let payload = Output::exact(
            (payload, payload_len),
            sender.codec().shape.sizes.payload_size,
            "payload",
        )?;
        let used = Slot::required(used, "used")?;
        let datagram = input(datagram, datagram_len, "datagram")?;
        sender.check_room(datagram.len())?;
        let len = sender.add(datagram);
        payload.fill(|payload| sender.write_latest(len, payload));
        used.set(len);
        Ok(())
    })
}

/// Ends the generation, however few datagrams it has, and writes all n source payloads. The first are
/// those that skr_sender_add gave, then come the empty places, and the last r are the parity. It may be
/// called again, with the same result.
///
/// SKR_ERR_BUFFER unless `payloads_len` is n times the payload size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_sender_finish(
    sender: *mut skr_sender,
    payloads: *mut u8,
    payloads_len: size_t,
) -> skr_status {
    guard(|| {
        let sender = &mut handle_mut(sender, "sender")?.0;
        let payloads =
            Output::exact((payloads, payloads_len), sender.codec().payloads_size(), "payloads")?;
        payloads.fill(|payloads| sender.finish(payloads));
        Ok(())
    })
}

/// Says what to send of the parity, for the datagrams so far. The first `*packets` parity payloads keep the
/// codec's ratio of parity to data, rounded up. Any that many packets can then be lost, if the receiver is told
/// the count of datagrams. All bytes of all n payloads from `*used` on are zeros, and need not be sent. With a
/// codec from skr_codec_new_compact, that is less than one element past the longest datagram. Either pointer may
/// be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_sender_parity(
    sender: *const skr_sender,
    packets: *mut size_t,
    used: *mut size_t,
) -> skr_status {
    guard(|| {
        let sender = &handle(sender, "sender")?.0;
        Slot::optional(packets).set(sender.parity_due());
        Slot::optional(used).set(sender.parity_len());
        Ok(())
    })
}
