//! Literals and formulas, with variables numbered from 0.

use std::ops::Not;

use super::lists::Lists;
use crate::stop::{Stop, Stopped};

/// A variable and a value for it. Opposite literals sort next to each other.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal(u32);

impl Literal {
    #[inline]
    pub fn new(variable: usize, value: bool) -> Self {
        Self(2 * variable as u32 + u32::from(value))
    }

    /// `None` for 0, which is no literal.
    pub fn from_dimacs(literal: i32) -> Option<Self> {
        (literal != 0).then(|| Self::new(literal.unsigned_abs() as usize - 1, literal > 0))
    }

    pub fn to_dimacs(self) -> i32 {
        let number = self.variable() as i32 + 1;
        if self.value() { number } else { -number }
    }

    /// Every literal of so many variables, in the order of [`Literal::index`].
    pub fn all(variables: usize) -> impl Iterator<Item = Self> {
        (0..2 * variables as u32).map(Self)
    }

    #[inline]
    pub fn variable(self) -> usize {
        self.index() / 2
    }

    #[inline]
    pub fn value(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal of the same sign on the variable's new number.
    pub fn renamed(self, names: &[u32]) -> Self {
        Self::new(names[self.variable()] as usize, self.value())
    }
}

impl Not for Literal {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Formula {
    pub variables: usize,
    pub clauses: Lists<Literal>,
}

impl Formula {
    pub fn new(variables: usize) -> Self {
        Self { variables, clauses: Lists::default() }
    }

    /// From clauses that each end in 0. `None` if a literal is out of range.
    pub fn from_dimacs(variables: usize, literals: &[i32]) -> Option<Self> {
        let mut formula = Self::new(variables);
        for clause in literals.split_inclusive(|&literal| literal == 0) {
            formula.clauses.push(clause.iter().copied().filter_map(Literal::from_dimacs));
        }
        literals.iter().all(|literal| literal.unsigned_abs() as usize <= variables).then_some(formula)
    }

    pub fn to_dimacs(&self) -> Vec<i32> {
        self.clauses.iter().flat_map(|clause| clause.iter().map(|literal| literal.to_dimacs()).chain([0])).collect()
    }

    pub fn sorted_by_length(&self) -> Self {
        let mut clauses: Vec<&[Literal]> = self.clauses.iter().collect();
        clauses.sort_by_key(|clause| clause.len());
        let mut sorted = Self::new(self.variables);
        clauses.into_iter().for_each(|clause| sorted.clauses.push(clause.iter().copied()));
        sorted
    }

    /// The number of literals in all the clauses.
    pub fn size(&self) -> usize {
        self.clauses.items().len()
    }

    /// For each literal's index, the clauses that hold it.
    pub fn occurrences(&self, stop: &Stop) -> Result<Lists<u32>, Stopped> {
        let clauses = self.clauses.iter().zip(0..);
        let pairs = clauses.flat_map(|(clause, id)| clause.iter().map(move |literal| (literal.index(), id)));
        Lists::grouped(2 * self.variables, pairs, stop)
    }

    /// For each literal's index, the literals that it implies through a binary clause.
    pub fn implications(&self, stop: &Stop) -> Result<Lists<Literal>, Stopped> {
        let binary = self.clauses.iter().filter(|clause| clause.len() == 2);
        let pairs = binary.flat_map(|pair| [((!pair[0]).index(), pair[1]), ((!pair[1]).index(), pair[0])]);
        Lists::grouped(2 * self.variables, pairs, stop)
    }
}
