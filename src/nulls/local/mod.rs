//! Moves that change a few cells and can be undone, under every null.

mod amounts;
mod board;
mod excursion;
mod moves;
mod reach;
mod sets;
mod stepper;

pub use self::amounts::log_factorial;
pub use self::board::{Board, Edit};
pub use self::moves::Moves;
pub use self::sets::Sets;
pub use self::stepper::{Rewiring, Stepper};
