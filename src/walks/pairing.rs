//! The order in which lines pair off. A move is no larger than its smaller line, so what two large lines share changes
//! slowly unless they meet more often than chance would have it.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::walk::Stream;

/// A random order that does not depend on the one given. If `by_size`, it descends by size times a uniform number.
pub fn arrange<T>(items: &mut [T], by_size: bool, size: impl Fn(&T) -> u64, rng: &mut Stream) {
    // Equal keys keep this order.
    items.shuffle(rng);
    if by_size {
        items.sort_by_cached_key(|item| !(size(item) as f32 * rng.random::<f32>()).to_bits());
    }
}
