//! The receiving side of datagrams.

use libc::size_t;

use super::codec::skr_codec;
use super::receiver::{AnyReceiver, skr_receiver};
use crate::error::{Result, fixed_error};
use crate::ffi::boundary::pointers::{Output, Slot, construct, get, handle, handle_mut};
use crate::ffi::boundary::{guard, skr_status};
use crate::memory::boxed;
use crate::packet::DatagramReceiver;

unsafe fn for_datagrams<'a>(receiver: *mut skr_receiver) -> Result<&'a mut DatagramReceiver> {
    match &mut handle_mut(receiver, "receiver")?.0 {
        AnyReceiver::Datagrams(receiver) => Ok(receiver),
        AnyReceiver::Whole(_) => Err(fixed_error!(
            Argument,
            "receiver is for whole generations; this call needs one from skr_receiver_new_for_datagrams"
        )),
    }
}

/// Makes a receiver for what an skr_sender sends, started on generation 0. Free it with
/// skr_receiver_free.
///
/// Packets go in by skr_receiver_add and skr_receiver_add_source. Here a payload may be short, and
/// counts as padded with zeros. skr_receiver_decode and skr_receiver_damage give SKR_ERR_ARGUMENT for
/// such a receiver, and the calls below do for any other.
///
/// It fails as skr_sender_new does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_receiver_new_for_datagrams(
    codec: *const skr_codec,
    out: *mut *mut skr_receiver,
) -> skr_status {
    construct(out, || {
        let receiver = DatagramReceiver::new(handle(codec, "codec")?.0.clone())?;
        Ok(skr_receiver(AnyReceiver::Datagrams(boxed(receiver)?)))
    })
}

/// Says that the generation has only this many datagrams, so that the empty places need not be sent.
/// Of several counts the least holds, but one that a confirmed datagram contradicts is ignored. Any other
/// wrong count may cost repairs, and never yields a wrong datagram.
///
/// SKR_ERR_ARGUMENT for a count above k.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_receiver_set_datagram_count(
    receiver: *mut skr_receiver,
    count: size_t,
) -> skr_status {
    guard(|| for_datagrams(receiver)?.set_count(count))
}

/// Writes a confirmed datagram that it has not given before, and sets `*datagram_len` and `*index`,
/// its place in the generation. `index` may be NULL. After each packet, call it until it fails.
///
/// SKR_NEED_MORE if there is none for now, or none is left. SKR_UNDECODABLE if the rest is beyond
/// repair; a datagram that comes uncoded and clean is still given after that. SKR_ERR_BUFFER if the
/// datagram does not fit, and then it stays next.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_receiver_next_datagram(
    receiver: *mut skr_receiver,
    datagram: *mut u8,
    datagram_capacity: size_t,
    datagram_len: *mut size_t,
    index: *mut size_t,
) -> skr_status {
    guard(|| {
        let receiver = for_datagrams(receiver)?;
        let output = Output::new(datagram, datagram_capacity, "datagram")?;
        let datagram_len = Slot::required(datagram_len, "datagram_len")?;
        let (place, bytes) = receiver.peek()?;
        output.write(bytes)?;
        datagram_len.set(bytes.len());
        Slot::optional(index).set(place);
        receiver.datagrams.places.mark_delivered();
        Ok(())
    })
}

/// How many of the k places are not confirmed. Those that a count says are empty are left out, unless a
/// datagram has come after them. At 0, once skr_receiver_next_datagram has failed, the generation is done.
/// 0 for any other receiver.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_receiver_missing_datagrams(receiver: *const skr_receiver) -> size_t {
    get(receiver, |receiver| match &receiver.0 {
        AnyReceiver::Datagrams(receiver) => receiver.datagrams.places.missing(),
        AnyReceiver::Whole(_) => 0,
    })
}
