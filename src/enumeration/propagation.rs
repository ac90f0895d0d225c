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

/// What is still to be read. It is empty between two waves.
pub struct Waiting {
    /// By literal, and by long clause: one more than its place in its queue while it waits there, and else 0.
    literals: Vec<u32>,
    clauses: Vec<u32>,
    /// A long clause waits until no literal does, so that one visit serves for all that were made false in it.
    queue: Vec<u32>,
    lanes: Vec<Plane>,
}

impl Waiting {
    pub fn new(tree: &Tree) -> Self {
        let (literals, clauses) = (vec![0; 2 * tree.variables()], vec![0; tree.long.count()]);
        Self { literals, clauses, queue: Vec::new(), lanes: Vec::new() }
    }
}

/// One run of propagation. What it sets in a lane that ends in conflict means nothing, but can be undone.
pub struct Wave<'a, W> {
    values: &'a mut [Plane],
    trail: &'a mut Trail,
    waiting: &'a mut Waiting,
    conflicts: Lanes<W>,
}

impl<'a, W: Word> Wave<'a, W> {
    #[inline(always)]
    pub fn new(values: &'a mut Values, trail: &'a mut Trail, waiting: &'a mut Waiting) -> Self {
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
        match self.waiting.literals[literal.index()] as usize {
            0 => {
                self.trail.literals.push(literal);
                self.trail.lanes.push(lanes.plane());
                self.waiting.literals[literal.index()] = self.trail.literals.len() as u32;
            }
            place => self.trail.lanes[place - 1] = (Lanes::of(&self.trail.lanes[place - 1]) | lanes).plane(),
        }
    }

    /// Returns the lanes in conflict, and adds the literals that it read to `reads`.
    #[inline(always)]
    pub fn spread(mut self, tree: &Tree, reads: &mut usize) -> Lanes<W> {
        let (mut next, mut next_clause) = (0, 0);
        while next < self.trail.literals.len() {
            while let Some(&literal) = self.trail.literals.get(next) {
                let lanes = Lanes::of(&self.trail.lanes[next]) & !self.conflicts;
                self.waiting.literals[literal.index()] = 0;
                next += 1;
                if lanes.any() {
                    *reads += self.follow(tree, literal, lanes);
                }
            }
            // All go before the next literal, so that lanes which need the same one get it together.
            while let Some(&clause) = self.waiting.queue.get(next_clause) {
                let lanes = Lanes::of(&self.waiting.lanes[next_clause]) & !self.conflicts;
                self.waiting.clauses[clause as usize] = 0;
                next_clause += 1;
                *reads += 4 + self.visit(&tree.long[clause as usize], lanes);
            }
        }
        self.waiting.queue.clear();
        self.waiting.lanes.clear();
        self.conflicts
    }

    /// Reads the short clauses in which `literal` has made one false, and queues the long. Returns the literals read.
    #[inline(always)]
    fn follow(&mut self, tree: &Tree, literal: Literal, lanes: Lanes<W>) -> usize {
        let (pairs, triples) = (&tree.pairs[literal.index()], &tree.triples[literal.index()]);
        let (quads, others) = (&tree.quads[literal.index()], &tree.others[literal.index()]);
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
        for &[one, two, three] in quads {
            let (not_one, not_two, not_three) = (self.holds(!one), self.holds(!two), self.holds(!three));
            let open = lanes & !(self.holds(one) | self.holds(two) | self.holds(three));
            if (open & (not_one & (not_two | not_three) | not_two & not_three)).any() {
                self.set(one, open & not_two & not_three);
                self.set(two, open & not_one & not_three);
                self.set(three, open & not_one & not_two);
            }
        }
        let Waiting { clauses, queue, lanes: waiting, .. } = &mut *self.waiting;
        for &clause in others {
            match clauses[clause as usize] as usize {
                0 => {
                    queue.push(clause);
                    waiting.push(lanes.plane());
                    clauses[clause as usize] = queue.len() as u32;
                }
                place => waiting[place - 1] = (Lanes::of(&waiting[place - 1]) | lanes).plane(),
            }
        }
        pairs.len() + 2 * triples.len() + 3 * quads.len() + others.len()
    }

    /// `unit` loses the lanes in which the clause is satisfied, or has a second literal that is not false.
    #[inline(always)]
    fn read(&self, literal: Literal, unit: Lanes<W>, has_one: Lanes<W>) -> (Lanes<W>, Lanes<W>) {
        let is_false = self.holds(!literal);
        (unit & !(has_one & !is_false | self.holds(literal)), has_one | !is_false)
    }

    /// Returns how many literals it read.
    #[inline(always)]
    fn visit(&mut self, clause: &[Literal], mut unit: Lanes<W>) -> usize {
        let mut has_one = Lanes::none();
        let (fours, rest) = clause.as_chunks::<4>();
        for (index, literals) in fours.iter().enumerate() {
            for &literal in literals {
                (unit, has_one) = self.read(literal, unit, has_one);
            }
            if !unit.any() {
                return 4 * index + 4;
            }
        }
        for &literal in rest {
            (unit, has_one) = self.read(literal, unit, has_one);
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
