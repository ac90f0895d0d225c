//! Branch, propagate, split into components, and cache their counts. The stack is explicit, so depth is no limit.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::cache::Cache;
use super::forecast::{Forecast, is_hopeless};
use super::oracle::Oracle;
use super::product::Product;
use super::residual::{Component, Residual};
use super::trace::{Step, Trace};
use super::turn::{Counted, Turn};
use super::{decomposition, truth_table};
use crate::formula::clauses::{Formula, Literal};
use crate::formula::meter::Meter;
use crate::formula::propagation::Propagator;
use crate::stop::Stopped;

/// A count, and the node of the trace that draws from it.
type Tally = (BigUint, u32);

/// A component that is being counted, and the state of its open branch. The root has one branch and no decision.
#[derive(Default)]
struct Frame {
    component: Component,
    decision: Literal,
    /// The first branch's tally and steps, once it is done.
    first: Option<(Tally, u64)>,
    /// The clock, and the lengths of the trail and of the stack of components, when the component was entered.
    entered: u64,
    trail: usize,
    children: usize,
    next_child: usize,
    product: Product,
    steps: Vec<Step>,
}

pub struct Search<'a> {
    residual: Residual<'a>,
    frames: Vec<Frame>,
    cache: Cache,
    key: Vec<u8>,
    oracle: Oracle<'a>,
    trace: Option<Trace>,
    forecast: Forecast,
    /// The steps of the search itself, without the solver's or the sweep's.
    clock: u64,
}

impl<'a> Search<'a> {
    pub fn new<'stop: 'a>(
        formula: &'a Formula,
        shown: &'a [bool],
        propagator: Propagator,
        tracing: bool,
        meter: &mut Meter<'stop>,
    ) -> Result<Self, Stopped> {
        let residual = Residual::new(formula, shown, propagator, decomposition::tiers(formula, meter)?);
        let mut search = Self {
            frames: vec![Frame { component: residual.components[0], children: 1, ..Frame::default() }],
            residual,
            cache: Cache::default(),
            key: Vec::new(),
            oracle: Oracle::new(formula, meter.stop),
            trace: tracing.then(Trace::default),
            forecast: Forecast::default(),
            clock: 0,
        };
        search.expand();
        Ok(search)
    }

    /// Goes on for about `steps`.
    pub fn resume(&mut self, steps: u64, meter: &mut Meter) -> Result<Turn, Stopped> {
        let end = meter.spent.saturating_add(steps);
        while !meter.exhausted()? && meter.spent < end {
            let frame = top(&mut self.frames);
            if let Some(&child) = self.residual.components.get(frame.next_child) {
                frame.next_child += 1;
                self.enter(child);
            } else if let Some(counted) = self.close_branch(meter)? {
                return Ok(Turn::Done(counted));
            }
            let steps =
                4 + std::mem::take(&mut self.residual.steps) + std::mem::take(&mut self.residual.propagator.visits);
            self.clock += steps as u64;
            meter.spend(steps);
            if self.residual.is_full() || self.trace.as_ref().is_some_and(Trace::is_full) {
                return Ok(Turn::Hopeless);
            }
        }
        let open = self.frames[1..].iter().rev().filter(|frame| frame.first.is_none());
        let steps_left = self.forecast.steps_left(open.map(|frame| self.clock - frame.entered));
        Ok(if is_hopeless(steps_left, meter) { Turn::Hopeless } else { Turn::Unfinished })
    }

    /// Counts a component of the top branch at once if it can, and else opens a frame for it.
    fn enter(&mut self, component: Component) {
        let is_small = component.variables <= truth_table::MOST_VARIABLES && component.shown == component.variables;
        if is_small && self.trace.is_none() {
            let count = self.residual.count_by_table(&component);
            return self.absorb((count.into(), 0));
        }
        self.residual.write_key(&component, &mut self.key);
        if let Some(tally) = self.cache.get(&self.key) {
            return self.absorb(tally);
        }
        self.frames.push(Frame {
            component,
            decision: component.decision,
            entered: self.clock,
            trail: self.residual.propagator.trail.len(),
            children: self.residual.components.len(),
            ..Frame::default()
        });
        self.open_branch();
    }

