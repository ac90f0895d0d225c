//! Depth-first search of a filling's residual graph, in time that grows with the ones and not with the cells.

use crate::stop::{Stop, Stopped};

pub const ROW: usize = 0;
pub const COLUMN: usize = 1;

/// A side and a line.
pub type Node = (usize, usize);

/// Where a table has its ones, and where it could have more.
pub trait Cells {
    /// Ascending.
    fn ones(&self, node: Node) -> &[u32];
    /// Whether the cell is allowed and could hold more.
    fn is_open(&self, node: Node, crossing: usize) -> bool;
}

/// A shrinking set of indices, which skips the removed ones by path halving.
pub struct Pending(Vec<usize>);

impl Pending {
    pub fn new(len: usize) -> Self {
        Self((0..=len).collect())
    }

    pub fn remove(&mut self, index: usize) {
        self.0[index] = self.0[index].max(index + 1);
    }

    /// The first member from `index` on that is wanted.
    pub fn find(&mut self, mut index: usize, wanted: impl Fn(usize) -> bool) -> Option<usize> {
        loop {
            while self.0[index] != index {
                self.0[index] = self.0[self.0[index]];
                index = self.0[index];
            }
            if index + 1 == self.0.len() {
                return None;
            }
            if wanted(index) {
                return Some(index);
            }
            index += 1;
        }
    }
}

/// Lines of the `open_side` lead on through their open cells, and the others through their ones.
pub struct Search {
    unseen: [Pending; 2],
    open_side: usize,
}

impl Search {
    pub fn new(shape: [usize; 2], open_side: usize) -> Self {
        Self { unseen: shape.map(Pending::new), open_side }
    }

    pub fn has_seen(&self, (side, line): Node) -> bool {
        self.unseen[side].0[line] != line
    }

    /// The path from `start` to the first goal, or an empty one.
    pub fn explore(
        &mut self,
        filling: &impl Cells,
        start: Node,
        mut is_goal: impl FnMut(Node) -> bool,
        mut on_finish: impl FnMut(Node),
        stop: &Stop,
    ) -> Result<Vec<Node>, Stopped> {
        let mut path = Vec::new();
        let mut entering = Some(start);
        loop {
            stop.check()?;
            if let Some(node) = entering {
                self.unseen[node.0].remove(node.1);
                path.push((node, 0));
                if is_goal(node) {
                    break;
                }
            }
            let Some((node, cursor)) = path.last_mut() else { break };
            entering = self.next(filling, *node, cursor);
            if entering.is_none() {
                on_finish(*node);
                path.pop();
            }
        }
        Ok(path.into_iter().map(|(node, _)| node).collect())
    }

    fn next(&mut self, filling: &impl Cells, node: Node, cursor: &mut usize) -> Option<Node> {
        let across = 1 - node.0;
        if node.0 == self.open_side {
            *cursor = self.unseen[across].find(*cursor, |crossing| filling.is_open(node, crossing))?;
            return Some((across, *cursor));
        }
        let ones = filling.ones(node);
        *cursor += ones[*cursor..].iter().position(|&crossing| !self.has_seen((across, crossing as usize)))?;
        Some((across, ones[*cursor] as usize))
    }
}

/// Labels the rows and the columns by the strong components of the residual graph (Kosaraju).
pub fn strong_components(shape: [usize; 2], filling: &impl Cells, stop: &Stop) -> Result<[Vec<u32>; 2], Stopped> {
    let mut labels = shape.map(|lines| vec![0; lines]);
    let mut finished = Vec::new();
    let mut forward = Search::new(shape, ROW);
    for node in [ROW, COLUMN].into_iter().flat_map(|side| (0..shape[side]).map(move |line| (side, line))) {
        if !forward.has_seen(node) {
            forward.explore(filling, node, |_| false, |node| finished.push(node), stop)?;
        }
    }
    let mut backward = Search::new(shape, COLUMN);
    for (label, node) in (0..).zip(finished.into_iter().rev()) {
        if !backward.has_seen(node) {
            backward.explore(filling, node, |_| false, |(side, line)| labels[side][line] = label, stop)?;
        }
    }
    Ok(labels)
}
