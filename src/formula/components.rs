//! Independent components: sets of variables that share no clause.

use super::clauses::Formula;
use super::lists::Lists;
use crate::stop::{Stop, Stopped};

/// Disjoint sets of variables. Each set's root is its lowest variable.
pub struct Forest(Vec<u32>);

impl Forest {
    pub fn new(variables: usize) -> Self {
        Self((0..variables as u32).collect())
    }

    /// Makes `variable` a set of its own. The rest of its set must be reset too.
    #[inline]
    pub fn reset(&mut self, variable: usize) {
        self.0[variable] = variable as u32;
    }

    #[inline]
    pub fn root(&mut self, mut variable: usize) -> usize {
        while self.0[variable] as usize != variable {
            self.0[variable] = self.0[self.0[variable] as usize];
            variable = self.0[variable] as usize;
        }
        variable
    }

    #[inline]
    pub fn join(&mut self, one: usize, other: usize) {
        if self.0[one] != self.0[other] {
            let (one_root, other_root) = (self.root(one), self.root(other));
            let lowest = one_root.min(other_root) as u32;
            [one, other, one_root, other_root].into_iter().for_each(|variable| self.0[variable] = lowest);
        }
    }
}

/// Some components of a formula, renumbered. `names` holds each variable's number in the whole.
#[derive(Debug, Default)]
pub struct Piece {
    pub formula: Formula,
    pub names: Vec<u32>,
}

/// The variables of each component, in order. No clause may be empty.
pub fn components(formula: &Formula, stop: &Stop) -> Result<Lists<u32>, Stopped> {
    let mut forest = Forest::new(formula.variables);
    for clause in formula.clauses.iter() {
        stop.check()?;
        clause.iter().for_each(|literal| forest.join(clause[0].variable(), literal.variable()));
    }
    let mut labels = vec![0; formula.variables];
    let mut count = 0;
    for variable in 0..formula.variables {
        let root = forest.root(variable);
        labels[variable] = if root == variable { count } else { labels[root] };
        count += usize::from(root == variable);
    }
    Lists::grouped(count, labels.iter().copied().zip(0..), stop)
}

/// One piece for each group of variables. Each group is a union of components, and the rest is left out.
pub fn cut(formula: &Formula, groups: Vec<Vec<u32>>, stop: &Stop) -> Result<Vec<Piece>, Stopped> {
    let (mut owners, mut numbers) = (vec![usize::MAX; formula.variables], vec![0; formula.variables]);
    for (owner, group) in groups.iter().enumerate() {
        for (&variable, number) in group.iter().zip(0..) {
            (owners[variable as usize], numbers[variable as usize]) = (owner, number);
        }
    }
    let mut pieces: Vec<_> =
        groups.into_iter().map(|names| Piece { formula: Formula::new(names.len()), names }).collect();
    for clause in formula.clauses.iter() {
        stop.check()?;
        if let Some(piece) = pieces.get_mut(owners[clause[0].variable()]) {
            piece.formula.clauses.push(clause.iter().map(|literal| literal.renamed(&numbers)));
        }
    }
    Ok(pieces)
}
