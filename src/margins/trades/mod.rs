//! Near-uniform tables and graphs by curveball trades: two lines pool the ones that they do not share, and deal
//! them out again (Strona and others, 2014).

mod board;
mod chain;
mod complement;
mod edges;
mod lists;
mod masks;
mod pool;
mod sides;
mod worm;

pub use self::chain::Chain;
pub use self::complement::sparser_walk;
use super::factor::nearest_graph;
use super::filling::Filling;
use super::lines::{Margins, pairs};
use crate::stop::{Stop, Stopped};
use crate::streams::Key;
use crate::walks::{Cell, Spaced};

const MOST_CELLS_TO_SPLIT: usize = 1 << 14;
const CELLS_PER_BAN: usize = 10;

/// A solution that depends on the margins alone. It has too few ones if there is none, or if none was found.
pub fn first_solution(margins: &Margins, stop: &Stop) -> Result<Vec<Cell>, Stopped> {
    if margins.symmetric {
        return Ok(nearest_graph(&margins.rows, stop)?.edges);
    }
    Ok(Filling::find(margins, stop)?.map_or(Vec::new(), |filling| pairs(&filling.ones[0]).collect()))
}

/// `None` if the chain would lean on worms, if there is no solution, or if the chain is too slow.
pub fn spaced(margins: &Margins, key: Key, stop: &Stop) -> Result<Option<Spaced>, Stopped> {
    if !sides::trades_connect(margins) && !is_large_and_open(margins) {
        return Ok(None);
    }
    let cells = first_solution(margins, stop)?;
    if cells.len() << usize::from(margins.symmetric) != margins.rows.total() {
        return Ok(None);
    }
    Ok(Some(Spaced::new(Box::new(Chain::new(margins, &cells)), key, stop)?).filter(|draws| draws.mixes))
}

/// Too large for splitting, and with so little forbidden that few trades are blocked.
fn is_large_and_open(margins: &Margins) -> bool {
    let cells = margins.rows.len() * margins.columns.len();
    cells > MOST_CELLS_TO_SPLIT && CELLS_PER_BAN * margins.rows.forbidden_cells() <= cells
}
