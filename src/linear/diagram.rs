//! A dynamic programme over the variables, whose states are the partial sums of the open rows.

use rand::Rng;

use super::layer::Layer;
use super::limbs;
use super::order::{narrow_order, ordering_steps};
use super::stages::{Stage, Values, stages};
use super::system::System;
use crate::meter::{Abandoned, Meter};
use crate::stop::{Stop, Stopped};

/// One state in so many shows, before a layer is made, whether the budget could cover it.
const PROBE_GAP: usize = 37;

/// `values` consecutive values from `first` lead from a state to one of the next layer.
struct Edge {
    source: u32,
    target: u32,
    /// Its place in `Edges::ranks`.
    place: u32,
    first: i64,
    values: u64,
}

/// The edges into a layer, sorted by target. An edge's rank is the number of ways into its target by earlier edges.
struct Edges {
    variable: usize,
    edges: Vec<Edge>,
    ranks: Vec<u64>,
    limbs: usize,
}

pub struct Diagram {
    count: Vec<u64>,
    layers: Vec<Edges>,
}

impl Diagram {
    /// Only two layers are held at a time, unless the edges are kept for drawing.
    pub fn new(system: &System, keep_edges: bool, meter: &mut Meter) -> Result<Self, Abandoned> {
        let mut diagram = Self { count: vec![0], layers: Vec::new() };
        if system.rows.iter().any(|row| row.lower > row.upper) {
            return Ok(diagram);
        }
        meter.charge(ordering_steps(system))?;
        let (stages, key_words) = stages(system, &narrow_order(system, meter.stop)?);
        let mut layer = Layer::new(key_words, 1, 1);
        let root = layer.state(&vec![0; key_words]);
        layer.count_mut(root)[0] = 1;
        let mut kept_bytes = 0;
        for stage in &stages {
            let limbs = (layer.total_bits() + limbs::bits(&[stage.span as u64 + 1])).div_ceil(64);
            let mut edges = keep_edges.then(|| Edges { variable: stage.variable, edges: vec![], ranks: vec![], limbs });
            let next = Layer::new(key_words, limbs, layer.len());
            layer = advance(&layer, next, stage, edges.as_mut(), kept_bytes, meter)?;
            if layer.len() == 0 {
                return Ok(diagram);
            }
            if let Some(mut edges) = edges {
                edges.edges.sort_unstable_by_key(|edge| (edge.target, edge.place));
                kept_bytes += edges.bytes();
                diagram.layers.push(edges);
            }
        }
        diagram.count = layer.count(0).to_vec();
        Ok(diagram)
    }

    pub fn count(&self) -> &[u64] {
        &self.count
    }

    /// Numbers the solutions, draws a number for each point, and walks back from the last layer to find it.
    pub fn draw(&self, points: &mut [i64], rng: &mut impl Rng, stop: &Stop) -> Result<(), Stopped> {
        for point in points.chunks_exact_mut(self.layers.len()) {
            stop.check()?;
            let (mut state, mut rank) = (0, limbs::random_below(&self.count, rng));
            for layer in self.layers.iter().rev() {
                let reached =
                    |edge: &Edge| edge.target.cmp(&state).then_with(|| limbs::compare(layer.rank(edge), &rank));
                let edge = &layer.edges[layer.edges.partition_point(|edge| reached(edge).is_le()) - 1];
                limbs::subtract(&mut rank, layer.rank(edge));
                point[layer.variable] = edge.first + limbs::divide(&mut rank, edge.values) as i64;
                state = edge.source;
            }
        }
        Ok(())
    }
}

impl Edges {
    fn rank(&self, edge: &Edge) -> &[u64] {
        &self.ranks[edge.place as usize * self.limbs..][..self.limbs]
    }

    fn bytes(&self) -> usize {
        self.edges.capacity() * size_of::<Edge>() + 8 * self.ranks.capacity()
    }
}

/// The safe values all lead to one state, and are taken together.
fn transitions((viable, safe): (Values, Values)) -> u64 {
    (viable.1 - viable.0 - (safe.1 - safe.0).max(0)).max(0) as u64 + 1
}

fn advance(
    layer: &Layer,
    mut next: Layer,
    stage: &Stage,
    mut edges: Option<&mut Edges>,
    kept_bytes: usize,
    meter: &mut Meter,
) -> Result<Layer, Abandoned> {
    let mut key = layer.key(0).to_vec();
    let held_bytes = kept_bytes + layer.bytes();
    let transition_steps = (1 + key.len() + (stage.rows() + next.limbs) / 4) as u64;
    let probes = (0..layer.len()).step_by(PROBE_GAP).map(|source| transitions(stage.values(layer.key(source))) as f64);
    let expected = probes.sum::<f64>() / layer.len().div_ceil(PROBE_GAP) as f64 * layer.len() as f64;
    if expected * transition_steps as f64 > 2.0 * meter.left() as f64 {
        return Err(Abandoned::TooCostly);
    }
    for source in 0..layer.len() {
        let choices @ ((mut first, last), safe) = stage.values(layer.key(source));
        // A table that has outgrown the cache costs misses on top.
        let miss_steps = (next.len() >> 15).min(20) as u64;
        meter.charge((transition_steps + miss_steps).saturating_mul(transitions(choices)))?;
        while first <= last {
            let values = if first == safe.0 { (safe.1 - safe.0).max(0) + 1 } else { 1 };
            key.copy_from_slice(layer.key(source));
            if stage.assign(&mut key, first) {
                let target = next.state(&key);
                if let Some(edges) = edges.as_deref_mut() {
                    let (source, place) = (source as u32, edges.edges.len() as u32);
                    edges.edges.push(Edge { source, target: target as u32, place, first, values: values as u64 });
                    edges.ranks.extend_from_slice(next.count(target));
                }
                limbs::add_multiple(next.count_mut(target), layer.count(source), values as u64);
                meter.check_memory(held_bytes + next.bytes() + edges.as_deref().map_or(0, Edges::bytes))?;
            }
            meter.charge(0)?;
            first += values;
        }
    }
    Ok(next)
}
