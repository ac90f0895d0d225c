//! A block of lanes on its way down: both sides of each decision are propagated, and one is taken by its mass.

use super::lanes::Lanes;
use super::masses::Masses;
use super::propagation::{Trail, Waiting, Wave};
use super::sides::Sides;
use super::tree::Tree;
use crate::bits::{Coins, Job, LANES, Plane, Word};
use crate::formula::clauses::Literal;
use crate::stop::Stop;
use crate::tuning::LEAST_EFFECTIVE_SHARE;

// Work is counted in the time that it takes to read a literal.
const READS_PER_ENTRY: usize = 14;
const READS_PER_MASS: usize = 30;
const READS_PER_CHOICE: usize = 1500;

pub struct Block {
    pub values: Vec<[Plane; 2]>,
    pub alive: Plane,
    /// Each lane weighs this times e^`log_scale`.
    pub weights: Masses,
    pub log_scale: f64,
    pub total: f64,
}

impl Block {
    pub fn new(variables: usize) -> Self {
        let (weights, total) = (Masses::ONES, LANES as f64);
        Self { values: vec![[Plane::ZERO; 2]; variables], alive: !Plane::ZERO, weights, log_scale: 0.0, total }
    }
}

/// What a level showed, as sums over blocks. Each block's shares are of its own weight.
#[derive(Debug, Clone, Copy, Default)]
pub struct Survey {
    pub blocks: f64,
    pub true_share: f64,
    /// Of the choice, which is 0 in the lanes that had none.
    pub entropy: f64,
}

/// What the blocks of one run share, since they run one after another.
pub struct Bench<'a> {
    pub tree: &'a Tree,
    pub stop: &'a Stop,
    /// By literal: the binary logarithm of its weight over its variable's look-ahead.
    gains: Vec<f64>,
    pub trails: [Trail; 2],
    pub waiting: Waiting,
    sides: Box<Sides>,
    coins: Coins,
    /// The variables that some lane has set, and that may be read again.
    pub touched: Vec<u32>,
    is_touched: Vec<bool>,
    /// Empty unless they are wanted.
    pub surveys: Vec<Survey>,
    pub reads: usize,
}

impl<'a> Bench<'a> {
    pub fn new(tree: &'a Tree, gains: Vec<f64>, coins: Coins, stop: &'a Stop) -> Self {
        let (waiting, is_touched) = (Waiting::new(tree), vec![false; tree.variables()]);
        let (trails, touched, surveys) = Default::default();
        let sides = Box::new(Sides::new());
        Self { tree, stop, gains, trails, waiting, sides, coins, touched, is_touched, surveys, reads: 0 }
    }

    /// Propagates the literals, and leaves their masses on one side. Returns the `lanes` that are in no conflict.
    #[inline(always)]
    fn try_side<W: Word>(
        &mut self,
        block: &mut Block,
        side: usize,
        literals: &[(Literal, Plane)],
        lanes: Lanes<W>,
    ) -> Lanes<W> {
        let mut wave = Wave::<W>::new(&mut block.values, &mut self.trails[side], &mut self.waiting);
        for (literal, lanes) in literals {
            wave.set(*literal, Lanes::of(lanes));
        }
        let possible = lanes & !wave.spread(self.tree, &mut self.reads);
        let trail = &self.trails[side];
        self.sides.open(side, possible.plane());
        self.reads += READS_PER_ENTRY * trail.literals.len();
        for (literal, lanes) in trail.literals.iter().zip(&trail.lanes) {
            let (gain, lanes) = (self.gains[literal.index()], Lanes::of(lanes) & possible);
            if !lanes.any() {
                continue;
            }
            if !std::mem::replace(&mut self.is_touched[literal.variable()], true) {
                self.touched.push(literal.variable() as u32);
            }
            if gain == 0.0 {
                continue;
            } else if !(possible & !lanes).any() {
                self.sides.add_to_all(side, gain);
            } else {
                self.sides.add(side, lanes.plane(), gain);
                self.reads += READS_PER_MASS;
            }
        }
        possible
    }

