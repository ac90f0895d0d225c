//! Markov chains that move among the tables or graphs with given sums, and never leave them.

mod entries;
mod mixing;
mod pairing;
mod slow_cells;
mod spaced;
mod trend;
mod walk;

pub use self::entries::{Cell, Entry, sort_entries};
pub use self::mixing::{MOST_ROUNDS, Memory};
pub use self::pairing::arrange;
pub use self::spaced::Spaced;
pub use self::walk::{Direction, Stream, Walk, stream};
