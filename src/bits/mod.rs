//! Bit-sliced data: one chain in each bit of a word, and arithmetic on all of them at once.

mod coins;
mod counter;
#[allow(unsafe_code)]
mod dispatch;
pub mod planes;
mod spread;
mod transpose;
mod twin;
mod word;

pub use coins::Coins;
pub use counter::{Counter, width_of};
pub use dispatch::{Isa, Job, with_popcount};
pub use spread::{ROW, spread};
pub use transpose::transpose;
pub use word::{LANES, Limbs, Plane, Word};
