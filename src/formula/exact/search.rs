//! Branch, propagate, split into components, and cache their counts. The stack is explicit, so depth is no limit.
//!
//! Learnt clauses follow from the whole formula. So a component can come out too low where another one has no model,
//! and a branch that counts 0 takes its cache entries with it (Sang, Bacchus, Beame, Kautz and Pitassi, 2004).

use std::sync::Arc;

use super::cache::Cache;
use super::forecast::Forecast;
use super::learning::Learner;
use super::number::Number;
use super::product::Product;
use super::residual::{Component, Residual};
use super::trace::{Step, Trace};
use super::truth_table;
use super::turn::{Counted, Turn};
use super::weights::Weights;
use crate::formula::clauses::{Formula, Literal};
use crate::formula::propagation::Propagator;
use crate::meter::Meter;
use crate::stop::Stopped;

/// A count, and the node of the trace that draws from it.
type Tally<N> = (N, u32);

/// A component that is being counted, and the state of its open branch. The root has one branch and no decision.
#[derive(Default)]
struct Frame<N> {
    component: Component,
    decision: Literal,
    /// The first branch's tally and steps, once it is done.
    first: Option<(Tally<N>, u64)>,
    /// The clock, and the lengths of the trail and of the stack of components, when the component was entered.
    entered: u64,
    trail: usize,
    children: usize,
    /// Of the cache, when the branch was opened.
    mark: u64,
    next_child: usize,
    product: Product<N>,
    steps: Vec<Step>,
}

pub struct Search<N> {
    weights: Arc<Weights<N>>,
    residual: Residual,
    frames: Vec<Frame<N>>,
    cache: Cache,
    key: Vec<u8>,
    learner: Learner,
    trace: Option<Trace>,
    forecast: Forecast,
    clock: u64,
}

impl<N: Number> Search<N> {
    pub fn new(
        formula: &Formula,
        shown: &[bool],
        weights: Arc<Weights<N>>,
        propagator: Propagator,
        tiers: Vec<u32>,
        tracing: bool,
    ) -> Self {
        let residual = Residual::new(formula, shown, propagator, tiers);
        let mut search = Self {
            frames: vec![Frame { component: residual.components[0], children: 1, ..Frame::default() }],
            residual,
            weights,
            cache: Cache::default(),
            key: Vec::new(),
            learner: Learner::new(formula),
            trace: tracing.then(Trace::default),
            forecast: Forecast::default(),
            clock: 0,
        };
        search.expand();
        search
    }

