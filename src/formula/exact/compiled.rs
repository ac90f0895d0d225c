//! A trace read as a decision-DNNF (Darwiche, 2003): a pass up gives a conditional count, and one down every marginal.

use std::sync::OnceLock;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::number::{Number, Wide};
use super::product::Product;
use super::trace::{Step, Trace};
use super::weights::Weights;
use crate::formula::clauses::Literal;
use crate::formula::lists::Lists;
use crate::formula::odds::Odds;
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

/// Only shown variables may be given, and only their marginals mean anything.
pub struct Compiled {
    trace: Trace,
    variables: usize,
    weights: Weights<Wide>,
    /// It is made for the first conditional count.
    index: OnceLock<Index>,
}

/// Lets a count visit only the nodes that its condition changes.
struct Index {
    /// For each node and then each variable, the nodes that read it.
    readers: Lists<u32>,
    counts: Counts,
}

enum Counts {
    Whole(Vec<BigInt>),
    Weighted(Vec<Wide>),
}

impl Compiled {
    pub fn new(trace: Trace, variables: usize, odds: Option<&Odds>) -> Self {
        Self { trace, variables, weights: Weights::new(odds), index: OnceLock::new() }
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    /// Of the models that have the `given` literals: a whole number, and the power of two that multiplies it.
    pub fn count(&self, given: &[Literal], stop: &Stop) -> Result<(BigInt, i64), Stopped> {
        let Index { readers, counts } = match self.index.get() {
            Some(index) => index,
            None => self.indexed(stop).map(|index| self.index.get_or_init(|| index))?,
        };
        Ok(match counts {
            Counts::Whole(counts) => (self.recount(given, readers, counts, &Weights::new(None), stop)?, 0),
            Counts::Weighted(counts) => self.recount(given, readers, counts, &self.weights, stop)?.into_parts(),
        })
    }

    /// For each variable, the shares of false and of true. They are 0 only where no model has that value.
    pub fn marginals(&self, given: &[Literal], stop: &Stop) -> Result<Vec<f64>, Stopped> {
        let allowed = self.allowed(given);
        let counts = self.counts(&allowed, &self.weights, stop)?;
        let (mut flows, mut shares) = (vec![Wide::default(); counts.len()], vec![Wide::default(); allowed.len()]);
        flows[counts.len() - 1] = Wide::small((!counts[counts.len() - 1].is_zero()).into());
        for (node, steps) in self.trace.nodes.iter().enumerate().rev() {
            stop.check()?;
            let flow = flows[node];
            for &step in steps.iter().filter(|_| !flow.is_zero()) {
                match step {
                    Step::Set(literal) => shares[literal.index()].add(&flow),
                    Step::Toss(variable) => {
                        let open = (2 * variable as usize..).take(2).filter(|&place| allowed[place]);
                        let each = flow.shifted(1 - open.clone().count() as i64);
                        open.for_each(|place| shares[place].add(&each));
                    }
                    Step::Follow(next) => flows[next as usize].add(&flow),
                    Step::Fork(fork) => {
                        let (nodes, total) = (self.trace.forks[fork as usize], self.sum(fork, |n| &counts[n as usize]));
                        for next in nodes {
                            let mut share = counts[next as usize].over(total);
                            share.multiply(&flow);
                            flows[next as usize].add(&share);
                        }
                    }
                }
            }
        }
        Ok(shares.into_iter().map(Wide::to_double).collect())
    }

    /// `n` rows of values, among the models that have the `given` literals. There must be one.
    pub fn draw(&self, given: &[Literal], n: usize, key: Key, stop: &Stop) -> Result<Vec<u8>, Stopped> {
        let (counts, mut odds) = (self.counts(&self.allowed(given), &self.weights, stop)?, Lists::default());
        for (fork, &[first, _]) in (0..).zip(&self.trace.forks) {
            odds.push(counts[first as usize].share_of(&self.sum(fork, |node| &counts[node as usize])));
        }
        let mut rows = self.trace.draw_by(&odds, self.variables, n, key, stop)?;
        for row in rows.chunks_mut(self.variables.max(1)) {
            given.iter().for_each(|literal| row[literal.variable()] = literal.value().into());
        }
        Ok(rows)
    }

    fn allowed(&self, given: &[Literal]) -> Vec<bool> {
        let mut allowed = vec![true; 2 * self.variables];
        given.iter().for_each(|&literal| allowed[(!literal).index()] = false);
        allowed
    }

    fn indexed(&self, stop: &Stop) -> Result<Index, Stopped> {
        let (nodes, allowed) = (self.trace.nodes.count(), self.allowed(&[]));
        let read = |step: &Step| match *step {
            Step::Set(literal) => [Some(nodes + literal.variable()), None],
            Step::Toss(variable) => [Some(nodes + variable as usize), None],
            Step::Follow(next) => [Some(next as usize), None],
            Step::Fork(fork) => self.trace.forks[fork as usize].map(|next| Some(next as usize)),
        };
        let reads = self.trace.nodes.iter().zip(0..);
        let reads = reads.flat_map(|(steps, node)| steps.iter().flat_map(read).flatten().map(move |it| (it, node)));
        let counts = if self.weights.is_plain() {
            Counts::Whole(self.counts(&allowed, &Weights::new(None), stop)?)
        } else {
            Counts::Weighted(self.counts(&allowed, &self.weights, stop)?)
        };
        Ok(Index { readers: Lists::grouped(nodes + self.variables, reads, stop)?, counts })
    }

    fn counts<N: Number>(&self, allowed: &[bool], weights: &Weights<N>, stop: &Stop) -> Result<Vec<N>, Stopped> {
        let mut counts = Vec::with_capacity(self.trace.nodes.count());
        for steps in self.trace.nodes.iter() {
            let count = self.product(steps, allowed, weights, |node| &counts[node as usize], stop)?;
            counts.push(count);
        }
        Ok(counts)
    }

    fn recount<N: Number>(
        &self,
        given: &[Literal],
        readers: &Lists<u32>,
        counts: &[N],
        weights: &Weights<N>,
        stop: &Stop,
    ) -> Result<N, Stopped> {
        let (allowed, mut is_stale) = (self.allowed(given), vec![false; counts.len()]);
        let mut changed = FxHashMap::<u32, N>::default();
        for literal in given {
            readers[counts.len() + literal.variable()].iter().for_each(|&node| is_stale[node as usize] = true);
        }
        for node in 0..counts.len() {
            if is_stale[node] {
                let count_of = |node| changed.get(&node).unwrap_or(&counts[node as usize]);
                let count = self.product(&self.trace.nodes[node], &allowed, weights, count_of, stop)?;
                changed.insert(node as u32, count);
                readers[node].iter().for_each(|&reader| is_stale[reader as usize] = true);
            }
        }
        let root = counts.len() - 1;
        Ok(changed.remove(&(root as u32)).unwrap_or_else(|| counts[root].clone()))
    }

    fn product<'a, N: Number + 'a>(
        &self,
        steps: &[Step],
        allowed: &[bool],
        weights: &Weights<N>,
        count_of: impl Fn(u32) -> &'a N,
        stop: &Stop,
    ) -> Result<N, Stopped> {
        stop.check()?;
        let mut doublings = 0;
        for &step in steps {
            match step {
                Step::Set(literal) if !allowed[literal.index()] => return Ok(N::default()),
                Step::Toss(variable) => match allowed[2 * variable as usize..][..2] {
                    [false, false] => return Ok(N::default()),
                    [true, true] => doublings += 1,
                    _ => {}
                },
                Step::Fork(fork) if steps.len() == 1 => return Ok(self.sum(fork, count_of)),
                _ => {}
            }
        }
        let mut product = Product::new(N::power_of_two(doublings));
        for &step in steps {
            match step {
                Step::Set(literal) => weights.of(literal).into_iter().for_each(|weight| product.multiply(weight)),
                Step::Toss(_) => {}
                Step::Follow(next) => product.multiply(count_of(next)),
                Step::Fork(fork) => product.multiply(&self.sum(fork, &count_of)),
            }
        }
        product.finish(stop)
    }

    fn sum<'a, N: Number + 'a>(&self, fork: u32, count_of: impl Fn(u32) -> &'a N) -> N {
        let [first, second] = self.trace.forks[fork as usize];
        let mut sum = count_of(first).clone();
        sum.add(count_of(second));
        sum
    }
}