    /// Multiplies the top branch by one of its components.
    fn absorb(&mut self, (count, node): Tally) {
        let frame = top(&mut self.frames);
        if count.is_zero() {
            return frame.kill();
        }
        self.residual.steps += count.bits() as usize / 64;
        frame.product.multiply(count);
        frame.steps.extend(self.trace.as_ref().map(|_| Step::Follow(node)));
    }

    /// Makes the top frame's decision. Returns whether propagation allows it.
    fn open_branch(&mut self) -> bool {
        let consistent = self.residual.propagator.assume(top(&mut self.frames).decision);
        if consistent {
            self.expand()
        } else {
            top(&mut self.frames).kill()
        }
        consistent
    }

    fn expand(&mut self) {
        let frame = top(&mut self.frames);
        self.residual.split(&frame.component);
        frame.next_child = frame.children;
        frame.product = Product::new(BigUint::one() << self.residual.free.len());
        if self.trace.is_some() {
            frame.steps.extend(self.residual.propagator.trail[frame.trail..].iter().copied().map(Step::Set));
            frame.steps.extend(self.residual.free.iter().copied().map(Step::Toss));
        }
    }

    /// Ends the top branch, whose components are all counted. Gives the result if that was the root's.
    fn close_branch(&mut self, meter: &mut Meter) -> Result<Option<Counted>, Stopped> {
        let is_root = self.frames.len() == 1;
        let frame = top(&mut self.frames);
        let count = std::mem::take(&mut frame.product).finish(meter.stop)?;
        let node =
            self.trace.as_mut().filter(|_| !count.is_zero()).map_or(0, |trace| trace.node(frame.steps.drain(..)));
        if is_root {
            return Ok(Some(Counted { trace: self.trace.take().filter(|_| !count.is_zero()), count }));
        }
        self.residual.propagator.undo(frame.trail);
        self.residual.truncate(frame.children);
        let steps = self.clock - frame.entered;
        // One model settles a component that shows nothing.
        if frame.first.is_some() || (frame.component.shown == 0 && !count.is_zero()) {
            self.leave((count, node));
        } else {
            let is_suspect = count.is_zero() && self.oracle.is_worth_asking(steps);
            (frame.first, frame.decision) = (Some(((count, node), steps)), !frame.decision);
            if self.open_branch() && is_suspect {
                self.prune(steps, meter)?;
            }
        }
        Ok(None)
    }

    /// Adds the top frame's last branch to its first, and hands the sum to the frame below.
    fn leave(&mut self, mut tally: Tally) {
        let frame = self.frames.pop().expect("the root is never left");
        if let Some(((first, first_node), steps)) = frame.first {
            self.forecast.observe(steps, self.clock - frame.entered, self.clock);
            if tally.0.is_zero() {
                tally = (first, first_node);
            } else if !first.is_zero() {
                tally.0 += &first;
                tally.1 = self.trace.as_mut().map_or(0, |trace| trace.fork([first_node, tally.1], &first, &tally.0));
            }
        }
        self.residual.write_key(&frame.component, &mut self.key);
        self.cache.insert(&self.key, &tally.0, tally.1);
        self.absorb(tally);
    }

    /// Abandons the frames above a decision that the solver refutes.
    fn prune(&mut self, wasted: u64, meter: &mut Meter) -> Result<(), Stopped> {
        let path: Vec<Literal> = self.frames[1..].iter().map(|frame| frame.decision).collect();
        if let Some(length) = self.oracle.dead_end(&path, wasted, meter)? {
            self.frames.truncate(length + 1);
            top(&mut self.frames).kill();
        }
        Ok(())
    }
}

impl Frame {
    /// Gives the open branch a count of 0, and skips its remaining components.
    fn kill(&mut self) {
        (self.product, self.next_child) = (Product::default(), usize::MAX);
        self.steps.clear();
    }
}

fn top(frames: &mut [Frame]) -> &mut Frame {
    frames.last_mut().expect("the root is never left")
}
