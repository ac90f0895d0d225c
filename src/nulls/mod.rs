//! Null models: tables and graphs with the sums of an observed one, and statistics of them.

mod hub;
mod networks;
mod overlaps;
mod statistic;
mod variation;

pub use self::hub::Hub;
pub use self::statistic::Statistic;
pub use self::variation::Keep;
