//! A receiver as a relay: the packets that the receiver is sure of, and random combinations of them.
//!
//! A relay cannot take back what it has sent, so no guess gets in here. The recoder reads the store only when it is
//! asked, so a receiver that never recodes does no work for it.

use super::places::Places;
use super::window::Window;
use crate::error::{Result, fixed_error};
use crate::kernel::{Rows, RowsMut};
use crate::linalg::Relations;
use crate::memory::{List, copy_bytes, filled};
use crate::packet::decode::Audit;
use crate::packet::format::{Codec, Coefficients};
use crate::packet::mend::Verdict;

pub struct Recoder {
    /// Strings whose coefficients are independent.
    sure: List<()>,
    relations: Relations,
    /// How many of the window's packets, and of the confirmed datagrams, have been read.
    packets_read: usize,
    datagrams_read: usize,
    /// Whether the strings are the n sources of a decoded generation.
    has_sources: bool,
    /// Room for the factors of a combination, packed and with a byte or two each.
    drawn: Vec<u8>,
    factors: Vec<u8>,
}

impl Recoder {
    pub fn new(codec: &Codec) -> Result<Self> {
        let (n, head) = (codec.shape.sizes.packets(), codec.coefficients_size());
        Ok(Self {
            sure: List::new(n + 1, codec.shape.string_size())?,
            relations: Relations::new(codec, head, n)?,
            packets_read: 0,
            datagrams_read: 0,
            has_sources: false,
            drawn: filled(head, 0)?,
            factors: filled((n * codec.unit()).next_multiple_of(8), 0)?,
        })
    }

    pub fn clear(&mut self) {
        self.sure.clear();
        self.relations.clear();
        (self.packets_read, self.datagrams_read, self.has_sources) = (0, 0, false);
    }

    /// For a generation that is not decoded: takes the packets that pass their guard or that a relay may mend, and the
    /// confirmed datagrams. Gives the rank.
    pub fn catch_up(&mut self, codec: &Codec, window: &Window, places: Option<&Places>) -> usize {
        // A datagram has shown that the generation was not complete after all.
        if self.has_sources {
            self.clear();
        }
        let new = window.admitted.wrapping_sub(self.packets_read);
        self.packets_read = window.admitted;
        if let Some(guard) = &codec.guard {
            for (string, verdict) in window.packets.iter().rev().take(new).rev() {
                let copy = self.sure.next_row();
                copy_bytes(copy, string);
                let pieces = copy.split_at_mut(codec.coefficients_size());
                let passes = verdict == Verdict::Clean
                    || codec.mend_string(guard, &mut pieces.into()).is_ok();
                if passes && !places.is_some_and(|places| places.doubts(copy)) {
                    self.keep_if_new(codec);
                }
            }
        }
        if let Some(places) = places {
            for &index in &places.confirmed()[self.datagrams_read..] {
                places.write_string(index, self.sure.next_row());
                self.keep_if_new(codec);
            }
            self.datagrams_read = places.confirmed().len();
        }
        self.sure.len()
    }

    fn keep_if_new(&mut self, codec: &Codec) {
        if !self.relations.cancel(codec, &self.sure.next_row()[..codec.coefficients_size()]) {
            self.relations.keep(codec, self.sure.len());
            self.sure.labels.push(());
        }
    }

    /// Whether `take_sources` has had the generation as it stands, with so many confirmed datagrams.
    pub fn has_sources(&self, datagrams: usize) -> bool {
        self.has_sources && self.datagrams_read == datagrams
    }

    /// Replaces all packets by the sources, since a stale packet may have passed its guard.
    pub fn take_sources(
        &mut self,
        codec: &Codec,
        audit: &mut Audit,
        codeword: &[u8],
        datagrams: usize,
    ) {
        self.clear();
        for index in 0..codec.shape.sizes.packets() {
            let source = Coefficients::Source(index);
            codec.write_string(
                source,
                audit.right_payload(codec, codeword, source),
                self.sure.next_row(),
            );
            self.sure.labels.push(());
        }
        (self.has_sources, self.datagrams_read) = (true, datagrams);
    }

    /// The coefficients and the payload have the codec's sizes. A combination of independent packets is not zero, unless all
    /// its factors are.
    pub fn recode(&mut self, codec: &Codec, seed: u64, [head, payload]: [&mut [u8]; 2]) -> Result {
        let rank = self.sure.len();
        if rank == 0 {
            return Err(fixed_error!(NeedMore, "the receiver is sure of no packet yet"));
        }
        codec.draw(seed, rank, &mut self.drawn);
        codec.unpack(&self.drawn, &mut self.factors);
        codec.to_string(&mut self.factors);
        let (factors, mut start) = (Rows::single(&self.factors[..rank * codec.unit()]), 0);
        for out in [head, payload] {
            let end = codec.shape.string_size().min(start + out.len());
            out.fill(0);
            let (sum, terms) = (&mut out[..end - start], self.sure.rows().columns(start..end));
            codec.combine(RowsMut::single(sum), factors, terms);
            codec.to_sent(sum);
            start = end;
        }
        Ok(())
    }
}
