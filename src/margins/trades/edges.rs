//! Curveball trades on a graph. An edge waits at the end that trades first and then moves on to the other, so that no
//! list is ever searched.

use std::hint::select_unpredictable;

use super::board::Board;
use super::lists::Lists;
use crate::margins::lines::Margins;
use crate::walks::{Cell, Stream};

#[derive(Clone)]
pub struct Edges {
    /// Each once, either way round. A round takes them all out, and puts each back when both its ends have traded.
    pub edges: Vec<Cell>,
    waiting: Lists,
    /// When each vertex trades in this round.
    turns: Vec<u32>,
}

impl Edges {
    pub fn new(margins: &Margins) -> Self {
        Self { edges: Vec::new(), waiting: Lists::new(margins), turns: vec![0; margins.rows.len()] }
    }

    /// Between the first two vertices of `order`, then the next two, and so on.
    pub fn trade_pairs(&mut self, margins: &Margins, order: &[u32], rng: &mut Stream) {
        if margins.rows.forbidden_cells() == 0 {
            self.round(margins, order, |vertex, other| vertex == other, rng);
        } else {
            let is_barred = |vertex: u32, other| vertex == other || margins.rows.forbids(vertex as usize, other);
            self.round(margins, order, is_barred, rng);
        }
    }

    fn round(&mut self, margins: &Margins, order: &[u32], is_barred: impl Fn(u32, u32) -> bool, rng: &mut Stream) {
        let (edges, waiting, turns) = (&mut self.edges[..], &mut self.waiting, &mut self.turns[..]);
        (0..).zip(order).for_each(|(place, &vertex)| turns[vertex as usize] = place / 2);
        // Choosing a list and writing to it are kept in separate loops, so that no load waits for a store's address.
        for edge in &mut *edges {
            let [u, v] = *edge;
            *edge = select_unpredictable(turns[u as usize] <= turns[v as usize], [u, v], [v, u]);
        }
        waiting.clear();
        edges.iter().for_each(|&[vertex, other]| waiting.put(vertex as usize, other));

        let (mut moving, mut finished) = (vec![Cell::default(); 2 * margins.rows.largest()], 0);
        for (turn, pair) in (0..).zip(order.chunks(2)) {
            if let &[first, second] = pair {
                waiting.trade([first, second], &is_barred, rng);
            }
            let mut moved = 0;
            for &vertex in pair {
                for &other in waiting.line(vertex as usize) {
                    let moves = turns[other as usize] > turn;
                    (edges[finished], moving[moved]) = ([vertex, other], [other, vertex]);
                    (finished, moved) = (finished + usize::from(!moves), moved + usize::from(moves));
                }
            }
            moving[..moved].iter().for_each(|&[vertex, other]| waiting.put(vertex as usize, other));
        }
    }
}
