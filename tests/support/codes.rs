//! Gabidulin and Mahdavifar–Vardy codes, as safe Rust.

use skewrank::ffi::*;

use super::algebra::{Field, Ring, answered, written};
use super::{Handle, outcome};

pub const MODELS: [u32; 2] = [SKR_ERRORS_SHARED_LOCATIONS, SKR_ERRORS_SHARED_VALUES];

pub struct Gabidulin(pub Handle<skr_gabidulin>);

type MatrixGetter = unsafe extern "C" fn(*const skr_gabidulin, usize, *mut u8, usize) -> i32;

impl Gabidulin {
    pub fn new(
        ring: &Ring,
        n: usize,
        dimensions: &[usize],
        points: &[u8],
    ) -> Result<Self, skr_status> {
        let (ks, depth) = (dimensions.as_ptr(), dimensions.len());
        let new = |out| unsafe {
            skr_gabidulin_new(ring.handle.0, n, ks, depth, points.as_ptr(), points.len(), out)
        };
        Handle::new(skr_gabidulin_free, new).map(Self)
    }

    /// Distance, sure radius and t_max.
    pub fn radii(&self) -> [usize; 3] {
        [skr_gabidulin_distance, skr_gabidulin_sure_radius, skr_gabidulin_max_radius]
            .map(|get| unsafe { get(self.0.0) })
    }

    pub fn encode(&self, message: &[u8]) -> Vec<u8> {
        let encode = |out, len| unsafe {
            skr_gabidulin_encode(self.0.0, message.as_ptr(), message.len(), out, len)
        };
        written(unsafe { skr_gabidulin_word_size(self.0.0) }, encode)
    }

    pub fn matrix(&self, getter: MatrixGetter, row: usize, len: usize) -> Vec<u8> {
        written(len, |out, len| unsafe { getter(self.0.0, row, out, len) })
    }

    pub fn decoder(&self, model: u32) -> Decoder {
        let new = |out| unsafe { skr_gabidulin_decoder_new(self.0.0, model, out) };
        let message = vec![0; unsafe { skr_gabidulin_message_size(self.0.0) }];
        Decoder { handle: Handle::new(skr_gabidulin_decoder_free, new).unwrap(), message }
    }
}

pub struct Decoder {
    pub handle: Handle<skr_gabidulin_decoder>,
    message: Vec<u8>,
}

impl Decoder {
    /// The message and the error's rank.
    pub fn decode(&mut self, word: &[u8]) -> Result<(&[u8], usize), skr_status> {
        let (out, len) = (self.message.as_mut_ptr(), self.message.len());
        let rank = answered(|rank| unsafe {
            skr_gabidulin_decode(self.handle.0, word.as_ptr(), word.len(), out, len, rank)
        })?;
        Ok((&self.message, rank))
    }

    pub fn list_cost(&mut self, word: &[u8], radius: usize) -> u64 {
        answered(|cost| unsafe {
            skr_gabidulin_list_cost(self.handle.0, word.as_ptr(), word.len(), radius, cost)
        })
        .unwrap()
    }

    pub fn list_decode(
        &mut self,
        word: &[u8],
        radius: usize,
        most: u64,
    ) -> Result<Vec<Vec<u8>>, skr_status> {
        searched(most, self.message.len(), |list, room, count| unsafe {
            skr_gabidulin_list_decode(
                self.handle.0,
                word.as_ptr(),
                word.len(),
                radius,
                most,
                list,
                room,
                count,
            )
        })
    }

    pub fn decode_erasures(
        &mut self,
        word: &[u8],
        values: &[u8],
        locations: &[u8],
    ) -> Result<(&[u8], usize), skr_status> {
        let (decoder, out, len) = (self.handle.0, self.message.as_mut_ptr(), self.message.len());
        let [w, v, l] = [word, values, locations].map(|bytes| (bytes.as_ptr(), bytes.len()));
        let rank = answered(|rank| unsafe {
            skr_gabidulin_decode_erasures(decoder, w.0, w.1, v.0, v.1, l.0, l.1, out, len, rank)
        })?;
        Ok((&self.message, rank))
    }
}

pub struct Mv {
    pub handle: Handle<skr_mv>,
    pub decoder: Handle<skr_mv_decoder>,
    n: usize,
    list_size: usize,
    message_size: usize,
}

impl Mv {
    pub fn new(
        field: &Field,
        n: usize,
        k: usize,
        list_size: usize,
        normal: &[u8],
    ) -> Result<Self, skr_status> {
        let new = |out| unsafe {
            skr_mv_new(field.0.0, n, k, list_size, normal.as_ptr(), normal.len(), out)
        };
        let handle = Handle::new(skr_mv_free, new)?;
        let decoder =
            Handle::new(skr_mv_decoder_free, |out| unsafe { skr_mv_decoder_new(handle.0, out) })?;
        Ok(Self { handle, decoder, n, list_size, message_size: k * field.scalar_size() })
    }

    pub fn packet_size(&self) -> usize {
        unsafe { skr_mv_packet_size(self.handle.0) }
    }

    pub fn max_injected(&self, lost: usize) -> Option<usize> {
        answered(|out| unsafe { skr_mv_max_injected(self.handle.0, lost, out) }).ok()
    }

    pub fn encode(&self, message: &[u8]) -> Vec<u8> {
        let encode = |out, len| unsafe {
            skr_mv_encode(self.handle.0, message.as_ptr(), message.len(), out, len)
        };
        written(self.n * self.packet_size(), encode)
    }

    pub fn transmit(&self, seed: u64, sent: &[u8], lost: usize, injected: usize) -> Vec<u8> {
        let mut received = vec![0; sent.len() + injected * self.packet_size()];
        let (code, out, room) = (self.handle.0, received.as_mut_ptr(), received.len());
        let len = answered(|len| unsafe {
            skr_channel_operator(
                code,
                seed,
                sent.as_ptr(),
                sent.len(),
                lost,
                injected,
                out,
                room,
                len,
            )
        });
        received.truncate(len.unwrap());
        received
    }

    pub fn distance(&self, a: &[u8], b: &[u8]) -> usize {
        answered(|out| unsafe {
            skr_mv_subspace_distance(self.handle.0, a.as_ptr(), a.len(), b.as_ptr(), b.len(), out)
        })
        .unwrap()
    }

    pub fn decode(&mut self, packets: &[u8]) -> Vec<Vec<u8>> {
        listed(self.list_size, self.message_size, |list, room, count| unsafe {
            skr_mv_decode(self.decoder.0, packets.as_ptr(), packets.len(), list, room, count)
        })
    }
}

/// The messages that a call lists.
pub fn listed(
    most: usize,
    message_size: usize,
    call: impl FnOnce(*mut u8, usize, *mut usize) -> skr_status,
) -> Vec<Vec<u8>> {
    searched(most as u64, message_size, call).unwrap()
}

/// The same for a call that may refuse. It has room for as many messages as it may try, within reason.
pub fn searched(
    most: u64,
    message_size: usize,
    call: impl FnOnce(*mut u8, usize, *mut usize) -> skr_status,
) -> Result<Vec<Vec<u8>>, skr_status> {
    let (mut list, mut count) = (vec![0; most.min(1 << 16) as usize * message_size], usize::MAX);
    let status = outcome(call(list.as_mut_ptr(), list.len(), &mut count), ());
    if let Err(status @ ..0) = status {
        assert_eq!(count, usize::MAX);
        return Err(status);
    }
    assert_eq!(status, if count == 0 { Err(SKR_UNDECODABLE) } else { Ok(()) });
    Ok(list.chunks(message_size).take(count).map(Vec::from).collect())
}
