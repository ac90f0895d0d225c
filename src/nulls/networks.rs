//! Statistics of graphs and digraphs, as NetworkX defines them.

use super::overlaps::Neighbours;
use crate::stop::{Stop, Stopped};
use crate::walks::{Cell, Entry};

/// Each edge points to its end of higher degree, so that no hub's neighbours are ever listed.
pub fn triangles(nodes: usize, edges: &[Entry], stop: &Stop) -> Result<f64, Stopped> {
    let degrees = degrees(nodes, edges);
    let rank = |node: u32| (degrees[node as usize], node);
    let upwards = |&Entry { cell: [u, v], .. }: &Entry| if rank(u) < rank(v) { [u, v] } else { [v, u] };
    let higher = Neighbours::new(nodes, edges.iter().map(upwards));
    let (mut marks, mut triangles) = (vec![u32::MAX; nodes], 0);
    for node in 0..nodes as u32 {
        stop.check()?;
        higher.of(node).iter().for_each(|&other| marks[other as usize] = node);
        let closing = |&other: &u32| higher.of(other).iter().filter(|&&third| marks[third as usize] == node).count();
        triangles += higher.of(node).iter().map(closing).sum::<usize>();
    }
    Ok(triangles as f64)
}

/// The correlation of the degrees at an edge's ends, or of the out-degree at an arc's tail and the in-degree at its
/// head. The sums are whole numbers, so that equal values tie exactly.
pub fn assortativity(nodes: usize, edges: &[Entry], directed: bool) -> f64 {
    let ends = Ends::new(nodes, edges, directed);
    let products = ends.ways * edges.iter().map(|edge| ends.product(edge.cell)).sum::<i128>();
    (ends.pairs * products - ends.moment(0, 2) * ends.moment(1, 2)) as f64 / ends.spread()
}

/// What the degrees settle of assortativity.
pub struct Ends {
    degrees: [Vec<u32>; 2],
    /// In which an edge is read.
    ways: i128,
    pairs: i128,
}

impl Ends {
    pub fn new(nodes: usize, edges: &[Entry], directed: bool) -> Self {
        let degrees = [0, 1].map(|side| if directed { fills(nodes, side, edges) } else { degrees(nodes, edges) });
        let ways = if directed { 1 } else { 2 };
        Self { degrees, ways, pairs: ways * edges.len() as i128 }
    }

    #[inline]
    pub fn product(&self, [u, v]: Cell) -> i128 {
        i128::from(self.degrees[0][u as usize]) * i128::from(self.degrees[1][v as usize])
    }

    /// What each unit of an edge's product adds to assortativity.
    pub fn unit(&self) -> f64 {
        (self.pairs * self.ways) as f64 / self.spread()
    }

    /// A node is at as many ends as its degree.
    fn moment(&self, side: usize, power: u32) -> i128 {
        self.degrees[side].iter().map(|&degree| i128::from(degree).pow(power)).sum()
    }

    fn spread(&self) -> f64 {
        let variance = |side: usize| (self.pairs * self.moment(side, 3) - self.moment(side, 2).pow(2)) as f64;
        (variance(0) * variance(1)).sqrt()
    }
}

/// The share of the arcs whose reverse is an arc too.
pub fn reciprocity(nodes: usize, arcs: &[Entry]) -> f64 {
    let [heads, tails] =
        [0, 1].map(|side| Neighbours::new(nodes, arcs.iter().map(move |arc| [arc.cell[side], arc.cell[1 - side]])));
    let (mut marks, mut returned) = (vec![u32::MAX; nodes], 0);
    for node in 0..nodes as u32 {
        heads.of(node).iter().for_each(|&head| marks[head as usize] = node);
        returned += tails.of(node).iter().filter(|&&tail| marks[tail as usize] == node).count();
    }
    returned as f64 / arcs.len() as f64
}

/// How often each node is the first end of an edge, or the second.
pub fn fills(nodes: usize, side: usize, entries: &[Entry]) -> Vec<u32> {
    let mut fills = vec![0; nodes];
    entries.iter().for_each(|entry| fills[entry.cell[side] as usize] += 1);
    fills
}

fn degrees(nodes: usize, edges: &[Entry]) -> Vec<u32> {
    fills(nodes, 0, edges).iter().zip(fills(nodes, 1, edges)).map(|(lower, higher)| lower + higher).collect()
}
