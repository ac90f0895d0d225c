//! Unit propagation with two watched literals, and a trail to undo it by.

use super::clauses::{Formula, Literal};
use super::lists::Lists;
use crate::stop::{Stop, Stopped};

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    /// Some other literal of the clause. While it is true, the clause need not be read.
    blocker: Literal,
}

/// Why a literal is true.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Reason {
    #[default]
    Assumed,
    /// The other literal of a binary clause of the formula.
    Pair(Literal),
    Clause(u32),
}

pub struct Propagator {
    /// The formula's clauses under their own numbers and then the learnt ones, each with its watched literals first.
    pub clauses: Lists<Literal>,
    /// The true literals, oldest first.
    pub trail: Vec<Literal>,
    /// How many clauses have been visited.
    pub visits: usize,
    /// After a conflict, the false literal that should have been made true.
    pub conflict: (Literal, Reason),
    /// What the caller has made of the depth of its search.
    pub level: u32,
    /// By variable, with the level at which it was set.
    pub reasons: Vec<(Reason, u32)>,
    implications: Lists<Literal>,
    watches: Vec<Vec<Watch>>,
    /// Where each clause's last search for a watch ended. Going on from there keeps long clauses linear.
    cursors: Vec<u32>,
    /// By literal: 1 if true, -1 if false, 0 if open.
    values: Vec<i8>,
}

impl Propagator {
    /// Propagates the unit clauses. `None` if that is a conflict. No clause may name a variable twice.
    pub fn new(formula: &Formula, stop: &Stop) -> Result<Option<Self>, Stopped> {
        let mut watches = vec![Vec::new(); 2 * formula.variables];
        for (literals, clause) in formula.clauses.iter().zip(0..).filter(|(literals, _)| literals.len() > 2) {
            stop.check()?;
            watches[literals[0].index()].push(Watch { clause, blocker: literals[1] });
            watches[literals[1].index()].push(Watch { clause, blocker: literals[0] });
        }
        let mut this = Self {
            clauses: formula.clauses.clone(),
            trail: Vec::new(),
            visits: 0,
            conflict: Default::default(),
            level: 0,
            reasons: vec![Default::default(); formula.variables],
            implications: formula.implications(stop)?,
            watches,
            cursors: vec![2; formula.clauses.count()],
            values: vec![0; 2 * formula.variables],
        };
        let mut short = formula.clauses.iter().filter(|clause| clause.len() < 2);
        let mut assume = |&unit| stop.check().is_ok() && this.assume(unit);
        let consistent = short.all(|clause| clause.first().is_some_and(&mut assume));
        stop.check()?;
        Ok(consistent.then_some(this))
    }

    #[inline]
    pub fn is_true(&self, literal: Literal) -> bool {
        self.values[literal.index()] > 0
    }

    #[inline]
    pub fn is_open(&self, literal: Literal) -> bool {
        self.values[literal.index()] == 0
    }

    /// Makes `literal` true, with all that follows. False on a conflict, after which the caller must undo.
    pub fn assume(&mut self, literal: Literal) -> bool {
        self.imply(literal, Reason::Assumed)
    }

    pub fn imply(&mut self, literal: Literal, reason: Reason) -> bool {
        let mut next = self.trail.len();
        if !self.set(literal, reason) {
            return false;
        }
        while let Some(&literal) = self.trail.get(next) {
            next += 1;
            let implied = self.implications[literal.index()].len();
            self.visits += 1 + implied / 2;
            let follows = |at| self.set(self.implications[literal.index()][at], Reason::Pair(!literal));
            if !(0..implied).all(follows) || !self.rewatch(!literal) {
                return false;
            }
        }
        true
    }

    /// Cuts the trail back to `length`.
    pub fn undo(&mut self, length: usize) {
        for literal in self.trail.drain(length..) {
            self.values[literal.index()] = 0;
            self.values[(!literal).index()] = 0;
        }
    }

    /// Adds a clause, and watches its first two literals. Returns its number.
    pub fn learn(&mut self, literals: &[Literal]) -> u32 {
        let clause = self.clauses.count() as u32;
        if let [first, second, ..] = *literals {
            self.watches[first.index()].push(Watch { clause, blocker: second });
            self.watches[second.index()].push(Watch { clause, blocker: first });
        }
        self.clauses.push(literals.iter().copied());
        self.cursors.push(2);
        clause
    }

    /// Of the clauses from `first` on, keeps those that are `kept`, which must hold every reason and be in order.
    pub fn forget(&mut self, first: u32, kept: &[u32]) {
        let old = self.clauses.split_off(first as usize);
        self.cursors.truncate(first as usize);
        for watches in &mut self.watches {
            self.visits += 1 + watches.len() / 4;
            watches.retain(|watch| watch.clause < first);
        }
        kept.iter().for_each(|&clause| _ = self.learn(&old[(clause - first) as usize]));
        for literal in &self.trail {
            if let (Reason::Clause(clause), _) = &mut self.reasons[literal.variable()]
                && let Ok(place) = kept.binary_search(clause)
            {
                *clause = first + place as u32;
            }
        }
    }

    #[inline]
    fn set(&mut self, literal: Literal, reason: Reason) -> bool {
        if self.is_open(literal) {
            self.values[literal.index()] = 1;
            self.values[(!literal).index()] = -1;
            self.reasons[literal.variable()] = (reason, self.level);
            self.trail.push(literal);
        } else if !self.is_true(literal) {
            self.conflict = (literal, reason);
        }
        self.is_true(literal)
    }

    /// Moves the watches off a literal that became false. False on a conflict.
    fn rewatch(&mut self, falsified: Literal) -> bool {
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        self.visits += watches.len();
        let mut consistent = true;
        watches.retain_mut(|watch| {
            if !consistent || self.is_true(watch.blocker) {
                return true;
            }
            let clause = &mut self.clauses[watch.clause as usize];
            if clause[0] == falsified {
                clause.swap(0, 1);
            }
            watch.blocker = clause[0];
            if self.values[watch.blocker.index()] > 0 {
                return true;
            }
            let cursor = &mut self.cursors[watch.clause as usize];
            let mut places = (*cursor as usize..clause.len()).chain(2..*cursor as usize);
            let Some(place) = places.find(|&place| self.values[clause[place].index()] >= 0) else {
                consistent = self.set(watch.blocker, Reason::Clause(watch.clause));
                return true;
            };
            *cursor = place as u32;
            clause.swap(1, place);
            self.watches[clause[1].index()].push(*watch);
            false
        });
        self.watches[falsified.index()] = watches;
        consistent
    }
}
