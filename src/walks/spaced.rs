//! Near-independent draws from a few long chains.

use rayon::prelude::*;

use super::entries::{Cell, Entry};
use super::mixing::{MOST_ROUNDS, Memory};
use super::walk::{Direction, Stream, Walk, stream};
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

/// The entries that all the chains should hold between them.
const HELD_ENTRIES: usize = 1 << 22;

/// The chains give a draw each in turn, so the draws do not depend on how many are asked for at once.
pub struct Spaced {
    chains: Vec<(Box<dyn Walk>, Stream)>,
    made: usize,
    /// Between the draws of a chain.
    pub rounds: usize,
    /// Whether the pilot saw the chain forget its past.
    pub mixes: bool,
}

impl Spaced {
    pub fn new(mut walk: Box<dyn Walk>, key: Key, stop: &Stop) -> Result<Self, Stopped> {
        let memory = Memory::measure(&mut *walk, &mut stream(key), stop)?;
        let chains = (HELD_ENTRIES / walk.entries().len().max(1)).clamp(4, 64) as u64;
        Ok(Self {
            chains: (0..chains).map(|index| (walk.fork(), stream(key.child(index)))).collect(),
            made: 0,
            rounds: memory.map_or(MOST_ROUNDS, Memory::spacing),
            mixes: memory.is_some(),
        })
    }

    /// As (n, rows, columns).
    pub fn matrices<T: Copy + Default + Send + TryFrom<u64>>(
        &mut self,
        n: usize,
        [height, width]: [usize; 2],
        stop: &Stop,
    ) -> Result<Vec<T>, Stopped> {
        self.draw(n, height * width, stop, |matrix, entries| {
            for &Entry { cell: [row, column], count } in entries {
                matrix[row as usize * width + column as usize] =
                    T::try_from(count).ok().expect("the type holds a cell");
            }
        })
    }

    /// As (n, ones), for solutions that all have that many entries.
    pub fn cells(&mut self, n: usize, ones: usize, stop: &Stop) -> Result<Vec<Cell>, Stopped> {
        self.draw(n, ones, stop, |cells, entries| {
            cells.iter_mut().zip(entries).for_each(|(cell, entry)| *cell = entry.cell);
        })
    }

    fn draw<T: Clone + Default + Send>(
        &mut self,
        n: usize,
        size: usize,
        stop: &Stop,
        write: impl Fn(&mut [T], &[Entry]) + Sync,
    ) -> Result<Vec<T>, Stopped> {
        let mut draws = vec![T::default(); n * size];
        let mut shares: Vec<Vec<&mut [T]>> = self.chains.iter().map(|_| Vec::new()).collect();
        for (index, draw) in (self.made..).zip(draws.chunks_mut(size.max(1))) {
            shares[index % self.chains.len()].push(draw);
        }
        let rounds = self.rounds;
        let busy: Vec<_> = shares.into_iter().zip(&mut self.chains).filter(|(share, _)| !share.is_empty()).collect();
        busy.into_par_iter().try_for_each(|(share, (walk, rng))| {
            share.into_iter().try_for_each(|draw| {
                walk.advance(rounds, Direction::Forward, rng, stop).map(|()| write(draw, &walk.entries()))
            })
        })?;
        self.made += n;
        Ok(draws)
    }
}
