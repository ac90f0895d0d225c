//! Sequential importance sampling: fill the columns one at a time, each in proportion to an estimate of the tables
//! that remain, and average 1 / (the chance of what was drawn).

mod activities;
mod column;
mod look_ahead;
mod proposal;

pub use self::proposal::{Proposal, Recipe};
