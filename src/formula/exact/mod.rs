//! Exact counts and exactly uniform draws: a search by components, a frontier DP, AllSAT, and backtracking.

mod allsat;
mod backtracking;
mod cache;
mod compiled;
mod counter;
mod cubes;
mod decomposition;
mod dense;
mod forecast;
mod frontier;
mod layout;
mod learning;
mod listing;
mod number;
mod product;
mod residual;
mod search;
mod trace;
mod truth_table;
mod turn;
mod weights;

pub use compiled::Compiled;
pub use counter::{Algorithm, Counter, counter};
pub use number::{Number, Wide};
pub use trace::Trace;
pub use turn::{Counted, Turn};
