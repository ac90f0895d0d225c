//! A formula laid out for one order of decisions. Its variables are renumbered by their levels.

use std::cmp::Reverse;

use crate::formula::clauses::{Formula, Literal};
use crate::formula::lists::Lists;
use crate::stop::{Stop, Stopped};

pub struct Tree {
    /// Each clause has its latest variables first: they are the likeliest to be open, which ends a visit.
    pub(super) formula: Formula,
    /// The level of each variable of the input.
    pub(super) levels: Vec<u32>,
    /// The shown variables are the first so many.
    pub(super) shown: usize,
    /// By the literal that has become true: the rest of each clause of two, three or four that it shortens.
    pub(super) pairs: Lists<Literal>,
    pub(super) triples: Lists<[Literal; 2]>,
    pub(super) quads: Lists<[Literal; 3]>,
    /// The numbers of the longer ones, in `long`.
    pub(super) others: Lists<u32>,
    pub(super) long: Lists<Literal>,
    pub(super) units: Vec<Literal>,
    /// For each variable, the last level with which it shares a clause. After that its value is never read.
    pub(super) last_use: Vec<u32>,
}

impl Tree {
    /// `order` holds every variable once, and its first `shown` are the shown ones. No clause may be empty.
    pub fn new(given: &Formula, order: &[u32], shown: usize, stop: &Stop) -> Result<Self, Stopped> {
        let mut levels = vec![0; given.variables];
        order.iter().zip(0..).for_each(|(&variable, level)| levels[variable as usize] = level);
        let (mut formula, mut last_use) = (Formula::new(given.variables), Vec::from_iter(0..given.variables as u32));
        let mut clause = Vec::new();
        for literals in given.clauses.iter() {
            stop.check()?;
            clause.clear();
            clause.extend(literals.iter().map(|literal| literal.renamed(&levels)));
            clause.sort_unstable_by_key(|&literal| Reverse(literal));
            for literal in &clause {
                last_use[literal.variable()] = last_use[literal.variable()].max(clause[0].variable() as u32);
            }
            formula.clauses.push(clause.iter().copied());
        }
        let (lists, clauses) = (2 * given.variables, formula.clauses.iter());
        let triples = clauses.clone().filter(|clause| clause.len() == 3);
        let triples = triples.flat_map(|c| [(c[0], [c[1], c[2]]), (c[1], [c[0], c[2]]), (c[2], [c[0], c[1]])]);
        let quads = clauses.clone().filter(|clause| clause.len() == 4);
        let quads = quads.flat_map(|c| (0..4).map(|at| ((!c[at]).index(), [1, 2, 3].map(|step| c[(at + step) % 4]))));
        let mut long = Lists::default();
        clauses.clone().filter(|clause| clause.len() > 4).for_each(|clause| long.push(clause.iter().copied()));
        let others = long.iter().zip(0..);
        let others =
            others.flat_map(|(clause, number)| clause.iter().map(move |&literal| ((!literal).index(), number)));
        Ok(Self {
            pairs: formula.implications(stop)?,
            triples: Lists::grouped(lists, triples.map(|(literal, rest)| ((!literal).index(), rest)), stop)?,
            quads: Lists::grouped(lists, quads, stop)?,
            others: Lists::grouped(lists, others, stop)?,
            long,
            units: clauses.filter(|clause| clause.len() == 1).map(|clause| clause[0]).collect(),
            formula,
            levels,
            shown,
            last_use,
        })
    }

    pub fn variables(&self) -> usize {
        self.formula.variables
    }
}
