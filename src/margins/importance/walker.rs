//! One pass over the rows, which draws a solution or retraces a given one, and finds its weight 1 / probability.

use rand::RngExt;

use super::buckets::Buckets;
use super::choice::{Choice, Group};
use super::proposal::Proposal;
use crate::margins::supply::{Supply, edge_ends_for};
use crate::stop::{Stop, Stopped};
use crate::walks::{Cell, Stream};

pub enum Guide<'a> {
    Draw(&'a mut Stream),
    /// A draw that lists its cells.
    Record(&'a mut Stream, &'a mut Vec<Cell>),
    /// The ones of each row of a solution, in ascending order.
    Retrace(&'a [Vec<u32>]),
}

pub struct Walker<'a> {
    proposal: &'a Proposal,
    buckets: Buckets,
    choice: Choice,
    /// Columns that are out of the buckets while a row is filled.
    aside: Vec<u32>,
    /// For a graph, the fewest edges that the groups up to each one must get.
    floors: Vec<i64>,
    first_supply: Supply,
}

impl<'a> Walker<'a> {
    pub fn new(proposal: &'a Proposal) -> Self {
        let margins = &proposal.margins;
        Self {
            proposal,
            buckets: Buckets::new(margins.columns.len(), margins.columns.largest()),
            choice: Choice::default(),
            aside: Vec::new(),
            floors: Vec::new(),
            first_supply: Supply::new(&margins.rows.sums),
        }
    }

    pub fn steps(&self) -> u64 {
        self.choice.steps
    }

    /// A dead end has weight 0, and a solution that the proposal cannot reach has an infinite one.
    pub fn log_weight(&mut self, mut guide: Guide, stop: &Stop) -> Result<f64, Stopped> {
        let Proposal { margins, free_from, .. } = self.proposal;
        self.buckets.reset(&margins.columns.sums);
        let mut supply = self.first_supply.clone();
        let mut log_weight = 0.0;
        let lost = if matches!(guide, Guide::Retrace(_)) { f64::INFINITY } else { f64::NEG_INFINITY };
        for step in 0..margins.rows.len() {
            stop.check()?;
            if step >= *free_from
                && !matches!(guide, Guide::Record(..))
                && let Some(log_ways) = self.closed_form(step)
            {
                return Ok(log_weight + log_ways);
            }
            let (row, demand) = if margins.symmetric {
                // Taking the neediest vertex first avoids dead ends, but forbidden pairs were planned for one order.
                let neediest = self.buckets.members(self.buckets.largest()).last().filter(|_| *free_from == 0);
                let vertex = neediest.copied().unwrap_or(step as u32);
                self.buckets.remove(vertex);
                (vertex as usize, std::mem::take(&mut self.buckets.left[vertex as usize]))
            } else {
                supply.remove(margins.rows.sums[step]);
                (step, margins.rows.sums[step])
            };
            if demand == 0 {
                continue;
            }
            self.gather(step);
            if !self.prepare(demand as usize, &supply) {
                return Ok(lost);
            }
            let log_chance = self.fill(row, &mut guide);
            if log_chance == f64::NEG_INFINITY {
                return Ok(lost);
            }
            log_weight -= log_chance;
        }
        Ok(log_weight)
    }

    /// The number of ways to finish once only sums of 1 remain: a multinomial, or the perfect matchings.
    fn closed_form(&self, step: usize) -> Option<f64> {
        let Proposal { margins, log_factorials, .. } = self.proposal;
        if margins.symmetric {
            if self.buckets.largest() != 1 {
                return None;
            }
            let ends = self.buckets.members(1).len();
            let log_matchings = log_factorials[ends] - log_factorials[ends / 2] - (ends / 2) as f64 * 2_f64.ln();
            return Some(if ends.is_multiple_of(2) { log_matchings } else { f64::NEG_INFINITY });
        }
        margins.rows.sums[step..].iter().all(|&sum| sum == 1).then(|| {
            let mut log_ways = log_factorials[margins.rows.len() - step];
            self.buckets.for_each(|sum, count| log_ways -= f64::from(count) * log_factorials[sum as usize]);
            log_ways
        })
    }

