//! Elimination orders: seeded greedy ones, each with the cost that it would have.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::fill::{Graph, Vertex};
use crate::meter::Meter;
use crate::stop::Stopped;
use crate::streams::Key;

/// Past a table of this size no order is of use to an exact count, and the rest is not worth choosing with care.
const HOPELESS_ENTRIES: f64 = 1e18;
const STEPS_PER_QUEUING: usize = 3;

/// What a greedy order takes next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    /// The variable that joins the fewest pairs.
    MinFill,
    /// The one that joins the fewest for each neighbour that it has.
    MeanFill,
    /// The best one beside those that are gone. On a lattice this sweeps a front, which is narrower than min-fill's.
    Sweep,
}

impl Rule {
    pub const ALL: [Self; 3] = [Self::MinFill, Self::MeanFill, Self::Sweep];

    fn score(self, vertex: &Vertex) -> f32 {
        match self {
            Self::MinFill | Self::Sweep => vertex.fill as f32,
            Self::MeanFill => vertex.fill as f32 / vertex.around.max(1) as f32,
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Order {
    /// The first is eliminated first.
    pub variables: Vec<u32>,
    /// The joint states of all its buckets. It is infinite if one is hopeless.
    pub entries: f64,
}

/// Makes orders for one graph. They all begin with the variables that cost nothing to take first.
pub struct Orderer {
    start: Order,
    core: Graph,
    names: Vec<u32>,
}

impl Orderer {
    /// A `key` shuffles those first variables, which matters to mini-buckets. `None` if the meter runs out.
    pub fn new<'a>(
        sizes: &[usize],
        scopes: impl Iterator<Item = &'a [u32]>,
        key: Option<Key>,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Stopped> {
        let Some(mut graph) = Graph::new(sizes, scopes, meter)? else { return Ok(None) };
        let mut start = Order::default();
        let mut waiting: Vec<usize> = (0..sizes.len()).rev().collect();
        key.inspect(|key| waiting.shuffle(&mut key.rng()));
        while let Some(vertex) = waiting.pop() {
            if !graph.gone[vertex] && is_safe(&graph, vertex) {
                meter.stop.check()?;
                start.variables.push(vertex as u32);
                start.entries += graph.entries(vertex);
                graph.eliminate(vertex, &mut waiting, meter);
            }
        }
        let (core, names) = graph.remainder();
        Ok(Some(Self { start, core, names }))
    }

    /// Whether every order is the same.
    pub fn is_settled(&self) -> bool {
        self.names.is_empty()
    }

    /// `None` if the meter runs out, or the order would take more than `most` entries.
    pub fn order(&self, rule: Rule, key: Key, most: f64, meter: &mut Meter) -> Result<Option<Order>, Stopped> {
        let mut rng = key.rng();
        let noise = rng.random::<f32>().powi(2);
        let biases: Vec<f32> = self.names.iter().map(|_| 1.0 + noise * rng.random::<f32>()).collect();
        let mut graph = self.core.clone();
        meter.spend(graph.vertices.iter().map(|vertex| 10 + vertex.degree / 8).sum());
        let mut is_far = vec![rule == Rule::Sweep; biases.len()];
        let rank = |graph: &Graph, is_far: &[bool], vertex: usize| {
            let own = &graph.vertices[vertex];
            // Floats that are not negative sort as their bits do.
            let score = (rule.score(own) * biases[vertex]).to_bits() | u32::from(is_far[vertex] && own.fill > 0) << 31;
            u64::from(score) << 32 | u64::from((own.around as f32 * biases[vertex]).to_bits())
        };
        let mut ranks: Vec<_> = (0..biases.len()).map(|vertex| rank(&graph, &is_far, vertex)).collect();
        let mut queue: BinaryHeap<_> = ranks.iter().copied().zip(0..).map(Reverse).collect();
        let (mut chosen, mut entries, mut changed) = (Vec::new(), self.start.entries, Vec::new());
        while let Some(Reverse((queued_rank, vertex))) = queue.pop() {
            if graph.gone[vertex] || queued_rank != ranks[vertex] {
                continue;
            }
            let own = graph.entries(vertex);
            entries += if own > HOPELESS_ENTRIES { f64::INFINITY } else { own };
            if entries > most || meter.exhausted()? {
                return Ok(None);
            } else if own > HOPELESS_ENTRIES {
                break;
            }
            chosen.push(vertex);
            graph.neighbours(vertex).for_each(|neighbour| is_far[neighbour] = false);
            graph.eliminate(vertex, &mut changed, meter);
            meter.spend(changed.len() / 4);
            for other in changed.drain(..).filter(|&other| !graph.gone[other]) {
                let new = rank(&graph, &is_far, other);
                if std::mem::replace(&mut ranks[other], new) != new {
                    queue.push(Reverse((new, other)));
                    meter.spend(STEPS_PER_QUEUING);
                }
            }
        }
        let mut rest: Vec<_> = (0..biases.len()).filter(|&vertex| !graph.gone[vertex]).collect();
        rest.sort_by_key(|&vertex| ranks[vertex]);
        let core = chosen.into_iter().chain(rest).map(|vertex| self.names[vertex]);
        Ok(Some(Order { variables: self.start.variables.iter().copied().chain(core).collect(), entries }))
    }
}

/// Whether some best order takes it first: its neighbours are joined already, or are two and it could stand for one.
fn is_safe(graph: &Graph, vertex: usize) -> bool {
    let own = &graph.vertices[vertex];
    own.fill == 0 || (own.degree == 2 && graph.neighbours(vertex).any(|other| graph.vertices[other].size <= own.size))
}

/// The same buckets in an order that finishes each subtree before it starts another (Liu, 1986).
pub fn depth_first<'a>(scopes: impl Iterator<Item = &'a [u32]>, order: &[u32]) -> Vec<u32> {
    let places = places(order);
    let mut edges = Vec::new();
    for scope in scopes {
        let mut path: Vec<_> = scope.iter().map(|&variable| places[variable as usize]).collect();
        path.sort_unstable();
        edges.extend(path.windows(2).map(|pair| (pair[1], pair[0])));
    }
    edges.sort_unstable();
    let top = order.len();
    let (mut parents, mut ancestors) = (vec![top; top], vec![top; top]);
    for (later, earlier) in edges {
        let (later, mut place) = (later as usize, earlier as usize);
        while place != later {
            match std::mem::replace(&mut ancestors[place], later) {
                next if next == top => (parents[place], place) = (later, later),
                next => place = next,
            }
        }
    }
    let mut spans = vec![1; top + 1];
    (0..top).for_each(|place| spans[parents[place]] += spans[place]);
    // Each subtree takes the last free places below its parent.
    let (mut free_below, mut sorted) = (vec![top; top + 1], vec![0; top]);
    for place in (0..top).rev() {
        free_below[place] = free_below[parents[place]] - 1;
        free_below[parents[place]] -= spans[place];
        sorted[free_below[place]] = order[place];
    }
    sorted
}

/// Where each variable stands in `order`.
pub fn places(order: &[u32]) -> Vec<u32> {
    let mut places = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&variable, place)| places[variable as usize] = place);
    places
}
