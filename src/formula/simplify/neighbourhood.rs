//! The clauses of one variable, as bit sets over its neighbours: whether they define it, and their resolvents.

use crate::formula::clauses::Literal;
use crate::formula::role::Role;

/// The most neighbours, and the most clauses, that fit.
pub const CAPACITY: usize = Set::BITS as usize;
/// A gate takes a few branches to see. What takes more than this is left alone.
const BRANCHES: usize = 2 * CAPACITY;

/// A set of neighbours, or of clauses.
pub type Set = u128;

pub fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        lowest
    })
}

/// Literals of the neighbours: the negative ones, then the positive ones.
#[derive(Clone, Copy, Default)]
pub struct Literals([Set; 2]);

impl Literals {
    fn variables(self) -> Set {
        self.0[0] | self.0[1]
    }

    pub fn length(self) -> usize {
        self.variables().count_ones() as usize
    }

    fn union(self, other: Self) -> Self {
        Self([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }

    fn is_within(self, other: Self) -> bool {
        self.0[0] & !other.0[0] == 0 && self.0[1] & !other.0[1] == 0
    }
}

#[derive(Default)]
pub struct Neighbourhood {
    neighbours: Vec<usize>,
    /// The clauses, less the variable itself.
    remainders: Vec<Literals>,
    /// The clauses in which it is positive.
    pub positive: Set,
    /// How many clauses have been read.
    pub visits: usize,
}

impl Neighbourhood {
    /// Takes up to [`CAPACITY`] clauses of `variable`. False if it has too many neighbours.
    pub fn load<'a>(&mut self, variable: usize, clauses: impl Iterator<Item = &'a [Literal]>) -> bool {
        self.neighbours.clear();
        self.remainders.clear();
        self.positive = 0;
        for clause in clauses {
            let mut remainder = Literals::default();
            for literal in clause {
                self.visits += 1 + self.neighbours.len() / 8;
                if literal.variable() == variable {
                    self.positive |= Set::from(literal.value()) << self.remainders.len();
                    continue;
                }
                let known = self.neighbours.iter().position(|&neighbour| neighbour == literal.variable());
                let bit = known.unwrap_or(self.neighbours.len());
                if bit == CAPACITY {
                    return false;
                }
                self.neighbours.extend(known.is_none().then_some(literal.variable()));
                remainder.0[usize::from(literal.value())] |= 1 << bit;
            }
            self.remainders.push(remainder);
        }
        true
    }

    pub fn clauses(&self) -> Set {
        self.select(|_| true)
    }

    pub fn remainder(&self, clause: usize) -> Literals {
        self.remainders[clause]
    }

    pub fn spell(&self, literals: Literals) -> impl Iterator<Item = Literal> {
        members(literals.variables()).map(move |bit| Literal::new(self.neighbours[bit], literals.0[1] >> bit & 1 == 1))
    }

    /// Clauses that fix the variable whatever its neighbours are, and name no other variable that is hidden.
    ///
    /// Clauses do so exactly when their remainders cannot all hold.
    pub fn definition(&mut self, roles: &[Role]) -> Option<Set> {
        let bits = self.neighbours.iter().enumerate();
        let hidden = bits.fold(0, |set, (bit, &neighbour)| set | Set::from(!roles[neighbour].is_shown()) << bit);
        let usable = self.select(|remainder| remainder.variables() & hidden == 0);
        self.refute(usable, 0, &mut { BRANCHES }).map(|(clauses, _)| clauses)
    }

    /// The clauses that replace the variable's, if there are at most `most`.
    ///
    /// Two clauses outside a definition need not be resolved, as the rest imply their resolvent (Eén and Biere, 2005).
    pub fn resolvents(&mut self, definition: Set, most: usize) -> Option<Vec<Literals>> {
        let mut resolvents: Vec<Literals> = Vec::new();
        let negative = self.clauses() & !self.positive;
        for first in members(self.positive) {
            for second in members(if definition >> first & 1 == 1 { negative } else { negative & definition }) {
                self.visits += 1 + resolvents.len() / 2;
                let resolvent = self.remainders[first].union(self.remainders[second]);
                if resolvent.0[0] & resolvent.0[1] == 0 && !resolvents.iter().any(|old| old.is_within(resolvent)) {
                    resolvents.retain(|&old| !resolvent.is_within(old));
                    resolvents.push(resolvent);
                }
            }
            if resolvents.len() > most {
                return None;
            }
        }
        Some(resolvents)
    }

    fn select(&self, wanted: impl Fn(Literals) -> bool) -> Set {
        self.remainders.iter().enumerate().fold(0, |set, (clause, &rest)| set | Set::from(wanted(rest)) << clause)
    }

    /// Some of the `open` remainders that cannot all hold by the neighbours not yet `assigned`, and their variables.
    fn refute(&mut self, open: Set, assigned: Set, branches: &mut usize) -> Option<(Set, Set)> {
        *branches = branches.checked_sub(1)?;
        self.visits += self.remainders.len();
        let unassigned = |clause: usize| self.remainders[clause].variables() & !assigned;
        let shortest = members(open).min_by_key(|&clause| unassigned(clause).count_ones())?;
        let Some(bit) = members(unassigned(shortest)).next() else {
            return Some((1 << shortest, self.remainders[shortest].variables()));
        };
        let satisfying = usize::from(self.remainders[shortest].0[1] >> bit & 1 == 1);
        let mut proof = (0, 0);
        for value in [satisfying, 1 - satisfying] {
            let satisfied = self.select(|remainder| remainder.0[value] >> bit & 1 == 1);
            let (clauses, variables) = self.refute(open & !satisfied, assigned | 1 << bit, branches)?;
            if variables >> bit & 1 == 0 {
                return Some((clauses, variables));
            }
            proof = (proof.0 | clauses, proof.1 | variables);
        }
        Some(proof)
    }
}
