//! How the observed data vary under the null: which entries never do, and a walk for each piece that does.

use std::sync::Arc;

use super::local::Rewiring;
use super::model::{Keep, Model};
use super::scatter::Scatter;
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
use crate::walks::{Cell, Direction, Entry, MOST_ROUNDS, Memory, Walk, stream};

/// For the count that shows a graph to be the only one.
const COUNTING_STEPS: u64 = 1_000_000;

/// What a pilot made of a walk.
#[derive(Debug, Clone, Copy)]
pub struct Length {
    pub rounds: usize,
    pub mixes: bool,
}

impl Length {
    pub fn of(rounds: Option<usize>) -> Self {
        Self { rounds: rounds.unwrap_or(MOST_ROUNDS), mixes: rounds.is_some() }
    }
}

/// The entries that never change, and the pieces that vary independently.
pub fn split(model: &Model, stop: &Stop) -> Result<(Vec<Entry>, Vec<Piece>), Stopped> {
    let whole = |varies: bool| {
        Ok(if varies { (Vec::new(), vec![model.data.clone()]) } else { (model.data.entries.clone(), Vec::new()) })
    };
    match model.keep {
        Keep::Side(side) => whole(Scatter::new(model, side).varies()),
        Keep::Connected => whole(!by_sums(std::slice::from_ref(&model.data), true, stop)?.1.is_empty()),
        Keep::Mutual => {
            let vary = |pieces: &[Piece]| by_sums(pieces, true, stop).map(|(_, varying)| !varying.is_empty());
            whole(vary(std::slice::from_ref(&model.data))? && vary(&mutual_and_one_way(&model.data))?)
        }
        keep => by_sums(&model.each_stratum(), keep == Keep::Presence, stop),
    }
}

fn by_sums(strata: &[Piece], binary: bool, stop: &Stop) -> Result<(Vec<Entry>, Vec<Piece>), Stopped> {
    let (mut fixed, mut pieces) = (Vec::new(), Vec::new());
    for stratum in strata {
        let (shared, varying) = stratum.split(binary, stop)?;
        fixed.extend(shared);
        for piece in varying {
            if is_settled(&piece, stop)? {
                fixed.extend(piece.entries.iter().map(|&entry| piece.lift(entry)));
            } else {
                pieces.push(piece);
            }
        }
    }
    Ok((fixed, pieces))
}

/// A digraph's mutual pairs as a graph, and its other arcs. If neither can vary alone, the digraph cannot.
fn mutual_and_one_way(digraph: &Piece) -> [Piece; 2] {
    let is_mutual = |arc: &Entry| digraph.entries.binary_search(&arc.transposed()).is_ok();
    let (mut mutual, one_way): (Vec<_>, _) = digraph.entries.iter().copied().partition(is_mutual);
    mutual.retain(|arc| arc.cell[0] < arc.cell[1]);
    let shape = digraph.shape();
    [Piece::whole(shape, true, mutual, Vec::new()), Piece::whole(shape, false, one_way, digraph.forbidden.clone())]
}

/// A walk from a solution with the piece's shape and forbidden cells.
pub fn walk(model: &Arc<Model>, piece: &Piece, entries: &[Entry]) -> Box<dyn Walk> {
    match model.keep {
        Keep::Presence => sparser_walk(piece.shape(), piece.symmetric, &cells(entries), &piece.forbidden),
        Keep::Counts(_) if is_exact(model.keep, piece) => Box::new(Shuffle::new(sums_of(piece), entries)),
        Keep::Counts(law) => Box::new(Chain::new(&sums_of(piece), law, entries)),
        Keep::Side(side) => Box::new(Scatter::new(model, side)),
        Keep::Mutual | Keep::Connected => Box::new(Rewiring::new(model)),
    }
}

/// Whether one round gives an independent draw.
pub fn is_exact(keep: Keep, piece: &Piece) -> bool {
    matches!(keep, Keep::Side(_)) || keep == Keep::Counts(Law::Fisher) && piece.forbidden.is_empty()
}

/// The pilot sees the sums and not the data. A length that depended on the data would set them apart from the draws.
pub fn length(model: &Arc<Model>, piece: &Piece, key: Key, stop: &Stop) -> Result<Length, Stopped> {
    let start = match model.keep {
        Keep::Presence => first_solution(&margins_of(piece), stop)?.into_iter().map(Entry::one).collect(),
        Keep::Counts(_) => first_table(&sums_of(piece), stop)?.expect("the data are a solution"),
        _ => return length_from_the_data(&mut *walk(model, piece, &piece.entries), key, stop),
    };
    Ok(Length::of(Memory::measure(&mut *walk(model, piece, &start), &mut stream(key), stop)?.map(Memory::spoke)))
}

/// Where the sums give no solution to start from, a first pilot forgets the data, and a second one counts.
fn length_from_the_data(walk: &mut dyn Walk, key: Key, stop: &Stop) -> Result<Length, Stopped> {
    let rng = &mut stream(key);
    let in_order = |walk: &dyn Walk| {
        let mut entries = walk.entries();
        entries.sort_unstable();
        entries
    };
    let (data, mut still) = (in_order(walk), 0);
    while in_order(walk) == data {
        if still == MOST_ROUNDS {
            // More rounds would only make more copies of the data.
            return Ok(Length { rounds: 1, mixes: false });
        }
        walk.advance(1, Direction::Forward, rng, stop)?;
        still += 1;
    }
    let memory = match Memory::of_whole_solutions(walk, MOST_ROUNDS, rng, stop)? {
        Some(_) => Memory::measure(walk, rng, stop)?,
        None => None,
    };
    Ok(Length::of(memory.map(Memory::spacing)))
}

/// The flow that cuts out the pieces cannot see odd cycles, which may settle a graph with forbidden pairs.
fn is_settled(piece: &Piece, stop: &Stop) -> Result<bool, Stopped> {
    let may_be = piece.symmetric && !piece.forbidden.is_empty();
    Ok(may_be && exact::count(&margins_of(piece), COUNTING_STEPS, stop)? == Some(1u8.into()))
}

fn margins_of(piece: &Piece) -> Margins {
    Margins::of(piece.shape(), piece.symmetric, &cells(&piece.entries), &piece.forbidden)
}

fn cells(entries: &[Entry]) -> Vec<Cell> {
    entries.iter().map(|entry| entry.cell).collect()
}
