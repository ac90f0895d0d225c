//! What every way to hold a table shares.

use crate::margins::lines::Margins;
use crate::walks::Stream;

pub trait Board {
    fn clear(&mut self);
    fn put(&mut self, row: usize, column: u32);
    /// Trades between the first two rows of `order`, then the next two, and so on.
    fn trade_pairs(&mut self, margins: &Margins, order: &[u32], rng: &mut Stream);
    fn has(&self, row: usize, column: u32) -> bool;
    fn shift(&mut self, row: usize, from: u32, to: u32);
    fn for_each_one(&self, visit: impl FnMut(u32, u32));
}
