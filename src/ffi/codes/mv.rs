//! Mahdavifar–Vardy codes.

use libc::size_t;

use super::lists::ListOutput;
use crate::codes::mv::{Code, Parameters};
use crate::error::{Error, Result, ensure, error, fixed_error};
use crate::ffi::algebra::field::skr_field;
use crate::ffi::boundary::limits;
use crate::ffi::boundary::pointers::*;
use crate::ffi::boundary::{guard, skr_status};
use crate::field::{AnyField, BaseField, Coordinates, Random, Scalar, with_field};
use crate::memory::{Shared, boxed, filled, gathered};

/// A Mahdavifar-Vardy subspace code. Immutable, so threads may share it.
///
/// A message is k scalars. A packet is n scalars, then `list_size` elements. A network over GF(q)
/// may combine packets freely, header and all.
#[derive(Clone)]
pub struct skr_mv {
    field: AnyField,
    parameters: Parameters,
    pub(super) code: Shared<Box<dyn AnyMv>>,
}

/// A list decoder for one code. One thread at a time may use it.
pub struct skr_mv_decoder(skr_mv);

/// A code over whichever representation, in terms of bytes.
pub(super) trait AnyMv: Send + Sync {
    fn packet_size(&self) -> usize;
    fn normal_element(&self) -> Result<Vec<u8>>;
    fn encode(&self, message: &[Scalar]) -> Result<Vec<u8>>;
    fn decode(&self, packets: &[u8]) -> Result<Vec<Vec<Scalar>>>;
    fn transmit(&self, seed: u64, sent: &[u8], damage: [usize; 2], out: &Output)
    -> Result<Vec<u8>>;
    fn distance(&self, a: &[u8], b: &[u8]) -> Result<usize>;
}

impl<F: Coordinates> AnyMv for Code<F> {
    fn packet_size(&self) -> usize {
        self.packets().size()
    }

    fn normal_element(&self) -> Result<Vec<u8>> {
        self.ring().field.write(&[self.normal_element()])
    }

    fn encode(&self, message: &[Scalar]) -> Result<Vec<u8>> {
        self.packets().write(&self.encode(message)?)
    }

    fn decode(&self, packets: &[u8]) -> Result<Vec<Vec<Scalar>>> {
        self.decode(packets)
    }

    fn transmit(
        &self,
        seed: u64,
        sent: &[u8],
        damage: [usize; 2],
        out: &Output,
    ) -> Result<Vec<u8>> {
        let (packets, [lost, injected]) = (self.packets(), damage);
        let sent = packets.read_space(sent, "sent", usize::MAX)?;
        out.check_room(
            packets.dimension_after(&sent, lost, injected)?.saturating_mul(packets.size()),
        )?;
        packets.write(&packets.transmit(&mut Random::new(seed), &sent, lost, injected)?)
    }

    fn distance(&self, a: &[u8], b: &[u8]) -> Result<usize> {
        let packets = self.packets();
        let space = |bytes, name| packets.read_space(bytes, name, usize::MAX);
        packets.distance(&space(a, "a")?, &space(b, "b")?)
    }
}

/// Writes messages of scalars as a list.
pub(super) fn deliver(
    base: &BaseField,
    messages: &[Vec<Scalar>],
    list: ListOutput,
    if_none: Error,
) -> Result {
    let scalars = messages.iter().flatten().copied();
    let mut bytes = filled(scalars.clone().count() * base.scalar_size(), 0)?;
    base.write(scalars, &mut bytes);
    list.write((messages.len(), &bytes), if_none)
}

/// Makes a code whose codewords are n packets. `normal_element` is one element whose conjugates are
/// a basis of the field, or empty for a default that never changes. Free it with skr_mv_free.
///
/// SKR_ERR_ARGUMENT unless n divides the field's degree m, the element is normal, and
/// 0 <= (list_size + 1) (k - 1) < 2 m, without which not even a clean codeword decodes.
/// SKR_ERR_LIMIT for a list size above 255.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_mv_new(
    field: *const skr_field,
    n: size_t,
    k: size_t,
    list_size: size_t,
    normal_element: *const u8,
    normal_len: size_t,
    out: *mut *mut skr_mv,
) -> skr_status {
    construct(out, || {
        let any = &handle(field, "field")?.0;
        limits::from_one_to(list_size, limits::LIST_SIZE, "list_size")?;
        let (parameters, size) =
            (Parameters::new(n, k, list_size, any.degree())?, any.element_size());
        ensure!(
            [0, size].contains(&normal_len),
            Buffer,
            "normal_len is {normal_len}; it must be {size} or 0"
        );
        let normal = input(normal_element, normal_len, "normal_element")?;
        let code: Box<dyn AnyMv> = with_field!(any, |field| {
            let normal = field.read(normal, "normal_element")?.pop();
            boxed(Code::new(field.clone(), parameters, normal)?)?
        });
        Ok(skr_mv { field: any.clone(), parameters, code: Shared::new(code)? })
    })
}

