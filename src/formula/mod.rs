//! Formulas away from the chains: simplification, the SAT solver, projection, and exact counts and draws.

pub mod clauses;
pub mod components;
pub mod exact;
pub mod lists;
pub mod odds;
pub mod propagation;
pub mod role;
pub mod simplify;
pub mod solver;
pub mod warm_up;
#[cfg(feature = "python")]
pub mod witnesses;
