//! Bindings for `crate::nulls`.

use numpy::{IntoPyArray, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::control::{Control, PyKey};
use super::tables::{Array, Rows, cells_of, entries_array};
use crate::counts::sums::Law;
use crate::margins::pieces::Piece;
use crate::nulls::{Hub, Keep, Statistic};
use crate::walks::{Entry, sort_entries};

/// An `Observed` of `observed.py`.
#[derive(FromPyObject)]
struct Observed<'py> {
    kind: String,
    shape: [usize; 2],
    entries: PyReadonlyArray2<'py, i64>,
    forbidden: PyReadonlyArray2<'py, i64>,
    strata: Option<PyReadonlyArray1<'py, i64>>,
}

#[pyclass(frozen, module = "splitcount._core")]
struct Null {
    hub: Hub,
    shape: [usize; 2],
}

impl Observed<'_> {
    fn entries(&self) -> Vec<Entry> {
        let entries = self.entries.as_array();
        entries
            .outer_iter()
            .map(|entry| Entry { cell: [entry[0] as u32, entry[1] as u32], count: entry[2] as u64 })
            .collect()
    }

    fn strata(&self) -> Vec<Piece> {
        let mut forbidden = cells_of(&self.forbidden);
        if self.kind == "digraph" {
            forbidden.extend((0..self.shape[0] as u32).map(|node| [node; 2]));
        }
        let whole = Piece::whole(self.shape, self.kind == "graph", self.entries(), forbidden);
        match &self.strata {
            Some(groups) => whole.strata(&groups.as_array().iter().map(|&group| group as u32).collect::<Vec<_>>()),
            None => vec![whole],
        }
    }
}

#[pymethods]
impl Null {
    #[new]
    fn new(
        py: Python<'_>,
        observed: Observed<'_>,
        keep: &str,
        rounds: Option<usize>,
        key: &PyKey,
        control: &Control,
    ) -> PyResult<Self> {
        let keep = match keep {
            "presence" => Keep::Presence,
            "counts" => Keep::Counts(Law::Uniform),
            "individuals" => Keep::Counts(Law::Fisher),
            _ => return Err(PyValueError::new_err(format!("no null keeps {keep}"))),
        };
        let strata = observed.strata();
        Ok(Self { hub: control.run(py, |stop| Hub::new(&strata, keep, rounds, key.0, stop))?, shape: observed.shape })
    }

    #[getter]
    fn rounds(&self) -> usize {
        self.hub.rounds()
    }

    #[getter]
    fn mixes(&self) -> bool {
        self.hub.mixes()
    }

    fn entries<'py>(&self, py: Python<'py>, first: u64, n: u64, control: &Control) -> PyResult<Vec<Rows<'py>>> {
        let in_order = |entries: &mut Vec<Entry>| {
            sort_entries(entries);
            Ok(entries_array(entries))
        };
        let draws = control.run(py, |stop| self.hub.map(first..first + n, in_order, stop))?;
        Ok(draws.into_iter().map(|draw| draw.into_pyarray(py)).collect())
    }

    fn values<'py>(
        &self,
        py: Python<'py>,
        statistic: &Named,
        first: u64,
        n: u64,
        control: &Control,
    ) -> PyResult<Array<'py, f64>> {
        let values = control.run(py, |stop| {
            self.hub.map(first..first + n, |entries| statistic.0.of(self.shape, entries, stop), stop)
        })?;
        Ok(values.into_pyarray(py))
    }
}

#[pyclass(frozen, name = "Statistic", module = "splitcount._core")]
struct Named(Statistic);

#[pymethods]
impl Named {
    #[new]
    fn new(name: &str, directed: bool) -> PyResult<Self> {
        Ok(Self(match name {
            "c-score" => Statistic::CScore,
            "nodf" => Statistic::Nodf,
            "chi-square" => Statistic::ChiSquare,
            "triangles" => Statistic::Triangles,
            "assortativity" => Statistic::Assortativity { directed },
            "reciprocity" => Statistic::Reciprocity,
            _ => return Err(PyValueError::new_err(format!("no statistic is called {name}"))),
        }))
    }

    fn of(&self, py: Python<'_>, observed: Observed<'_>, control: &Control) -> PyResult<f64> {
        let (shape, entries) = (observed.shape, observed.entries());
        control.run(py, |stop| self.0.of(shape, &entries, stop))
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Named>()?;
    module.add_class::<Null>()
}
