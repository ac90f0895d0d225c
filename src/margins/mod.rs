//! Tables with given margins and graphs with given degrees, away from the Gibbs chains.

pub mod exact;
pub mod factor;
pub mod filling;
pub mod importance;
pub mod lines;
mod order;
pub mod pieces;
pub mod residual;
mod supply;
pub mod trades;
