//! Unit propagation in all the lanes at once. A clause is tested whole, so it needs no watches.

use super::lanes::Lanes;
use super::tree::Tree;
use crate::bits::{Plane, Word};
use crate::formula::clauses::Literal;

/// For each variable, the lanes in which it is false, and those in which it is true.
pub type Values = [[Plane; 2]];

/// The literals that were made true, each with its lanes. It is also the queue.
#[derive(Default)]
pub struct Trail {
    pub literals: Vec<Literal>,
    pub lanes: Vec<Plane>,
}

impl Trail {
    pub fn clear(&mut self) {
        self.literals.clear();
        self.lanes.clear();
    }

    /// Takes the literals back in these lanes.
    #[inline(always)]
    pub fn undo<W: Word>(&self, values: &mut Values, lanes: Lanes<W>) {
        for (literal, set) in self.literals.iter().zip(&self.lanes) {
            let plane = &mut values.as_flattened_mut()[literal.index()];
            *plane = (Lanes::of(plane) & !(Lanes::of(set) & lanes)).plane();
        }
    }

    #[inline(always)]
    pub fn replay<W: Word>(&self, values: &mut Values, lanes: Lanes<W>) {
        for (literal, set) in self.literals.iter().zip(&self.lanes) {
            let plane = &mut values.as_flattened_mut()[literal.index()];
            *plane = (Lanes::of(plane) | Lanes::of(set) & lanes).plane();
        }
    }
}

/// One run of propagation. What it sets in a lane that ends in conflict means nothing, but can be undone.
pub struct Wave<'a, W> {
    values: &'a mut [Plane],
    trail: &'a mut Trail,
    /// By literal: one more than its place in the trail while it waits there, and else 0.
    waiting: &'a mut [u32],
    conflicts: Lanes<W>,
}

impl<'a, W: Word> Wave<'a, W> {
    #[inline(always)]
    pub fn new(values: &'a mut Values, trail: &'a mut Trail, waiting: &'a mut [u32]) -> Self {
        trail.clear();
        Self { values: values.as_flattened_mut(), trail, waiting, conflicts: Lanes::none() }
    }

    #[inline(always)]
    fn holds(&self, literal: Literal) -> Lanes<W> {
        Lanes::of(&self.values[literal.index()])
    }

    #[inline(always)]
    pub fn set(&mut self, literal: Literal, lanes: Lanes<W>) {
        let before = self.holds(literal);
        let lanes = lanes & !before;
        if !lanes.any() {
            return;
        }
        self.conflicts = self.conflicts | lanes & self.holds(!literal);
        self.values[literal.index()] = (before | lanes).plane();
        match self.waiting[literal.index()] as usize {
            0 => {
                self.trail.literals.push(literal);
                self.trail.lanes.push(lanes.plane());
                self.waiting[literal.index()] = self.trail.literals.len() as u32;
            }
            place => self.trail.lanes[place - 1] = (Lanes::of(&self.trail.lanes[place - 1]) | lanes).plane(),
        }
    }

    /// Returns the lanes in conflict, and adds the literals that it read to `reads`.
    #[inline(always)]
    pub fn spread(mut self, tree: &Tree, reads: &mut usize) -> Lanes<W> {
        let (mut next, mut read) = (0, 0);
        while let Some(&literal) = self.trail.literals.get(next) {
            let lanes = Lanes::of(&self.trail.lanes[next]) & !self.conflicts;
            self.waiting[literal.index()] = 0;
            next += 1;
            if !lanes.any() {
                continue;
            }
            let (pairs, triples) = (&tree.pairs[literal.index()], &tree.triples[literal.index()]);
            read += pairs.len() + 2 * triples.len();
            for &implied in pairs {
                self.set(implied, lanes);
            }
            for &[one, other] in triples {
                let needs_one = lanes & self.holds(!other) & !self.holds(one);
                let needs_other = lanes & self.holds(!one) & !self.holds(other);
                if (needs_one | needs_other).any() {
                    self.set(one, needs_one);
                    self.set(other, needs_other);
                }
            }
            for &clause in &tree.others[literal.index()] {
                read += 2 + self.visit(&tree.formula.clauses[clause as usize], lanes);
            }
        }
        *reads += read;
        self.conflicts
    }

    /// Returns how many literals it read.
    #[inline(always)]
    fn visit(&mut self, clause: &[Literal], mut unit: Lanes<W>) -> usize {
        // `unit` loses the lanes in which the clause is satisfied, or has a second literal that is not false.
        let mut has_one = Lanes::none();
        for (place, &literal) in clause.iter().enumerate() {
            let not_false = !self.holds(!literal);
            unit = unit & !(has_one & not_false | self.holds(literal));
            has_one = has_one | not_false;
            if place % 4 == 3 && !unit.any() {
                return place + 1;
            }
        }
        if !unit.any() {
            return clause.len();
        }
        self.conflicts = self.conflicts | unit & !has_one;
        for &literal in clause {
            self.set(literal, unit & !self.holds(!literal));
        }
        3 * clause.len()
    }
}
