//! One chain that is confined to a level, and the two estimates that it makes: from a draw in to the tail, and from the
//! data out to the whole null.

use rand::RngExt;

use super::increments::Increment;
use crate::nulls::local::{Board, Stepper};
use crate::stop::Stopped;
use crate::walks::{Entry, Stream};

/// The steps between two looks at the clock.
const CHECK_EVERY: u64 = 1 << 8;
/// Past this many edits, a copy of the board takes less memory than the way back to it.
const LONGEST_JOURNAL: usize = 1 << 18;

/// The tail of one value. A member's *score* is 0 or more if it is at least as extreme as the data.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    /// Its place among the statistic's values.
    pub value: usize,
    /// 1 for the upper tail, and −1 for the lower.
    pub sign: f64,
    pub observed: f64,
    /// Values this close are equal.
    pub tie: f64,
}

impl Target {
    pub fn score(&self, value: f64) -> f64 {
        self.sign * (value - self.observed) + self.tie
    }
}

/// The run that leads up to one level, confined to the level before.
#[derive(Debug, Clone, Copy)]
pub struct Rung {
    pub level: f64,
    pub steps: u64,
    /// The proposals in one step. They stand or fall together.
    pub stride: usize,
}

pub enum Gauge<'a> {
    Increments(&'a Increment<'a>),
    /// A function that reads whole members.
    Whole(&'a dyn Fn(&mut Vec<Entry>) -> Result<f64, Stopped>),
}

pub struct Climber<'a> {
    pub(super) stepper: Stepper,
    pub(super) gauge: Gauge<'a>,
    pub(super) check: &'a dyn Fn() -> Result<(), Stopped>,
    pub(super) target: Target,
    pub(super) score: f64,
    pub(super) steps: u64,
}

impl Climber<'_> {
    /// Reversible on the level, since the proposals are, and one that leaves it is undone. Returns whether it was.
    #[inline]
    pub(super) fn step(&mut self, floor: f64, stride: usize, rng: &mut Stream) -> Result<bool, Stopped> {
        self.steps += 1;
        if self.steps.is_multiple_of(CHECK_EVERY) {
            (self.check)()?;
        }
        let mark = self.stepper.journal.len();
        let score = match self.gauge {
            Gauge::Increments(increment) => {
                let apply = |model: &_, board: &mut Board, edit| increment.apply(model, board, edit);
                self.score + self.target.sign * self.stepper.step(apply, rng)
            }
            Gauge::Whole(function) => {
                (0..stride).for_each(|_| self.stepper.unscored_step(rng));
                if self.stepper.journal.len() == mark {
                    return Ok(false);
                }
                let mut entries = Vec::new();
                self.stepper.board.list(&mut entries);
                self.target.score(function(&mut entries)?)
            }
        };
        if score >= floor {
            self.score = score;
        } else {
            self.stepper.rewind(mark);
        }
        Ok(score < floor)
    }

    /// A step that will not be undone.
    #[inline]
    pub(super) fn advance(&mut self, floor: f64, stride: usize, rng: &mut Stream) -> Result<bool, Stopped> {
        self.stepper.journal.clear();
        self.step(floor, stride, rng)
    }

    /// From a draw of the null: the logarithm of an estimate of the top level's chance, which is unbiased however
    /// slowly the chain mixes. Each run goes on from one of its states in the next level, chosen uniformly, as in
    /// waste-free sequential Monte Carlo (Dau and Chopin, 2022).
    pub fn climb(mut self, rungs: &[Rung], rng: &mut Stream) -> Result<f64, Stopped> {
        let (mut floor, mut log_chance) = (f64::NEG_INFINITY, 0.0);
        for rung in rungs {
            let hits = self.run_and_return(floor, rung, rng)?;
            if hits == 0 {
                return Ok(f64::NEG_INFINITY);
            }
            (floor, log_chance) = (rung.level, log_chance + (hits as f64 / rung.steps as f64).ln());
        }
        Ok(log_chance)
    }

    /// Counts the steps that end in the rung's level, and returns to one of them, by reservoir sampling.
    fn run_and_return(&mut self, floor: f64, rung: &Rung, rng: &mut Stream) -> Result<u64, Stopped> {
        let (mut hits, mut next_choice, mut chosen_score, mut copy) = (0, 1, self.score, None);
        for _ in 0..rung.steps {
            self.step(floor, rung.stride, rng)?;
            hits += u64::from(self.score >= rung.level);
            if hits == next_choice {
                // Hit n would replace the choice with a chance of 1 / n, so this one lasts past n with hits / n.
                next_choice = ((hits as f64 / rng.random::<f64>()) as u64).saturating_add(1);
                (chosen_score, copy) = (self.score, None);
                self.stepper.journal.clear();
            } else if self.stepper.journal.len() > LONGEST_JOURNAL {
                copy.get_or_insert_with(|| {
                    let mut board = self.stepper.board.clone();
                    board.undo(&self.stepper.journal);
                    board
                });
                self.stepper.journal.clear();
            }
        }
        match copy {
            Some(board) => self.stepper.board = board,
            None => self.stepper.rewind(0),
        }
        self.stepper.journal.clear();
        self.score = chosen_score;
        Ok(hits)
    }

    /// From the data: a climb played backwards. Each run has the state in hand at a random place, and its start is
    /// handed down. If the data are typical of their tail, the estimates have the law of a climb's, weighted by their
    /// size. So they show the large estimates that climbs make too seldom to be seen (Grosse and others, 2015).
    pub fn descend(mut self, rungs: &[Rung], rng: &mut Stream) -> Result<f64, Stopped> {
        let mut log_chance = 0.0;
        if let Some(top) = rungs.last() {
            self.hits(top.level, &Rung { stride: 1, ..*top }, top.steps, rng)?;
        }
        for (place, rung) in rungs.iter().enumerate().rev() {
            let floor = place.checked_sub(1).map_or(f64::NEG_INFINITY, |below| rungs[below].level);
            let (board, score, earlier) = (self.stepper.board.clone(), self.score, rng.random_range(0..rung.steps));
            let mut hits = 1 + self.hits(floor, rung, rung.steps - 1 - earlier, rng)?;
            (self.stepper.board, self.score) = (board, score);
            hits += self.hits(floor, rung, earlier, rng)?;
            self.advance(floor, rung.stride, rng)?;
            log_chance += (hits as f64 / rung.steps as f64).ln();
        }
        Ok(log_chance)
    }

    fn hits(&mut self, floor: f64, rung: &Rung, steps: u64, rng: &mut Stream) -> Result<u64, Stopped> {
        (0..steps).map(|_| self.advance(floor, rung.stride, rng).map(|_| u64::from(self.score >= rung.level))).sum()
    }
}
