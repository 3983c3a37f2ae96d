//! The packet codec and receiver, as safe Rust.

use skewrank::ffi::*;

use super::network::Packet;
use super::{Handle, ok, outcome};

/// One of each size, and for GF(256) the two that have constants.
pub const NETWORKS: [u32; 6] = [
    SKR_NETWORK_GF2,
    SKR_NETWORK_GF256_11D,
    SKR_NETWORK_GF256_11B,
    SKR_NETWORK_GF4,
    SKR_NETWORK_GF16,
    SKR_NETWORK_GF65536,
];

pub const DEGREES: [usize; 27] = [
    3, 5, 15, 17, 45, 51, 75, 85, 135, 153, 225, 255, 289, 375, 405, 425, 459, 675, 765, 867, 1125,
    1215, 1275, 1377, 1445, 1875, 2025,
];

pub fn polynomial(network: u32) -> u32 {
    *[0, 0b11, 0x11D, 0x11B].get(network as usize).unwrap_or(&network)
}

pub fn symbol_bits(network: u32) -> usize {
    polynomial(network).ilog2() as usize
}

/// The bytes in one coordinate of an element.
pub fn unit(network: u32) -> usize {
    symbol_bits(network).div_ceil(8)
}

/// The default degree of the field for up to 255 packets.
pub fn degree(n: usize) -> usize {
    [3, 5, 15, 17, 51, 85, 255].into_iter().find(|&m| m >= n).unwrap()
}

pub struct Codec {
    pub handle: Handle<skr_codec>,
    pub network: u32,
    pub k: usize,
    pub r: usize,
    pub payload_size: usize,
}

impl Codec {
    pub fn new(network: u32, k: usize, r: usize, payload_size: usize) -> Result<Self, skr_status> {
        Self::with_degree(network, k, r, payload_size, None)
    }

    pub fn with_degree(
        network: u32,
        k: usize,
        r: usize,
        payload_size: usize,
        degree: Option<usize>,
    ) -> Result<Self, skr_status> {
        let construct = |out| match degree {
            None => unsafe { skr_codec_new(network, k, r, payload_size, out) },
            Some(degree) => unsafe {
                skr_codec_new_with_degree(network, k, r, payload_size, degree, out)
            },
        };
        Ok(Self { handle: Handle::new(skr_codec_free, construct)?, network, k, r, payload_size })
    }

    pub fn guarded(
        network: u32,
        k: usize,
        r: usize,
        payload_size: usize,
        guard: usize,
    ) -> Result<Self, skr_status> {
        let construct =
            |out| unsafe { skr_codec_new_guarded(network, k, r, payload_size, guard, out) };
        Ok(Self { handle: Handle::new(skr_codec_free, construct)?, network, k, r, payload_size })
    }

    pub fn guard_size(&self) -> usize {
        unsafe { skr_codec_guard_size(self.handle.0) }
    }

    pub fn coefficients_size(&self) -> usize {
        unsafe { skr_codec_coefficients_size(self.handle.0) }
    }

    /// The Reed–Solomon words of a guard. In GF(2^16) each has 16-bit symbols here.
    pub fn lanes(&self) -> usize {
        (self.coefficients_size() + self.payload_size).div_ceil(255 * unit(self.network))
    }

    /// As a relay does, and gives the bytes that it changed.
    pub fn mend(&self, packet: &mut Packet) -> Result<usize, skr_status> {
        let (mut room, mut changed) = ([0; 512], usize::MAX);
        let mut head = as_sent(self.network, packet, &mut room).to_vec();
        let (payload, len) = (packet.payload.as_mut_ptr(), packet.payload.len());
        let status = unsafe {
            skr_codec_mend_packet(
                self.handle.0,
                head.as_mut_ptr(),
                head.len(),
                payload,
                len,
                &mut changed,
            )
        };
        let bits = symbol_bits(self.network).min(8);
        for (index, symbol) in packet.coefficients.iter_mut().enumerate() {
            *symbol = head[index * bits / 8] >> (index * bits % 8) & u8::MAX >> (8 - bits);
        }
        outcome(status, changed)
    }

    pub fn n(&self) -> usize {
        self.k + self.r
    }

    /// The fewest packets at which a receiver gives up, by docs/limits.md.
    pub fn patience(&self) -> usize {
        self.n() + (32 + self.n() / 2).min(128) + 16
    }

    pub fn capacity(&self) -> usize {
        unsafe { skr_codec_capacity(self.handle.0) }
    }

    pub fn degree(&self) -> usize {
        unsafe { skr_codec_degree(self.handle.0) }
    }

    /// The bytes of a payload that belong to an interleaved row.
    pub fn bytes_of_row(&self, row: usize) -> impl Iterator<Item = usize> + use<> {
        let (depth, unit) = (self.depth(), unit(self.network));
        let start = self.guard_size();
        (0..self.degree()).flat_map(move |plane| {
            (0..unit).map(move |byte| start + (plane * depth + row) * unit + byte)
        })
    }

    pub fn depth(&self) -> usize {
        unsafe { skr_codec_depth(self.handle.0) }
    }

    /// As generation 0, which a new receiver is started on.
    pub fn encode_into(&self, data: &[u8], payloads: &mut [u8]) {
        let (out, len) = (payloads.as_mut_ptr(), payloads.len());
        ok(unsafe {
            skr_codec_encode_numbered(self.handle.0, 0, data.as_ptr(), data.len(), out, len)
        });
    }

    pub fn encode(&self, data: &[u8]) -> Vec<u8> {
        let mut payloads = vec![0xA5; self.n() * self.payload_size];
        self.encode_into(data, &mut payloads);
        payloads
    }

