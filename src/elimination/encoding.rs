//! A formula as a factor graph with the same count, and the way from its states back to models.

use rand::RngExt;
use rustc_hash::FxHashMap;

use super::groups::{self, Group, Grouping};
use super::logarithms::{exp, ln_wide};
use super::model::{Model, State, Table, volume};
use super::order::{Orderer, Rule, depth_first, places};
use crate::formula::clauses::{Formula, Literal};
use crate::formula::exact::{Number, Wide};
use crate::formula::lists::Lists;
use crate::meter::Meter;
use crate::stop::Stopped;
use crate::streams::Key;

/// A clause is chained if it spans more groups than this, ...
const MOST_AXES: usize = 5;
/// ... or over three that have more joint states than this.
const LARGEST_TABLE: usize = 1 << 16;
const MOST_ENTRIES: usize = 20_000_000;
const STEPS_PER_LITERAL: usize = 15;
const ENTRIES_PER_STEP: usize = 2;

/// A variable that was summed out, and is drawn last.
struct Leaf {
    variable: usize,
    /// Of being true, where its clauses allow both values.
    chance: f64,
    clauses: Vec<Vec<Literal>>,
}

/// The model's variables are the groups, and after them the links of the chains, which the groups determine.
pub struct Encoding {
    variables: usize,
    groups: Vec<Group>,
    leaves: Vec<Leaf>,
}

struct Builder {
    groups: Vec<Group>,
    /// For each variable of the formula, its group and its place there.
    homes: Vec<(u32, usize)>,
    model: Model,
    by_scope: FxHashMap<Vec<u32>, usize>,
    entries: usize,
}

/// `weights` has one for false and one for true. `None` if the meter runs out, or the tables would be too large.
///
/// `for_marginals`, no variable is summed out.
pub fn encode(
    formula: &Formula,
    weights: &[[Wide; 2]],
    for_marginals: bool,
    meter: &mut Meter,
) -> Result<Option<(Model, Encoding)>, Stopped> {
    if !meter.afford(STEPS_PER_LITERAL * formula.size())? {
        return Ok(None);
    }
    let occurrences = formula.occurrences(meter.stop)?;
    let Grouping { groups, leaves: candidates } = groups::find(formula, &occurrences, meter.stop)?;
    let mut builder = Builder::new(formula.variables, groups);
    let (mut leaves, mut is_written) = (Vec::new(), vec![false; formula.clauses.count()]);
    for variable in candidates {
        let ids = || clause_ids(&occurrences, variable);
        let clauses: Vec<_> = ids().map(|id| formula.clauses[id].to_vec()).collect();
        let scope = builder.scope(clauses.iter().flatten().filter(|literal| literal.variable() != variable));
        if for_marginals || builder.is_long(&scope) {
            builder.add(Group::of_one(variable));
            continue;
        } else if !builder.afford(&scope, meter)? {
            return Ok(None);
        }
        builder.sum_out(variable, weights[variable], &clauses, scope);
        ids().for_each(|id| is_written[id] = true);
        let chance = (1.0 + exp((ln_wide(weights[variable][0]) - ln_wide(weights[variable][1])).min(700.0))).recip();
        leaves.push(Leaf { variable, chance, clauses });
    }
    let mut long = Vec::new();
    for (clause, _) in formula.clauses.iter().zip(is_written).filter(|(_, is_written)| !is_written) {
        let scope = builder.scope(clause);
        if builder.is_long(&scope) {
            long.push((clause, scope));
        } else if builder.afford(&scope, meter)? {
            builder.forbid(clause, scope);
        } else {
            return Ok(None);
        }
    }
    builder.weigh(weights);
    if !long.is_empty() && !builder.chain(long, meter)? {
        return Ok(None);
    }
    Ok(Some((builder.model, Encoding { variables: formula.variables, groups: builder.groups, leaves })))
}

fn clause_ids(occurrences: &Lists<u32>, variable: usize) -> impl Iterator<Item = usize> {
    occurrences[2 * variable].iter().chain(&occurrences[2 * variable + 1]).map(|&id| id as usize)
}

impl Builder {
    fn new(variables: usize, groups: Vec<Group>) -> Self {
        let (homes, by_scope) = (vec![(u32::MAX, 0); variables], FxHashMap::default());
        let mut this = Self { groups: Vec::new(), homes, model: Model::default(), by_scope, entries: 0 };
        groups.into_iter().for_each(|group| this.add(group));
        this
    }

