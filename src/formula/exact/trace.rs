//! The choices that a counter made, with the models under each: enough to draw each in proportion to its weight.

use std::cmp::Ordering;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::number::Number;
use super::weights::Weights;
use crate::formula::clauses::Literal;
use crate::formula::lists::Lists;
use crate::memory;
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

/// Draws that share a random stream.
const BLOCK: usize = 64;
const MOST_BYTES: usize = 400 << 20;

#[derive(Debug, Clone, Copy)]
pub enum Step {
    Set(Literal),
    /// Gives a variable either value.
    Toss(u32),
    /// Takes all the steps of a node.
    Follow(u32),
    /// Follows one of a fork's two nodes.
    Fork(u32),
}

/// A graph of nodes, each a list of steps. The last node is the root.
#[derive(Debug)]
pub struct Trace {
    pub(super) nodes: Lists<Step>,
    pub(super) forks: Vec<[u32; 2]>,
    /// For each fork, the models under its first node and then under both, in as many words, the highest first.
    odds: Lists<u64>,
    most_bytes: usize,
}

impl Default for Trace {
    fn default() -> Self {
        Self { nodes: Lists::default(), forks: Vec::new(), odds: Lists::default(), most_bytes: memory::cap(MOST_BYTES) }
    }
}

impl Trace {
    pub fn node(&mut self, steps: impl IntoIterator<Item = Step>) -> u32 {
        self.nodes.push(steps);
        self.nodes.count() as u32 - 1
    }

    /// A node that follows the first of two nodes with probability `first` / `total`.
    pub fn fork<N: Number>(&mut self, nodes: [u32; 2], first: &N, total: &N) -> u32 {
        self.odds.push(first.share_of(total));
        self.forks.push(nodes);
        self.node([Step::Fork(self.forks.len() as u32 - 1)])
    }

    /// The step that gives a free variable a value, in proportion to its weights.
    pub fn toss<N: Number>(&mut self, variable: u32, weights: &Weights<N>) -> Step {
        let high = weights.of(Literal::new(variable as usize, true));
        let Some((high, total)) = high.zip(weights.of_either(variable)) else { return Step::Toss(variable) };
        let nodes = [true, false].map(|value| self.node([Step::Set(Literal::new(variable as usize, value))]));
        Step::Follow(self.fork(nodes, high, total))
    }

    pub fn is_full(&self) -> bool {
        8 * (self.nodes.count() + self.nodes.items().len() + 2 * self.forks.len() + self.odds.items().len())
            > self.most_bytes
    }

    /// `n` rows of `variables` values. The values of hidden variables mean nothing.
    pub fn draw(&self, variables: usize, n: usize, key: Key, stop: &Stop) -> Result<Vec<u8>, Stopped> {
        self.draw_by(&self.odds, variables, n, key, stop)
    }

    /// With other odds at the forks.
    pub(super) fn draw_by(
        &self,
        odds: &Lists<u64>,
        variables: usize,
        n: usize,
        key: Key,
        stop: &Stop,
    ) -> Result<Vec<u8>, Stopped> {
        let mut rows = vec![0; n * variables];
        rows.par_chunks_mut(BLOCK * variables.max(1)).enumerate().try_for_each(|(block, rows)| {
            let mut rng = key.child(block as u64).rng();
            let mut pending = Vec::new();
            rows.chunks_mut(variables)
                .try_for_each(|row| stop.check().map(|()| self.fill(odds, row, &mut pending, &mut rng)))
        })?;
        Ok(rows)
    }

    fn fill(&self, odds: &Lists<u64>, row: &mut [u8], pending: &mut Vec<u32>, rng: &mut ChaCha8Rng) {
        pending.push(self.nodes.count() as u32 - 1);
        while let Some(node) = pending.pop() {
            for &step in &self.nodes[node as usize] {
                match step {
                    Step::Set(literal) => row[literal.variable()] = literal.value().into(),
                    Step::Toss(variable) => row[variable as usize] = rng.random::<bool>().into(),
                    Step::Follow(next) => pending.push(next),
                    Step::Fork(fork) => {
                        let odds = &odds[fork as usize];
                        let (first, total) = odds.split_at(odds.len() / 2);
                        pending.push(self.forks[fork as usize][usize::from(!falls_below(first, total, rng))]);
                    }
                }
            }
        }
    }
}

/// Whether a uniform number below `total` is below `first`. Its words are drawn only until that is settled.
fn falls_below(first: &[u64], total: &[u64], rng: &mut ChaCha8Rng) -> bool {
    loop {
        let (mut to_first, mut to_total) = (Ordering::Equal, Ordering::Equal);
        for place in 0..total.len() {
            let word = if place == 0 { rng.random_range(0..=total[0]) } else { rng.random() };
            to_first = to_first.then(word.cmp(&first[place]));
            to_total = to_total.then(word.cmp(&total[place]));
            if to_first.is_ne() && to_total.is_ne() {
                break;
            }
        }
        if to_total.is_lt() {
            return to_first.is_lt();
        }
    }
}
