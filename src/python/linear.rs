//! Bindings for `crate::linear` and its kernels.

use num_bigint::BigUint;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use super::chains::PyChains;
use super::control::{Control, PyKey};
use crate::kernels;
use crate::linear::{self, Entry, Row, Sampler, System};

/// Reads a `_parts.System`, whose arrays hold Python's integers where 64 bits are too few.
fn system_of(part: &Bound<'_, PyAny>) -> PyResult<System> {
    let list = |name| part.getattr(name)?.call_method0("tolist");
    let (starts, columns): (Vec<usize>, Vec<usize>) = (list("row_starts")?.extract()?, list("columns")?.extract()?);
    let numbers = |name| list(name)?.extract::<Vec<i128>>();
    let (coefficients, lower, upper) = (numbers("coefficients")?, numbers("lower")?, numbers("upper")?);
    let entry = |place: usize| Entry { index: columns[place], coefficient: coefficients[place] };
    let row = |row: usize| Row {
        entries: (starts[row]..starts[row + 1]).map(entry).collect(),
        lower: lower[row],
        upper: upper[row],
    };
    Ok(System::new((0..lower.len()).map(row).collect(), list("spans")?.extract()?))
}

#[pyfunction]
fn count_system(part: &Bound<'_, PyAny>, budget: Option<u64>, control: &Control) -> PyResult<Option<BigUint>> {
    let system = system_of(part)?;
    control.run(part.py(), |stop| linear::count(&system, budget, stop))
}

/// `general` passes over the bit-sliced kernel, to compare the two.
#[pyfunction]
#[pyo3(signature = (part, control, *, general=false))]
fn system_chains(part: &Bound<'_, PyAny>, control: &Control, general: bool) -> PyResult<PyChains> {
    let (system, build) = (system_of(part)?, if general { kernels::linear::general } else { kernels::linear::fastest });
    PyChains::new(control.run(part.py(), |stop| build(&system, stop))?)
}

#[pyclass(frozen, module = "splitcount._core")]
struct SystemSampler(Sampler);

#[pymethods]
impl SystemSampler {
    #[staticmethod]
    fn build(part: &Bound<'_, PyAny>, budget: Option<u64>, control: &Control) -> PyResult<Option<Self>> {
        let system = system_of(part)?;
        Ok(control.run(part.py(), |stop| Sampler::new(&system, budget, stop))?.map(Self))
    }

    fn count(&self) -> BigUint {
        self.0.count()
    }

    fn draw<'py>(
        &self,
        py: Python<'py>,
        n: usize,
        key: &PyKey,
        control: &Control,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        Ok(control.run(py, |stop| self.0.draw(n, key.0, stop))?.into_pyarray(py))
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(count_system, module)?)?;
    module.add_function(wrap_pyfunction!(system_chains, module)?)?;
    module.add_class::<SystemSampler>()
}
