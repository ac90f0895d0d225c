//! Random streams keyed by what they are for, so that no result depends on which thread ran what.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The name of a random stream. Different paths from a seed give independent streams.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Key(pub [u8; 32]);

impl Key {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed).random())
    }

    pub fn child(self, index: u64) -> Self {
        let mut rng = self.rng();
        // Stream 0 is this key's own.
        rng.set_stream(index + 1);
        Self(rng.random())
    }

    pub fn rng(self) -> ChaCha8Rng {
        ChaCha8Rng::from_seed(self.0)
    }
}
