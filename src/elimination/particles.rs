//! Sequential Monte Carlo down the reverse of an elimination order, with the messages as its look-ahead.
//!
//! A particle's weight changes only at a split bucket, by the true sum over the variable's states divided by the
//! messages that the bucket sent. So the total of the messages, times the mean weights, is unbiased for the count.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::logarithms::{exp, fold, larger, ln};
use super::messages::Messages;
use super::model::{State, View, strides};
use super::product::{gather, update};
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

/// Particles are resampled when their effective number falls below this share.
const LEAST_EFFECTIVE_SHARE: f64 = 0.5;
const READS_PER_STEP: f64 = 25.0;
/// What a state's weight takes, in reads.
const READS_PER_STATE: usize = 8;

pub struct Replicate {
    /// Minus infinity if every particle died.
    pub log_estimate: f64,
    /// For each variable, its state in each particle that was kept. Those weigh the same.
    pub columns: Vec<Vec<State>>,
}

/// The buckets in the order that particles take them.
pub struct Route<'a> {
    messages: &'a Messages,
    /// Those with a split bucket at or below them. The others change no weight, so only kept particles go on to them.
    weighted: Vec<usize>,
    exact: Vec<usize>,
    /// For each variable, the last turn among the weighted buckets that reads it.
    last_reads: Vec<usize>,
}

impl<'a> Route<'a> {
    pub fn new(messages: &'a Messages) -> Self {
        let buckets = &messages.buckets;
        let mut is_weighted = vec![false; messages.sizes.len()];
        let (mut weighted, mut exact) = (Vec::new(), Vec::new());
        for (bucket, span) in buckets.spans.iter().enumerate() {
            let clusters = &buckets.clusters[span.clone()];
            if is_weighted[clusters[0].variable()] || messages.is_inexact(span.start) {
                clusters.iter().flat_map(|cluster| &cluster.scope).for_each(|&read| is_weighted[read as usize] = true);
                weighted.push(bucket);
            } else {
                exact.push(bucket);
            }
        }
        weighted.reverse();
        exact.reverse();
        let mut last_reads = vec![0; messages.sizes.len()];
        for (turn, &bucket) in weighted.iter().enumerate() {
            let clusters = &buckets.clusters[buckets.spans[bucket].clone()];
            clusters.iter().flat_map(|cluster| &cluster.scope).for_each(|&read| last_reads[read as usize] = turn);
        }
        Self { messages, weighted, exact, last_reads }
    }

    /// What each particle takes, and what each that is kept takes besides.
    pub fn steps(&self) -> [f64; 2] {
        let reads = |&bucket: &usize| {
            let states = self.messages.sizes[self.variable(bucket)];
            let inputs = self.messages.buckets.spans[bucket].clone().flat_map(|cluster| self.messages.inputs(cluster));
            inputs.map(|input| input.scope.len() / 2 + 2 * states).sum::<usize>() + READS_PER_STATE * (states + 2)
        };
        [&self.weighted, &self.exact].map(|buckets| buckets.iter().map(reads).sum::<usize>() as f64 / READS_PER_STEP)
    }

    fn variable(&self, bucket: usize) -> usize {
        self.messages.buckets.clusters[self.messages.buckets.spans[bucket].start].variable()
    }

    /// One run. Where no bucket is split, the particles that it keeps are exact and independent draws.
    pub fn run(&self, particles: usize, kept: usize, key: Key, stop: &Stop) -> Result<Replicate, Stopped> {
        self.messages.isa.vectorise(
            #[inline(always)]
            || {
                let mut rng = Xoshiro256PlusPlus::from_rng(&mut key.rng());
                let mut replicate = self.weigh(particles, kept, &mut rng, stop)?;
                if kept > 0 && replicate.log_estimate > f64::NEG_INFINITY {
                    let mut choices = Choices::new(kept);
                    for &bucket in &self.exact {
                        stop.check()?;
                        choices.score(self, bucket, &replicate.columns);
                        replicate.columns[self.variable(bucket)] = choices.draw(0..kept, &mut rng);
                    }
                }
                Ok(replicate)
            },
        )
    }

    #[inline(always)]
    fn weigh(&self, particles: usize, kept: usize, rng: &mut impl Rng, stop: &Stop) -> Result<Replicate, Stopped> {
        let messages = self.messages;
        let (mut log_estimate, mut columns) = (messages.log_total(), vec![Vec::new(); messages.sizes.len()]);
        let (mut choices, mut logs, mut weights) =
            (Choices::new(particles), vec![0.0; particles], vec![1.0; particles]);
        // Resampling copies only the `live` variables. The others are traced back at the end, through the parents.
        let (mut live, mut history) = (Vec::<usize>::new(), Vec::<(Vec<usize>, Vec<u32>)>::new());
        let mut log_mean = 0.0;
        for (turn, &bucket) in self.weighted.iter().enumerate() {
            stop.check()?;
            choices.score(self, bucket, &columns);
            let (span, mut parents) = (messages.buckets.spans[bucket].clone(), None);
            if span.len() > 1 {
                choices.reweigh(span.map(|cluster| messages.message(cluster)), &messages.sizes, &columns, &mut logs);
                let largest = fold(&logs, f64::NEG_INFINITY, larger);
                update(
                    &mut weights,
                    &logs,
                    #[inline(always)]
                    |_, log| exp(log - largest),
                );
                let total = fold(&weights, 0.0, |a, b| a + b);
                log_mean = largest + ln(total / particles as f64);
                if total == 0.0 {
                    return Ok(Replicate { log_estimate: f64::NEG_INFINITY, columns: Vec::new() });
                }
                let squares: f64 = weights.iter().map(|weight| weight * weight).sum();
                if total * total < LEAST_EFFECTIVE_SHARE * particles as f64 * squares {
                    parents = Some(resample(&weights, particles, rng));
                }
            }
            let variable = self.variable(bucket);
            if let Some(parents) = parents {
                log_estimate += std::mem::take(&mut log_mean);
                logs.fill(0.0);
                weights.fill(1.0);
                let settled: Vec<_> = live.extract_if(.., |&mut each| self.last_reads[each] <= turn).collect();
                live.iter().for_each(|&each| columns[each] = picked(&columns[each], &parents));
                columns[variable] = choices.draw(parents.iter().map(|&parent| parent as usize), rng);
                if kept > 0 {
                    history.push((settled, parents));
                } else {
                    settled.into_iter().for_each(|each| columns[each] = Vec::new());
                }
            } else {
                columns[variable] = choices.draw(0..particles, rng);
            }
            live.push(variable);
        }
        let mut lines = resample(&weights, kept, rng);
        rand::seq::SliceRandom::shuffle(&mut lines[..], rng);
        live.iter().for_each(|&each| columns[each] = picked(&columns[each], &lines));
        for (settled, parents) in history.iter().rev() {
            lines = picked(parents, &lines);
            settled.iter().for_each(|&each| columns[each] = picked(&columns[each], &lines));
        }
        Ok(Replicate { log_estimate: log_estimate + log_mean, columns })
    }
}

