//! A board that moves, and the walk that it makes where curveball trades would break what the null keeps.

use std::ops::Range;
use std::sync::Arc;

use rand::RngExt;

use super::board::{Board, Edit};
use super::excursion::excursion;
use super::moves::{Moves, reversed};
use super::reach::Reach;
use crate::nulls::model::{Keep, Model};
use crate::walks::{Direction, Entry, Stream, Walk};

/// A network of up to this many slots makes an excursion in every round, and a larger one less often.
const SMALL: u32 = 64;
const RAREST_EXCURSION: u32 = 16;

#[derive(Clone)]
pub struct Stepper {
    pub board: Board,
    pub moves: Arc<Moves>,
    /// The edits since it was last cleared.
    pub journal: Vec<Edit>,
    reach: Reach,
    scan: Range<u32>,
}

impl Stepper {
    pub fn new(board: Board, moves: Arc<Moves>) -> Self {
        Self { board, moves, journal: Vec::new(), reach: Reach::default(), scan: 0..0 }
    }

    /// One proposal. `apply` makes each edit and returns what it adds to a statistic, and this returns their sum.
    #[inline(always)]
    pub fn step(&mut self, mut apply: impl FnMut(&Model, &mut Board, Edit) -> f64, rng: &mut Stream) -> f64 {
        let mark = self.journal.len();
        self.moves.propose(&self.board, &mut self.scan, &mut self.journal, rng);
        let mut gain = 0.0;
        for &edit in &self.journal[mark..] {
            gain += apply(&self.moves.model, &mut self.board, edit);
        }
        if self.stays_connected(mark) { gain } else { 0.0 }
    }

    pub fn rewind(&mut self, mark: usize) {
        self.board.undo(&self.journal[mark..]);
        self.journal.truncate(mark);
    }

    #[inline]
    pub fn unscored_step(&mut self, rng: &mut Stream) {
        let apply = |_: &Model, board: &mut Board, edit| {
            board.apply(edit);
            0.0
        };
        self.step(apply, rng);
    }

    /// This many proposals, with nothing kept to undo them.
    pub fn wander(&mut self, steps: usize, rng: &mut Stream) {
        for _ in 0..steps {
            self.unscored_step(rng);
            self.journal.clear();
        }
    }

    /// A graph is still connected if the ends of each lost edge are. If it must be and is not, the edits are undone.
    #[inline(always)]
    fn stays_connected(&mut self, mark: usize) -> bool {
        if self.moves.model.keep != Keep::Connected {
            return true;
        }
        // The edits form closed trails. An edge is joined round its trail if all the others are.
        let is_one_swap = self.journal.len() - mark == 4;
        let mut lost = self.journal[mark..].iter().filter(|edit| edit.to == 0).skip(usize::from(is_one_swap));
        let is_connected = lost.all(|edit| self.reach.joins(&self.board.rows, edit.cell));
        if !is_connected {
            self.rewind(mark);
        }
        is_connected
    }

    fn make_excursion(&mut self, rng: &mut Stream) {
        let Some(slots) = excursion(&self.moves, &self.board, rng) else { return };
        for (cells, from, to) in [(&self.board.slots, 1, 0), (&slots, 0, 1)] {
            for (slot, &cell) in (0..).zip(cells) {
                self.journal.push(Edit { cell, slot, from, to });
                if (slot as usize) < self.board.mutual {
                    self.journal.push(Edit { cell: reversed(cell), slot, from, to });
                }
            }
        }
        self.journal.iter().for_each(|&edit| self.board.apply(edit));
        self.stays_connected(0);
        self.journal.clear();
    }
}

/// For the nulls that keep mutual arcs or connectedness.
#[derive(Clone)]
pub struct Rewiring {
    stepper: Stepper,
    /// Swaps alone connect the connected graphs with given degrees (Taylor, 1981).
    needs_excursions: bool,
}

impl Rewiring {
    pub fn new(model: &Arc<Model>) -> Self {
        let board = Board::new(model, &model.data.entries, false);
        let moves = Arc::new(Moves::new(model, &board, &[]));
        let needs_excursions = model.keep == Keep::Mutual || !model.data.forbidden.is_empty();
        Self { stepper: Stepper::new(board, moves), needs_excursions }
    }
}

impl Walk for Rewiring {
    fn round(&mut self, direction: Direction, rng: &mut Stream) {
        let slots = self.stepper.moves.sweep();
        let rarity = (slots as u32).div_ceil(SMALL).min(RAREST_EXCURSION);
        for is_swapping in direction.order([true, false]) {
            if is_swapping {
                self.stepper.wander(slots, rng);
            } else if self.needs_excursions && rng.random_ratio(1, rarity) {
                self.stepper.make_excursion(rng);
            }
        }
    }

    fn list(&self, entries: &mut Vec<Entry>) {
        self.stepper.board.list(entries);
    }

    fn fork(&self) -> Box<dyn Walk> {
        Box::new(self.clone())
    }

    fn is_graph(&self) -> bool {
        self.stepper.moves.model.data.symmetric
    }

    fn has_rare_moves(&self) -> bool {
        self.needs_excursions
    }
}
