//! Stochastic enumeration: splitting on a formula's decision tree (Knuth, 1975; Rubinstein, 2013).
//!
//! A level is one more decided variable. Lanes are partial assignments, each with a weight.

mod block;
mod completion;
mod lanes;
mod masses;
pub mod orders;
mod population;
mod probing;
mod propagation;
mod sides;
mod smc;
mod tree;

pub use self::smc::{Effort, Proposal, SmcRun};
pub use self::tree::Tree;

#[cfg(test)]
mod tests;
