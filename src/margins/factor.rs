//! Whether some graph has the given degrees and avoids the forbidden pairs. A flow cannot see odd cycles, so this
//! asks for a perfect matching in Tutte's gadget graph, by Edmonds' blossoms.

use std::collections::{BinaryHeap, VecDeque};
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::lines::Lines;
use crate::stop::{Stop, Stopped};

const MOST_ALLOWED_PAIRS: usize = 2_000_000;
const MOST_STEPS: usize = 200_000_000;
const NONE: usize = usize::MAX;

/// Havel and Hakimi's rule. Without forbidden pairs, it leaves a degree unmet only if no graph exists.
fn greedy_edges(vertices: &Lines, stop: &Stop) -> Result<Vec<[u32; 2]>, Stopped> {
    let mut neediest: BinaryHeap<(u32, u32)> = vertices.sums.iter().copied().zip(0..).collect();
    let (mut edges, mut passed) = (Vec::new(), Vec::new());
    while let Some((degree, vertex)) = neediest.pop() {
        stop.check()?;
        let enough = edges.len() + degree as usize;
        while edges.len() < enough
            && let Some((need, other)) = neediest.pop()
            && need > 0
        {
            let allowed = !vertices.forbids(vertex as usize, other);
            edges.extend(allowed.then_some([vertex.min(other), vertex.max(other)]));
            passed.push((need - u32::from(allowed), other));
        }
        neediest.extend(passed.drain(..));
    }
    Ok(edges)
}

/// The outcome of a search for a graph.
pub struct Nearest {
    /// They exceed no degree, and meet them all if a graph was found.
    pub edges: Vec<[u32; 2]>,
    /// True only with a proof. A problem that is too large to decide gives false.
    pub is_impossible: bool,
}

pub fn nearest_graph(vertices: &Lines, stop: &Stop) -> Result<Nearest, Stopped> {
    let edges = greedy_edges(vertices, stop)?;
    let allowed_pairs = (vertices.len() * vertices.len().saturating_sub(1) - vertices.forbidden_cells()) / 2;
    if 2 * edges.len() == vertices.total() || allowed_pairs > MOST_ALLOWED_PAIRS {
        return Ok(Nearest { edges, is_impossible: false });
    }
    let mut gadget = Gadget::new(vertices, &edges.iter().copied().collect());
    for stub in 0..vertices.total() {
        if gadget.mate[stub] == NONE && !Search::new(&mut gadget).augment(stub, stop)? {
            return Ok(Nearest { edges, is_impossible: gadget.steps <= MOST_STEPS });
        }
    }
    let chosen = (gadget.first_end..gadget.owner.len()).step_by(2).filter(|&end| gadget.mate[end] != end + 1);
    let edges = chosen.map(|end| [end, end + 1].map(|end| gadget.owner[end] as u32)).collect();
    Ok(Nearest { edges, is_impossible: false })
}

/// A stub for each unit of degree, then two ends for each allowed pair. An end meets its twin and its vertex's stubs.
struct Gadget {
    owner: Vec<usize>,
    stubs: Vec<Range<usize>>,
    ends: Vec<Vec<usize>>,
    first_end: usize,
    mate: Vec<usize>,
    steps: usize,
}

impl Gadget {
    fn new(vertices: &Lines, edges: &FxHashSet<[u32; 2]>) -> Self {
        let (mut owner, mut stubs) = (Vec::new(), Vec::new());
        for (vertex, &degree) in vertices.sums.iter().enumerate() {
            stubs.push(owner.len()..owner.len() + degree as usize);
            owner.resize(owner.len() + degree as usize, vertex);
        }
        let (first_end, mut unused) = (owner.len(), stubs.clone());
        let (mut mate, mut ends) = (vec![NONE; first_end], vec![Vec::new(); vertices.len()]);
        for v in 0..vertices.len() {
            for u in (0..v).filter(|&u| !vertices.forbids(v, u as u32)) {
                let (first, chosen) = (owner.len(), edges.contains(&[u as u32, v as u32]));
                for (vertex, end, twin) in [(u, first, first + 1), (v, first + 1, first)] {
                    owner.push(vertex);
                    ends[vertex].push(end);
                    let stub = if chosen { unused[vertex].next() } else { None };
                    mate.push(stub.unwrap_or(twin));
                    if let Some(stub) = stub {
                        mate[stub] = end;
                    }
                }
            }
        }
        Self { owner, stubs, ends, first_end, mate, steps: 0 }
    }