    /// Takes a side in each lane, while the true side's trail is in force. Returns the effective lanes.
    #[inline(always)]
    fn take_sides<W: Word>(&mut self, block: &mut Block, [low, high]: [Lanes<W>; 2]) -> f64 {
        let mut random = [Plane::ZERO; 32];
        self.coins.fill_fair(&mut random);
        let (log_factor, chosen) = self.sides.choose::<W>(&random, &mut block.weights, block.total);
        let chosen = high & (Lanes::of(&chosen) | !low);
        self.trails[1].undo(&mut block.values, !chosen);
        self.trails[0].replay(&mut block.values, low & !chosen);
        self.reads += READS_PER_CHOICE;
        let (total, squares) = block.weights.sums();
        block.log_scale += log_factor;
        (block.alive, block.total) = ((low | high).plane(), total);
        if block.alive == Plane::ZERO || total == 0.0 {
            (block.alive, block.total) = (Plane::ZERO, 0.0);
            return 0.0;
        }
        if squares > 0.0 { total * total / squares } else { 1.0 }
    }
}

/// Makes each literal true in its lanes.
pub struct Assume<'a, 'b> {
    pub bench: &'a mut Bench<'b>,
    pub block: &'a mut Block,
    pub literals: &'a [(Literal, Plane)],
}

impl Job for Assume<'_, '_> {
    #[inline(always)]
    fn run<W: Word>(&mut self, part: usize) {
        if part == 0 {
            self.bench.try_side::<W>(self.block, 0, &[], Lanes::none());
            let possible = self.bench.try_side::<W>(self.block, 1, self.literals, Lanes::of(&self.block.alive));

            self.bench.take_sides(self.block, [Lanes::none(), possible]);
        }
    }
}

/// Decides the variables from `level` up to `end`, and leaves in `level` how far it got.
pub struct Decide<'a, 'b> {
    pub bench: &'a mut Bench<'b>,
    pub block: &'a mut Block,
    pub level: usize,
    pub end: usize,
    /// Whether to end as soon as resampling is due.
    pub leads: bool,
    pub surveys: bool,
}

impl Job for Decide<'_, '_> {
    #[inline(always)]
    fn run<W: Word>(&mut self, part: usize) {
        let Self { bench, block, level, .. } = self;
        let mut is_due = part != 0 || block.total == 0.0;
        while *level < self.end && !is_due && bench.stop.check().is_ok() {
            let [falses, trues] = &block.values[*level];
            let free = Lanes::<W>::of(&block.alive) & !Lanes::of(falses) & !Lanes::of(trues);
            let mut entropy = 0.0;
            if free.any() {
                // A lane that has no choice goes down the false side, where nothing happens to it.
                let mut possible = [Lanes::of(&block.alive), free];
                for (side, possible) in possible.iter_mut().enumerate() {
                    let decision = [(Literal::new(*level, side == 1), free.plane())];
                    *possible = bench.try_side::<W>(block, side, &decision, *possible);
                    if side == 0 {
                        bench.trails[0].undo(&mut block.values, free);
                    }
                }
                let effective = bench.take_sides(block, possible);
                is_due = effective == 0.0 || (self.leads && effective < LEAST_EFFECTIVE_SHARE.get() * LANES as f64);
                if self.surveys {
                    entropy = bench.sides.entropy(&block.weights);
                }
            }
            if self.surveys && block.total > 0.0 {
                let survey = &mut bench.surveys[*level];
                survey.blocks += 1.0;
                survey.true_share += block.weights.sum_in(&block.values[*level][1]) / block.total;
                survey.entropy += entropy / block.total;
                bench.reads += 100;
            }
            bench.reads += 4;
            *level += 1;
        }
    }
}
