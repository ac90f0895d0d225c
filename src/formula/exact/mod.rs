//! Exact counts and exactly uniform draws: a search by components, a sweep for long, narrow formulas, and a listing.

mod cache;
mod counter;
mod cubes;
mod decomposition;
mod forecast;
mod layout;
mod listing;
mod number;
mod oracle;
mod product;
mod residual;
mod search;
mod sweep;
mod trace;
mod truth_table;
mod turn;
mod weights;

pub use counter::{Counter, counter};
pub use trace::Trace;
pub use turn::Counted;
