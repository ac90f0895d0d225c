//! Bindings for the draws and the statistics of `crate::nulls`.

use std::sync::Arc;

use numpy::{IntoPyArray, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::control::{Control, PyKey};
use super::tables::{Array, Rows, cells_of, entries_array};
use crate::counts::sums::Law;
use crate::margins::pieces::Piece;
use crate::nulls::{Hub, Keep, Model, Statistic, Strata};
use crate::walks::{Entry, sort_entries};

/// An `Observed` of `observed.py`.
#[derive(FromPyObject)]
struct Observed<'py> {
    kind: String,
    shape: [usize; 2],
    entries: PyReadonlyArray2<'py, i64>,
    forbidden: PyReadonlyArray2<'py, i64>,
    strata: Option<PyReadonlyArray1<'py, i64>>,
    strata_side: usize,
    keep: String,
}

impl Observed<'_> {
    fn model(&self) -> PyResult<Arc<Model>> {
        let keep = match self.keep.as_str() {
            "presence" => Keep::Presence,
            "counts" => Keep::Counts(Law::Uniform),
            "individuals" => Keep::Counts(Law::Fisher),
            "rows" => Keep::Side(0),
            "columns" => Keep::Side(1),
            "mutual" => Keep::Mutual,
            "connected" => Keep::Connected,
            other => return Err(PyValueError::new_err(format!("no null keeps {other}"))),
        };
        let (entries, mut forbidden) = (self.entries.as_array(), cells_of(&self.forbidden));
        let entries = entries.outer_iter().map(|it| Entry { cell: [it[0] as u32, it[1] as u32], count: it[2] as u64 });
        let directed = self.kind == "digraph";
        if directed {
            forbidden.extend((0..self.shape[0] as u32).map(|node| [node; 2]));
        }
        let groups = self.strata.as_ref().map(|groups| groups.as_array().iter().map(|&group| group as u32).collect());
        Ok(Arc::new(Model {
            data: Piece::whole(self.shape, self.kind == "graph", entries.collect(), forbidden),
            directed,
            strata: groups.map(|groups| Strata { side: self.strata_side, groups }),
            keep,
        }))
    }
}

#[pyclass(frozen, module = "splitcount._core")]
pub struct Null {
    pub model: Arc<Model>,
    pub hub: Arc<Hub>,
}

#[pymethods]
impl Null {
    #[new]
    fn new(
        py: Python<'_>,
        observed: Observed<'_>,
        rounds: Option<usize>,
        key: &PyKey,
        control: &Control,
    ) -> PyResult<Self> {
        let model = observed.model()?;
        Ok(Self { hub: Arc::new(control.run(py, |stop| Hub::new(&model, rounds, key.0, stop))?), model })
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

    /// Draw after draw, in one flat array.
    fn values<'py>(
        &self,
        py: Python<'py>,
        statistic: &Named,
        first: u64,
        n: u64,
        control: &Control,
    ) -> PyResult<Array<'py, f64>> {
        let values = control.run(py, |stop| {
            self.hub.map(first..first + n, |entries| statistic.statistic.of(&self.model, entries, stop), stop)
        })?;
        Ok(values.concat().into_pyarray(py))
    }
}

#[pyclass(frozen, name = "Statistic", module = "splitcount._core")]
pub struct Named {
    pub statistic: Arc<Statistic>,
    observed: Vec<f64>,
}

#[pymethods]
impl Named {
    #[new]
    fn new(py: Python<'_>, name: &str, observed: Observed<'_>, among: Vec<u32>, control: &Control) -> PyResult<Self> {
        let model = observed.model()?;
        let statistic = Arc::new(match name {
            "c-score" => Statistic::CScore,
            "nodf" => Statistic::Nodf,
            "chi-square" => control.run(py, |stop| Statistic::chi_square(&model, stop))?,
            "fisher" => Statistic::fisher(&model),
            "exclusivity" => Statistic::Exclusivity(among),
            "co-occurrence" => Statistic::CoOccurrence(among),
            "triangles" => Statistic::Triangles,
            "assortativity" => Statistic::Assortativity,
            "reciprocity" => Statistic::Reciprocity,
            "triads" => Statistic::Triads,
            _ => return Err(PyValueError::new_err(format!("no statistic is called {name}"))),
        });
        Ok(Self { observed: control.run(py, |stop| statistic.of(&model, &model.data.entries, stop))?, statistic })
    }

    /// Its values on the data.
    #[getter]
    fn observed<'py>(&self, py: Python<'py>) -> Array<'py, f64> {
        self.observed.clone().into_pyarray(py)
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Named>()?;
    module.add_class::<Null>()
}
