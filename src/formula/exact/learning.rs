//! What the search learns from its conflicts: clauses, and which variables matter.

use crate::formula::clauses::{Formula, Literal};
use crate::formula::propagation::{Propagator, Reason};
use crate::tuning::{CONFLICT_DECAY, CONFLICT_MERIT, LEARNT_CLAUSES};

const MOST_LEARNT_LITERALS: usize = 1 << 24;
const DEEPEST_REASON: u32 = 30;

/// Each variable's part in recent conflicts, as in VSADS (Sang, Beame and Kautz, 2005).
pub struct Activity {
    scores: Vec<f32>,
    /// What a score of 1 is worth now.
    scale: f32,
}

impl Activity {
    pub fn new(variables: usize) -> Self {
        Self { scores: vec![0.0; variables], scale: 1.0 }
    }

    /// A factor on the variable's merit.
    #[inline]
    pub fn of(&self, variable: usize) -> f32 {
        1.0 + self.scale * self.scores[variable]
    }

    pub fn decay(&mut self) {
        self.scale *= CONFLICT_DECAY.get() as f32;
        if self.scale < 1e-20 {
            self.scores.iter_mut().for_each(|score| *score = if *score > 1e10 { *score * self.scale } else { 0.0 });
            self.scale = 1.0;
        }
    }

    fn bump(&mut self, variable: usize) {
        self.scores[variable] += CONFLICT_MERIT.get() as f32 / self.scale;
    }
}

pub struct Learner {
    /// The number of the first learnt clause.
    first: u32,
    /// For each, how many levels it spans, and the latest conflict in which it had a part.
    merits: Vec<(u32, u64)>,
    conflicts: u64,
    most_clauses: usize,
    /// With the formula's own.
    most_literals: usize,
    /// Those that may be unit. The search backs up one level at a time, so their watches do not tell.
    latest: Vec<u32>,
    /// Scratch: the variables whose false literals the clause implies, and a list of them.
    seen: Vec<bool>,
    touched: Vec<usize>,
}

impl Learner {
    pub fn new(formula: &Formula) -> Self {
        let (merits, conflicts, latest, touched) = Default::default();
        let (first, most_clauses) = (formula.clauses.count() as u32, LEARNT_CLAUSES.whole() as usize);
        let (most_literals, seen) = (formula.size() + MOST_LEARNT_LITERALS, vec![false; formula.variables]);
        Self { first, merits, conflicts, most_clauses, most_literals, latest, seen, touched }
    }

    /// Propagates those of the latest clauses that are still unit. False on a conflict.
    pub fn assert_latest(&mut self, propagator: &mut Propagator) -> bool {
        let mut consistent = true;
        self.latest.retain(|&clause| {
            let literals = &propagator.clauses[clause as usize];
            let (first, is_unit) = (literals[0], literals[1..].iter().all(|&other| propagator.is_true(!other)));
            propagator.visits += 1 + literals.len() / 4;
            consistent = consistent && (!is_unit || propagator.imply(first, Reason::Clause(clause)));
            is_unit
        });
        consistent
    }

    /// Adds the clause of the conflict's first unique implication point.
    pub fn learn(&mut self, propagator: &mut Propagator, activity: &mut Activity) {
        if propagator.conflict.1 == Reason::Assumed {
            return;
        }
        self.conflicts += 1;
        let mut clause = self.resolved(propagator, activity);
        if clause.is_empty() {
            return;
        }
        let level = |literal: &Literal| propagator.reasons[literal.variable()].1;
        clause.sort_by_key(|literal| std::cmp::Reverse(level(literal)));
        let levels = clause.chunk_by(|one, other| level(one) == level(other)).count();
        if self.merits.len() >= self.most_clauses || propagator.clauses.items().len() > self.most_literals {
            self.forget(propagator);
        }
        self.merits.push((levels as u32, self.conflicts));
        self.latest.push(propagator.learn(&clause));
    }

