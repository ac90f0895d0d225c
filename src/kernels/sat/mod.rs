//! CNF formulas: the violation is the number of false clauses, and a move flips one variable.

mod bias;

use std::ops::Range;

use self::bias::Bias;
use super::{Kernel, Shape, Start, Stretch, with_width};
use crate::bits::{Counter, Job, Plane, Word, planes, width_of};
use crate::stop::{Stop, Stopped};

#[derive(Debug, Clone, Copy)]
struct Literal {
    plane: u32,
    /// All ones for a positive literal, so that an XOR gives the lanes in which it is false.
    positive: i32,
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
struct Variable {
    /// Pairs of short uses.
    short: Range<u32>,
    long: Range<u32>,
    negatives: u32,
    uses: u32,
}

pub struct Sat {
    /// In sweep order, which is also the order of the planes: fewest uses first, so that loop ends are predicted.
    variables: Vec<Variable>,
    plane_of: Vec<u32>,
    short: Vec<[ShortUse; 2]>,
    long: Vec<LongUse>,
    literals: Vec<Literal>,
    clauses: Vec<Range<u32>>,
    bias: Option<Bias>,
}

fn span(range: &Range<u32>) -> Range<usize> {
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
        self.variables.push(Variable { short, long, negatives, uses });
    }

    /// The plane of each variable.
    pub fn plane_of(&self) -> &[u32] {
        &self.plane_of
    }

    /// The clauses that setting the variable false would break, less those that setting it true would.
    #[inline(always)]
    fn balance<W: Word, const B: usize>(&self, variable: &Variable, state: &[Plane], part: usize) -> Counter<W, B> {
        let mut balance = Counter::constant(-i64::from(variable.negatives));
        let (fours, rest) = self.short[span(&variable.short)].as_chunks();
        for [[a, b], [c, d]] in fours {
            balance.add_four([a.vote(state, part), b.vote(state, part), c.vote(state, part), d.vote(state, part)]);
        }
        if let [[a, b]] = rest {
            balance.add_two(a.vote(state, part), b.vote(state, part));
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

impl Kernel for Sat {
    fn shape(&self) -> Shape {
        let variables = self.variables.len();
        Shape {
            planes: variables,
            cells: variables,
            coordinates: variables,
            max_violation: self.clauses.len() as u64,
            log_space: self.bias.as_ref().map_or(variables as f64 * std::f64::consts::LN_2, |bias| bias.log_space),
            sweep: variables as u64,
            full_sweep: variables as u64,
        }
    }

    fn start(&self, Start { state, slack, coins, rng, stop }: Start<'_>) {
        match &self.bias {
            Some(bias) => bias.draw(state, coins, rng),
            None => coins.fill_fair(state),
        }
        for clause in self.clauses.iter().take_while(|_| stop.check().is_ok()) {
            let broken = self.literals[span(clause)].iter().fold(!Plane::ZERO, |lanes, literal| {
                let value = state[literal.plane as usize];
                lanes & if literal.positive == 0 { value } else { !value }
            });
            planes::decrement(slack, broken);
        }
    }

    fn advance(&self, mut stretch: Stretch<'_>) {
        let mut masks = std::mem::take(&mut stretch.masks);
        let mut first = (stretch.position % self.variables.len() as u64) as usize;
        while !masks.is_empty() {
            let moves = masks.len().min(self.variables.len() - first);
            let most_uses = self.variables[first + moves - 1].uses;
            let (now, later) = masks.split_at_mut(moves);
            if let Some(bias) = &self.bias {
                bias.restrain(first, now, &mut stretch);
            }
            let isa = stretch.isa;
            with_width!(width_of(stretch.level.max(most_uses.into())), [4, 5, 6, 8, 11, 15, 33], B => {
                isa.run(&mut Flips::<B> { sat: self, first, masks: now, stretch: &mut stretch });
            });
            (masks, first) = (later, 0);
        }
    }

    fn decode(&self, state: &[Plane], lane: usize, coordinates: &mut [i64]) {
        for (value, &plane) in coordinates.iter_mut().zip(&self.plane_of) {
            *value = state[plane as usize].get(lane).into();
        }
    }
}

/// Offers a flip to consecutive variables. `B` bits hold the level and any of their balances.
struct Flips<'a, 'b, const B: usize> {
    sat: &'a Sat,
    first: usize,
    masks: &'a mut [Plane],
    stretch: &'a mut Stretch<'b>,
}

impl<const B: usize> Job for Flips<'_, '_, B> {
    #[inline(always)]
    fn run<W: Word>(&mut self, part: usize) {
        let state = &mut *self.stretch.state;
        let mut slack = Counter::<W, B>::load(self.stretch.slack, part);
        let drop = Counter::constant(self.stretch.drop as i64);
        for (plane, mask) in (self.first..).zip(self.masks.iter_mut()) {
            let balance = self.sat.balance(&self.sat.variables[plane], state, part);
            let value = W::load(&state[plane], part);
            let flipped_slack = slack.plus_or_minus(&balance, value);
            // Uniform on the level, because a flip is its own inverse and the coin does not look at the state.
            let flips = W::load(mask, part) & !flipped_slack.is_negative();
            (value ^ flips).store(&mut state[plane], part);
            slack.take(flips, &flipped_slack);
            slack.at_least(&drop).store(mask, part);
        }
        slack.store(self.stretch.slack, part);
    }
}

#[cfg(test)]
pub(crate) mod tests;
