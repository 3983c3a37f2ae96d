//! The errors that a convolutional code leaves behind: short bursts of bits, as on Wi-Fi and satellite links.

use rand::Rng;
use rand::rngs::StdRng;

/// Those of the usual code of rate 1/2 and constraint length 7.
const GENERATORS: [usize; 2] = [0o171, 0o133];
const STATES: usize = 64;

/// Sends so many bytes of zeros through Gaussian noise with this Eb/N0, and gives what Viterbi's decoder makes of them.
pub fn errors(rng: &mut StdRng, len: usize, signal_db: f64) -> Vec<u8> {
    let deviation = 10f64.powf(-signal_db / 20.0);
    let mut received = || {
        let (radius, angle) =
            (1.0 - rng.random::<f64>(), rng.random::<f64>() * std::f64::consts::TAU);
        1.0 + deviation * (-2.0 * radius.ln()).sqrt() * angle.cos()
    };
    let outputs: [_; 2 * STATES] = std::array::from_fn(|register| {
        GENERATORS.map(|taps| f64::from((register & taps).count_ones() % 2))
    });
    let (mut costs, mut choices) = ([f64::INFINITY; STATES], vec![0u64; 8 * len + 6]);
    costs[0] = 0.0;
    for chosen in &mut choices {
        let [a, b] = [received(), received()];
        let via = |register: usize| {
            costs[register / 2] + a * outputs[register][0] + b * outputs[register][1]
        };
        costs = std::array::from_fn(|state| {
            *chosen |= u64::from(via(state + STATES) < via(state)) << state;
            via(state).min(via(state + STATES))
        });
    }
    let (mut bytes, mut state) = (vec![0; len + 1], 0);
    for (bit, chosen) in choices.iter().enumerate().rev() {
        bytes[bit / 8] |= (state as u8 & 1) << (bit % 8);
        state = (state + STATES * (chosen >> state & 1) as usize) / 2;
    }
    bytes.truncate(len);
    bytes
}
