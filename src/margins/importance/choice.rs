//! How many columns a row takes from each group of equal ones. A set of columns is drawn in proportion to the
//! product of their odds, among the sets that pass the feasibility conditions (Harrison and Miller, 2013).

use rand::RngExt;

use crate::walks::Stream;

/// Up to this many ones, the terms cannot leave the range of a float.
const SHORT_ROW: usize = 24;
/// In longer rows, outcomes with a smaller chance than this are dropped.
const NEGLIGIBLE: f64 = 1e-30;

#[derive(Debug, Default, Clone, Copy)]
pub struct Group {
    pub sum: u32,
    pub count: u32,
    pub odds: f64,
    /// The later rows have no room for these columns, so this one must take them all.
    pub forced: bool,
    /// The column, if it is weighed by itself.
    pub single: Option<u32>,
    /// The columns in the groups before this one, and the ones that they need.
    pub columns_before: u32,
    pub need_before: i64,
    pub taken: u32,
}

/// The terms of one group, and the total weight of the ways to finish from it, by the ones taken before it.
#[derive(Default, Clone, Copy)]
struct Span {
    first_term: usize,
    end_term: usize,
    lowest: usize,
    highest: usize,
}

#[derive(Clone, Copy)]
struct Term {
    taken: usize,
    weight: f64,
    /// The fewest ones that the groups before must have taken.
    after: usize,
}

#[derive(Default)]
pub struct Choice {
    /// By descending sum.
    pub groups: Vec<Group>,
    demand: usize,
    spans: Vec<Span>,
    terms: Vec<Term>,
    tails: Vec<f64>,
    pub steps: u64,
}

impl Choice {
    /// `least_before(index, group, k)` is how many the earlier groups must give if this one gives k.
    /// False if no set is allowed.
    pub fn prepare(&mut self, demand: usize, least_before: impl Fn(usize, &Group, u32) -> i64) -> bool {
        let (groups, width) = (self.groups.len(), demand + 1);
        self.demand = demand;
        self.terms.clear();
        self.spans.resize(groups + 1, Span::default());
        self.tails.clear();
        self.tails.resize((groups + 1) * width, 0.0);
        self.tails[groups * width + demand] = 1.0;
        self.spans[groups] = Span { lowest: demand, highest: demand, ..Span::default() };
        let tilt = self.tilt();
        for index in (0..groups).rev() {
            let (group, next, first_term) = (self.groups[index], self.spans[index + 1], self.terms.len());
            self.push_terms(&group, tilt * group.odds, next.highest);
            if demand > SHORT_ROW {
                let scale = self.terms[first_term..].iter().map(|term| term.weight).sum::<f64>().recip();
                self.terms[first_term..].iter_mut().for_each(|term| term.weight *= scale);
            }
            let (tail, next_tail) = self.tails[index * width..][..2 * width].split_at_mut(width);
            let (mut lowest, mut highest) = (width, 0);
            for term in &mut self.terms[first_term..] {
                term.after = least_before(index, &group, term.taken as u32).max(0) as usize;
                let from = term.after.max(next.lowest.saturating_sub(term.taken));
                let to = (next.highest - term.taken).min(group.columns_before as usize);
                if from <= to {
                    let pairs = tail[from..=to].iter_mut().zip(&next_tail[from + term.taken..]);
                    pairs.for_each(|(total, rest)| *total += term.weight * rest);
                    (lowest, highest) = (lowest.min(from), highest.max(to));
                    self.steps += 2 + (to - from) as u64 / 16;
                }
            }
            while demand > SHORT_ROW && lowest <= highest {
                if tail[lowest] < NEGLIGIBLE * NEGLIGIBLE {
                    tail[lowest] = 0.0;
                    lowest += 1;
                } else if tail[highest] < NEGLIGIBLE * NEGLIGIBLE {
                    tail[highest] = 0.0;
                    highest -= 1;
                } else {
                    break;
                }
            }
            if lowest > highest {
                return false;
            }
            self.spans[index] = Span { first_term, end_term: self.terms.len(), lowest, highest };
        }
        self.steps += 8 + 3 * (groups + demand) as u64;
        self.tails[0] > 0.0
    }

