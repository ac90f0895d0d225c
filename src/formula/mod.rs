//! Formulas away from the chains: simplification, the SAT solver, projection, and exact counts and draws.

pub mod clauses;
pub mod components;
pub mod exact;
pub mod lessons;
pub mod lists;
pub mod meter;
pub mod odds;
mod propagation;
pub mod role;
pub mod simplify;
pub mod solver;
