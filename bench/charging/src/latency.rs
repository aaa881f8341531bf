//! How long the provider takes over each request of a run.

use std::time::Duration;

const SEED: u64 = 1;
/// A reply waits for this many exponential steps. With four, half of the replies take under 92% of
/// the mean, and one in a hundred takes over 250%.
const STEPS: usize = 4;

/// A right-skewed delay for each request, in order of arrival, with exactly this mean. Every run
/// gets the same list, so no sender is luckier than another.
pub fn delays(requests: usize, mean: Duration) -> Vec<Duration> {
    let mut state = SEED;
    let draw = |_| (0..STEPS).map(|_| -uniform(&mut state).ln()).sum();
    let draws: Vec<f64> = (0..requests).map(draw).collect();
    let scale = requests as f64 / draws.iter().sum::<f64>();
    draws.iter().map(|draw| mean.mul_f64(draw * scale)).collect()
}

/// The next number in (0, 1], by SplitMix64.
fn uniform(state: &mut u64) -> f64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mut bits = *state;
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^= bits >> 31;
    ((bits >> 11) + 1) as f64 / (1_u64 << 53) as f64
}
