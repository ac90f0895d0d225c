//! Whether the shown values of a lane extend to a model. Most lanes are settled greedily, and the solver gets a sample
//! of the rest.

use rand::Rng;

use super::block::{Bench, Block};
use super::lanes::Lanes;
use super::population::{Population, choose_parents};
use super::propagation::Wave;
use crate::bits::{Isa, Job, LANES, Plane, Word};
use crate::formula::clauses::{Formula, Literal};
use crate::formula::solver::{Answer, Solver};
use crate::meter::Meter;
use crate::stop::Stopped;

/// What came of the hidden variables. Shares are of the weight before it.
#[derive(Debug, Default)]
pub struct Completion {
    /// The estimate of the share that has models.
    pub kept: f64,
    /// The lanes that the greedy pass could not settle.
    pub stuck: f64,
    /// The part of those on which the solver gave up. It counts as 0.
    pub unsure: f64,
    /// The part of them that it found to have models.
    pub rescued: f64,
    pub calls: usize,
    pub solver_steps: u64,
    /// Clauses over shown variables that the formula implies, each of which rules out a lane.
    pub cores: Formula,
}

/// Sets the hidden variables in turn, each to its usual value unless that is a conflict.
struct Greedy<'a, 'b> {
    bench: &'a mut Bench<'b>,
    block: &'a mut Block,
    usual: &'a [bool],
    /// The lanes that met a conflict after a guess. Those that met one before any have no model.
    stuck: Plane,
}

impl Job for Greedy<'_, '_> {
    #[inline(always)]
    fn run<W: Word>(&mut self, part: usize) {
        if part != 0 {
            return;
        }
        let Self { bench, block, .. } = self;
        let (mut alive, mut guessed) = (Lanes::<W>::of(&block.alive), Lanes::none());
        for variable in bench.tree.shown..bench.tree.variables() {
            let [falses, trues] = &block.values[variable];
            let free = alive & !Lanes::of(falses) & !Lanes::of(trues);
            let (mut open, usual) = (free, Literal::new(variable, self.usual[variable]));
            for literal in [usual, !usual] {
                if !open.any() || bench.stop.check().is_err() {
                    break;
                }
                let mut wave = Wave::new(&mut block.values, &mut bench.trails[0], &mut bench.waiting);
                wave.set(literal, open);
                open = wave.spread(bench.tree, &mut bench.reads);
                bench.trails[0].undo(&mut block.values, open);
                bench.reads += 10 * bench.trails[0].literals.len();
                if literal == usual {
                    guessed = guessed | free & !open;
                }
            }
            alive = alive & !open;
        }
        self.stuck = (Lanes::of(&block.alive) & !alive & guessed).plane();
        block.alive = alive.plane();
    }
}

/// Leaves in `population.shares` what each lane is worth to an unbiased estimate. They no longer add up to 1.
pub fn complete(
    bench: &mut Bench<'_>,
    population: &mut Population,
    usual: &[bool],
    (calls, allowance): (usize, u64),
    isa: Isa,
    rng: &mut impl Rng,
) -> Result<Completion, Stopped> {
    let mut doubtful = vec![0.0; population.shares.len()];
    for (index, block) in population.blocks.iter_mut().enumerate() {
        let mut greedy = Greedy { bench, block, usual, stuck: Plane::ZERO };
        isa.run(&mut greedy);
        for lane in (0..LANES).filter(|&lane| !greedy.block.alive.get(lane)) {
            let share = std::mem::take(&mut population.shares[index * LANES + lane]);
            doubtful[index * LANES + lane] = if greedy.stuck.get(lane) { share } else { 0.0 };
        }
    }
    bench.stop.check()?;
    let mut outcome = Completion { stuck: doubtful.iter().sum(), ..Completion::default() };
    if outcome.stuck == 0.0 || calls == 0 {
        return Ok(outcome);
    }
    let mut meter = Meter::new(u64::MAX, bench.stop);
    let mut solver = Solver::new(&bench.tree.formula, &mut meter)?;
    // The more weight is in doubt, the more calls it is worth.
    let calls =
        (calls as f64 * outcome.stuck / (outcome.stuck + population.shares.iter().sum::<f64>())).ceil() as usize;
    for copies in choose_parents(&doubtful, calls, rng).chunk_by(u32::eq) {
        let (lane, share) = (copies[0] as usize, outcome.stuck * copies.len() as f64 / calls as f64);
        let shown = (0..bench.tree.shown).map(|variable| Literal::new(variable, population.value(lane, variable)));
        let shown: Vec<Literal> = shown.collect();
        outcome.calls += 1;
        match solver.solve(&shown, allowance, &mut meter)? {
            Answer::Sat => (population.shares[lane], outcome.rescued) = (share, outcome.rescued + share),
            Answer::Unknown => outcome.unsure += share,
            Answer::Unsat => outcome.cores.clauses.push(solver.core()),
        }
    }
    outcome.solver_steps = meter.spent;
    Ok(outcome)
}
