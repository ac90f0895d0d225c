//! What every such chain can do.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::entries::Entry;
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

pub type Stream = Xoshiro256PlusPlus;

pub fn stream(key: Key) -> Stream {
    Stream::from_rng(&mut key.rng())
}

/// A round is a sequence of reversible moves, so its time reversal is the same moves in the opposite order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub fn order<Move, const N: usize>(self, mut moves: [Move; N]) -> [Move; N] {
        if self == Self::Backward {
            moves.reverse();
        }
        moves
    }
}

pub trait Walk: Send + Sync {
    fn round(&mut self, direction: Direction, rng: &mut Stream);
    /// Appends the current solution, in no particular order.
    fn list(&self, entries: &mut Vec<Entry>);
    fn fork(&self) -> Box<dyn Walk>;

    fn is_graph(&self) -> bool {
        false
    }

    /// Whether some solutions may be reached only by a move that seldom succeeds.
    fn has_rare_moves(&self) -> bool {
        false
    }

    fn advance(&mut self, rounds: usize, direction: Direction, rng: &mut Stream, stop: &Stop) -> Result<(), Stopped> {
        (0..rounds).try_for_each(|_| stop.check().map(|()| self.round(direction, rng)))
    }

    fn entries(&self) -> Vec<Entry> {
        let mut entries = Vec::new();
        self.list(&mut entries);
        entries
    }
}
