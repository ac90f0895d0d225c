//! Besag and Clifford's (1989) parallel construction. The chain runs some rounds backwards from the data to a hub, and
//! each draw is as many fresh rounds forwards from there. Under the null the data are then just one more such draw,
//! however slowly the chain mixes.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::model::Model;
use super::variation::{self, Length};
use crate::margins::pieces::Piece;
use crate::stop::{Stop, Stopped};
use crate::streams::Key;
use crate::walks::{Direction, Entry, Walk, stream};

/// One piece, at the hub.
struct Spoke {
    piece: Piece,
    walk: Box<dyn Walk>,
    rounds: usize,
    mixes: bool,
}

pub struct Hub {
    fixed: Vec<Entry>,
    spokes: Vec<Spoke>,
    symmetric: bool,
    key: Key,
}

impl Hub {
    /// With no `rounds`, a pilot finds them for each piece.
    pub fn new(model: &Arc<Model>, rounds: Option<usize>, key: Key, stop: &Stop) -> Result<Self, Stopped> {
        let (fixed, pieces) = variation::split(model, stop)?;
        let reach = |(index, piece): (usize, Piece)| {
            let key = key.child(0).child(index as u64);
            let known = if variation::is_exact(model.keep, &piece) { Some(1) } else { rounds };
            let Length { rounds, mixes } = match known {
                Some(_) => Length::of(known),
                None => variation::length(model, &piece, key.child(0), stop)?,
            };
            let mut walk = variation::walk(model, &piece, &piece.entries);
            walk.advance(rounds, Direction::Backward, &mut stream(key.child(1)), stop)?;
            Ok(Spoke { piece, walk, rounds, mixes })
        };
        let spokes = pieces.into_par_iter().enumerate().map(reach).collect::<Result<_, _>>()?;
        Ok(Self { fixed, spokes, symmetric: model.data.symmetric, key: key.child(1) })
    }

    /// Of the slowest piece. It is 0 if the data are the null's only member.
    pub fn rounds(&self) -> usize {
        self.spokes.iter().map(|spoke| spoke.rounds).max().unwrap_or(0)
    }

    /// False if a pilot gave up.
    pub fn mixes(&self) -> bool {
        self.spokes.iter().all(|spoke| spoke.mixes)
    }

    /// What `read` makes of each of these draws. A draw is keyed by its index.
    pub fn map<T: Send>(
        &self,
        draws: Range<u64>,
        read: impl Fn(&mut Vec<Entry>) -> Result<T, Stopped> + Sync,
        stop: &Stop,
    ) -> Result<Vec<T>, Stopped> {
        let draw = |entries: &mut Vec<Entry>, index| {
            self.draw(index, entries, stop)?;
            read(entries)
        };
        draws.into_par_iter().map_init(Vec::new, draw).collect()
    }

    pub fn draw(&self, index: u64, entries: &mut Vec<Entry>, stop: &Stop) -> Result<(), Stopped> {
        let mut rng = stream(self.key.child(index));
        entries.clone_from(&self.fixed);
        for Spoke { piece, walk, rounds, .. } in &self.spokes {
            let (mut walk, first) = (walk.fork(), entries.len());
            walk.advance(*rounds, Direction::Forward, &mut rng, stop)?;
            walk.list(entries);
            entries[first..].iter_mut().for_each(|entry| *entry = piece.lift(*entry));
        }
        if self.symmetric {
            entries.iter_mut().for_each(|entry| *entry = entry.transposed().min(*entry));
        }
        stop.check()
    }
}
