//! Choosing the parity and the guard.

use libc::size_t;

use super::network::network_from;
use crate::error::{Result, ensure};
use crate::ffi::boundary::pointers::Slot;
use crate::ffi::boundary::{guard, skr_status};
use crate::packet::{Generation, Path, Stretch, Threat};

/// Sets `*parity_packets` to the fewest with which a generation on this network survives all of these at once:
///
/// - `corrupt_any`: corrupt packets of any content, for certain;
/// - `corrupt_random`: further ones whose payload is random, with overwhelming probability;
/// - `lost`: how far the clean packets that arrive may fall short of n independent ones.
///
/// Most relays keep only n packets, so one that is corrupted before a relay displaces a clean one
/// for good: count it as corrupt and as lost. If the network sends just n packets, do the same for
/// every corrupt one, and add those that are dropped. `lost` is 0 only if the network keeps sending,
/// and either the damage is all on the last hop or the relays keep everything.
///
/// SKR_ERR_LIMIT if no generation of these sizes does; otherwise it fails as skr_codec_new does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_parity_needed_on(
    network: u32,
    data_packets: size_t,
    payload_size: size_t,
    corrupt_any: size_t,
    corrupt_random: size_t,
    lost: size_t,
    parity_packets: *mut size_t,
) -> skr_status {
    guard(|| {
        let slot = Slot::required(parity_packets, "parity_packets")?;
        let generation = Generation { network: network_from(network)?, data_packets, payload_size };
        let threat = Threat { arbitrary: corrupt_any, random: corrupt_random, lost };
        slot.set(threat.parity_needed(generation)?);
        Ok(())
    })
}

/// For skr_parity_for_path_on: bit errors reach the coefficients too. Leave it out if the stack drops
/// packets whose header fails a check of its own, which saves much parity.
pub const SKR_PATH_NOISY_COEFFICIENTS: u32 = 1;
/// For skr_guard_for_path: the last hop fades, or has bursts of dozens of bytes, and is nearly clean in
/// between. Its bit error rate then does not matter, because surplus packets mend that, not the guard.
pub const SKR_PATH_BURSTS: u32 = 2;

/// Sets `*parity_packets` to enough for a path whose relays keep n packets each, and whose last
/// sender goes on until the receiver has decoded. Loss then costs no parity.
///
/// Damage before a relay costs more than damage on the last hop, so each is given apart: as packets
/// of any content in each generation, and as the chance that a bit flips. For the links into relays,
/// add up the counts, and the rates. `failure_rate` is the share of generations that bit errors may
/// make undecodable, such as 0.001. The estimate takes errors to be independent, and errs on the safe
/// side. It counts on few surplus packets, and with more a last hop needs less.
/// `flags` is 0 or SKR_PATH_NOISY_COEFFICIENTS.
///
/// SKR_ERR_ARGUMENT for an unknown flag, or a rate that is not at least 0 and below 1. Otherwise it
/// fails as skr_parity_needed_on does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_parity_for_path_on(
    network: u32,
    data_packets: size_t,
    payload_size: size_t,
    corrupt_before_relay: size_t,
    corrupt_last_hop: size_t,
    bit_error_rate_before_relay: f64,
    bit_error_rate_last_hop: f64,
    failure_rate: f64,
    flags: u32,
    parity_packets: *mut size_t,
) -> skr_status {
    guard(|| {
        let slot = Slot::required(parity_packets, "parity_packets")?;
        let generation = Generation { network: network_from(network)?, data_packets, payload_size };
        let path = Path {
            before_relay: Stretch {
                corrupt: corrupt_before_relay,
                bit_error_rate: bit_error_rate_before_relay,
            },
            last_hop: Stretch {
                corrupt: corrupt_last_hop,
                bit_error_rate: bit_error_rate_last_hop,
            },
            noisy_coefficients: only_flag(flags, SKR_PATH_NOISY_COEFFICIENTS)?,
        };
        slot.set(path.parity_needed(generation, failure_rate)?);
        Ok(())
    })
}

/// Sets `*guard_size` to the guard for skr_codec_new_guarded with which most data arrives for each byte that
/// is sent, on a path whose last sender goes on until the receiver has decoded.
///
/// The rates are the chance that a bit flips, in the coefficients too. For links into relays that keep n
/// packets and pass damage on, add them up. If the relays call skr_codec_mend_packet, give 0 there, and the
/// worst link's rate as the last hop's: the guard is then one with which they drop few packets.
/// `failure_rate` is the share of generations that damage before a relay may ruin for good, such as 0.01;
/// the estimate errs on the safe side. `flags` is 0 or SKR_PATH_BURSTS.
///
/// SKR_ERR_LIMIT if no guard is enough. SKR_ERR_ARGUMENT for an unknown flag, or a rate that is not at least 0
/// and below 1. Otherwise it fails as skr_codec_new_guarded does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn skr_guard_for_path(
    network: u32,
    data_packets: size_t,
    parity_packets: size_t,
    payload_size: size_t,
    bit_error_rate_before_relay: f64,
    bit_error_rate_last_hop: f64,
    failure_rate: f64,
    flags: u32,
    guard_size: *mut size_t,
) -> skr_status {
    guard(|| {
        let slot = Slot::required(guard_size, "guard_size")?;
        let generation = Generation { network: network_from(network)?, data_packets, payload_size };
        let rates = [bit_error_rate_before_relay, bit_error_rate_last_hop];
        let [before_relay, last_hop] =
            rates.map(|bit_error_rate| Stretch { corrupt: 0, bit_error_rate });
        let (path, in_bursts) = (
            Path { before_relay, last_hop, noisy_coefficients: true },
            only_flag(flags, SKR_PATH_BURSTS)?,
        );
        slot.set(path.best_guard(generation, parity_packets, failure_rate, in_bursts)?);
        Ok(())
    })
}

/// Whether the one flag that a call knows is set.
fn only_flag(flags: u32, known: u32) -> Result<bool> {
    ensure!(flags & !known == 0, Argument, "flags is {flags}; it must be 0 or {known}");
    Ok(flags == known)
}