/// Each particle's odds for the states of one variable.
struct Choices {
    particles: usize,
    /// For each state, the running sums of the odds, over the largest of them.
    sums: Vec<f64>,
    largest: Vec<f64>,
    offsets: Vec<u32>,
}

impl Choices {
    fn new(particles: usize) -> Self {
        Self { particles, sums: Vec::new(), largest: vec![0.0; particles], offsets: vec![0; particles] }
    }

    /// Where each particle's entry is in a table, at state 0 of the variable that is not drawn yet. Returns its stride.
    #[inline(always)]
    fn locate(&mut self, scope: &[u32], sizes: &[usize], columns: &[Vec<State>]) -> usize {
        let mut own_stride = 0;
        self.offsets.fill(0);
        for (variable, stride) in strides(sizes, scope) {
            own_stride += if columns[variable].is_empty() { stride } else { 0 };
            update(&mut self.offsets, &columns[variable], |offset, state| offset + stride as u32 * u32::from(state));
        }
        own_stride
    }

    #[inline(always)]
    fn score(&mut self, route: &Route, bucket: usize, columns: &[Vec<State>]) {
        let (messages, particles) = (route.messages, self.particles);
        self.sums.clear();
        self.sums.resize(messages.sizes[route.variable(bucket)] * particles, 0.0);
        for cluster in messages.buckets.spans[bucket].clone() {
            for input in messages.inputs(cluster) {
                let stride = self.locate(input.scope, &messages.sizes, columns);
                for (state, logs) in self.sums.chunks_exact_mut(particles).enumerate() {
                    gather(logs, &input.values[state * stride..], &self.offsets, |sum, term| sum + term);
                }
            }
        }
        self.largest.fill(f64::NEG_INFINITY);
        for logs in self.sums.chunks_exact(particles) {
            update(&mut self.largest, logs, larger);
        }
        for start in (0..self.sums.len()).step_by(particles) {
            let (before, own) = self.sums.split_at_mut(start);
            update(
                own,
                &self.largest,
                #[inline(always)]
                |log, largest| exp(log - largest),
            );
            update(own, &before[start.saturating_sub(particles)..], |odds, before| odds + before);
        }
    }

    fn totals(&self) -> &[f64] {
        &self.sums[self.sums.len() - self.particles..]
    }

    #[inline(always)]
    fn reweigh<'a>(
        &mut self,
        sent: impl Iterator<Item = View<'a, f64>>,
        sizes: &[usize],
        columns: &[Vec<State>],
        logs: &mut [f64],
    ) {
        for message in sent {
            self.locate(message.scope, sizes, columns);
            gather(logs, message.values, &self.offsets, |log, sent| log - sent);
        }
        for ((log, &largest), &total) in logs.iter_mut().zip(&self.largest).zip(self.totals()) {
            // A dead particle may have met 0 / 0, and stays dead.
            *log = larger(*log + largest + ln(total), f64::NEG_INFINITY);
        }
    }

    /// A state for a child of each of `parents`. It has odds above 0, unless none has.
    #[inline(always)]
    fn draw(&self, parents: impl Iterator<Item = usize>, rng: &mut impl Rng) -> Vec<State> {
        let (lower, totals) = (&self.sums[..self.sums.len() - self.particles], self.totals());
        let state = |parent: usize| {
            let point = (1.0 - rng.random::<f64>()) * totals[parent];
            lower.chunks_exact(self.particles).map(|sums| State::from(sums[parent] < point)).sum::<State>()
        };
        parents.map(state).collect()
    }
}

/// Systematic resampling: `count` parents, each as often as its weight says, to within one.
fn resample(weights: &[f64], count: usize, rng: &mut impl Rng) -> Vec<u32> {
    let spacing = weights.iter().sum::<f64>() / count as f64;
    let last = weights.iter().rposition(|&weight| weight > 0.0).unwrap_or(0);
    let (start, mut parent, mut reach) = (rng.random::<f64>(), 0, weights[0]);
    let next = |index: usize| {
        while reach <= (start + index as f64) * spacing && parent < last {
            parent += 1;
            reach += weights[parent];
        }
        parent as u32
    };
    (0..count).map(next).collect()
}

fn picked<T: Copy>(values: &[T], places: &[u32]) -> Vec<T> {
    places.iter().map(|&place| values[place as usize]).collect()
}
