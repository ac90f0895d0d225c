//! Weighted mini-buckets (Liu and Ihler, 2011): messages that bound the count, kept as logarithms.
//!
//! A bucket in k clusters sums each by Hölder's inequality with the power k. Where no bucket is split the messages are
//! exact, and so are the bound and the marginals.

use std::f64::consts::LN_2;

use rayon::prelude::*;

use super::buckets::Buckets;
use super::logarithms::{bits, exp, fold, larger, ln, ln_wide};
use super::model::{Model, Table, View, volume};
use super::product::{Access, Cursor, Product, Space, update};
use super::semirings::Logs;
use crate::bits::Isa;
use crate::formula::exact::{Number, Wide};
use crate::stop::{Stop, Stopped};

const NEVER: f64 = f64::NEG_INFINITY;
/// Beliefs are summed against a reference, which is raised when one's logarithm passes it by this much.
const HEADROOM: f64 = 200.0;
/// A belief of 0 is matched as if its logarithm were this, so that every shift is finite.
const LEAST_BELIEF: f64 = -60.0;
/// What rounding may have taken from the bound, for each cluster and each unit of the largest logarithm.
const ROUNDING: f64 = 1e-14;
/// The clusters of a bucket are shared among threads from this size.
const PARALLEL_ENTRIES: usize = 1 << 14;

#[derive(Default)]
struct Flow {
    /// The power of its sum: the number of clusters in its bucket.
    power: f64,
    /// Whether it or a cluster below it is split.
    is_inexact: bool,
    forward: Vec<f64>,
    /// What turns its product into its belief, over the same variables. It is empty until there has been a pass back.
    backward: Vec<f64>,
    /// What it has taken from the others in its bucket. A bucket's shifts add up to 0.
    shift: Option<Table<f64>>,
}

pub struct Messages {
    pub sizes: Vec<usize>,
    pub buckets: Buckets,
    tables: Vec<Table<f64>>,
    /// What was taken out of the tables, since small logarithms are more precise.
    log_scale: f64,
    flows: Vec<Flow>,
    pub isa: Isa,
}

impl Messages {
    /// Sends the messages forward `passes` times, with a pass back in between.
    pub fn new(model: &Model, buckets: Buckets, passes: usize, isa: Isa, stop: &Stop) -> Result<Self, Stopped> {
        let mut flows: Vec<Flow> = Vec::new();
        for span in &buckets.spans {
            let clusters = &buckets.clusters[span.clone()];
            let is_shared = |variable: &&u32| clusters.iter().all(|cluster| cluster.scope.contains(variable));
            for cluster in clusters {
                let is_inexact = span.len() > 1 || cluster.children.iter().any(|&child| flows[child].is_inexact);
                let shift = (span.len() > 1).then(|| {
                    let scope: Vec<u32> = cluster.scope.iter().filter(is_shared).copied().collect();
                    Table { values: vec![0.0; volume(&model.sizes, &scope)], scope }
                });
                flows.push(Flow { power: span.len() as f64, is_inexact, shift, ..Flow::default() });
            }
        }
        let mut twos = 0;
        let near_one = |table: &Table<Wide>| {
            let power =
                table.values.iter().filter(|value| !value.is_zero()).map(|&value| bits(value)).max().unwrap_or(0);
            twos += power;
            table.map(|value| ln_wide(value.shifted(-power)))
        };
        let tables = model.tables.iter().map(near_one).collect();
        let mut this = Self { sizes: model.sizes.clone(), buckets, tables, log_scale: twos as f64 * LN_2, flows, isa };
        this.pass_forward(stop)?;
        for _ in 1..passes {
            this.pass_back(stop)?;
            this.pass_forward(stop)?;
        }
        this.flows.iter_mut().for_each(|flow| (flow.backward, flow.shift) = (Vec::new(), None));
        Ok(this)
    }

    /// The logarithm of the product of the last messages.
    pub fn log_total(&self) -> f64 {
        self.last_terms().sum()
    }

    /// The total, with an allowance for rounding.
    pub fn log_bound(&self) -> f64 {
        let magnitude: f64 = self.last_terms().map(f64::abs).sum();
        match self.log_total() {
            NEVER => NEVER,
            total => total + ROUNDING * self.flows.len() as f64 * (magnitude + HEADROOM),
        }
    }

    fn last_terms(&self) -> impl Iterator<Item = f64> {
        let roots = self.buckets.clusters.iter().zip(&self.flows).filter(|(cluster, _)| cluster.rest().is_empty());
        let constants = self.buckets.constants.iter().map(|&table| self.tables[table].values[0]);
        roots.map(|(_, flow)| flow.forward[0]).chain(constants).chain([self.log_scale])
    }

