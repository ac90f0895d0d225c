//! Depth-first search of a filling's residual graph, in time that grows with the ones and not with the cells.

use super::lines::Margins;
use crate::stop::{Stop, Stopped};

pub const ROW: usize = 0;
pub const COLUMN: usize = 1;

/// A side and a line.
pub type Node = (usize, usize);

/// Where a table has its ones, and where it could have more.
pub trait Cells {
    /// Ascending.
    fn ones(&self, node: Node) -> &[u32];
    /// Whether the cell is allowed and holds a zero.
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
    pub fn new(margins: &Margins, open_side: usize) -> Self {
        Self { unseen: [Pending::new(margins.rows.len()), Pending::new(margins.columns.len())], open_side }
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
