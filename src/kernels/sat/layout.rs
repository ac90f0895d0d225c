//! A formula laid out by variable, and what a flip of each would make and break.

use std::ops::Range;

use super::bias::Bias;
use crate::bits::{Counter, Plane, Word};
use crate::stop::{Stop, Stopped};

const OFFSET_BITS: usize = 6;

#[derive(Debug, Clone, Copy)]
pub(super) struct Literal {
    pub(super) plane: u32,
    /// All ones for a positive literal, so that an XOR gives the lanes in which it is false.
    pub(super) positive: i32,
}

impl Literal {
    #[inline(always)]
    fn is_false<W: Word>(self, state: &[Plane], part: usize) -> W {
        W::load(&state[self.plane as usize], part) ^ W::from_mask(self.positive)
    }

    fn negated(self) -> Self {
        Self { positive: !self.positive, ..self }
    }
}

/// A variable's place in a clause of two or three literals.
#[derive(Debug, Clone, Copy)]
struct ShortUse {
    others: [Literal; 2],
    /// All ones if the variable is negated here.
    negative: i32,
}

impl ShortUse {
    /// The lanes in which the variable alone decides the clause, or the other lanes if it is negated.
    #[inline(always)]
    fn vote<W: Word>(&self, state: &[Plane], part: usize) -> W {
        let [a, b] = self.others;
        (a.is_false::<W>(state, part) & b.is_false(state, part)) ^ W::from_mask(self.negative)
    }
}

/// A variable's place in any other clause. It points into the clause, so that memory is linear in its length.
#[derive(Debug, Clone)]
struct LongUse {
    clause: Range<u32>,
    own: u32,
}

#[derive(Debug, Clone)]
pub(super) struct Variable {
    /// Pairs of short uses.
    short: Range<u32>,
    long: Range<u32>,
    negatives: u32,
    /// The low bits of minus `negatives`, as masks.
    offset: [i32; OFFSET_BITS],
    /// The largest size that its balance, or an earlier variable's, can have.
    pub(super) reach: u32,
}

pub struct Sat {
    /// In sweep order, which is also the order of the planes: fewest uses first, so that loop ends are predicted.
    pub(super) variables: Vec<Variable>,
    pub(super) plane_of: Vec<u32>,
    short: Vec<[ShortUse; 2]>,
    long: Vec<LongUse>,
    pub(super) literals: Vec<Literal>,
    pub(super) clauses: Vec<Range<u32>>,
    pub(super) bias: Option<Bias>,
}

pub(super) fn span(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl Sat {
    /// `dimacs` holds clauses ended by 0. None may name a variable twice.
    pub fn new(variables: usize, dimacs: &[i32], stop: &Stop) -> Result<Self, Stopped> {
        let index = |literal: i32| literal.unsigned_abs() as usize - 1;
        let mut uses = vec![0u32; variables];
        dimacs.iter().filter(|&&literal| literal != 0).for_each(|&literal| uses[index(literal)] += 1);
        let mut order: Vec<usize> = (0..variables).collect();
        order.sort_by_key(|&variable| uses[variable]);
        let mut plane_of = vec![0; variables];
        order.iter().zip(0..).for_each(|(&variable, plane)| plane_of[variable] = plane);

        let mut sat = Self {
            variables: vec![],
            plane_of,
            short: vec![],
            long: vec![],
            literals: vec![],
            clauses: vec![],
            bias: None,
        };
        let mut places = vec![Vec::new(); variables];
        for clause in dimacs.split_inclusive(|&literal| literal == 0) {
            stop.check()?;
            let start = sat.literals.len() as u32;
            let range = start..start + clause.len() as u32 - 1;
            for (&literal, own) in clause.iter().zip(range.clone()) {
                let plane = sat.plane_of[index(literal)];
                sat.literals.push(Literal { plane, positive: -i32::from(literal > 0) });
                places[plane as usize].push(LongUse { clause: range.clone(), own });
            }
            sat.clauses.push(range);
        }
        for places in places {
            stop.check()?;
            sat.add_variable(places);
        }
        Ok(sat)
    }

    /// Takes the logarithms of what each variable weighs when false and when true.
    pub fn weighted(mut self, logs: &[[f64; 2]]) -> Self {
        let mut by_plane = logs.to_vec();
        self.plane_of.iter().zip(logs).for_each(|(&plane, &logs)| by_plane[plane as usize] = logs);
        self.bias = Some(Bias::new(&by_plane));
        self
    }

    fn add_variable(&mut self, places: Vec<LongUse>) {
        let (first_short, first_long) = (self.short.len() as u32, self.long.len() as u32);
        let (uses, mut negatives, mut short) = (places.len() as u32, 0, Vec::new());
        for place in places {
            let negative = !self.literals[place.own as usize].positive;
            negatives += negative.unsigned_abs();
            if matches!(place.clause.len(), 2 | 3) {
                let mut others = place.clause.filter(|&at| at != place.own).map(|at| self.literals[at as usize]);
                let first = others.next().expect("the clause has another literal");
                short.push(ShortUse { others: [first, others.next().unwrap_or(first)], negative });
            } else {
                self.long.push(place);
            }
        }
        if short.len() % 2 == 1 {
            // A literal and its negation are never both false, so this use never votes.
            let any = short[0].others[0];
            short.push(ShortUse { others: [any, any.negated()], negative: 0 });
        }
        self.short.extend_from_slice(short.as_chunks().0);
        let (short, long) = (first_short..self.short.len() as u32, first_long..self.long.len() as u32);
        let reach = self.variables.last().map_or(0, |last| last.reach).max(negatives).max(uses - negatives);
        let offset = std::array::from_fn(|place| -((-i64::from(negatives) >> place & 1) as i32));
        self.variables.push(Variable { short, long, negatives, offset, reach });
    }

    /// The plane of each variable.
    pub fn plane_of(&self) -> &[u32] {
        &self.plane_of
    }

    /// The clauses that setting the variable false would break, less those that setting it true would.
    #[inline(always)]
    pub(super) fn balance<W: Word, const B: usize>(
        &self,
        variable: &Variable,
        state: &[Plane],
        part: usize,
    ) -> Counter<W, B> {
        let mut balance = if B <= OFFSET_BITS {
            Counter::from_masks(&variable.offset)
        } else {
            Counter::constant(-i64::from(variable.negatives))
        };
        let (fours, rest) = self.short[span(&variable.short)].as_chunks();
        for [[a, b], [c, d]] in fours {
            balance.add_four([a.vote(state, part), b.vote(state, part), c.vote(state, part), d.vote(state, part)]);
        }
        if let [[a, b]] = rest {
            balance.add_two(a.vote(state, part), b.vote(state, part));
        }
        if variable.long.is_empty() {
            return balance;
        }
        for place in &self.long[span(&variable.long)] {
            let (own, clause) = (place.own as usize, span(&place.clause));
            let before = all_false(!W::zero(), &self.literals[clause.start..own], state, part);
            let decides = all_false(before, &self.literals[own + 1..clause.end], state, part);
            balance.add_at(0, decides ^ W::from_mask(!self.literals[own].positive));
        }
        balance
    }
}

#[inline(always)]
fn all_false<W: Word>(mut lanes: W, literals: &[Literal], state: &[Plane], part: usize) -> W {
    for (i, literal) in literals.iter().enumerate() {
        // Leaving early keeps a sweep linear in a long clause that has many true literals.
        if i % 16 == 15 && !lanes.any() {
            break;
        }
        lanes = lanes & literal.is_false(state, part);
    }
    lanes
}
