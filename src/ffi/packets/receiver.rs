//! The receiving side of the packet code.

use libc::size_t;

use super::codec::skr_codec;
use crate::error::{Error, Result, ensure, fixed_error};
use crate::ffi::boundary::pointers::{
    Output, Slot, construct, exact_input, free, get, handle, handle_mut, input,
};
use crate::ffi::boundary::{guard, skr_status};
use crate::memory::boxed;
use crate::packet::{Codec, Coefficients, DatagramReceiver, Receiver, Store};

/// Collects and decodes the packets of one generation at a time. One thread at a time may use it.
pub struct skr_receiver(pub(super) AnyReceiver);

/// A receiver for either kind of frame.
pub(super) enum AnyReceiver {
    Whole(Box<Receiver>),
    Datagrams(Box<DatagramReceiver>),
}

/// Calls the method that both kinds have.
macro_rules! either {
    ($receiver:expr, $($call:tt)+) => {
        match $receiver {
            AnyReceiver::Whole(receiver) => receiver.$($call)+,
            AnyReceiver::Datagrams(receiver) => receiver.$($call)+,
        }
    };
}
pub(super) use either;

impl AnyReceiver {
    #[inline]
    pub(super) fn store(&self) -> &Store {
        match self {
            Self::Whole(receiver) => &receiver.store,
            Self::Datagrams(receiver) => &receiver.datagrams.store,
        }
    }

    #[inline]
    unsafe fn coefficients<'a>(&self, coefficients: (*const u8, usize)) -> Result<&'a [u8]> {
        exact_input(coefficients, self.store().codec.coefficients_size(), "coefficients")
    }

    /// That of a datagram may be short.
    #[inline(always)]
    unsafe fn payload<'a>(&self, (payload, len): (*const u8, usize)) -> Result<&'a [u8]> {
        let codec = &self.store().codec;
        match self {
            Self::Whole(_) => {
                exact_input((payload, len), codec.shape.sizes.payload_size, "payload")
            }
            Self::Datagrams(_) => short_payload(codec, (payload, len)),
        }
    }
}

#[inline]
pub(super) unsafe fn short_payload<'a>(
    codec: &Codec,
    (payload, len): (*const u8, usize),
) -> Result<&'a [u8]> {
    let size = codec.shape.sizes.payload_size;
    ensure!(len <= size, Buffer, "payload_len is {len}; it may be at most {size}");
    input(payload, len, "payload")
}

fn not_for_datagrams() -> Error {
    fixed_error!(Argument, "receiver is for datagrams; take them with skr_receiver_next_datagram")
}

/// Makes an empty receiver, started on generation 0. Call skr_receiver_start for each generation, and
/// skr_receiver_free at the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_receiver_new(
    codec: *const skr_codec,
    out: *mut *mut skr_receiver,
) -> skr_status {
    construct(out, || {
        let receiver = Receiver::new(handle(codec, "codec")?.0.clone())?;
        Ok(skr_receiver(AnyReceiver::Whole(boxed(receiver)?)))
    })
}

/// Frees a receiver.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_receiver_free(receiver: *mut skr_receiver) {
    free(receiver);
}

/// Empties a receiver and keeps its memory. It then accepts only the generation that was encoded with
/// this number. Packets of any other count as corrupt.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_receiver_start(
    receiver: *mut skr_receiver,
    generation: u64,
) -> skr_status {
    guard(|| {
        either!(&mut handle_mut(receiver, "receiver")?.0, start(generation));
        Ok(())
    })
}

/// Adds a packet as it came off the network, in any order and whatever its state. A redundant or
/// corrupt one is SKR_OK too. The bytes are copied. Bits past the n-th coefficient are ignored.
///
/// SKR_ERR_BUFFER unless the lengths are skr_codec_coefficients_size and the payload size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_receiver_add(
    receiver: *mut skr_receiver,
    coefficients: *const u8,
    coefficients_len: size_t,
    payload: *const u8,
    payload_len: size_t,
) -> skr_status {
    guard(|| {
        let receiver = &mut handle_mut(receiver, "receiver")?.0;
        let coefficients = receiver.coefficients((coefficients, coefficients_len))?;
        let payload = receiver.payload((payload, payload_len))?;
        either!(receiver, add(Coefficients::AsSent(coefficients), payload))
    })
}

/// Adds source payload number `index`, for stacks that run their own Gaussian elimination. It is
/// skr_receiver_add with a unit vector as the coefficients.
///
/// SKR_ERR_ARGUMENT unless the index is below n; SKR_ERR_BUFFER for a wrong payload size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_receiver_add_source(
    receiver: *mut skr_receiver,
    index: size_t,
    payload: *const u8,
    payload_len: size_t,
) -> skr_status {
    guard(|| {
        let receiver = &mut handle_mut(receiver, "receiver")?.0;
        let payload = receiver.payload((payload, payload_len))?;
        either!(receiver, add(Coefficients::Source(index), payload))
    })
}

