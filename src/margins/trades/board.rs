//! What every way to hold a solution shares.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use crate::margins::lines::Margins;
use crate::streams::Key;

pub type Cell = [u32; 2];
pub type Stream = Xoshiro256PlusPlus;

pub fn stream(key: Key) -> Stream {
    Stream::from_rng(&mut key.rng())
}

/// A way to hold a solution.
pub trait Board {
    fn clear(&mut self);
    fn put(&mut self, row: usize, column: u32);
    /// Trades between the first two rows of `order`, then the next two, and so on.
    fn trade_pairs(&mut self, margins: &Margins, order: &[u32], rng: &mut Stream);
    fn has(&self, row: usize, column: u32) -> bool;
    fn shift(&mut self, row: usize, from: u32, to: u32);
    fn for_each_one(&self, visit: impl FnMut(u32, u32));
}
