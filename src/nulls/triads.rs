//! Holland and Leinhardt's census of a digraph's triples of nodes, in NetworkX's order:
//! 003, 012, 102, 021D, 021U, 021C, 111D, 111U, 030T, 030C, 201, 120D, 120U, 120C, 210, 300.

use std::sync::LazyLock;

use super::local::Sets;
use crate::stop::{Stop, Stopped};
use crate::walks::{Cell, Entry};

pub const KINDS: usize = 16;

/// The arcs among three nodes, in the order of their bits in a code.
const ARCS: [[usize; 2]; 6] = [[0, 1], [1, 0], [0, 2], [2, 0], [1, 2], [2, 1]];

static KIND_OF_CODE: LazyLock<[usize; 64]> = LazyLock::new(|| std::array::from_fn(kind_of));

/// A kind's name counts its mutual, one-way and empty pairs. Its letter tells how the one-way arcs lie.
fn kind_of(code: usize) -> usize {
    let has = |bit: usize| code >> bit & 1 == 1;
    let mutual = (0..3).filter(|pair| has(2 * pair) && has(2 * pair + 1)).count();
    let one_way: Vec<_> = (0..6).filter(|&bit| has(bit) && !has(bit ^ 1)).map(|bit| ARCS[bit]).collect();
    let share = |end: usize| (1..one_way.len()).any(|i| (0..i).any(|j| one_way[i][end] == one_way[j][end]));
    let down_up_or_chain = if share(0) { 0 } else { 2 - usize::from(share(1)) };
    match (mutual, one_way.len()) {
        (0, arcs @ (0 | 1)) => arcs,
        (1, 0) => 2,
        (0, 2) => 3 + down_up_or_chain,
        // In 111U the one-way arc leaves the mutual pair, so its tail sends another.
        (1, 1) => 6 + usize::from((0..6).filter(|&bit| has(bit) && ARCS[bit][0] == one_way[0][0]).count() == 2),
        (0, 3) => 8 + usize::from(!share(0)),
        (2, 0) => 10,
        (1, 2) => 11 + down_up_or_chain,
        (2, 1) => 14,
        _ => 15,
    }
}

/// What an absent arc would add to the census. `heads` and `tails` hold each node's neighbours.
pub fn gains([heads, tails]: [&Sets; 2], [u, v]: Cell) -> [i64; KINDS] {
    // The other nodes, by their arcs with u and v.
    let mut others = [0; 16];
    let lists = [(heads, u), (tails, u), (heads, v), (tails, v)];
    for (place, (sets, node)) in lists.into_iter().enumerate() {
        sets.for_each(node, |other| {
            let has = |list: usize| usize::from(lists[list].0.has(lists[list].1, other)) << list;
            let arcs = (0..4).map(has).sum::<usize>();
            others[arcs] += i64::from(arcs.trailing_zeros() as usize == place && other != u && other != v);
        });
    }
    others[0] = heads.len() as i64 - 2 - others.iter().sum::<i64>();
    let (mut gains, kinds) = ([0; KINDS], &*KIND_OF_CODE);
    for (arcs, triples) in others.into_iter().enumerate() {
        let code = arcs << 2 | usize::from(heads.has(v, u)) << 1;
        gains[kinds[code]] -= triples;
        gains[kinds[code | 1]] += triples;
    }
    gains
}

/// The arcs are added one by one.
pub fn census(nodes: usize, arcs: &[Entry], stop: &Stop) -> Result<Vec<f64>, Stopped> {
    let [mut heads, mut tails] = [0, 1].map(|_| Sets::new([nodes; 2], arcs.len()));
    let mut census = [0; KINDS];
    census[0] = (nodes * nodes.saturating_sub(1) * nodes.saturating_sub(2) / 6) as i64;
    for &Entry { cell: [u, v], .. } in arcs {
        stop.check()?;
        census.iter_mut().zip(gains([&heads, &tails], [u, v])).for_each(|(triples, gain)| *triples += gain);
        heads.toggle(u, v);
        tails.toggle(v, u);
    }
    Ok(census.map(|triples| triples as f64).into())
}