    pub fn is_inexact(&self, cluster: usize) -> bool {
        self.flows[cluster].is_inexact
    }

    pub fn message(&self, cluster: usize) -> View<'_, f64> {
        View { scope: self.buckets.clusters[cluster].rest(), values: &self.flows[cluster].forward }
    }

    /// The messages into a cluster, and its tables.
    pub fn inputs(&self, cluster: usize) -> impl Iterator<Item = View<'_, f64>> {
        let cluster = &self.buckets.clusters[cluster];
        let tables = cluster.tables.iter().map(|&table| self.tables[table].view());
        cluster.children.iter().map(|&child| self.message(child)).chain(tables)
    }

    /// Each variable's probabilities. No bucket may be split, and the count must be above 0.
    pub fn marginals(&mut self, stop: &Stop) -> Result<Vec<Vec<f64>>, Stopped> {
        assert!(!self.buckets.is_split(), "beliefs are marginals only where the messages are exact");
        let mut marginals = vec![Vec::new(); self.sizes.len()];
        for index in (0..self.flows.len()).rev() {
            let cluster = &self.buckets.clusters[index];
            let (variable, children) = (cluster.variable(), cluster.children.clone());
            marginals[variable] = self.send_back(index, &children, true, stop)?.into_iter().map(exp).collect();
            self.flows[index].backward = Vec::new();
        }
        Ok(marginals)
    }

    fn pass_forward(&mut self, stop: &Stop) -> Result<(), Stopped> {
        for span in self.buckets.spans.clone() {
            if span.len() > 1 {
                self.match_beliefs(span.clone(), stop)?;
            }
            for index in span {
                if self.flows[index].is_inexact || self.flows[index].forward.is_empty() {
                    let mut message = std::mem::take(&mut self.flows[index].forward);
                    if message.is_empty() {
                        message = vec![0.0; volume(&self.sizes, self.buckets.clusters[index].rest())];
                    }
                    self.sum_out(index, &mut message, stop)?;
                    self.flows[index].forward = message;
                }
            }
        }
        Ok(())
    }

    fn pass_back(&mut self, stop: &Stop) -> Result<(), Stopped> {
        for index in (0..self.flows.len()).rev() {
            let children = self.buckets.clusters[index].children.iter().copied();
            let inexact: Vec<usize> = children.filter(|&child| self.flows[child].is_inexact).collect();
            if !inexact.is_empty() {
                self.send_back(index, &inexact, false, stop)?;
            }
        }
        Ok(())
    }

    /// Returns the belief in the cluster's own variable, if it is wanted.
    fn send_back(
        &mut self,
        index: usize,
        children: &[usize],
        wants_own: bool,
        stop: &Stop,
    ) -> Result<Vec<f64>, Stopped> {
        let own = wants_own.then(|| &self.buckets.clusters[index].scope[..1]);
        let scopes: Vec<_> = children.iter().map(|&child| self.buckets.clusters[child].rest()).chain(own).collect();
        let mut beliefs = self.beliefs(index, &scopes, stop)?.into_iter();
        for (&child, mut belief) in children.iter().zip(&mut beliefs) {
            let flow = &mut self.flows[child];
            let weight = flow.power.recip();
            // Where the message is 0 so is the belief, and their ratio counts as 0.
            update(&mut belief, &flow.forward, |belief, message| larger(weight * belief - message, NEVER));
            flow.backward = belief;
        }
        Ok(beliefs.next().unwrap_or_default())
    }

    /// Shifts weight among a bucket's clusters, to make their beliefs agree on the variables that they all have.
    fn match_beliefs(&mut self, span: std::ops::Range<usize>, stop: &Stop) -> Result<(), Stopped> {
        let shared = &self.flows[span.start].shift.as_ref().expect("a split bucket has shifts").scope;
        let belief = |index| Ok(self.beliefs(index, &[shared], stop)?.swap_remove(0));
        let is_large = volume(&self.sizes, &self.buckets.clusters[span.start].scope) >= PARALLEL_ENTRIES;
        let beliefs: Result<Vec<Vec<f64>>, Stopped> = if is_large {
            span.clone().into_par_iter().map(belief).collect()
        } else {
            span.clone().map(belief).collect()
        };
        let (beliefs, weight) = (beliefs?, (span.len() as f64).recip());
        let mut mean = vec![0.0; beliefs[0].len()];
        beliefs.iter().for_each(|own| update(&mut mean, own, |mean, own| mean + weight * larger(own, LEAST_BELIEF)));
        for (shift, own) in self.flows[span].iter_mut().filter_map(|flow| flow.shift.as_mut()).zip(beliefs) {
            for ((shift, mean), own) in shift.values.iter_mut().zip(&mean).zip(own) {
                *shift += weight * (mean - larger(own, LEAST_BELIEF));
            }
        }
        Ok(())
    }

    fn product<'a>(&'a self, index: usize, more: Option<View<'a, f64>>) -> Product<'a, Logs> {
        let inputs = self.inputs(index).chain(self.flows[index].shift.as_ref().map(Table::view)).chain(more);
        Product::new(Logs, Space::new(&self.sizes, &self.buckets.clusters[index].scope), inputs, [0.0; 2], self.isa)
    }

    fn sum_out(&self, index: usize, message: &mut [f64], stop: &Stop) -> Result<(), Stopped> {
        let (product, power) = (self.product(index, None), self.flows[index].power);
        let Space { states, tile, .. } = product.space;
        let tasks = product.in_tasks(message, stop, |mut cursor, tiles| {
            let (mut terms, mut sums) = (vec![0.0; states * tile], vec![0.0; tile]);
            self.isa.vectorise(
                #[inline(always)]
                || {
                    for message in tiles.chunks_exact_mut(tile) {
                        for (state, terms) in terms.chunks_exact_mut(tile).enumerate() {
                            product.fill(&cursor, state, terms);
                        }
                        power_sum(&terms, power, &mut sums, message);
                        cursor.advance();
                    }
                },
            );
        });
        tasks.map(drop)
    }

    /// The logarithms of a cluster's belief, summed down to each of `scopes`.
    fn beliefs(&self, index: usize, scopes: &[&[u32]], stop: &Stop) -> Result<Vec<Vec<f64>>, Stopped> {
        let Flow { backward, power, .. } = &self.flows[index];
        let backward = (!backward.is_empty()).then(|| View { values: backward, ..self.message(index) });
        let product = self.product(index, backward);
        let layouts: Vec<_> = scopes.iter().map(|scope| product.space.layout(scope)).collect();
        let mut sums: Vec<_> = scopes.iter().map(|&scope| vec![0.0; volume(&self.sizes, scope)]).collect();
        let (mut cursor, mut targets) = (product.cursor(0), Cursor::new(&product.space, &layouts, 0));
        let (mut terms, mut reference) = (vec![0.0; product.space.tile], f64::MIN);
        self.isa.vectorise(
            #[inline(always)]
            || {
                for _ in 0..product.space.tiles {
                    stop.check()?;
                    for state in 0..product.space.states {
                        product.fill(&cursor, state, &mut terms);
                        let largest = power * fold(&terms, NEVER, larger);
                        if largest > reference + HEADROOM {
                            let shrinkage = exp(std::mem::replace(&mut reference, largest) - largest);
                            sums.iter_mut().flatten().for_each(|sum| *sum *= shrinkage);
                        }
                        for term in &mut terms {
                            *term = exp(power * *term - reference);
                        }
                        for (target, (sums, layout)) in sums.iter_mut().zip(&layouts).enumerate() {
                            add_up(&terms, &layout.access, &mut sums[targets.start(target, state)..]);
                        }
                    }
                    cursor.advance();
                    targets.advance();
                }
                for sums in &mut sums {
                    let scale = larger(fold(sums, 0.0, |a, b| a + b), 1.0).recip();
                    for sum in sums {
                        *sum = ln(*sum * scale);
                    }
                }
                Ok(sums)
            },
        )
    }
}

