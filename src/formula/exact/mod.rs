//! Exact counts and exactly uniform draws: a search by components, a frontier DP for long, narrow formulas, and AllSAT.

mod allsat;
mod cache;
mod compiled;
mod counter;
mod cubes;
mod decomposition;
mod forecast;
mod frontier;
mod layout;
mod learning;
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