    fn neighbours(&self, node: usize) -> Vec<usize> {
        match node.checked_sub(self.first_end) {
            Some(end) => self.stubs[self.owner[node]].clone().chain([self.first_end + (end ^ 1)]).collect(),
            None => self.ends[self.owner[node]].clone(),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Depth {
    Unseen,
    Even,
    Odd,
}

/// An alternating tree from one unmatched stub.
struct Search<'a> {
    gadget: &'a mut Gadget,
    depth: Vec<Depth>,
    parent: Vec<usize>,
    base: Vec<usize>,
    queue: VecDeque<usize>,
}

impl<'a> Search<'a> {
    fn new(gadget: &'a mut Gadget) -> Self {
        let nodes = gadget.mate.len();
        gadget.steps += nodes;
        let (depth, parent) = (vec![Depth::Unseen; nodes], vec![NONE; nodes]);
        Self { gadget, depth, parent, base: (0..nodes).collect(), queue: VecDeque::new() }
    }

    /// False if there is no augmenting path, or if the steps have run out.
    fn augment(mut self, root: usize, stop: &Stop) -> Result<bool, Stopped> {
        self.make_even(root);
        while let Some(node) = self.queue.pop_front().filter(|_| self.gadget.steps <= MOST_STEPS) {
            stop.check()?;
            for next in self.gadget.neighbours(node) {
                self.gadget.steps += 1;
                if self.depth[next] == Depth::Unseen {
                    (self.depth[next], self.parent[next]) = (Depth::Odd, node);
                    if self.gadget.mate[next] == NONE {
                        self.flip_path(next);
                        return Ok(true);
                    }
                    self.make_even(self.gadget.mate[next]);
                } else if self.depth[next] == Depth::Even && self.base_of(node) != self.base_of(next) {
                    let base = self.common_base(node, next);
                    self.shrink(node, next, base);
                    self.shrink(next, node, base);
                }
            }
        }
        Ok(false)
    }

    fn make_even(&mut self, node: usize) {
        self.depth[node] = Depth::Even;
        self.queue.push_back(node);
    }

    fn flip_path(&mut self, mut node: usize) {
        while node != NONE {
            let parent = self.parent[node];
            self.gadget.mate[node] = parent;
            node = std::mem::replace(&mut self.gadget.mate[parent], node);
        }
    }

    fn base_of(&mut self, mut node: usize) -> usize {
        while self.base[node] != node {
            self.base[node] = self.base[self.base[node]];
            node = self.base[node];
        }
        node
    }

    fn common_base(&mut self, mut climber: usize, mut waiting: usize) -> usize {
        let mut passed = FxHashSet::default();
        loop {
            if climber != NONE {
                let base = self.base_of(climber);
                if !passed.insert(base) {
                    return base;
                }
                let mate = self.gadget.mate[base];
                climber = if mate == NONE { NONE } else { self.parent[mate] };
            }
            (climber, waiting) = (waiting, climber);
        }
    }

    /// Merges one side of a blossom into its base, leaving parents that lead round it the other way.
    fn shrink(&mut self, mut node: usize, mut across: usize, base: usize) {
        let mut members = Vec::new();
        while self.base_of(node) != base {
            self.parent[node] = across;
            across = self.gadget.mate[node];
            if self.depth[across] == Depth::Odd {
                self.make_even(across);
            }
            members.extend([node, across]);
            node = self.parent[across];
        }
        for member in members {
            let old = self.base_of(member);
            self.base[old] = base;
        }
    }
}
