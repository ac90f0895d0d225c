//! Simplification of a linear system that keeps its solutions one for one, in exact arithmetic.

mod agenda;
mod equations;
mod failure;
mod matrix;
mod parts;
mod propagation;
mod rewriting;

pub use equations::{Substitution, solve_equations};
pub use failure::{Failure, Reason};
pub use parts::{Part, Split, split};
pub use propagation::Presolve;
