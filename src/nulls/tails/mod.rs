//! Small p-values by splitting. A *level* is the members of the null whose score is at least some value. A chain that
//! is confined to one level measures the next level's share of it, and the p-value is the product of those shares.

mod aimed;
mod climber;
mod increments;
mod ladder;
mod source;

pub use self::climber::{Climber, Rung, Target};
pub use self::ladder::Ladder;
pub use self::source::Tails;