    /// Lists the groups of columns that the row may take.
    fn gather(&mut self, step: usize) {
        let (margins, stage) = (&self.proposal.margins, self.proposal.stage(step));
        let (buckets, groups) = (&mut self.buckets, &mut self.choice.groups);
        groups.clear();
        self.aside.clear();
        self.aside.extend(margins.rows.forbidden[step].iter().filter(|&&column| buckets.remove(column)));
        for hampered in &stage.hampered {
            if buckets.remove(hampered.column) {
                self.aside.push(hampered.column);
                let sum = buckets.left[hampered.column as usize];
                let (odds, forced) = (stage.odds(sum, hampered.open, margins.symmetric), sum > hampered.room);
                groups.push(Group { sum, count: 1, odds, forced, single: Some(hampered.column), ..Group::default() });
            }
        }
        let singles = groups.len();
        buckets.for_each(|sum, count| {
            groups.push(Group {
                sum,
                count,
                odds: stage.plain_odds(sum),
                forced: sum > stage.room,
                ..Group::default()
            });
        });
        if singles > 0 {
            groups.sort_by_key(|group| std::cmp::Reverse(group.sum));
        }
        let (mut columns, mut need) = (0, 0);
        for group in groups {
            (group.columns_before, group.need_before) = (columns, need);
            columns += group.count;
            need += i64::from(group.sum) * i64::from(group.count);
        }
        self.choice.steps += (self.aside.len() + 4 * singles) as u64;
    }

    /// Rules out sets that leave the largest columns more than they can be given. No solution is lost by it.
    fn prepare(&mut self, demand: usize, supply: &Supply) -> bool {
        let need = |group: &Group, members: u32| group.need_before + i64::from(group.sum) * i64::from(members);
        if !self.proposal.margins.symmetric {
            // Gale–Ryser can be tight only at the end of a group, or where its untouched columns end.
            return self.choice.prepare(demand, |_, group, taken| {
                let excess =
                    |members| need(group, members) - supply.for_columns((group.columns_before + members) as usize);
                excess(group.count - taken).max(excess(group.count) - i64::from(taken))
            });
        }
        let groups = &self.choice.groups;
        let barred = &self.aside[..self.aside.len() - groups.iter().filter(|group| group.single.is_some()).count()];
        self.floors.clear();
        for (index, group) in groups.iter().enumerate() {
            let vertices = (group.columns_before + group.count) as usize;
            if need(group, group.count) <= (vertices * (vertices - 1)) as i64 {
                break;
            }
            let later = groups[index + 1..].iter().map(|other| (other.sum, other.count));
            let others = later.chain(barred.iter().map(|&vertex| (self.buckets.left[vertex as usize], 1)));
            self.floors.push(need(group, group.count) - edge_ends_for(vertices, others));
        }
        self.choice
            .prepare(demand, |index, _, taken| self.floors.get(index).map_or(0, |floor| floor - i64::from(taken)))
    }

    /// Gives the row its columns, and returns the logarithm of the chance of that very set.
    fn fill(&mut self, row: usize, guide: &mut Guide) -> f64 {
        let Proposal { log_factorials, free_from, .. } = self.proposal;
        let buckets = &mut self.buckets;
        let mut log_chance = match guide {
            Guide::Draw(rng) | Guide::Record(rng, _) => self.choice.settle(Some(rng)),
            Guide::Retrace(ones) => {
                for &column in &ones[row] {
                    let sum = buckets.left[column as usize];
                    let groups = &mut self.choice.groups;
                    let first = groups.partition_point(|group| group.sum > sum);
                    let mut alike = groups[first..].iter_mut().take_while(|group| group.sum == sum);
                    if let Some(group) = alike.find(|group| group.single.is_none_or(|single| single == column)) {
                        group.taken += 1;
                        if buckets.remove(column) {
                            self.aside.push(column);
                        }
                        buckets.left[column as usize] -= 1;
                    }
                }
                self.choice.settle(None)
            }
        };
        for group in self.choice.groups.iter().filter(|group| group.taken > 0) {
            let (count, taken) = (group.count as usize, group.taken as usize);
            log_chance -= log_factorials[count] - log_factorials[taken] - log_factorials[count - taken];
            for _ in 0..taken {
                let (Guide::Draw(rng) | Guide::Record(rng, _)) = guide else { break };
                let column = group.single.unwrap_or_else(|| {
                    let members = buckets.members(group.sum);
                    // Without forbidden cells, columns of one sum are interchangeable.
                    let free = *free_from == 0;
                    let column = members[if free { members.len() - 1 } else { rng.random_range(0..members.len()) }];
                    buckets.remove(column);
                    self.aside.push(column);
                    column
                });
                buckets.left[column as usize] -= 1;
                if let Guide::Record(_, cells) = guide {
                    cells.push([row as u32, column]);
                }
            }
        }
        self.aside.iter().for_each(|&column| buckets.insert(column));
        log_chance
    }
}
