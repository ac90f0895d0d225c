//! Bindings for `crate::population`.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use super::control::{Control, PyKey};
use crate::bits::{Isa, LANES};
use crate::kernels::Kernel;
use crate::population::captures::Net;
use crate::population::pilot::{Effort, Pilot};
use crate::population::{Chains, Population, Step, classic, each_replicate, monte_carlo};
use crate::stop::{Stop, Stopped};
use crate::streams::Key;

pyo3::import_exception!(splitcount, InputError);

/// The best instruction set, or the one that `SPLITCOUNT_SIMD` names.
pub fn chosen_isa() -> PyResult<Isa> {
    let Some(name) = std::env::var("SPLITCOUNT_SIMD").ok().filter(|name| !name.is_empty()) else {
        return Ok(Isa::best());
    };
    Isa::available().into_iter().find(|isa| isa.name() == name).ok_or_else(|| {
        let names = instruction_sets().join(", ");
        InputError::new_err(format!("SPLITCOUNT_SIMD is {name:?}, but this processor has only: {names}"))
    })
}

#[pyfunction]
fn instruction_sets() -> Vec<String> {
    Isa::available().into_iter().map(Isa::name).collect()
}

/// For each level: the drop, the blocks, the moves and the expected share.
type Plan = Vec<(u64, usize, u64, f64)>;

fn steps(plan: Plan) -> Vec<Step> {
    plan.into_iter().map(|(drop, blocks, moves, share)| Step::new(drop, blocks, moves, share)).collect()
}

fn draw(from: Option<Population<'_>>, (draws, walk): (usize, u64), key: Key, stop: &Stop) -> Result<Vec<i64>, Stopped> {
    from.filter(|_| draws > 0).map_or(Ok(Vec::new()), |solutions| solutions.draw(draws, walk, key, stop))
}

/// For each level the two shares and the elites, then the draws' coordinates, and what a net caught.
type Replicate<'py> = (Array<'py, f64>, Array<'py, i64>, (Array<'py, u64>, Array<'py, f32>));
type Array<'py, T> = Bound<'py, PyArray1<T>>;
type Survey = (u64, u64, f64, f64, f64);
/// Its table of dynamics, then the draws' coordinates.
type ClassicRun = (Vec<(u64, u64, usize, usize, usize, bool)>, Py<PyArray1<i64>>);

#[pyclass(frozen, name = "Chains", module = "splitcount._core")]
pub struct PyChains(pub Chains);

impl PyChains {
    pub fn new(kernel: Box<dyn Kernel>) -> PyResult<Self> {
        Ok(Self(Chains::new(kernel, chosen_isa()?)))
    }
}

#[pymethods]
impl PyChains {
    #[getter]
    fn log_space(&self) -> f64 {
        self.0.shape.log_space
    }

    #[getter]
    fn max_violation(&self) -> u64 {
        self.0.shape.max_violation
    }

    #[getter]
    fn sweep(&self) -> u64 {
        self.0.shape.sweep
    }

    #[getter]
    fn coordinates(&self) -> usize {
        self.0.shape.coordinates
    }

    #[getter]
    fn chain_bytes(&self) -> usize {
        self.0.tiles() * 8
    }

    fn pilot(this: Bound<'_, Self>, effort: (usize, u64, u64, u64), key: &PyKey) -> PyPilot {
        let (blocks, shortest, longest_mixing, longest_search) = effort;
        let effort = Effort { blocks, shortest, longest_mixing, longest_search };
        PyPilot { pilot: Pilot::new(&this.get().0, effort, key.0), chains: this.unbind() }
    }

    fn run_smc<'py>(
        this: Bound<'py, Self>,
        plan: Plan,
        draws_and_walk: (usize, u64),
        net: Option<(usize, usize, u64)>,
        key: &PyKey,
        indices: (u64, u64),
        control: &Control,
    ) -> PyResult<Vec<Replicate<'py>>> {
        let (py, chains, plan) = (this.py(), &this.get().0, steps(plan));
        let replicates = control.run(py, |stop| {
            each_replicate(indices.0..indices.1, |index| {
                let key = key.0.child(index);
                let run = chains.run_smc(&plan, key.child(0), stop)?;
                let shares = run.shares.iter().flat_map(|s| [s.time_average, s.resampled, s.elites as f64]);
                let catch = match (&run.survivors, net) {
                    (Some(solutions), Some((blocks, casts, moves))) => {
                        Net { blocks, casts, moves }.cast(solutions, key.child(2), stop)?
                    }
                    _ => Vec::new(),
                };
                let shares: Vec<_> = shares.collect();
                Ok((
                    shares,
                    draw(run.survivors, draws_and_walk, key.child(1), stop)?,
                    catch.into_iter().unzip::<_, _, Vec<_>, Vec<_>>(),
                ))
            })
        })?;
        let replicates = replicates.into_iter().map(|(shares, draws, (fingerprints, parts))| {
            (shares.into_pyarray(py), draws.into_pyarray(py), (fingerprints.into_pyarray(py), parts.into_pyarray(py)))
        });
        Ok(replicates.collect())
    }

    fn classic(
        &self,
        py: Python<'_>,
        settings: (usize, f64, usize, u64),
        draws: usize,
        key: &PyKey,
        indices: (u64, u64),
        control: &Control,
    ) -> PyResult<Vec<ClassicRun>> {
        let (population, rho, final_population, final_level) = settings;
        let settings = classic::Settings { population, rho, final_population, final_level };
        let row = |i: classic::Iteration| (i.level, i.best_violation, i.population, i.elites, i.screened, i.adaptive);
        let runs = control.run(py, |stop| {
            each_replicate(indices.0..indices.1, |i| classic::run(&self.0, &settings, draws, key.0.child(i), stop))
        })?;
        let runs = runs.into_iter();
        Ok(runs.map(|(rows, draws)| (rows.into_iter().map(row).collect(), draws.into_pyarray(py).unbind())).collect())
    }

    fn monte_carlo(
        &self,
        py: Python<'_>,
        blocks: u64,
        key: &PyKey,
        indices: (u64, u64),
        control: &Control,
    ) -> PyResult<Vec<u64>> {
        control.run(py, |stop| {
            each_replicate(indices.0..indices.1, |i| monte_carlo::hits(&self.0, blocks, key.0.child(i), stop))
        })
    }
}

#[pyclass(name = "Pilot", module = "splitcount._core")]
struct PyPilot {
    chains: Py<PyChains>,
    pilot: Pilot,
}

#[pymethods]
impl PyPilot {
    #[getter]
    fn spent(&self) -> u64 {
        self.pilot.spent
    }

    fn surveys(&self) -> Vec<Survey> {
        self.pilot.surveys.iter().map(|s| (s.drop, s.moves, s.share, s.variance, s.correlation)).collect()
    }

    fn advance(&mut self, py: Python<'_>, most_moves: u64, control: &Control) -> PyResult<bool> {
        let (chains, pilot) = (&self.chains.get().0, &mut self.pilot);
        control.run(py, |stop| pilot.advance(chains, most_moves, stop))
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("LANES", LANES)?;
    module.add_function(wrap_pyfunction!(instruction_sets, module)?)?;
    module.add_class::<PyPilot>()?;
    module.add_class::<PyChains>()
}
