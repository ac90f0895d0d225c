//! The pilot, which chooses the levels and measures how noisy each one's share is.

use statrs::statistics::Statistics;

use super::climber::{Climber, Gauge, Rung};
use crate::stop::Stopped;
use crate::walks::Stream;

/// Of one level, what the next should hold.
const SHARE: f64 = 0.25;
/// A level that ties make larger than this is not worth a rung.
const LARGEST_SHARE: f64 = 0.6;
/// A run is long enough when its share has this relative variance.
const VARIANCE: f64 = 0.02;
const BATCHES: usize = 32;
const MOST_SCORES: u64 = 1 << 16;
/// A run is given up after this many sweeps for each unit of patience, within the bounds in steps.
const MOST_SWEEPS: u64 = 1 << 13;
const MOST_STEPS: [u64; 2] = [1 << 19, 1 << 26];

#[derive(Debug, Default)]
pub struct Ladder {
    /// With the steps that would give each share a relative variance of 1. The last level is 0, unless the pilot stuck.
    pub rungs: Vec<Rung>,
    /// Of the last level, roughly.
    pub log_chance: f64,
}

impl Ladder {
    pub fn measure(mut climber: Climber, patience: u64, rng: &mut Stream) -> Result<Self, Stopped> {
        let sweep = climber.stepper.moves.sweep();
        let most = patience * (MOST_SWEEPS * sweep as u64).clamp(MOST_STEPS[0], MOST_STEPS[1]);
        let mut stride = if matches!(climber.gauge, Gauge::Whole(_)) { sweep } else { 1 };
        let (mut ladder, mut floor, mut steps) = (Self::default(), f64::NEG_INFINITY, 0);
        'climbing: while floor < 0.0 {
            stride = shortened(&mut climber, floor, stride, rng)?;
            // A run of less than a sweep may look steady only because little has had time to change.
            let least = sweep.div_ceil(stride) as u64;
            steps = (steps / 2).max(16 * least).max(256).next_power_of_two();
            let mut run = Run { scores: Vec::new(), spacing: 1 };
            let (level, share, variance) = loop {
                run.extend_to(steps, &mut climber, floor, stride, rng)?;
                match run.next_level(climber.target.tie) {
                    Some(found) if found.2 <= VARIANCE || steps >= most => break found,
                    None if steps >= most => break 'climbing,
                    _ => steps *= 2,
                }
            };
            let mut waited = 0;
            while climber.score < level {
                climber.advance(floor, stride, rng)?;
                waited += 1;
                if waited > most {
                    break 'climbing;
                }
            }
            ladder.rungs.push(Rung { level, steps: ((variance * steps as f64) as u64).max(least.div_ceil(4)), stride });
            (floor, ladder.log_chance) = (level, ladder.log_chance + share.ln());
        }
        Ok(ladder)
    }
}

/// A function is costly, so a step makes as many proposals as leave it a fair chance to stay in the level.
fn shortened(climber: &mut Climber, floor: f64, mut stride: usize, rng: &mut Stream) -> Result<usize, Stopped> {
    const TRIALS: u32 = 128;
    while stride > 1 {
        let undone = (0..TRIALS).map(|_| climber.advance(floor, stride, rng).map(u32::from)).sum::<Result<u32, _>>()?;
        if 4 * undone <= 3 * TRIALS {
            break;
        }
        stride /= 2;
    }
    Ok(stride)
}

/// The scores of a run, thinned so that they stay few.
struct Run {
    scores: Vec<f64>,
    spacing: u64,
}

impl Run {
    fn extend_to(
        &mut self,
        steps: u64,
        climber: &mut Climber,
        floor: f64,
        stride: usize,
        rng: &mut Stream,
    ) -> Result<(), Stopped> {
        while steps / self.spacing > MOST_SCORES {
            self.scores = self.scores.iter().copied().skip(1).step_by(2).collect();
            self.spacing *= 2;
        }
        while (self.scores.len() as u64) < steps / self.spacing {
            (0..self.spacing).try_for_each(|_| climber.advance(floor, stride, rng).map(drop))?;
            self.scores.push(climber.score);
        }
        Ok(())
    }

    /// The level, its share, and that share's relative variance by batch means. `None` if the score never rose.
    fn next_level(&self, tie: f64) -> Option<(f64, f64, f64)> {
        let share_in =
            |scores: &[f64], level| scores.iter().filter(|&&score| score >= level).count() as f64 / scores.len() as f64;
        let place = (self.scores.len() as f64 * (1.0 - SHARE)) as usize;
        let mut value = *self.scores.clone().select_nth_unstable_by(place, f64::total_cmp).1;
        if value < 0.0 && share_in(&self.scores, value - tie) > LARGEST_SHARE {
            value = self.scores.iter().copied().filter(|&score| score > value + 2.0 * tie).reduce(f64::min)?;
        }
        let level = if value >= 0.0 || share_in(&self.scores, 0.0) > SHARE / 2.0 { 0.0 } else { value - tie };
        let shares = || self.scores.chunks(self.scores.len() / BATCHES).map(|batch| share_in(batch, level));
        let share = shares().mean();
        Some((level, share, shares().variance() / (BATCHES as f64 * share * share)))
    }
}