    fn add(&mut self, group: Group) {
        for (place, literal) in group.literals.iter().enumerate() {
            self.homes[literal.variable()] = (self.groups.len() as u32, place);
        }
        self.model.sizes.push(group.size());
        self.groups.push(group);
    }

    fn scope<'a>(&self, literals: impl IntoIterator<Item = &'a Literal>) -> Vec<u32> {
        let mut scope: Vec<_> = literals.into_iter().map(|literal| self.homes[literal.variable()].0).collect();
        scope.sort_unstable();
        scope.dedup();
        scope
    }

    fn is_long(&self, scope: &[u32]) -> bool {
        scope.len() > MOST_AXES || (scope.len() > 2 && volume(&self.model.sizes, scope) > LARGEST_TABLE)
    }

    fn afford(&self, scope: &[u32], meter: &mut Meter) -> Result<bool, Stopped> {
        Ok(self.entries < MOST_ENTRIES && meter.afford(volume(&self.model.sizes, scope) / ENTRIES_PER_STEP)?)
    }

    fn table(&mut self, scope: Vec<u32>) -> &mut [Wide] {
        let index = *self.by_scope.entry(scope).or_insert_with_key(|scope| {
            let values = vec![Wide::small(1); volume(&self.model.sizes, scope)];
            self.entries += values.len();
            self.model.tables.push(Table { scope: scope.clone(), values });
            self.model.tables.len() - 1
        });
        &mut self.model.tables[index].values
    }

    /// For each joint state of `scope`, a bit for each of the clauses that it does not satisfy.
    fn unsatisfied(&self, clauses: &[impl AsRef<[Literal]>], scope: &[u32]) -> Vec<u64> {
        scope.iter().fold(vec![u64::MAX], |joint, &group| {
            let mut own = vec![u64::MAX; self.model.sizes[group as usize]];
            for (bit, clause) in clauses.iter().enumerate() {
                for &literal in clause.as_ref().iter().filter(|literal| self.homes[literal.variable()].0 == group) {
                    let place = self.homes[literal.variable()].1;
                    if self.groups[group as usize].literals[place] == literal {
                        own[place] &= !(1 << bit);
                    } else {
                        let kept = own[place];
                        own.iter_mut().for_each(|mask| *mask &= !(1 << bit));
                        own[place] = kept;
                    }
                }
            }
            joint.iter().flat_map(|&mask| own.iter().map(move |&other| mask & other)).collect()
        })
    }

    fn forbid(&mut self, clause: &[Literal], scope: Vec<u32>) {
        let masks = self.unsatisfied(&[clause], &scope);
        if masks.contains(&u64::MAX) {
            let entries = self.table(scope).iter_mut().zip(masks);
            entries.filter(|(_, mask)| mask & 1 == 1).for_each(|(entry, _)| *entry = Wide::default());
        }
    }

    fn sum_out(&mut self, variable: usize, weights: [Wide; 2], clauses: &[Vec<Literal>], scope: Vec<u32>) {
        let [false_needs, true_needs] = [false, true].map(|value| {
            let open = clauses.iter().enumerate().filter(|(_, own)| !own.contains(&Literal::new(variable, value)));
            open.map(|(bit, _)| 1 << bit).sum::<u64>()
        });
        let mut factors = [Wide::default(), weights[0], weights[1], weights[0]];
        factors[3].add(&weights[1]);
        let masks = self.unsatisfied(clauses, &scope);
        for (entry, mask) in self.table(scope).iter_mut().zip(masks) {
            entry.multiply(&factors[usize::from(mask & false_needs == 0) + 2 * usize::from(mask & true_needs == 0)]);
        }
    }

    fn weigh(&mut self, weights: &[[Wide; 2]]) {
        let one = Wide::small(1).parts();
        for group in 0..self.groups.len() {
            for (place, literal) in self.groups[group].literals.clone().into_iter().enumerate() {
                let own = weights[literal.variable()];
                if own.iter().any(|weight| weight.parts() != one) {
                    for (state, entry) in self.table(vec![group as u32]).iter_mut().enumerate() {
                        entry.multiply(&own[usize::from(literal.value() == (state == place))]);
                    }
                }
            }
        }
    }

    /// Each link of a chain says whether the clause is satisfied so far. The groups come in the order of a tree
    /// decomposition in which the clause is one vertex, so that few links cross any separator.
    fn chain(&mut self, long: Vec<(&[Literal], Vec<u32>)>, meter: &mut Meter) -> Result<bool, Stopped> {
        let hubs = long.iter().zip(self.groups.len() as u32..);
        let spokes: Vec<_> = hubs.flat_map(|((_, scope), hub)| scope.iter().map(move |&group| [group, hub])).collect();
        let scopes = self.model.scopes().chain(spokes.iter().map(|spoke| &spoke[..]));
        let sizes = [self.model.sizes.clone(), vec![2; long.len()]].concat();
        let Some(orderer) = Orderer::new(&sizes, scopes.clone(), None, meter)? else { return Ok(false) };
        let Some(order) = orderer.order(Rule::MinFill, Key::new(0), f64::INFINITY, meter)? else { return Ok(false) };
        let places = places(&depth_first(scopes, &order.variables));
        for (clause, _) in long {
            let mut literals = clause.to_vec();
            literals.sort_by_key(|literal| places[self.homes[literal.variable()].0 as usize]);
            let home = |literal: &Literal| self.homes[literal.variable()].0;
            let pieces: Vec<_> = literals.chunk_by(|a, b| home(a) == home(b)).collect();
            let mut previous = None;
            for (index, piece) in pieces.iter().enumerate() {
                let group = self.scope(*piece);
                let next = (index + 1 < pieces.len()).then_some(self.model.sizes.len() as u32);
                self.model.sizes.extend(next.map(|_| 2));
                let masks = self.unsatisfied(&[piece], &group);
                let mut values = Vec::new();
                for was_satisfied in [false, true].into_iter().take(1 + previous.iter().len()) {
                    for is_satisfied in masks.iter().map(|mask| was_satisfied || mask & 1 == 0) {
                        values.extend(next.map(|_| Wide::small((!is_satisfied).into())));
                        values.push(Wide::small(is_satisfied.into()));
                    }
                }
                self.model
                    .tables
                    .push(Table { scope: previous.into_iter().chain(group).chain(next).collect(), values });
                previous = next;
            }
        }
        Ok(true)
    }
}

