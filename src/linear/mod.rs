//! Linear systems away from the chains: their files, their simplification, their exact counts and uniform draws.

mod convolution;
mod diagram;
mod exact;
pub mod files;
mod layer;
mod limbs;
pub mod model;
mod order;
pub mod presolve;
mod stages;
mod system;
pub mod whole;

pub use exact::{Sampler, count};
pub use system::{Entry, Row, System, steps_within};
