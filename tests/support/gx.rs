//! Guruswami–Xing codes, as safe Rust.

use skewrank::ffi::*;

use super::algebra::{Field, answered, written};
use super::codes::searched;
use super::{Handle, outcome};

pub struct Gx {
    pub handle: Handle<skr_gx>,
    pub decoder: Handle<skr_gx_decoder>,
    /// Of all the subspaces together: the dimension, and the bytes of a scalar and of an element.
    dimension: usize,
    sizes: [usize; 2],
}

type Conversion = unsafe extern "C" fn(*const skr_gx, *const u8, usize, *mut u8, usize) -> i32;

impl Gx {
    /// The subspaces are given by their dimension, a seed and their bases.
    pub fn new(
        field: &Field,
        [n, k, depth]: [usize; 3],
        subspaces: Option<(usize, u64, &[u8])>,
    ) -> Result<Self, skr_status> {
        let handle = Handle::new(skr_gx_free, |out| unsafe {
            match subspaces {
                None => skr_gx_new(field.0.0, n, k, depth, out),
                Some((h, seed, bases)) => skr_gx_new_with_subspaces(
                    field.0.0,
                    n,
                    k,
                    depth,
                    h,
                    seed,
                    bases.as_ptr(),
                    bases.len(),
                    out,
                ),
            }
        })?;
        let decoder =
            Handle::new(skr_gx_decoder_free, |out| unsafe { skr_gx_decoder_new(handle.0, out) })?;
        let dimension = k * subspaces.map_or(field.degree(), |(h, ..)| h);
        Ok(Self { handle, decoder, dimension, sizes: [field.scalar_size(), field.element_size()] })
    }

    fn message_size(&self) -> usize {
        unsafe { skr_gx_message_size(self.handle.0) }
    }

    fn word_size(&self) -> usize {
        unsafe { skr_gx_word_size(self.handle.0) }
    }

    pub fn max_radius(&self) -> usize {
        unsafe { skr_gx_max_radius(self.handle.0) }
    }

    pub fn points(&self) -> Vec<u8> {
        written(self.word_size(), |out, len| unsafe { skr_gx_points(self.handle.0, out, len) })
    }

    pub fn subspaces(&self) -> Vec<u8> {
        written(self.dimension * self.sizes[1], |out, len| unsafe {
            skr_gx_subspaces(self.handle.0, out, len)
        })
    }

    fn convert(&self, call: Conversion, input: &[u8], len: usize) -> Result<Vec<u8>, skr_status> {
        let mut out = vec![0; len];
        outcome(
            unsafe { call(self.handle.0, input.as_ptr(), input.len(), out.as_mut_ptr(), len) },
            out,
        )
    }

    pub fn message(&self, scalars: &[u8]) -> Vec<u8> {
        self.convert(skr_gx_message_from_scalars, scalars, self.message_size()).unwrap()
    }

    pub fn scalars(&self, message: &[u8]) -> Result<Vec<u8>, skr_status> {
        self.convert(skr_gx_message_to_scalars, message, self.dimension * self.sizes[0])
    }

    pub fn encode(&self, message: &[u8]) -> Result<Vec<u8>, skr_status> {
        self.convert(skr_gx_encode, message, self.word_size())
    }

    /// The message and the error's rank.
    pub fn decode(&mut self, word: &[u8]) -> Result<(Vec<u8>, usize), skr_status> {
        let mut message = vec![0; self.message_size()];
        let (out, len) = (message.as_mut_ptr(), message.len());
        let rank = answered(|rank| unsafe {
            skr_gx_decode(self.decoder.0, word.as_ptr(), word.len(), out, len, rank)
        })?;
        Ok((message, rank))
    }

    /// The offset and the directions, or nothing.
    pub fn candidates(&mut self, word: &[u8], radius: usize) -> Vec<Vec<u8>> {
        let mut space = vec![0; (1 + self.dimension) * self.message_size()];
        let (out, room) = (space.as_mut_ptr(), space.len());
        let found = answered(|dimension| unsafe {
            skr_gx_candidates(
                self.decoder.0,
                word.as_ptr(),
                word.len(),
                radius,
                out,
                room,
                dimension,
            )
        });
        assert!(matches!(found, Ok(_) | Err(SKR_UNDECODABLE)));
        space
            .chunks(self.message_size())
            .take(found.map_or(0, |dimension| dimension + 1))
            .map(Vec::from)
            .collect()
    }

    pub fn list_decode(
        &mut self,
        word: &[u8],
        radius: usize,
        most: u64,
    ) -> Result<Vec<Vec<u8>>, skr_status> {
        searched(most, self.message_size(), |list, room, count| unsafe {
            skr_gx_list_decode(
                self.decoder.0,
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
}