    /// A factor on all the odds, which changes no probability but centres the terms on the demand.
    fn tilt(&self) -> f64 {
        let (mut demand, mut columns, mut odds) = (self.demand as f64, 0.0, 0.0);
        for group in &self.groups {
            let count = f64::from(group.count);
            if group.forced {
                demand -= count;
            } else {
                (columns, odds) = (columns + count, odds + count * group.odds);
            }
        }
        let demand = demand.min(columns - 0.5).max(0.5);
        let mut tilt = demand / odds;
        let newton_steps = if self.demand > SHORT_ROW && columns > 0.0 { 1000 } else { 0 };
        for _ in 0..newton_steps {
            let (mean, slope) = self.groups.iter().filter(|group| !group.forced).fold((0.0, 0.0), |sums, group| {
                let (pull, miss) = (f64::from(group.count) * group.odds, 1.0 / (1.0 + tilt * group.odds));
                (sums.0 + tilt * pull * miss, sums.1 + pull * miss * miss)
            });
            if demand - mean < 0.4 {
                break;
            }
            tilt += (demand - mean) / slope;
        }
        tilt
    }

    /// Binomial terms, up to a factor.
    #[inline]
    fn push_terms(&mut self, group: &Group, odds: f64, most: usize) {
        let count = group.count as usize;
        let mut push = |taken, weight| self.terms.push(Term { taken, weight, after: 0 });
        if group.forced {
            if count <= most {
                push(count, 1.0);
            }
            return;
        }
        let (mut start, mut floor) = (0, 0.0);
        if self.demand > SHORT_ROW {
            (start, floor) = (((count as f64 * odds / (1.0 + odds)) as usize).min(most), NEGLIGIBLE);
        }
        let mut weight = 1.0;
        push(start, weight);
        for taken in start + 1..=count.min(most) {
            weight *= odds * f64::from((count + 1 - taken) as u32) / f64::from(taken as u32);
            if weight < floor {
                break;
            }
            push(taken, weight);
        }
        weight = 1.0;
        for taken in (0..start).rev() {
            weight *= (taken + 1) as f64 / (odds * (count - taken) as f64);
            if weight < floor {
                break;
            }
            push(taken, weight);
        }
    }

    /// Draws each group's `taken`, or keeps those that are there if `rng` is `None`. Returns their log-probability.
    pub fn settle(&mut self, mut rng: Option<&mut Stream>) -> f64 {
        let width = self.demand + 1;
        let (mut before, mut chance, mut log_chance) = (0, 1.0, 0.0);
        for (index, (group, span)) in self.groups.iter_mut().zip(&self.spans).enumerate() {
            if before == self.demand {
                break;
            }
            let (total, rest) = (self.tails[index * width + before], &self.tails[(index + 1) * width..][before..width]);
            let mut dart = rng.as_mut().map(|rng| total * rng.random::<f64>());
            let mut share = 0.0;
            for term in &self.terms[span.first_term..span.end_term] {
                let mass = rest.get(term.taken).filter(|_| before >= term.after).map_or(0.0, |rest| term.weight * rest);
                if let Some(dart) = &mut dart
                    && mass > 0.0
                {
                    (group.taken, share) = (term.taken as u32, mass);
                    *dart -= mass;
                    if *dart < 0.0 {
                        break;
                    }
                } else if dart.is_none() && term.taken == group.taken as usize {
                    share = mass;
                }
            }
            if share == 0.0 || total == 0.0 {
                return f64::NEG_INFINITY;
            }
            before += group.taken as usize;
            chance *= share / total;
            if chance < 1e-100 {
                (log_chance, chance) = (log_chance + f64::ln(chance), 1.0);
            }
        }
        log_chance + chance.ln()
    }
}
