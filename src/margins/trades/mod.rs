//! Near-uniform tables and graphs by curveball trades: two lines pool the ones that they do not share, and deal
//! them out again (Strona and others, 2014).

mod board;
mod chain;
mod lists;
mod masks;
mod mixing;
mod sides;

use rayon::prelude::*;

pub use self::board::{Cell, Stream, stream};
pub(super) use self::chain::Chain;
use self::mixing::forgetting_time;
pub(super) use self::sides::Sides;
use super::factor::greedy_edges;
use super::filling::Filling;
use super::lines::{Margins, pairs};
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

/// A chain that is slower than this is not worth waiting for.
const MOST_ROUNDS: usize = 1 << 13;
/// The ones that all the snapshots of the pilot, or all the chains, should hold between them.
const HELD_ONES: usize = 1 << 18;

fn first_solution(margins: &Margins, stop: &Stop) -> Result<Option<Vec<Cell>>, Stopped> {
    if margins.symmetric {
        return Ok(Some(greedy_edges(&margins.rows, stop)?).filter(|edges| 2 * edges.len() == margins.rows.total()));
    }
    Ok(Filling::find(margins, stop)?.ok().map(|filling| pairs(&filling.ones[0]).collect()))
}

/// Chains that carry on from one batch of draws to the next.
pub struct Trader {
    sides: Sides,
    shape: [usize; 2],
    chains: Vec<Chain>,
    /// Chains start as copies of one, and take extra rounds to part before their first draw.
    parted: usize,
    /// Between draws.
    rounds: usize,
}

impl Trader {
    /// `None` if trades may not connect the solutions, if there are none, or if the chain is too slow.
    pub fn new(margins: &Margins, key: Key, stop: &Stop) -> Result<Option<Self>, Stopped> {
        // With at most one forbidden cell in each line, a table is a digraph without loops.
        let most_bans = usize::from(!margins.symmetric);
        if margins.rows.forbidden.iter().chain(&margins.columns.forbidden).any(|bans| bans.len() > most_bans) {
            return Ok(None);
        }
        let Some(cells) = first_solution(margins, stop)? else { return Ok(None) };
        let sides = Sides::new(margins);
        let mut chain = Chain::new(&sides, &cells);
        let affordable = HELD_ONES / cells.len().max(1);
        let snapshots = affordable.clamp(16, 512);
        let time = forgetting_time(&mut chain, &sides, snapshots, MOST_ROUNDS, &mut stream(key), stop)?;
        // Memory fades geometrically, so doubling the time squares what little the pilot could not see.
        // A small problem starts nearer the noise, and gets a few rounds more.
        Ok(time.map(|time| Self {
            chains: vec![chain; (16 * affordable).clamp(4, 64)],
            sides,
            shape: [margins.rows.len(), margins.columns.len()],
            parted: 0,
            rounds: 2 * time + 4,
        }))
    }

    pub fn trades_per_draw(&self) -> usize {
        self.rounds
            * (self.sides.first.rows.len() / 2 + self.sides.second.as_ref().map_or(0, |side| side.rows.len() / 2))
    }

    /// As (n, rows, columns).
    pub fn matrices(&mut self, n: usize, key: Key, stop: &Stop) -> Result<Vec<u8>, Stopped> {
        let [height, width] = self.shape;
        self.draw(n, height * width, key, stop, |matrix, _, [row, column]| {
            matrix[row as usize * width + column as usize] = 1;
        })
    }

    /// As (n, ones, 2), or (n, edges, 2).
    pub fn cells(&mut self, n: usize, key: Key, stop: &Stop) -> Result<Vec<Cell>, Stopped> {
        self.draw(n, self.sides.ones(), key, stop, |cells, index, cell| cells[index] = cell)
    }

    fn draw<T: Clone + Default + Send>(
        &mut self,
        n: usize,
        size: usize,
        key: Key,
        stop: &Stop,
        write: impl Fn(&mut [T], usize, Cell) + Sync,
    ) -> Result<Vec<T>, Stopped> {
        let mut draws = vec![T::default(); n * size];
        let Self { ref sides, parted, rounds, .. } = *self;
        let per_chain = n.div_ceil(self.chains.len()).max(1);
        let shares = draws.par_chunks_mut((per_chain * size).max(1)).zip(&mut self.chains).enumerate();
        shares.try_for_each(|(index, (share, chain))| {
            let mut rng = stream(key.child(index as u64));
            chain.advance(sides, if index < parted { 0 } else { rounds }, &mut rng, stop)?;
            share.chunks_mut(size).try_for_each(|draw| {
                chain.advance(sides, rounds, &mut rng, stop)?;
                let mut written = 0;
                chain.for_each_one(sides, |cell| {
                    write(draw, written, cell);
                    written += 1;
                });
                Ok(())
            })
        })?;
        self.parted = parted.max(n.div_ceil(per_chain));
        Ok(draws)
    }
}
