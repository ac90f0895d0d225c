//! A frontier DP, or transfer matrix: sets the variables in order, and merges the assignments that leave the same clauses unsatisfied.

use rustc_hash::FxHashMap;

use super::layout::{Clauses, places, span};
use super::number::Number;
use super::trace::{Step, Trace};
use super::turn::{Counted, Turn};
use super::weights::Weights;
use crate::formula::clauses::{Formula, Literal};
use crate::formula::lists::Lists;
use crate::memory;
use crate::meter::Meter;
use crate::stop::Stopped;

const STEPS_PER_STATE: usize = 10;
/// Long counts add a step to each state for this many variables.
const VARIABLES_PER_STEP: usize = 1000;
const MOST_STATES: usize = 40_000_000;
const MOST_STATES_IN_A_LAYER: usize = 1_500_000;
/// Stands for the next state where a clause has become false.
const DEAD: u32 = u32::MAX;

/// What one value of a variable does to the set of unsatisfied clauses.
#[derive(Clone, Copy, Default)]
struct Effect {
    /// The clauses that end here and that the value does not satisfy.
    fatal: Clauses,
    satisfied: Clauses,
    opened: Clauses,
    breaks_a_unit: bool,
}

/// For each state of a layer, its state in the next under each value.
type Layer = Vec<[u32; 2]>;

/// Counts within the meter's limit. At most as many clauses as [`Clauses`] has bits may span any point of `order`.
pub fn count<N: Number>(
    formula: &Formula,
    order: &[usize],
    weights: &Weights<N>,
    tracing: bool,
    meter: &mut Meter,
) -> Result<Turn, Stopped> {
    meter.spend(4 * formula.size());
    let steps_per_state = STEPS_PER_STATE + order.len() / VARIABLES_PER_STEP;
    let (mut layers, mut states, mut total) = (Vec::<Layer>::new(), vec![0], 0);
    let mut numbers: FxHashMap<Clauses, u32> = FxHashMap::default();
    let (most_states, most_in_a_layer) = (memory::cap(MOST_STATES), memory::cap(MOST_STATES_IN_A_LAYER));
    for effects in effects(formula, order, formula.occurrences(meter.stop)?) {
        total += states.len();
        meter.spend(states.len() * STEPS_PER_STATE / 2);
        // Half of what the mean layer so far foretells, since the layers to come may be thinner.
        let expected = total + total / (layers.len() + 1) * (order.len() - layers.len()) / 2;
        if expected > most_states || states.len() > most_in_a_layer {
            return Ok(Turn::Hopeless);
        } else if meter.exhausted()? || (expected * steps_per_state) as u64 > meter.limit {
            return Ok(Turn::Unfinished);
        }
        numbers.clear();
        let previous = std::mem::take(&mut states);
        let mut next = |state: Clauses, effect: Effect| {
            if state & effect.fatal != 0 || effect.breaks_a_unit {
                return DEAD;
            }
            *numbers.entry(state & !effect.satisfied | effect.opened).or_insert_with_key(|&state| {
                states.push(state);
                states.len() as u32 - 1
            })
        };
        layers.push(previous.into_iter().map(|state| effects.map(|effect| next(state, effect))).collect());
    }
    meter.spend(total * (steps_per_state - STEPS_PER_STATE / 2));
    add_up(&layers, order, weights, tracing.then(Trace::default), meter)
}

/// The effects of false and of true, for each variable in order.
fn effects(formula: &Formula, order: &[usize], occurrences: Lists<u32>) -> impl Iterator<Item = [Effect; 2]> {
    let places = places(order);
    let spans: Vec<_> = formula.clauses.iter().map(|clause| span(clause, &places)).collect();
    let mut bits = vec![0_u8; spans.len()];
    let mut taken: Clauses = 0;
    order.iter().enumerate().map(move |(place, &variable)| {
        let mut effects = [Effect::default(); 2];
        let clauses = [0, 1].into_iter().flat_map(|value| {
            occurrences[Literal::new(variable, value == 1).index()].iter().map(move |&clause| (clause as usize, value))
        });
        // The clauses that end give up their bits before those that begin take theirs.
        for (clause, value) in clauses.clone().filter(|&(clause, _)| spans[clause].0 < place) {
            effects[value].satisfied |= 1 << bits[clause];
            if spans[clause].1 == place {
                effects[1 - value].fatal |= 1 << bits[clause];
                taken ^= 1 << bits[clause];
            }
        }
        for (clause, value) in clauses.filter(|&(clause, _)| spans[clause].0 == place) {
            if spans[clause].1 == place {
                effects[1 - value].breaks_a_unit = true;
            } else {
                bits[clause] = taken.trailing_ones() as u8;
                taken |= 1 << bits[clause];
                effects[1 - value].opened |= 1 << bits[clause];
            }
        }
        effects
    })
}

/// Counts the ways from each state to the end, the last layer first.
fn add_up<N: Number>(
    layers: &[Layer],
    order: &[usize],
    weights: &Weights<N>,
    mut trace: Option<Trace>,
    meter: &Meter,
) -> Result<Turn, Stopped> {
    let mut later = vec![(N::small(1), trace.as_mut().map_or(0, |trace| trace.node([])))];
    for (layer, &variable) in layers.iter().zip(order).rev() {
        meter.stop.check()?;
        let tally = |successors: &[u32; 2]| {
            let [low, high] = [false, true].map(|value| {
                let literal = Literal::new(variable, value);
                let (count, next) =
                    later.get(successors[usize::from(value)] as usize).filter(|next| !next.0.is_zero())?;
                let mut count = count.clone();
                weights.of(literal).inspect(|weight| count.multiply(weight));
                Some((count, trace.as_mut().map_or(0, |trace| trace.node([Step::Set(literal), Step::Follow(*next)]))))
            });
            match (low, high) {
                (Some((first, first_node)), Some((mut total, node))) => {
                    total.add(&first);
                    let node = trace.as_mut().map_or(0, |trace| trace.fork([first_node, node], &first, &total));
                    (total, node)
                }
                (low, high) => low.or(high).unwrap_or_default(),
            }
        };
        later = layer.iter().map(tally).collect();
        if trace.as_ref().is_some_and(Trace::is_full) {
            return Ok(Turn::Hopeless);
        }
    }
    Ok(Turn::Done(Counted::new(later.swap_remove(0).0, trace)))
}
