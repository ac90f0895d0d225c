//! What is left of the formula under a partial assignment: its components, and where to branch in each.

use super::cache::encode;
use super::learning::Activity;
use super::truth_table::TruthTable;
use crate::formula::clauses::{Formula, Literal};
use crate::formula::components::Forest;
use crate::formula::propagation::Propagator;
use crate::memory;

/// Marks a clause that has lost a literal.
const SHORTENED: u32 = 1 << 31;
/// What a clause of each length adds to its literals' weights. Short ones are the nearest to propagating.
const WEIGHTS: [f32; 9] = [0.0, 0.0, 1.0, 0.35, 0.18, 0.1, 0.055, 0.03, 0.015];
/// Clauses that were binary from the start mostly spell out "at most one", and by their number would drown the rest.
const GIVEN_PAIR_WEIGHT: f32 = 0.1;
/// Added to both weights of a variable, so that one of a single sign still has merit.
const WEIGHT_OFFSET: f32 = 0.3;
const NO_LABEL: u32 = u32::MAX;
const MOST_STORED: usize = 40 << 20;

/// Its variables and then its unsatisfied clauses, each in increasing order, lie at `start` in the store.
#[derive(Debug, Clone, Copy, Default)]
pub struct Component {
    start: usize,
    pub variables: usize,
    clauses: usize,
    pub shown: usize,
    /// The literal to try first.
    pub decision: Literal,
    merit: (bool, i32, f32),
}

/// An unsatisfied clause, and where its open literals are.
#[derive(Clone, Copy, Default)]
struct Remnant {
    clause: u32,
    start: u32,
    length: u32,
}

pub struct Residual {
    pub propagator: Propagator,
    /// The components of all the open branches, as a stack.
    pub components: Vec<Component>,
    /// The shown variables that the last split left in no clause.
    pub free: Vec<u32>,
    pub steps: usize,
    pub activity: Activity,
    shown: Vec<bool>,
    /// Variables of a lower tier are branched on first.
    tiers: Vec<u32>,
    store: Vec<u32>,
    most_stored: usize,
    forest: Forest,
    weights: Vec<f32>,
    /// Scratch, by variable: its component in a split, or its column in a truth table.
    labels: Vec<u32>,
    /// Scratch: the unsatisfied clauses in a split, and their open literals.
    remnants: Vec<Remnant>,
    open: Vec<Literal>,
    table: TruthTable,
}

impl Residual {
    /// The stack starts with the whole formula, unsplit.
    pub fn new(formula: &Formula, shown: &[bool], propagator: Propagator, tiers: Vec<u32>) -> Self {
        let (variables, clauses) = (formula.variables, formula.clauses.count());
        Self {
            propagator,
            components: vec![Component { variables, clauses, ..Component::default() }],
            free: Vec::new(),
            steps: 0,
            activity: Activity::new(variables),
            shown: shown.to_vec(),
            tiers,
            store: (0..variables as u32).chain(0..clauses as u32).collect(),
            most_stored: memory::cap(MOST_STORED),
            forest: Forest::new(variables),
            weights: vec![0.0; 2 * variables],
            labels: vec![0; variables],
            remnants: vec![Remnant::default(); clauses],
            open: vec![Literal::default(); formula.size()],
            table: TruthTable::default(),
        }
    }

    pub fn is_full(&self) -> bool {
        self.store.len() > self.most_stored
    }

    /// Cuts the stack of components back to `length`.
    pub fn truncate(&mut self, length: usize) {
        if let Some(first) = self.components.get(length) {
            self.store.truncate(first.start);
            self.components.truncate(length);
        }
    }

    /// Names a component. Its variables imply the clauses that are whole, so only the shortened ones are listed.
    pub fn write_key(&mut self, component: &Component, key: &mut Vec<u8>) {
        let (variables, clauses) = members(&self.store, component);
        key.clear();
        encode(variables.iter().copied(), key);
        encode(clauses.iter().filter(|&&clause| clause >= SHORTENED).map(|clause| clause - SHORTENED), key);
        self.steps += 20 + (variables.len() + clauses.len()) / 3;
    }

    pub fn count_by_table(&mut self, component: &Component) -> u32 {
        let (variables, clauses) = members(&self.store, component);
        variables.iter().zip(0..).for_each(|(&variable, column)| self.labels[variable as usize] = column);
        self.table.reset(variables.len());
        for clause in clauses {
            let literals = self.propagator.clauses[(clause & !SHORTENED) as usize].iter();
            let open = literals.filter(|&&literal| self.propagator.is_open(literal));
            self.steps += 6 + self.table.impose(open.map(|literal| literal.renamed(&self.labels))) / 6;
        }
        self.table.count()
    }

    pub fn variables(&self, component: &Component) -> &[u32] {
        members(&self.store, component).0
    }

    /// The component's literals from this place of the trail on. Learnt clauses can set others too.
    pub fn set(&self, component: &Component, trail: usize) -> impl Iterator<Item = Literal> + Clone {
        let variables = self.variables(component);
        let is_own = |literal: &Literal| variables.binary_search(&(literal.variable() as u32)).is_ok();
        self.propagator.trail[trail..].iter().copied().filter(is_own)
    }

