//! Quick draws of a few rows of a large table: most moves are aimed at those rows, and the rest is their heat bath.

use std::sync::Arc;

use crate::nulls::local::Stepper;
use crate::walks::{Direction, Entry, Stream, Walk};

/// It lists only the rows that it aims at.
#[derive(Clone)]
pub struct Aimed {
    pub stepper: Stepper,
    pub rows: Arc<[u32]>,
}

impl Walk for Aimed {
    fn round(&mut self, _: Direction, rng: &mut Stream) {
        self.stepper.wander(self.stepper.moves.sweep(), rng);
    }

    fn list(&self, entries: &mut Vec<Entry>) {
        for &row in &*self.rows {
            self.stepper.board.rows.for_each(row, |column| entries.push(Entry::one([row, column])));
        }
    }

    fn fork(&self) -> Box<dyn Walk> {
        Box::new(self.clone())
    }
}