/// The number of independent coefficient vectors so far, from 0 to n. Decoding needs at least k.
/// With a guard, each damaged packet counts as independent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_receiver_rank(receiver: *const skr_receiver) -> size_t {
    get(receiver, |receiver| match &receiver.0 {
        AnyReceiver::Whole(receiver) => receiver.store.rank(),
        AnyReceiver::Datagrams(receiver) => receiver.rank(),
    })
}

/// How many more packets to ask the sender for, as an estimate. On a bad link that is more than the rank is short
/// of k. It goes by this generation's damage and by what the receiver's last generations needed, so keep
/// one receiver for a link, and decode before you ask.
///
/// It is 0 exactly if the data has been found, no datagram is missing, or the receiver has given up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_receiver_packets_wanted(receiver: *const skr_receiver) -> size_t {
    get(receiver, |receiver| either!(&receiver.0, packets_wanted()))
}

/// Writes the data that was sent and sets `*data_len`, or writes nothing. It may be called after
/// every packet. The first answer is final: it is given again until the next skr_receiver_start.
///
/// SKR_NEED_MORE until then. A call guesses only so long, so when no more packets will come, call once more.
/// SKR_UNDECODABLE, which is final too, once there is more corruption than the parity can remove, and 48 or more
/// surplus packets have not singled out the damaged ones. A codec with a guard never gives up.
/// SKR_ERR_BUFFER if the data does not fit; skr_codec_capacity bytes are always enough.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_receiver_decode(
    receiver: *mut skr_receiver,
    data: *mut u8,
    data_capacity: size_t,
    data_len: *mut size_t,
) -> skr_status {
    guard(|| {
        let AnyReceiver::Whole(receiver) = &mut handle_mut(receiver, "receiver")?.0 else {
            return Err(not_for_datagrams());
        };
        let output = Output::new(data, data_capacity, "data")?;
        let data_len = Slot::required(data_len, "data_len")?;
        let data = receiver.decode()?;
        output.write(data)?;
        data_len.set(data.len());
        Ok(())
    })
}

/// Says what the packets up to the last decode had suffered. `*lost` is how many of the n dimensions
/// sent they did not span, and `*corrupt` how many they spanned that were never sent: at most the
/// number of packets corrupted, however far each spread. Corrupt ones in packets that did not raise the
/// rank stop counting at depth times r, or 256. In GF(2^16), a packet with few wrong bytes may count as
/// half of one. With a guard, it is what that left to the parity. Either pointer may be NULL.
///
/// SKR_NEED_MORE if skr_receiver_decode has not found the data since the last start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_receiver_damage(
    receiver: *const skr_receiver,
    lost: *mut size_t,
    corrupt: *mut size_t,
) -> skr_status {
    guard(|| {
        let AnyReceiver::Whole(receiver) = &handle(receiver, "receiver")?.0 else {
            return Err(not_for_datagrams());
        };
        let damage = receiver.damage()?;
        Slot::optional(lost).set(damage.lost);
        Slot::optional(corrupt).set(damage.corrupt);
        Ok(())
    })
}

/// Says, after a decode, whether a packet was damaged. `*wrong_bytes` is how many bytes of its payload
/// are not what its coefficients should give: 0 for a clean packet, a few after bit errors, and nearly
/// all if a coefficient is wrong. The packet need not have been added, and is not added now.
///
/// Damage that a relay took in is in nearly all that it sends, in the same bytes. Count by the link
/// that packets came in on, to find a bad one.
///
/// SKR_NEED_MORE if skr_receiver_decode has not found the data since the last start, or if a datagram
/// is missing. SKR_ERR_BUFFER as for skr_receiver_add.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_receiver_check_packet(
    receiver: *mut skr_receiver,
    coefficients: *const u8,
    coefficients_len: size_t,
    payload: *const u8,
    payload_len: size_t,
    wrong_bytes: *mut size_t,
) -> skr_status {
    guard(|| {
        let receiver = &mut handle_mut(receiver, "receiver")?.0;
        let coefficients = receiver.coefficients((coefficients, coefficients_len))?;
        let payload = receiver.payload((payload, payload_len))?;
        let slot = Slot::required(wrong_bytes, "wrong_bytes")?;
        slot.set(either!(receiver, wrong_bytes([coefficients, payload]))?);
        Ok(())
    })
}
