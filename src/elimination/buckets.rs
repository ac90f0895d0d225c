//! Which tables and messages meet where, for an order. No value is read, so the cost is known before any work.

use std::cmp::Reverse;
use std::ops::Range;

use super::model::{Model, volume};
use super::order::{depth_first, places};
use crate::stop::{Stop, Stopped};

/// Smaller clusters would save little, as each has its overhead.
const LEAST_LIMIT: f64 = 64.0;

/// A bucket, or a part of one. It multiplies its inputs, sums out its first variable, and sends on the rest.
#[derive(Debug, Default)]
pub struct Cluster {
    /// In the order of elimination.
    pub scope: Vec<u32>,
    pub tables: Vec<usize>,
    /// The clusters whose messages it takes.
    pub children: Vec<usize>,
}

impl Cluster {
    pub fn variable(&self) -> usize {
        self.scope[0] as usize
    }

    /// The scope of its message.
    pub fn rest(&self) -> &[u32] {
        &self.scope[1..]
    }
}

#[derive(Debug, Default)]
pub struct Buckets {
    /// Children come before their parents.
    pub clusters: Vec<Cluster>,
    /// The clusters of each variable, depth first.
    pub spans: Vec<Range<usize>>,
    /// The tables of no variable.
    pub constants: Vec<usize>,
}

#[derive(Clone, Copy)]
enum Input {
    Table(usize),
    Message(usize),
}

impl Buckets {
    /// Splits a bucket where it would have over `limit` entries, though no input is ever split.
    pub fn new(model: &Model, order: &[u32], limit: usize, stop: &Stop) -> Result<Self, Stopped> {
        let order = depth_first(model.scopes(), order);
        let places = places(&order);
        let place = |variable: &u32| places[*variable as usize] as usize;
        let mut this = Self::default();
        let mut waiting = vec![Vec::new(); order.len()];
        for (index, scope) in model.scopes().enumerate() {
            match scope.iter().map(place).min() {
                Some(first) => waiting[first].push(Input::Table(index)),
                None => this.constants.push(index),
            }
        }
        for variable in order {
            stop.check()?;
            let scope_of = |input: Input| match input {
                Input::Table(index) => &model.tables[index].scope[..],
                Input::Message(index) => this.clusters[index].rest(),
            };
            let inputs = std::mem::take(&mut waiting[place(&variable)]);
            let inputs = inputs.into_iter().map(|input| (input, scope_of(input))).collect();
            let start = this.clusters.len();
            for mut cluster in partition(&model.sizes, variable, inputs, limit) {
                cluster.scope.sort_unstable_by_key(place);
                if let Some(next) = cluster.rest().first() {
                    waiting[place(next)].push(Input::Message(this.clusters.len()));
                }
                this.clusters.push(cluster);
            }
            this.spans.push(start..this.clusters.len());
        }
        Ok(this)
    }

    /// With a limit that leaves at most `entries` joint states in all, if the tables themselves allow that.
    pub fn within(model: &Model, order: &[u32], entries: f64, stop: &Stop) -> Result<Self, Stopped> {
        let mut limit = entries;
        loop {
            let buckets = Self::new(model, order, limit as usize, stop)?;
            let excess = buckets.entries(&model.sizes) / entries;
            if excess <= 1.0 || limit < LEAST_LIMIT {
                return Ok(buckets);
            }
            limit /= excess.max(2.0);
        }
    }

    pub fn is_split(&self) -> bool {
        self.clusters.len() > self.spans.len()
    }

    /// The joint states of all the clusters.
    pub fn entries(&self, sizes: &[usize]) -> f64 {
        self.clusters.iter().map(|cluster| volume(sizes, &cluster.scope) as f64).sum()
    }

    /// The entries of all the messages.
    pub fn message_entries(&self, sizes: &[usize]) -> f64 {
        self.clusters.iter().map(|cluster| volume(sizes, cluster.rest()) as f64).sum()
    }
}

/// The largest input goes first, and each joins the cluster that it enlarges least.
fn partition(sizes: &[usize], variable: u32, mut inputs: Vec<(Input, &[u32])>, limit: usize) -> Vec<Cluster> {
    inputs.sort_by_cached_key(|(_, scope)| Reverse(volume(sizes, *scope)));
    let empty = || Cluster { scope: vec![variable], ..Cluster::default() };
    let mut clusters = vec![empty()];
    for (turn, (input, scope)) in inputs.into_iter().enumerate() {
        let fits = clusters.iter().enumerate().filter_map(|(index, cluster)| {
            let growth = volume(sizes, scope.iter().filter(|each| !cluster.scope.contains(each)));
            let fits = turn == 0 || growth == 1 || volume(sizes, &cluster.scope).saturating_mul(growth) <= limit;
            fits.then_some((growth, index))
        });
        let index = fits.min().map_or(clusters.len(), |(_, index)| index);
        clusters.resize_with(clusters.len().max(index + 1), empty);
        let cluster = &mut clusters[index];
        for each in scope {
            if !cluster.scope.contains(each) {
                cluster.scope.push(*each);
            }
        }
        match input {
            Input::Table(table) => cluster.tables.push(table),
            Input::Message(child) => cluster.children.push(child),
        }
    }
    clusters
}
