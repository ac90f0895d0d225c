//! Bindings for `crate::elimination`.

use std::sync::Arc;

use num_bigint::{BigInt, Sign};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rayon::prelude::*;

use super::chains::chosen_isa;
use super::control::{Control, PyKey};
use super::formula::read_formula;
use crate::elimination::buckets::Buckets;
use crate::elimination::encoding::{Encoding, encode};
use crate::elimination::messages::Messages;
use crate::elimination::model::{MOST_STATES, Model, State, View, volume};
use crate::elimination::order::{Orderer, Rule};
use crate::elimination::particles::Route;
use crate::elimination::pruning::prune;
use crate::elimination::{beliefs, count};
use crate::formula::exact::{Number, Wide};
use crate::meter::Meter;
use crate::streams::Key;

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// How the model's states turn back into the problem's.
enum Origin {
    /// The states that are left of each variable.
    Tables(Vec<Vec<State>>),
    Formula(Encoding),
}

impl Origin {
    fn decode(&self, columns: &[Vec<State>], n: usize, key: Key) -> Vec<Vec<State>> {
        match self {
            Self::Formula(encoding) => encoding.decode(columns, n, key),
            Self::Tables(states) => {
                let named = |(own, names): (&Vec<State>, &Vec<State>)| own.iter().map(|&i| names[i as usize]).collect();
                columns.iter().zip(states).map(named).collect()
            }
        }
    }
}

fn as_rows(columns: &[Vec<State>], n: usize) -> Vec<State> {
    (0..n).flat_map(|draw| columns.iter().map(move |column| column[draw])).collect()
}

fn malformed() -> PyErr {
    PyValueError::new_err("the tables do not fit their variables")
}

/// A factor graph that is ready for elimination.
#[pyclass(frozen, module = "splitcount._core")]
struct Factors {
    model: Arc<Model>,
    origin: Arc<Origin>,
    /// Whether every digit of its count is wanted.
    is_whole: bool,
    /// What it took to make.
    #[pyo3(get)]
    steps: u64,
}

#[pymethods]
impl Factors {
    /// The scopes and the tables lie end to end. `allowed` has a flag for each state. `None` if the count is plainly 0.
    #[staticmethod]
    #[expect(clippy::too_many_arguments)]
    fn of_tables(
        py: Python<'_>,
        sizes: PyReadonlyArray1<'_, u32>,
        arities: PyReadonlyArray1<'_, u32>,
        scopes: PyReadonlyArray1<'_, u32>,
        values: PyReadonlyArray1<'_, f64>,
        allowed: PyReadonlyArray1<'_, bool>,
        for_draws: bool,
        control: &Control,
    ) -> PyResult<Option<Self>> {
        let sizes: Vec<usize> = sizes.as_slice()?.iter().map(|&size| size as usize).collect();
        let (mut scopes, mut values, mut allowed) = (scopes.as_slice()?, values.as_slice()?, allowed.as_slice()?);
        if scopes.iter().any(|&variable| variable as usize >= sizes.len())
            || sizes.iter().any(|&size| size > MOST_STATES)
        {
            return Err(malformed());
        }
        let steps = (values.len() + 20 * scopes.len()) as u64;
        let table = |&arity: &u32| {
            let scope = scopes.split_off(..arity as usize)?;
            Some(View { scope, values: values.split_off(..volume(&sizes, scope))? })
        };
        let tables: Vec<_> = arities.as_slice()?.iter().map(table).collect::<Option<_>>().ok_or_else(malformed)?;
        let listed = |&size: &usize| {
            let own = allowed.split_off(..size)?;
            Some((0..size).filter(|&state| own[state]).map(|state| state as State).collect())
        };
        let states = sizes.iter().map(listed).collect::<Option<_>>().ok_or_else(malformed)?;
        let pruned = control.run(py, |stop| prune(&sizes, &tables, states, for_draws, stop))?;
        Ok(pruned.map(|pruned| Self::new(pruned.model, Origin::Tables(pruned.states), false, steps)))
    }

