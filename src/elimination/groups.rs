//! Finds the structure that a network had before it was written as clauses: its variables, and its tables' entries.

use rustc_hash::FxHashSet;

use crate::formula::clauses::{Formula, Literal};
use crate::formula::lists::Lists;
use crate::stop::{Stop, Stopped};

const LARGEST_GROUP: usize = 1000;
/// A leaf's clauses are the bits of one word.
const MOST_LEAF_CLAUSES: usize = 64;
/// Literals that only exclude each other are grouped if they have this share of their neighbours in common ...
const LEAST_OVERLAP: f64 = 0.6;
/// ... and no more neighbours than this, in clauses of up to this length.
const MOST_NEIGHBOURS: usize = 300;
const LONGEST_CLAUSE: usize = 40;

/// Literals of which at most one is true. State `i` means that the `i`th is.
#[derive(Debug, Clone)]
pub struct Group {
    pub literals: Vec<Literal>,
    /// Whether a last state means that none is.
    pub allows_none: bool,
}

impl Group {
    pub fn of_one(variable: usize) -> Self {
        Self { literals: vec![Literal::new(variable, false)], allows_none: true }
    }

    pub fn size(&self) -> usize {
        self.literals.len() + usize::from(self.allows_none)
    }
}

/// Each variable is in one group, or is a *leaf*: one clause of its own holds all its neighbours, none of them a leaf.
/// So summing it out first joins nothing that was not joined.
pub struct Grouping {
    pub groups: Vec<Group>,
    pub leaves: Vec<usize>,
}

struct Finder<'a> {
    formula: &'a Formula,
    occurrences: &'a Lists<u32>,
    /// For each literal, those that it implies, sorted.
    implied: Lists<Literal>,
    /// For each variable, one that stands for its group.
    leaders: Vec<usize>,
    is_placed: Vec<bool>,
    groups: Vec<Group>,
    stop: &'a Stop,
}

pub fn find(formula: &Formula, occurrences: &Lists<u32>, stop: &Stop) -> Result<Grouping, Stopped> {
    let mut implied = formula.implications(stop)?;
    (0..implied.count()).for_each(|literal| implied[literal].sort_unstable());
    let (leaders, is_placed) = ((0..formula.variables).collect(), vec![false; formula.variables]);
    let mut finder = Finder { formula, occurrences, implied, leaders, is_placed, groups: Vec::new(), stop };
    finder.exactly_one()?;
    let leaves = finder.leaves()?;
    finder.at_most_one(&leaves)?;
    finder.groups.extend((0..formula.variables).filter(|&each| !finder.is_placed[each]).map(Group::of_one));
    Ok(Grouping { groups: finder.groups, leaves })
}

impl Finder<'_> {
    fn excludes(&self, a: Literal, b: Literal) -> bool {
        a.variable() != b.variable() && self.implied[a.index()].binary_search(&!b).is_ok()
    }

    fn clauses_of(&self, variable: usize) -> impl Iterator<Item = &[Literal]> + Clone {
        let both = self.occurrences[2 * variable].iter().chain(&self.occurrences[2 * variable + 1]);
        both.map(|&clause| &self.formula.clauses[clause as usize])
    }

    fn place(&mut self, literals: Vec<Literal>, allows_none: bool) {
        for literal in &literals {
            (self.is_placed[literal.variable()], self.leaders[literal.variable()]) = (true, literals[0].variable());
        }
        self.groups.push(Group { literals, allows_none });
    }

    /// The longest go first. One that overlaps an earlier group keeps what is left of it.
    fn exactly_one(&mut self) -> Result<(), Stopped> {
        let is_exclusive = |clause: &&[Literal]| {
            (3..=LARGEST_GROUP).contains(&clause.len())
                && (1..clause.len()).all(|end| clause[..end].iter().all(|&other| self.excludes(clause[end], other)))
        };
        let mut clauses: Vec<_> = self.formula.clauses.iter().filter(is_exclusive).collect();
        clauses.sort_by_key(|clause| std::cmp::Reverse(clause.len()));
        for wants_whole in [true, false] {
            for clause in &clauses {
                self.stop.check()?;
                let free: Vec<_> = clause.iter().copied().filter(|each| !self.is_placed[each.variable()]).collect();
                if free.len() == clause.len() || (!wants_whole && free.len() > 1) {
                    self.place(free, !wants_whole);
                }
            }
        }
        Ok(())
    }

    fn leaves(&mut self) -> Result<Vec<usize>, Stopped> {
        let mut candidates: Vec<_> = (0..self.formula.variables)
            .map(|variable| (self.occurrences[2 * variable].len() + self.occurrences[2 * variable + 1].len(), variable))
            .filter(|&(uses, variable)| uses <= MOST_LEAF_CLAUSES && !self.is_placed[variable])
            .collect();
        candidates.sort_unstable();
        let (mut leaves, mut is_beside_one) = (Vec::new(), vec![false; self.formula.variables]);
        for (_, variable) in candidates {
            self.stop.check()?;
            let clauses = self.clauses_of(variable);
            let longest = clauses.clone().max_by_key(|clause| clause.len()).unwrap_or_default();
            let is_held = |literal: &Literal| {
                longest.iter().any(|other| self.leaders[other.variable()] == self.leaders[literal.variable()])
            };
            if !is_beside_one[variable] && longest.len() <= LONGEST_CLAUSE && clauses.clone().flatten().all(is_held) {
                clauses.flatten().for_each(|literal| is_beside_one[literal.variable()] = true);
                leaves.push(variable);
            }
        }
        leaves.iter().for_each(|&leaf| self.is_placed[leaf] = true);
        Ok(leaves)
    }

    /// Simplification removes one literal of many a group, and with it the clause that shows the group.
    fn at_most_one(&mut self, leaves: &[usize]) -> Result<(), Stopped> {
        let leaves: FxHashSet<usize> = leaves.iter().copied().collect();
        let around = |variable: usize| {
            let clauses = self.clauses_of(variable).filter(|clause| clause.len() <= LONGEST_CLAUSE);
            let others = clauses.flatten().map(|literal| literal.variable()).filter(|other| !leaves.contains(other));
            let mut leaders: Vec<_> = others.map(|other| self.leaders[other]).collect();
            leaders.sort_unstable();
            leaders.dedup();
            if leaders.len() <= MOST_NEIGHBOURS { leaders } else { Vec::new() }
        };
        let mut neighbours = Lists::default();
        for variable in 0..self.formula.variables {
            self.stop.check()?;
            neighbours.push(if self.is_placed[variable] { Vec::new() } else { around(variable) });
        }
        let are_alike = |a: &[usize], b: &[usize]| {
            let shared = a.iter().filter(|each| b.binary_search(each).is_ok()).count();
            shared as f64 > LEAST_OVERLAP * (a.len() + b.len() - shared) as f64
        };
        for first in Literal::all(self.formula.variables) {
            self.stop.check()?;
            let mut literals = vec![first];
            for other in self.implied[first.index()].iter().map(|&implied| !implied) {
                if !self.is_placed[first.variable()]
                    && !self.is_placed[other.variable()]
                    && literals.len() < LARGEST_GROUP
                    && literals.iter().all(|&member| self.excludes(member, other))
                    && are_alike(&neighbours[first.variable()], &neighbours[other.variable()])
                {
                    literals.push(other);
                }
            }
            if literals.len() > 1 {
                self.place(literals, true);
            }
        }
        Ok(())
    }
}