/// Frees a code. Decoders made from it keep working.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_mv_free(code: *mut skr_mv) {
    free(code);
}

/// The bytes in a packet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_mv_packet_size(code: *const skr_mv) -> size_t {
    get(code, |code| code.code.packet_size())
}

/// Writes the code's normal element.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_mv_normal_element(
    code: *const skr_mv,
    element: *mut u8,
    element_len: size_t,
) -> skr_status {
    guard(|| {
        let bytes = handle(code, "code")?.code.normal_element()?;
        Output::exact((element, element_len), bytes.len(), "element")?.write(&bytes)
    })
}

/// Sets `*injected` to the most dimensions that may be injected, when `lost` of the n are lost, with
/// the message still on the list. SKR_UNDECODABLE if that loss alone is too much.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_mv_max_injected(
    code: *const skr_mv,
    lost: size_t,
    injected: *mut size_t,
) -> skr_status {
    guard(|| {
        let (code, injected) = (handle(code, "code")?, Slot::required(injected, "injected")?);
        let too_many = || {
            error!(
                Undecodable,
                "lost is {lost}; the code does not survive that even with none injected"
            )
        };
        let most = code.parameters.max_injected(lost);
        injected.set(most.ok_or_else(too_many)?);
        Ok(())
    })
}

/// Writes the n packets of a message of k scalars, one after the other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_mv_encode(
    code: *const skr_mv,
    message: *const u8,
    message_len: size_t,
    packets: *mut u8,
    packets_len: size_t,
) -> skr_status {
    guard(|| {
        let skr_mv { field, parameters: Parameters { n, k, .. }, code } = handle(code, "code")?;
        let message =
            exact_input((message, message_len), k * field.base().scalar_size(), "message")?;
        let packets = Output::exact((packets, packets_len), n * code.packet_size(), "packets")?;
        packets.write(&code.encode(&gathered(field.base().read(message, "message")?)?)?)
    })
}

/// Makes a decoder. Free it with skr_mv_decoder_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_mv_decoder_new(
    code: *const skr_mv,
    out: *mut *mut skr_mv_decoder,
) -> skr_status {
    construct(out, || Ok(skr_mv_decoder(handle(code, "code")?.clone())))
}

/// Frees a decoder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_mv_decoder_free(decoder: *mut skr_mv_decoder) {
    free(decoder);
}

/// Takes any number of packets, dependent or zero ones too. Writes exactly the messages within the
/// radius of skr_mv_max_injected, in lexicographic order of their scalars, and sets `*count`.
/// Room for `list_size` messages is always enough.
///
/// An empty list is SKR_UNDECODABLE, with `*count` set to 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_mv_decode(
    decoder: *mut skr_mv_decoder,
    packets: *const u8,
    packets_len: size_t,
    list: *mut u8,
    list_capacity: size_t,
    count: *mut size_t,
) -> skr_status {
    guard(|| {
        let skr_mv { field, code, .. } = &handle(decoder, "decoder")?.0;
        let out = ListOutput::new(list, list_capacity, count)?;
        let messages = code.decode(packet_input(&***code, (packets, packets_len), "packets")?)?;
        let if_none = fixed_error!(Undecodable, "no message is within the radius of the packets");
        deliver(field.base(), &messages, out, if_none)
    })
}

/// An input of whole packets.
pub(super) unsafe fn packet_input<'a>(
    code: &dyn AnyMv,
    buffer: (*const u8, usize),
    name: &str,
) -> Result<&'a [u8]> {
    bounded_input(buffer, (code.packet_size(), limits::PACKETS), name)
}
