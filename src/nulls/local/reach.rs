//! Whether two nodes of a graph are joined by a path.

use super::sets::Sets;

/// Breadth-first from both ends. The side with less to look at goes on, so a small component is soon exhausted.
#[derive(Clone, Default)]
pub struct Reach {
    /// `stamp`, or one more, where the first or the second search has been.
    marks: Vec<u64>,
    stamp: u64,
    queues: [Vec<u32>; 2],
}

impl Reach {
    pub fn joins(&mut self, graph: &Sets, ends: [u32; 2]) -> bool {
        self.marks.resize(graph.len(), 0);
        self.stamp += 2;
        for side in [0, 1] {
            self.queues[side].clear();
            self.queues[side].push(ends[side]);
            self.marks[ends[side] as usize] = self.stamp + side as u64;
        }
        let (mut done, mut have_met) = ([0, 0], ends[0] == ends[1]);
        while !have_met {
            let side = usize::from(self.queues[1].len() < self.queues[0].len());
            let Some(&node) = self.queues[side].get(done[side]) else { return false };
            done[side] += 1;
            graph.for_each(node, |other| {
                let mark = &mut self.marks[other as usize];
                have_met |= *mark == self.stamp + 1 - side as u64;
                if *mark < self.stamp {
                    *mark = self.stamp + side as u64;
                    self.queues[side].push(other);
                }
            });
        }
        true
    }
}