    pub fn encode_numbered(&self, generation: u64, data: &[u8]) -> Vec<u8> {
        let mut payloads = vec![0xA5; self.n() * self.payload_size];
        let (handle, out, len) = (self.handle.0, payloads.as_mut_ptr(), payloads.len());
        ok(unsafe {
            skr_codec_encode_numbered(handle, generation, data.as_ptr(), data.len(), out, len)
        });
        payloads
    }

    pub fn receiver(&self) -> Receiver {
        self.receiver_from(skr_receiver_new)
    }

    pub fn receiver_from(
        &self,
        new: unsafe extern "C" fn(*const skr_codec, *mut *mut skr_receiver) -> skr_status,
    ) -> Receiver {
        let construct = |out| unsafe { new(self.handle.0, out) };
        let handle = Handle::new(skr_receiver_free, construct).unwrap();
        Receiver { handle, network: self.network, data: vec![0; self.capacity()], packed: [0; 512] }
    }
}

pub struct Receiver {
    pub handle: Handle<skr_receiver>,
    network: u32,
    pub(super) data: Vec<u8>,
    packed: [u8; 512],
}

impl Receiver {
    /// Packs the coefficients now, for a benchmark, and takes those of all later packets as they are.
    pub fn pack_ahead<'a>(&mut self, packets: impl Iterator<Item = &'a mut Packet>) {
        for packet in packets {
            packet.coefficients = as_sent(self.network, packet, &mut self.packed).to_vec();
        }
        self.network = SKR_NETWORK_GF256_11D;
    }

    pub fn start(&mut self, generation: u64) {
        ok(unsafe { skr_receiver_start(self.handle.0, generation) });
    }

    pub fn rank(&self) -> usize {
        unsafe { skr_receiver_rank(self.handle.0) }
    }

    pub fn add(&mut self, packet: &Packet) {
        let head = as_sent(self.network, packet, &mut self.packed);
        let (payload, len) = (packet.payload.as_ptr(), packet.payload.len());
        ok(unsafe { skr_receiver_add(self.handle.0, head.as_ptr(), head.len(), payload, len) });
    }

    pub fn wrong_bytes(&mut self, packet: &Packet) -> Result<usize, skr_status> {
        let (mut count, payload) = (usize::MAX, &packet.payload);
        let (head, handle) = (as_sent(self.network, packet, &mut self.packed), self.handle.0);
        let status = unsafe {
            skr_receiver_check_packet(
                handle,
                head.as_ptr(),
                head.len(),
                payload.as_ptr(),
                payload.len(),
                &mut count,
            )
        };
        outcome(status, count)
    }

    pub fn add_raw(&mut self, coefficients: &[u8], payload: &[u8]) {
        let (head, head_len) = (coefficients.as_ptr(), coefficients.len());
        ok(unsafe {
            skr_receiver_add(self.handle.0, head, head_len, payload.as_ptr(), payload.len())
        });
    }

    pub fn add_source(&mut self, index: usize, payload: &[u8]) {
        ok(unsafe {
            skr_receiver_add_source(self.handle.0, index, payload.as_ptr(), payload.len())
        });
    }

    pub fn decode(&mut self) -> Result<&[u8], skr_status> {
        let (data, capacity, mut len) = (self.data.as_mut_ptr(), self.data.len(), 0);
        let status = unsafe { skr_receiver_decode(self.handle.0, data, capacity, &mut len) };
        outcome(status, &self.data[..len])
    }

    /// Starts generation 0, adds all the packets, and decodes once.
    pub fn decode_all(&mut self, packets: &[Packet]) -> Result<&[u8], skr_status> {
        self.start(0);
        packets.iter().for_each(|packet| self.add(packet));
        self.decode()
    }

    /// Starts generation 0, and decodes after each packet until that succeeds.
    pub fn decode_after_each(&mut self, packets: &[Packet]) -> Result<&[u8], skr_status> {
        self.start(0);
        let mut len = Err(SKR_NEED_MORE);
        for packet in packets {
            self.add(packet);
            len = self.decode().map(<[u8]>::len);
            if len.is_ok() {
                break;
            }
        }
        Ok(&self.data[..len?])
    }

    /// How many packets it takes, with a decode after each, if they are enough. The answer must be this.
    pub fn packets_needed(&mut self, packets: &[Packet], data: &[u8]) -> Option<usize> {
        self.start(0);
        let decodes = |packet| {
            self.add(packet);
            self.decode().inspect(|&found| assert!(found == data, "wrong data")).is_ok()
        };
        packets.iter().position(decodes).map(|last| last + 1)
    }

    /// Packets that were clean, mended, trapped and given up, and bytes mended.
    pub fn counts(&self) -> [usize; 5] {
        let [mut a, mut b, mut c, mut d, mut e] = [usize::MAX; 5];
        ok(unsafe {
            skr_receiver_guard_counts(self.handle.0, &mut a, &mut b, &mut c, &mut d, &mut e)
        });
        [a, b, c, d, e]
    }

    /// Dimensions lost and corrupt.
    pub fn damage(&self) -> (usize, usize) {
        let (mut lost, mut corrupt) = (0, 0);
        ok(unsafe { skr_receiver_damage(self.handle.0, &mut lost, &mut corrupt) });
        (lost, corrupt)
    }
}

/// A packet's coefficients as its network sends them.
pub fn as_sent<'a>(network: u32, packet: &'a Packet, room: &'a mut [u8; 512]) -> &'a [u8] {
    let bits = symbol_bits(network);
    if bits >= 8 {
        return &packet.coefficients;
    }
    let packed = &mut room[..(packet.coefficients.len() * bits).div_ceil(8)];
    for (byte, symbols) in packed.iter_mut().zip(packet.coefficients.chunks(8 / bits)) {
        *byte = symbols.iter().rfold(0, |high, low| high << bits | low);
    }
    packed
}