    fn resolved(&mut self, propagator: &mut Propagator, activity: &mut Activity) -> Vec<Literal> {
        let (mut clause, mut unresolved, mut visits) = (Vec::new(), 0, 40);
        let (mut literal, mut reason) = propagator.conflict;
        let mut trail = propagator.trail.iter().rev();
        loop {
            if let Reason::Clause(used) = reason
                && used >= self.first
            {
                self.merits[(used - self.first) as usize].1 = self.conflicts;
            }
            for &other in [literal].iter().chain(literals_of(&reason, propagator)) {
                let (variable, level) = (other.variable(), propagator.reasons[other.variable()].1);
                visits += 2;
                if level > 0 && !std::mem::replace(&mut self.seen[variable], true) {
                    self.touched.push(variable);
                    activity.bump(variable);
                    if level == propagator.level { unresolved += 1 } else { clause.push(other) }
                }
            }
            if unresolved == 0 {
                break;
            }
            literal = *trail.find(|each| self.seen[each.variable()]).expect("what is seen is on the trail");
            (reason, unresolved) = (propagator.reasons[literal.variable()].0, unresolved - 1);
            if unresolved == 0 {
                clause.retain(|&other| !self.follows(other.variable(), DEEPEST_REASON, propagator, &mut visits));
                clause.push(!literal);
                break;
            }
        }
        self.touched.drain(..).for_each(|variable| self.seen[variable] = false);
        propagator.visits += visits;
        clause
    }

    /// Whether the variable's value follows from the rest of the clause.
    fn follows(&mut self, variable: usize, depth: u32, propagator: &Propagator, visits: &mut usize) -> bool {
        let (reason, _) = &propagator.reasons[variable];
        if *reason == Reason::Assumed || depth == 0 {
            return false;
        }
        for other in literals_of(reason, propagator).iter().map(|literal| literal.variable()) {
            *visits += 2;
            if other != variable && !self.seen[other] && propagator.reasons[other].1 > 0 {
                if !self.follows(other, depth - 1, propagator, visits) {
                    return false;
                }
                self.seen[other] = true;
                self.touched.push(other);
            }
        }
        true
    }

    /// Keeps the reasons, the clauses that span two levels at most, and the half that was used last.
    fn forget(&mut self, propagator: &mut Propagator) {
        let mut uses: Vec<u64> = self.merits.iter().map(|&(_, used)| used).collect();
        let median = if uses.is_empty() { 0 } else { *uses.select_nth_unstable(self.merits.len() / 2).1 };
        let mut is_kept: Vec<bool> = self.merits.iter().map(|&(levels, used)| levels <= 2 || used > median).collect();
        let reasons = propagator.trail.iter().filter_map(|literal| match propagator.reasons[literal.variable()].0 {
            Reason::Clause(clause) if clause >= self.first => Some(clause),
            _ => None,
        });
        reasons.chain(self.latest.iter().copied()).for_each(|clause| is_kept[(clause - self.first) as usize] = true);
        let kept: Vec<u32> = (self.first..).zip(is_kept).filter_map(|(clause, kept)| kept.then_some(clause)).collect();
        self.merits = kept.iter().map(|clause| self.merits[(clause - self.first) as usize]).collect();
        self.latest
            .iter_mut()
            .for_each(|clause| *clause = self.first + kept.partition_point(|&it| it < *clause) as u32);
        self.most_clauses = (self.most_clauses + self.most_clauses / 30).max(kept.len() * 3 / 2);
        propagator.forget(self.first, &kept);
    }
}

/// They may hold the literal that the reason is for.
fn literals_of<'a>(reason: &'a Reason, propagator: &'a Propagator) -> &'a [Literal] {
    match reason {
        Reason::Assumed => &[],
        Reason::Pair(other) => std::slice::from_ref(other),
        Reason::Clause(clause) => &propagator.clauses[*clause as usize],
    }
}
