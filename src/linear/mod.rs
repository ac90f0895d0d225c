//! Linear systems away from the chains: their form, their exact counts and exactly uniform draws.

mod budget;
mod convolution;
mod diagram;
mod exact;
mod layer;
mod limbs;
mod order;
mod stages;
mod system;

pub use exact::{Sampler, count};
pub use system::{Entry, Row, System, steps_within};