    /// The `odds` must be above 0. `None` if it would take over `budget` steps, or too much memory.
    #[staticmethod]
    #[pyo3(signature = (variables, literals, odds, budget, control, *, for_marginals = false))]
    fn of_formula(
        py: Python<'_>,
        variables: usize,
        literals: PyReadonlyArray1<'_, i32>,
        odds: Option<Vec<[BigInt; 2]>>,
        budget: Option<u64>,
        control: &Control,
        for_marginals: bool,
    ) -> PyResult<Option<Self>> {
        let formula = read_formula(variables, &literals)?;
        let weights = match &odds {
            None => vec![[Wide::small(1); 2]; variables],
            Some(odds) if odds.len() == variables && odds.as_flattened().iter().all(|x| x.sign() == Sign::Plus) => {
                odds.iter().map(|pair| pair.each_ref().map(Wide::of)).collect()
            }
            Some(_) => return Err(PyValueError::new_err("each literal needs a weight above 0")),
        };
        control.run(py, |stop| {
            let mut meter = Meter::new(budget.unwrap_or(u64::MAX), stop);
            let encoded = encode(&formula, &weights, for_marginals, &mut meter)?;
            let is_whole = odds.is_none() && !for_marginals;
            Ok(encoded.map(|(model, encoding)| Self::new(model, Origin::Formula(encoding), is_whole, meter.spent)))
        })
    }

    /// For each variable of a factor graph, the states that it has left. A formula has none.
    #[getter]
    fn states(&self) -> Vec<Vec<State>> {
        let Origin::Tables(states) = &*self.origin else { return Vec::new() };
        states.iter().zip(&self.model.sizes).map(|(own, &size)| own[..size].to_vec()).collect()
    }

    fn elimination(&self) -> Elimination {
        Elimination { model: self.model.clone(), count: count::Elimination::new(self.is_whole), steps: 0 }
    }

    /// One greedy order, the joint states in an exact pass on it, and its steps. `None` past `budget` steps.
    fn order<'py>(
        &self,
        py: Python<'py>,
        rule: usize,
        key: &PyKey,
        budget: u64,
        control: &Control,
    ) -> PyResult<Option<(Array<'py, u32>, f64, u64)>> {
        let (order, steps) = control.run(py, |stop| {
            let mut meter = Meter::new(budget, stop);
            let order = match Orderer::new(&self.model.sizes, self.model.scopes(), Some(key.0.child(0)), &mut meter)? {
                Some(orderer) => orderer.order(Rule::ALL[rule % Rule::ALL.len()], key.0, f64::INFINITY, &mut meter)?,
                None => None,
            };
            Ok((order, meter.spent))
        })?;
        Ok(order.map(|order| (order.variables.into_pyarray(py), order.entries, steps)))
    }

    /// Mini-buckets on `order`, split so that they have about `entries` joint states in all.
    fn mini_buckets(
        &self,
        py: Python<'_>,
        order: PyReadonlyArray1<'_, u32>,
        entries: f64,
        passes: usize,
        control: &Control,
    ) -> PyResult<MiniBuckets> {
        let (order, isa) = (self.checked(order.as_slice()?)?, chosen_isa()?);
        let messages = control.run(py, |stop| {
            Messages::new(&self.model, Buckets::within(&self.model, order, entries, stop)?, passes, isa, stop)
        })?;
        Ok(MiniBuckets { messages, origin: self.origin.clone() })
    }

    /// The shares of the states that each variable has left, end to end. The count must be above 0.
    fn marginals<'py>(
        &self,
        py: Python<'py>,
        order: PyReadonlyArray1<'_, u32>,
        control: &Control,
    ) -> PyResult<Array<'py, f64>> {
        let (order, isa) = (self.checked(order.as_slice()?)?, chosen_isa()?);
        let marginals = control.run(py, |stop| {
            beliefs::marginals(&self.model, &Buckets::new(&self.model, order, usize::MAX, stop)?, isa, stop)
        })?;
        let shares = match &*self.origin {
            Origin::Tables(_) => marginals.concat(),
            Origin::Formula(encoding) => encoding.decode_marginals(&marginals),
        };
        Ok(shares.into_pyarray(py))
    }
}