    /// Pushes the components that `parent` has fallen into, and lists its free variables.
    pub fn split(&mut self, parent: &Component) {
        let count = self.shorten(parent);
        self.connect(parent, count);
        let first = self.components.len();
        self.measure(parent);
        self.steps += 30 + 3 * parent.variables + parent.clauses + 2 * count;
        let (remnants, start) = (&self.remnants[..count], self.store.len());
        // Most splits leave one component, which needs no sorting out.
        if let [only] = &mut self.components[first..] {
            (only.start, only.clauses) = (start, count);
            for place in parent.start..parent.start + parent.variables {
                let variable = self.store[place];
                self.store.extend((self.labels[variable as usize] != NO_LABEL).then_some(variable));
            }
            return self.store.extend(remnants.iter().map(|remnant| remnant.clause));
        }
        let label = |remnant: &Remnant| self.labels[self.open[remnant.start as usize].variable()] as usize;
        remnants.iter().for_each(|remnant| self.components[label(remnant)].clauses += 1);
        let mut end = start;
        for component in &mut self.components[first..] {
            component.start = end;
            end += std::mem::take(&mut component.variables) + std::mem::take(&mut component.clauses);
        }
        self.store.resize(end, 0);
        for place in parent.start..parent.start + parent.variables {
            let variable = self.store[place];
            if let Some(component) = self.components.get_mut(self.labels[variable as usize] as usize) {
                self.store[component.start + component.variables] = variable;
                component.variables += 1;
            }
        }
        for remnant in remnants {
            let component = &mut self.components[label(remnant)];
            self.store[component.start + component.variables + component.clauses] = remnant.clause;
            component.clauses += 1;
        }
    }

    /// Writes the remnant of each unsatisfied clause, and returns how many there are.
    ///
    /// This is the counter's hottest loop. It writes every clause and advances past some, as a branch would mispredict.
    fn shorten(&mut self, parent: &Component) -> usize {
        let (propagator, open, remnants) = (&self.propagator, &mut self.open[..], &mut self.remnants[..]);
        let (mut count, mut start) = (0, 0);
        for clause in members(&self.store, parent).1.iter().map(|clause| clause & !SHORTENED) {
            let literals = &propagator.clauses[clause as usize];
            let (mut length, mut unsatisfied) = (0, true);
            if let &[one, other] = literals {
                (open[start], open[start + 1]) = (one, other);
                (length, unsatisfied) = (2, propagator.is_open(one) & propagator.is_open(other));
            } else {
                for &literal in literals {
                    open[start + length] = literal;
                    length += usize::from(propagator.is_open(literal));
                    unsatisfied &= !propagator.is_true(literal);
                }
                self.steps += literals.len() / 2;
            }
            let clause = clause | (SHORTENED * u32::from(length < literals.len()));
            remnants[count] = Remnant { clause, start: start as u32, length: length as u32 };
            count += usize::from(unsatisfied);
            start += usize::from(unsatisfied) * length;
        }
        count
    }

    /// Joins the variables of each remnant, and weighs their literals.
    fn connect(&mut self, parent: &Component, count: usize) {
        for &variable in members(&self.store, parent).0 {
            self.forest.reset(variable as usize);
            self.weights[2 * variable as usize..][..2].fill(0.0);
        }
        for remnant in &self.remnants[..count] {
            let literals = &self.open[remnant.start as usize..][..remnant.length as usize];
            let is_given_pair = literals.len() == 2 && remnant.clause < SHORTENED;
            let weight = if is_given_pair { GIVEN_PAIR_WEIGHT } else { WEIGHTS[literals.len().min(WEIGHTS.len() - 1)] };
            self.weights[literals[0].index()] += weight;
            for literal in &literals[1..] {
                self.weights[literal.index()] += weight;
                self.forest.join(literals[0].variable(), literal.variable());
            }
        }
    }

    /// Labels each variable with its component, which it pushes with its size and its decision.
    fn measure(&mut self, parent: &Component) {
        self.free.clear();
        for variable in members(&self.store, parent).0.iter().map(|&variable| variable as usize) {
            let (negative, positive) = (self.weights[2 * variable], self.weights[2 * variable + 1]);
            let decision = Literal::new(variable, positive > negative);
            if negative + positive == 0.0 {
                self.labels[variable] = NO_LABEL;
                if self.shown[variable] && self.propagator.is_open(decision) {
                    self.free.push(variable as u32);
                }
                continue;
            }
            // The product favours a variable that propagates either way.
            let product = (negative + WEIGHT_OFFSET) * (positive + WEIGHT_OFFSET);
            let merit = (self.shown[variable], -(self.tiers[variable] as i32), product * self.activity.of(variable));
            let root = self.forest.root(variable);
            if root == variable {
                self.labels[root] = self.components.len() as u32;
                self.components.push(Component { decision, merit, ..Component::default() });
            }
            self.labels[variable] = self.labels[root];
            let component = &mut self.components[self.labels[root] as usize];
            component.variables += 1;
            component.shown += usize::from(self.shown[variable]);
            if merit > component.merit {
                (component.decision, component.merit) = (decision, merit);
            }
        }
    }
}

fn members<'a>(store: &'a [u32], component: &Component) -> (&'a [u32], &'a [u32]) {
    store[component.start..][..component.variables + component.clauses].split_at(component.variables)
}