/// The `power`-norm over the states, in logarithms. `terms` has a tile for each state.
#[inline(always)]
fn power_sum(terms: &[f64], power: f64, sums: &mut [f64], message: &mut [f64]) {
    let (tile, weight) = (message.len(), power.recip());
    if terms.len() == 2 * tile {
        for ((message, &a), &b) in message.iter_mut().zip(terms).zip(&terms[tile..]) {
            *message = larger(a, b) + weight * ln(1.0 + exp(-power * (a - b).abs()));
        }
        return;
    }
    message.fill(NEVER);
    sums.fill(0.0);
    for terms in terms.chunks_exact(tile) {
        update(message, terms, larger);
    }
    for terms in terms.chunks_exact(tile) {
        for ((sum, &term), &largest) in sums.iter_mut().zip(terms).zip(&*message) {
            *sum += exp(power * (term - largest));
        }
    }
    update(
        message,
        sums,
        #[inline(always)]
        |largest, sum| largest + weight * ln(sum),
    );
}

#[inline(always)]
fn add_up(tile: &[f64], access: &Access, sums: &mut [f64]) {
    match access {
        Access::Same => sums[0] += fold(tile, 0.0, |a, b| a + b),
        Access::Run => update(sums, tile, |sum, term| sum + term),
        Access::Gather(offsets) => offsets.iter().zip(tile).for_each(|(&offset, term)| sums[offset as usize] += term),
    }
}