impl Factors {
    fn checked<'a>(&self, order: &'a [u32]) -> PyResult<&'a [u32]> {
        let mut sorted = order.to_vec();
        sorted.sort_unstable();
        let is_order = sorted.into_iter().eq(0..self.model.sizes.len() as u32);
        is_order.then_some(order).ok_or_else(|| PyValueError::new_err("an order must hold each variable once"))
    }

    fn new(model: Model, origin: Origin, is_whole: bool, steps: u64) -> Self {
        Self { model: Arc::new(model), origin: Arc::new(origin), is_whole, steps }
    }
}

/// An exact count in progress.
#[pyclass(module = "splitcount._core")]
struct Elimination {
    model: Arc<Model>,
    count: count::Elimination,
    #[pyo3(get)]
    steps: u64,
}

#[pymethods]
impl Elimination {
    /// The count as a whole number and a power of two, if it takes at most `budget` steps since the start.
    fn count(&mut self, py: Python<'_>, budget: u64, control: &Control) -> PyResult<Option<(BigInt, i64)>> {
        let isa = chosen_isa()?;
        control.run(py, |stop| {
            let mut meter = Meter::new(budget.saturating_sub(self.steps), stop);
            let count = self.count.resume(&self.model, isa, &mut meter);
            self.steps += meter.spent;
            count
        })
    }

    #[getter]
    fn steps_ahead(&self) -> f64 {
        self.count.steps_ahead
    }

    #[getter]
    fn is_hopeless(&self) -> bool {
        self.count.is_hopeless()
    }

    /// The best order so far, and the joint states in a pass on it.
    #[getter]
    fn order<'py>(&self, py: Python<'py>) -> Option<(Array<'py, u32>, f64)> {
        self.count.order().map(|order| (PyArray1::from_slice(py, &order.variables), order.entries))
    }
}

#[pyclass(frozen, module = "splitcount._core")]
struct MiniBuckets {
    messages: Messages,
    origin: Arc<Origin>,
}

#[pymethods]
impl MiniBuckets {
    #[getter]
    fn log_bound(&self) -> f64 {
        self.messages.log_bound()
    }

    #[getter]
    fn is_split(&self) -> bool {
        self.messages.buckets.is_split()
    }

    #[getter]
    fn entries(&self) -> f64 {
        self.messages.buckets.entries(&self.messages.sizes)
    }

    /// For each particle, and besides for each that is kept.
    #[getter]
    fn steps_per_particle(&self) -> [f64; 2] {
        Route::new(&self.messages).steps()
    }

    /// For each key: the logarithm of its estimate, and `draws` of its particles end to end, unless they all died.
    fn replicates<'py>(
        &self,
        py: Python<'py>,
        particles: usize,
        draws: usize,
        keys: Vec<PyRef<'py, PyKey>>,
        control: &Control,
    ) -> PyResult<Vec<(f64, Array<'py, State>)>> {
        let (route, keys) = (Route::new(&self.messages), Vec::from_iter(keys.iter().map(|key| key.0)));
        let records: Vec<_> = control.run(py, |stop| {
            let record = |key: Key| {
                let run = route.run(particles.max(1), draws, key, stop)?;
                if draws == 0 || run.log_estimate == f64::NEG_INFINITY {
                    return Ok((run.log_estimate, Vec::new()));
                }
                Ok((run.log_estimate, as_rows(&self.origin.decode(&run.columns, draws, key.child(0)), draws)))
            };
            keys.into_par_iter().map(record).collect()
        })?;
        Ok(records.into_iter().map(|(log, rows)| (log, rows.into_pyarray(py))).collect())
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Elimination>()?;
    module.add_class::<Factors>()?;
    module.add_class::<MiniBuckets>()
}
