//! How one piece of the observed data varies under the null.

use crate::counts::chain::Chain;
use crate::counts::flow::first_table;
use crate::counts::shuffle::Shuffle;
use crate::counts::sums::{Law, sums_of};
use crate::margins::exact;
use crate::margins::lines::Margins;
use crate::margins::pieces::Piece;
use crate::margins::trades::{first_solution, sparser_walk};
use crate::stop::{Stop, Stopped};
use crate::streams::Key;
use crate::walks::{Cell, Entry, Memory, Walk, stream};

/// For the count that shows a graph to be the only one.
const COUNTING_STEPS: u64 = 1_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    Presence,
    Counts(Law),
}

impl Keep {
    /// A walk from a solution with the piece's shape and forbidden cells.
    pub(super) fn walk(self, piece: &Piece, entries: &[Entry]) -> Box<dyn Walk> {
        match self {
            Self::Presence => sparser_walk(piece.shape(), piece.symmetric, &cells(entries), &piece.forbidden),
            Self::Counts(_) if self.is_exact(piece) => Box::new(Shuffle::new(sums_of(piece), entries)),
            Self::Counts(law) => Box::new(Chain::new(&sums_of(piece), law, entries)),
        }
    }

    /// Whether one round gives an independent draw.
    pub(super) fn is_exact(self, piece: &Piece) -> bool {
        self == Self::Counts(Law::Fisher) && piece.forbidden.is_empty()
    }

    /// The pilot sees the sums and not the data. A length that depended on the data would set them apart from the draws.
    pub(super) fn memory(self, piece: &Piece, key: Key, stop: &Stop) -> Result<Option<Memory>, Stopped> {
        let start = match self {
            Self::Presence => first_solution(&margins_of(piece), stop)?.into_iter().map(Entry::one).collect(),
            Self::Counts(_) => first_table(&sums_of(piece), stop)?.expect("the data are a solution"),
        };
        Memory::measure(&mut *self.walk(piece, &start), &mut stream(key), stop)
    }
}

/// The flow that cuts out the pieces cannot see odd cycles, which may settle a graph with forbidden pairs.
pub fn is_settled(piece: &Piece, stop: &Stop) -> Result<bool, Stopped> {
    let may_be = piece.symmetric && !piece.forbidden.is_empty();
    Ok(may_be && exact::count(&margins_of(piece), COUNTING_STEPS, stop)? == Some(1u8.into()))
}

fn margins_of(piece: &Piece) -> Margins {
    Margins::of(piece.shape(), piece.symmetric, &cells(&piece.entries), &piece.forbidden)
}

fn cells(entries: &[Entry]) -> Vec<Cell> {
    entries.iter().map(|entry| entry.cell).collect()
}
