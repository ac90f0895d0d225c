//! Removes variables by resolution, where the formula hardly grows.
//!
//! Resolution forgets a variable. That keeps the count if the variable is hidden, or if it has no weights and the
//! shown variables define it, as a gate's inputs do its output (Lagniez, Lonca and Marquis, 2016).

use std::collections::VecDeque;

use super::neighbourhood::{CAPACITY, Literals, Neighbourhood, members};
use super::workspace::Workspace;
use crate::formula::lists::Lists;
use crate::formula::role::Role;
use crate::meter::Meter;
use crate::stop::Stopped;

/// A resolvent may be this long, or as long as a clause that it replaces.
const LONG_CLAUSE: usize = 12;
const LITERALS_PER_ADDED_CLAUSE: usize = 4;
const SET_UP_STEPS_PER_LITERAL: usize = 8;

/// Which variables may go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// Those that leave no resolvent, such as the output of a gate that nothing reads.
    Dangling,
    Any,
    /// Hidden ones, even if each adds this many clauses. They cost a solver's calls, where a shown one costs little.
    Hidden(usize),
}

struct Eliminator<'a> {
    scope: Scope,
    workspace: &'a mut Workspace,
    /// Each literal's clauses at the start, and each variable's resolvents since. Dropped ones stay listed.
    given: Lists<u32>,
    added: Vec<Vec<u32>>,
    /// The live clauses of the variable whose turn it is.
    current: Vec<u32>,
    live_occurrences: Vec<usize>,
    dropped: Vec<bool>,
    queue: VecDeque<usize>,
    queued: Vec<bool>,
    around: Neighbourhood,
}

/// Returns whether the formula changed. It may then have unit or empty clauses.
pub fn eliminate(workspace: &mut Workspace, scope: Scope, meter: &mut Meter) -> Result<bool, Stopped> {
    if !meter.afford(SET_UP_STEPS_PER_LITERAL * workspace.formula.size())? {
        return Ok(false);
    }
    let variables = workspace.formula.variables;
    let given = workspace.formula.occurrences(meter.stop)?;
    let mut this = Eliminator {
        scope,
        live_occurrences: (0..variables)
            .map(|variable| given[2 * variable].len() + given[2 * variable + 1].len())
            .collect(),
        given,
        added: vec![Vec::new(); variables],
        current: Vec::new(),
        dropped: vec![false; workspace.formula.clauses.count()],
        workspace,
        queue: (0..variables).collect(),
        queued: vec![true; variables],
        around: Neighbourhood::default(),
    };
    meter.stop.check()?;
    this.queue.make_contiguous().sort_by_key(|&variable| this.live_occurrences[variable]);
    while !meter.exhausted()?
        && let Some(variable) = this.queue.pop_front()
    {
        this.visit(variable);
        this.queued[variable] = false;
        meter.spend(10 + std::mem::take(&mut this.around.visits));
    }
    let old = std::mem::take(&mut this.workspace.formula.clauses);
    for (clause, _) in old.iter().zip(&this.dropped).filter(|(_, dropped)| !**dropped) {
        this.workspace.formula.clauses.push(clause.iter().copied());
    }
    Ok(this.dropped.contains(&true))
}

impl Eliminator<'_> {
    fn visit(&mut self, variable: usize) {
        let growth = match (self.scope, self.workspace.roles[variable]) {
            (Scope::Hidden(growth), Role::Hidden) => growth,
            (Scope::Hidden(_), _) | (_, Role::Weighted) => return,
            _ => 0,
        };
        if !(1..=CAPACITY).contains(&self.live_occurrences[variable]) {
            return;
        }
        let listed = [&self.given[2 * variable], &self.given[2 * variable + 1], &self.added[variable]];
        self.current.clear();
        self.current.extend(listed.into_iter().flatten().filter(|&&clause| !self.dropped[clause as usize]));
        self.around.visits += listed.iter().map(|list| list.len()).sum::<usize>() + 8 * self.current.len();
        let Workspace { formula, roles, names, definitions, removed, .. } = &mut *self.workspace;
        let clauses = self.current.iter().map(|&clause| &formula.clauses[clause as usize]);
        if !self.around.load(variable, clauses.clone()) {
            return;
        }
        if self.scope == Scope::Dangling && self.around.resolvents(self.around.clauses(), 0).is_none() {
            return;
        }
        let definition = self.around.definition(roles);
        if definition.is_none() && roles[variable].is_shown() {
            return;
        }
        let resolved = definition.unwrap_or(self.around.clauses());
        let resolvents = self.around.resolvents(resolved, clauses.len() + growth);
        let Some(resolvents) = resolvents.filter(|new| is_compact(new, clauses.map(<[_]>::len), growth)) else {
            if definition.is_some() && roles[variable] == Role::Hidden {
                roles[variable] = Role::Determined;
                self.wake_neighbours();
            }
            return;
        };
        removed[variable] = true;
        if roles[variable] == Role::Shown {
            // What followed from it may follow from nothing now, so its inputs take its place.
            let inputs = members(resolved).flat_map(|clause| self.around.spell(self.around.remainder(clause)));
            inputs.for_each(|input| roles[input.variable()] = roles[input.variable()].max(Role::Shown));
        }
        for clause in members(definition.unwrap_or(0) & self.around.positive) {
            let others = self.around.spell(self.around.remainder(clause));
            definitions.require(names[variable], others.map(|literal| literal.renamed(names)));
        }
        self.replace(&resolvents);
    }

    fn replace(&mut self, resolvents: &[Literals]) {
        self.wake_neighbours();
        for &clause in &self.current {
            self.dropped[clause as usize] = true;
            for literal in &self.workspace.formula.clauses[clause as usize] {
                self.live_occurrences[literal.variable()] -= 1;
            }
        }
        for &resolvent in resolvents {
            self.workspace.formula.clauses.push(self.around.spell(resolvent));
            for literal in self.around.spell(resolvent) {
                self.added[literal.variable()].push(self.dropped.len() as u32);
                self.live_occurrences[literal.variable()] += 1;
            }
            self.dropped.push(false);
        }
    }

    fn wake_neighbours(&mut self) {
        for &clause in &self.current {
            for literal in &self.workspace.formula.clauses[clause as usize] {
                if !std::mem::replace(&mut self.queued[literal.variable()], true) {
                    self.queue.push_back(literal.variable());
                }
            }
        }
    }
}

/// Whether the resolvents are not much longer than the clauses that they replace, singly and in all.
fn is_compact(resolvents: &[Literals], old_lengths: impl Iterator<Item = usize> + Clone, growth: usize) -> bool {
    let longest = old_lengths.clone().fold(LONG_CLAUSE, usize::max);
    let mut new_lengths = resolvents.iter().map(|resolvent| resolvent.length());
    new_lengths.clone().sum::<usize>() <= 5 * old_lengths.sum::<usize>() / 4 + LITERALS_PER_ADDED_CLAUSE * growth
        && new_lengths.all(|length| length <= longest)
}
