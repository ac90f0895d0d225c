//! A formula while it is being simplified, and the record of what became of its variables.

use super::definitions::Definitions;
use crate::formula::clauses::{Formula, Literal};
use crate::formula::propagation::Propagator;
use crate::formula::role::Role;
use crate::stop::{Stop, Stopped};

/// Why simplification ended early.
pub enum Halt {
    Unsatisfiable,
    Stopped,
}

impl From<Stopped> for Halt {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

pub struct Workspace {
    pub formula: Formula,
    /// Each variable's number in the input.
    pub names: Vec<u32>,
    pub roles: Vec<Role>,
    /// The variables that were given a value or a definition since the last renumbering.
    pub removed: Vec<bool>,
    pub free: Vec<u32>,
    pub definitions: Definitions,
    /// The literals of weighted variables that were found to hold.
    pub forced: Vec<Literal>,
    /// Each weighted variable that was replaced, as its positive literal and the literal that equals it. Oldest first.
    pub merged: Vec<[Literal; 2]>,
}

impl Workspace {
    pub fn new(formula: Formula, roles: Vec<Role>) -> Self {
        let (names, removed) = ((0..formula.variables as u32).collect(), vec![false; formula.variables]);
        let (free, forced, merged) = Default::default();
        Self { formula, names, roles, removed, free, definitions: Definitions::default(), forced, merged }
    }

    /// Only before any variable is dropped.
    pub fn add_variable(&mut self, role: Role) -> u32 {
        let variable = self.formula.variables as u32;
        self.formula.variables += 1;
        self.names.push(variable);
        self.roles.push(role);
        self.removed.push(false);
        variable
    }

    /// Renumbers the variables so that the late ones come last.
    pub fn move_to_end(&mut self, is_late: impl Fn(usize) -> bool) {
        let mut order: Vec<usize> = (0..self.formula.variables).collect();
        order.sort_by_key(|&variable| is_late(variable));
        let mut numbers = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&variable, number)| numbers[variable] = number);
        self.formula.clauses.items_mut().iter_mut().for_each(|literal| *literal = literal.renamed(&numbers));
        self.names = order.iter().map(|&variable| self.names[variable]).collect();
        self.roles = order.iter().map(|&variable| self.roles[variable]).collect();
        self.removed = order.iter().map(|&variable| self.removed[variable]).collect();
    }

    /// Replaces each variable by its literal, if any are given. Then no clause names a variable twice.
    pub fn substitute(&mut self, replacements: &[Literal], stop: &Stop) -> Result<(), Stopped> {
        for (variable, &replacement) in replacements.iter().enumerate() {
            if replacement.variable() != variable {
                self.removed[variable] = true;
                self.roles[replacement.variable()] = self.roles[replacement.variable()].max(self.roles[variable]);
                if self.roles[variable] == Role::Weighted {
                    self.merged.push([Literal::new(variable, true), replacement].map(|each| each.renamed(&self.names)));
                }
                self.definitions.require(self.names[variable], [!replacement.renamed(&self.names)]);
            }
        }
        let replace = |&literal: &Literal| match replacements.get(literal.variable()) {
            Some(&replacement) if literal.value() => replacement,
            Some(&replacement) => !replacement,
            None => literal,
        };
        let mut rewritten = Formula::new(self.formula.variables);
        let mut literals = Vec::new();
        for clause in self.formula.clauses.iter() {
            stop.check()?;
            literals.clear();
            literals.extend(clause.iter().map(replace));
            literals.sort_unstable();
            literals.dedup();
            if literals.windows(2).all(|pair| pair[0] != !pair[1]) {
                rewritten.clauses.push(literals.iter().copied());
            }
        }
        self.formula = rewritten;
        self.renumber();
        Ok(())
    }

    /// Propagates the unit clauses. Then every clause has two literals or more, and every variable is in a clause.
    pub fn propagate(&mut self, stop: &Stop) -> Result<(), Halt> {
        if self.formula.clauses.iter().any(|clause| clause.len() < 2) {
            let propagator = Propagator::new(&self.formula, stop)?.ok_or(Halt::Unsatisfiable)?;
            for literal in &propagator.trail {
                self.removed[literal.variable()] = true;
                if self.roles[literal.variable()] == Role::Weighted {
                    self.forced.push(literal.renamed(&self.names));
                }
                if literal.value() {
                    self.definitions.require(self.names[literal.variable()], []);
                }
            }
            let mut rest = Formula::new(self.formula.variables);
            for clause in self.formula.clauses.iter() {
                stop.check()?;
                if !clause.iter().any(|&literal| propagator.is_true(literal)) {
                    rest.clauses.push(clause.iter().copied().filter(|&literal| propagator.is_open(literal)));
                }
            }
            self.formula = rest;
        }
        self.renumber();
        Ok(())
    }

    /// Drops the variables that are in no clause.
    fn renumber(&mut self) {
        let mut used = vec![false; self.formula.variables];
        self.formula.clauses.items().iter().for_each(|literal| used[literal.variable()] = true);
        let mut numbers = vec![0; used.len()];
        let mut count = 0;
        for (variable, number) in numbers.iter_mut().enumerate() {
            if used[variable] {
                *number = count as u32;
                (self.names[count], self.roles[count]) = (self.names[variable], self.roles[variable]);
                count += 1;
            } else if self.roles[variable].is_shown() && !self.removed[variable] {
                self.free.push(self.names[variable]);
            }
        }
        self.formula.clauses.items_mut().iter_mut().for_each(|literal| *literal = literal.renamed(&numbers));
        self.formula.variables = count;
        self.names.truncate(count);
        self.roles.truncate(count);
        self.removed = vec![false; count];
    }
}