    pub fn resume(&mut self, meter: &mut Meter) -> Result<Turn, Stopped> {
        while !meter.exhausted()? {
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
        Ok(Turn::Unfinished)
    }

    /// A guess at the steps still to come.
    pub fn steps_left(&self) -> f64 {
        let open = self.frames[1..].iter().rev().filter(|frame| frame.first.is_none());
        self.forecast.steps_left(open.map(|frame| self.clock - frame.entered))
    }

    /// Counts a component of the top branch at once if it can, and else opens a frame for it.
    fn enter(&mut self, component: Component) {
        let is_small = component.variables <= truth_table::MOST_VARIABLES && component.shown == component.variables;
        let is_plain =
            || self.residual.variables(&component).iter().all(|&each| self.weights.of_either(each).is_none());
        if is_small && self.trace.is_none() && (self.weights.is_plain() || is_plain()) {
            let count = self.residual.count_by_table(&component);
            return self.absorb((N::small(count), 0));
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
    fn absorb(&mut self, (count, node): Tally<N>) {
        let frame = top(&mut self.frames);
        if count.is_zero() {
            return frame.kill();
        }
        self.residual.steps += count.words() - 1;
        frame.product.multiply(&count);
        frame.steps.extend(self.trace.as_ref().map(|_| Step::Follow(node)));
    }

    /// Makes the top frame's decision.
    fn open_branch(&mut self) {
        let (level, Residual { propagator, activity, .. }) = (self.frames.len() as u32 - 1, &mut self.residual);
        let frame = top(&mut self.frames);
        frame.mark = self.cache.mark();
        activity.decay();
        propagator.level = level - 1;
        let is_parent_alive = self.learner.assert_latest(propagator);
        propagator.level += u32::from(is_parent_alive);
        if is_parent_alive && propagator.assume(frame.decision) {
            return self.expand();
        }
        self.learner.learn(propagator, activity);
        self.frames.truncate(propagator.level as usize + 1);
        top(&mut self.frames).kill()
    }

    fn expand(&mut self) {
        let frame = top(&mut self.frames);
        self.residual.split(&frame.component);
        frame.next_child = frame.children;
        let (set, free, weights) =
            (self.residual.set(&frame.component, frame.trail), &self.residual.free, &self.weights);
        let fair = free.iter().filter(|&&variable| weights.of_either(variable).is_none());
        frame.product = Product::new(N::power_of_two(if weights.is_plain() { free.len() } else { fair.count() }));
        let mut words = 0;
        if !weights.is_plain() {
            let factors = set.clone().filter_map(|literal| weights.of(literal));
            for factor in factors.chain(free.iter().filter_map(|&variable| weights.of_either(variable))) {
                frame.product.multiply(factor);
                words += factor.words();
            }
        }
        if let Some(trace) = &mut self.trace {
            frame.steps.extend(set.map(Step::Set));
            frame.steps.extend(free.iter().map(|&variable| trace.toss(variable, weights)));
        } else {
            drop(set);
        }
        self.residual.steps += words;
    }

    /// Ends the top branch, whose components are all counted. Gives the result if that was the root's.
    fn close_branch(&mut self, meter: &mut Meter) -> Result<Option<Counted>, Stopped> {
        let is_root = self.frames.len() == 1;
        let frame = top(&mut self.frames);
        let count = std::mem::take(&mut frame.product).finish(meter.stop)?;
        let node =
            self.trace.as_mut().filter(|_| !count.is_zero()).map_or(0, |trace| trace.node(frame.steps.drain(..)));
        if is_root {
            return Ok(Some(Counted::new(count, self.trace.take())));
        }
        self.residual.propagator.undo(frame.trail);
        self.residual.truncate(frame.children);
        if count.is_zero() {
            self.cache.forget_since(frame.mark);
        }
        let steps = self.clock - frame.entered;
        // One model settles a component that shows nothing.
        if frame.first.is_some() || (frame.component.shown == 0 && !count.is_zero()) {
            self.leave((count, node));
        } else {
            (frame.first, frame.decision) = (Some(((count, node), steps)), !frame.decision);
            self.open_branch();
        }
        Ok(None)
    }

    /// Adds the top frame's last branch to its first, and hands the sum to the frame below.
    fn leave(&mut self, mut tally: Tally<N>) {
        let frame = self.frames.pop().expect("the root is never left");
        if let Some(((first, first_node), steps)) = frame.first {
            self.forecast.observe(steps, self.clock - frame.entered, self.clock);
            if tally.0.is_zero() {
                tally = (first, first_node);
            } else if !first.is_zero() {
                tally.0.add(&first);
                tally.1 = self.trace.as_mut().map_or(0, |trace| trace.fork([first_node, tally.1], &first, &tally.0));
            }
        }
        self.residual.write_key(&frame.component, &mut self.key);
        self.cache.insert(&self.key, &tally.0, tally.1);
        self.absorb(tally);
    }
}

impl<N: Number> Frame<N> {
    /// Gives the open branch a count of 0, and skips its remaining components.
    fn kill(&mut self) {
        (self.product, self.next_child) = (Product::default(), usize::MAX);
        self.steps.clear();
    }
}

fn top<N>(frames: &mut [Frame<N>]) -> &mut Frame<N> {
    frames.last_mut().expect("the root is never left")
}
