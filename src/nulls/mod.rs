//! Null models: tables and graphs with the sums of an observed one, statistics of them, and their far tails.

mod expected;
mod hub;
mod local;
mod model;
mod networks;
mod overlaps;
mod scatter;
mod statistic;
mod tails;
mod triads;
mod variation;

pub use self::hub::Hub;
pub use self::model::{Keep, Model, Strata};
pub use self::statistic::Statistic;
pub use self::tails::{Climber, Ladder, Rung, Tails, Target};
