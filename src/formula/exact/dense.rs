//! A small formula as sets of literals, a bit for each, so that all that follows from a literal is set at once.

use crate::formula::clauses::{Formula, Literal};
use crate::formula::lists::Lists;
use crate::stop::{Stop, Stopped};
use crate::tuning;

pub const MOST_VARIABLES: usize = 1024;
const WORDS: usize = 2 * MOST_VARIABLES / 64;
const NEGATIVE: u64 = 0x5555_5555_5555_5555;

/// By [`Literal::index`].
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Literals([u64; WORDS]);

impl Literals {
    #[inline(always)]
    pub fn has(&self, literal: Literal) -> bool {
        self.0[literal.index() / 64] >> (literal.index() % 64) & 1 == 1
    }

    /// Of a variable that is set, where these are the false literals.
    #[inline(always)]
    pub fn true_literal(&self, variable: usize) -> Literal {
        Literal::new(variable, self.has(Literal::new(variable, false)))
    }

    fn insert(&mut self, literal: Literal) {
        self.0[literal.index() / 64] |= 1 << (literal.index() % 64);
    }

    #[inline(always)]
    pub fn extend(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own |= other);
    }

    #[inline(always)]
    fn retain(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own &= other);
    }

    #[inline(always)]
    pub fn is_within(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).fold(0, |beyond, (own, other)| beyond | own & !other) == 0
    }

    /// The lowest of so many variables that has neither literal here.
    #[inline(always)]
    pub fn first_open(&self, variables: usize) -> Option<usize> {
        let mut open = self.0.iter().map(|word| !(word | word >> 1) & NEGATIVE).enumerate();
        let (word, bits) = open.find(|&(_, bits)| bits != 0)?;
        Some(32 * word + bits.trailing_zeros() as usize / 2).filter(|&variable| variable < variables)
    }

    #[inline(always)]
    fn has_opposites(&self) -> bool {
        self.0.iter().fold(0, |both, word| both | word & word >> 1) & NEGATIVE != 0
    }
}

/// The literals of a clause that lie in one word, and their opposites.
#[derive(Clone, Copy, Default)]
struct Piece {
    word: usize,
    literals: u64,
    opposites: u64,
}

pub struct Dense {
    /// For each literal, those that are false once it is true, by any chain of binary clauses.
    pub falsified: Vec<Literals>,
    /// The other clauses.
    clauses: Lists<Piece>,
    /// Their numbers. Those that are satisfied go to the back, so each node of the search has a prefix.
    order: Vec<u32>,
    /// How often each has had no literal left, which makes it the one to branch on (Boussemart et al., 2004).
    failures: Vec<f32>,
    pub steps: usize,
}

pub enum Outcome {
    Conflict,
    /// A literal of the clause that is nearest to failing, and how many it has left.
    Open(Literal, u32),
    /// Only binary clauses are left.
    Satisfied,
}

impl Dense {
    pub fn new(formula: &Formula, stop: &Stop) -> Result<Self, Stopped> {
        let mut falsified = vec![Literals::default(); 2 * formula.variables];
        Literal::all(formula.variables).for_each(|literal| falsified[literal.index()].insert(!literal));
        let mut clauses = Lists::default();
        for clause in formula.clauses.iter() {
            if let &[one, other] = clause {
                falsified[(!one).index()].insert(!other);
                falsified[(!other).index()].insert(!one);
                continue;
            }
            let mut sorted = clause.to_vec();
            sorted.sort_unstable();
            clauses.push(sorted.chunk_by(|one, other| one.index() / 64 == other.index() / 64).map(|near| Piece {
                word: near[0].index() / 64,
                literals: near.iter().fold(0, |bits, literal| bits | 1 << (literal.index() % 64)),
                opposites: near.iter().fold(0, |bits, &literal| bits | 1 << ((!literal).index() % 64)),
            }));
        }
        // Warshall's closure.
        for through in Literal::all(formula.variables) {
            stop.check()?;
            let onward = falsified[through.index()];
            falsified.iter_mut().filter(|row| row.has(!through)).for_each(|row| row.extend(&onward));
        }
        let count = clauses.count();
        Ok(Self { falsified, clauses, order: (0..count as u32).collect(), failures: vec![1.0; count], steps: 0 })
    }

    pub fn long_clauses(&self) -> usize {
        self.order.len()
    }

    /// Adds to the `falses` what all the open literals of a clause agree on, among the first `open` clauses.
    #[inline(always)]
    pub fn propagate(&mut self, falses: &mut Literals, open: &mut usize) -> Outcome {
        let most_left = tuning::MOST_ALTERNATIVES.whole() as u32;
        loop {
            if falses.has_opposites() {
                return Outcome::Conflict;
            }
            let (mut place, mut changed, mut best) = (0, false, (f32::INFINITY, 0, 0));
            while place < *open {
                let clause = self.order[place] as usize;
                let pieces = &self.clauses[clause];
                let (mut satisfied, mut left) = (0, 0);
                for piece in pieces {
                    let word = falses.0[piece.word % WORDS];
                    satisfied |= word & piece.opposites;
                    left += (piece.literals & !word).count_ones();
                }
                self.steps += pieces.len();
                if satisfied != 0 {
                    *open -= 1;
                    self.order.swap(place, *open);
                    continue;
                }
                place += 1;
                if left == 0 {
                    self.failures[clause] += 1.0;
                    return Outcome::Conflict;
                }
                if left <= most_left {
                    let mut common = Literals([!0; WORDS]);
                    for literal in open_literals(pieces, falses) {
                        common.retain(&self.falsified[literal.index()]);
                    }
                    self.steps += 2 * left as usize;
                    if !common.is_within(falses) {
                        falses.extend(&common);
                        changed = true;
                    }
                }
                let score = left as f32 / self.failures[clause];
                if score < best.0 {
                    best = (score, clause, left);
                }
            }
            if !changed {
                let first = (*open > 0).then(|| open_literals(&self.clauses[best.1], falses).next()).flatten();
                return first.map_or(Outcome::Satisfied, |literal| Outcome::Open(literal, best.2));
            }
        }
    }
}

#[inline(always)]
fn open_literals(pieces: &[Piece], falses: &Literals) -> impl Iterator<Item = Literal> {
    pieces.iter().flat_map(|piece| {
        let mut bits = piece.literals & !falses.0[piece.word % WORDS];
        std::iter::from_fn(move || {
            let index = (bits != 0).then(|| 64 * piece.word + bits.trailing_zeros() as usize)?;
            bits &= bits - 1;
            Some(Literal::new(index / 2, index % 2 == 1))
        })
    })
}
