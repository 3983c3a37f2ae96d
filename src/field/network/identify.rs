//! Names a network from one of its coded packets.
//!
//! Each symbol of the payload is a sum of products, reduced modulo the field's polynomial. So the sum
//! that is not reduced, plus that symbol, is a multiple of the polynomial, and so is the greatest common
//! divisor of all such sums.

use super::name::Network;
use crate::error::{Result, fixed_error};
use crate::field::binary_polynomial::{gcd, least_factor, product, remainder};

/// The one network on which these coefficients make this payload, which is not empty, of the sources.
pub fn identify(sources: &[u8], coefficients: &[u8], payload: &[u8]) -> Result<Network> {
    let count = sources.len() / payload.len();
    let fits = |&bits: &usize| {
        (count * bits).div_ceil(8) == coefficients.len() && (8 * payload.len()).is_multiple_of(bits)
    };
    let mut candidates = Network::SYMBOL_BITS.into_iter().filter(fits).flat_map(|bits| {
        let multiple = |at: usize| {
            let terms = sources.chunks_exact(payload.len()).enumerate();
            let products = terms.map(|(j, source)| {
                product(symbol(source, at, bits), symbol(coefficients, j, bits))
            });
            products.fold(symbol(payload, at, bits), |sum, product| sum ^ product)
        };
        let common = (0..8 * payload.len() / bits).map(multiple).fold(0, gcd);
        let divides = move |&polynomial: &u32| {
            if bits == 1 { common == 0 } else { remainder(common, polynomial) == 0 }
        };
        let odd = ((1 << bits) + 1..2 << bits).step_by(2);
        odd.filter(divides).filter(|&polynomial| least_factor(polynomial).is_none())
    });
    match (candidates.next(), candidates.next()) {
        (Some(polynomial), None) => Ok(Network { polynomial }),
        (Some(_), Some(_)) => Err(fixed_error!(
            NeedMore,
            "several networks give this packet; use random sources, and a packet that is not uncoded"
        )),
        (None, _) => Err(fixed_error!(
            Undecodable,
            "no network gives this packet: the stack's field is not one of 2, 4, 16, 256 or 65536 \
             elements, its symbols are not packed lowest bits first, or the sample is wrong"
        )),
    }
}

/// Symbol `index` of some bytes, lowest bits first.
fn symbol(bytes: &[u8], index: usize, bits: usize) -> u32 {
    match bits {
        16 => u16::from_le_bytes([bytes[2 * index], bytes[2 * index + 1]]).into(),
        _ => u32::from(bytes[index * bits / 8]) >> (index * bits % 8) & ((1 << bits) - 1),
    }
}
