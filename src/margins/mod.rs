//! Tables with given margins and graphs with given degrees, away from the Gibbs chains.

pub mod filling;
pub mod lines;
mod residual;