impl Encoding {
    /// For each of the formula's variables the shares of false and of true, from the marginals of the model's.
    pub fn decode_marginals(&self, marginals: &[Vec<f64>]) -> Vec<f64> {
        let mut shares = vec![0.0; 2 * self.variables];
        for (group, own) in self.groups.iter().zip(marginals) {
            for (place, literal) in group.literals.iter().enumerate() {
                let (at, value) = (2 * literal.variable(), usize::from(literal.value()));
                let others = || own[..place].iter().chain(&own[place + 1..]).sum();
                shares[at + value] = own[place];
                shares[at + 1 - value] = if own[place] < 0.5 { 1.0 - own[place] } else { others() };
            }
        }
        shares
    }

    /// For each of the formula's variables, its value in each of `n` draws of the model's.
    pub fn decode(&self, columns: &[Vec<State>], n: usize, key: Key) -> Vec<Vec<State>> {
        let mut values = vec![Vec::new(); self.variables];
        for (group, column) in self.groups.iter().zip(columns) {
            for (place, literal) in group.literals.iter().enumerate() {
                let value = |&state: &State| State::from(literal.value() == (usize::from(state) == place));
                values[literal.variable()] = column.iter().map(value).collect();
            }
        }
        let (mut rng, mut is_open) = (key.rng(), vec![true; n]);
        for Leaf { variable, chance, clauses } in &self.leaves {
            let mut own: Vec<State> = (0..n).map(|_| rng.random_bool(*chance).into()).collect();
            for clause in clauses {
                let [wants_false, wants_true] =
                    [false, true].map(|value| clause.contains(&Literal::new(*variable, value)));
                is_open.fill(wants_false != wants_true);
                for literal in clause.iter().filter(|literal| literal.variable() != *variable) {
                    let others = is_open.iter_mut().zip(&values[literal.variable()]);
                    others.for_each(|(is_open, &value)| *is_open &= value != State::from(literal.value()));
                }
                own.iter_mut()
                    .zip(&is_open)
                    .for_each(|(value, &is_open)| *value = if is_open { wants_true.into() } else { *value });
            }
            values[*variable] = own;
        }
        values
    }
}
