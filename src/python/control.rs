//! Runs long work off the GIL, and stops it on a signal or at the time limit.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, mpsc};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyException, PyOSError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::stop::{Stop, Stopped};
use crate::streams::Key;
use crate::tuning;

const POLL: Duration = Duration::from_millis(50);

pyo3::create_exception!(splitcount._core, OutOfTime, PyException, "The run's time limit has passed.");
pyo3::create_exception!(splitcount._core, Cancelled, PyException, "The run ended for another reason than time.");

/// The threads and the clock of one run. The pool is the run's own, because the global one hangs after `fork`.
#[pyclass(frozen, module = "splitcount._core")]
pub struct Control {
    pool: ThreadPool,
    start: Instant,
    time_limit: f64,
    /// It is called only on the thread that started the run.
    on_poll: Option<Py<PyAny>>,
    starter: ThreadId,
    /// One for the whole run, since work that is resumed holds on to it.
    stop: Stop,
    /// The starter holds it while its work runs, and another thread until its own has begun. A worker that is waiting
    /// within the starter's work would otherwise take up the other's, and hold the first back until that ends.
    gate: Mutex<()>,
}

#[pymethods]
impl Control {
    #[new]
    #[pyo3(signature = (threads, time_limit=f64::INFINITY, on_poll=None))]
    fn new(threads: usize, time_limit: f64, on_poll: Option<Py<PyAny>>) -> PyResult<Self> {
        let pool = ThreadPoolBuilder::new().num_threads(threads).stack_size(64 << 20).build();
        let pool = pool.map_err(|error| PyOSError::new_err(format!("cannot start {threads} threads: {error}")))?;
        Ok(Self {
            pool,
            start: Instant::now(),
            time_limit,
            on_poll,
            starter: thread::current().id(),
            stop: Stop::default(),
            gate: Mutex::default(),
        })
    }

    #[getter]
    fn threads(&self) -> usize {
        self.pool.current_num_threads()
    }

    #[getter]
    fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    #[getter]
    fn seconds_left(&self) -> f64 {
        self.time_limit - self.seconds()
    }

    /// Ends the run's work on every thread.
    fn cancel(&self) {
        self.stop.request();
    }

    pub fn check(&self, py: Python<'_>) -> PyResult<()> {
        py.check_signals()?;
        if self.seconds_left() <= 0.0 {
            return Err(OutOfTime::new_err(()));
        }
        Ok(())
    }

    /// What a thread that waits for work does from time to time.
    pub fn poll(&self, py: Python<'_>) -> PyResult<()> {
        self.check(py)?;
        self.on_poll.as_ref().filter(|_| self.is_starter()).map_or(Ok(()), |callback| callback.call0(py).map(drop))
    }
}

impl Control {
    fn is_starter(&self) -> bool {
        thread::current().id() == self.starter
    }

    pub fn why_stopped(&self) -> PyErr {
        if self.seconds_left() <= 0.0 { OutOfTime::new_err(()) } else { Cancelled::new_err(()) }
    }

    /// Runs `work` on the pool, while the calling thread watches for signals and the time limit.
    pub fn run<T: Send>(&self, py: Python<'_>, work: impl FnOnce(&Stop) -> Result<T, Stopped> + Send) -> PyResult<T> {
        self.check(py)?;
        let stop = &self.stop;
        let outcome = Mutex::new(None);
        let watched = py.detach(|| {
            let (running, finished) = mpsc::channel::<()>();
            let (waiting, begun) = mpsc::channel::<()>();
            let mut gate = if self.is_starter() { self.gate.try_lock().ok() } else { self.gate.lock().ok() };
            self.pool.in_place_scope(|scope| {
                scope.spawn(|_| {
                    drop(waiting);
                    let result = catch_unwind(AssertUnwindSafe(|| work(stop)));
                    *outcome.lock().expect("nothing panics under this lock") = Some(result);
                    drop(running);
                });
                if !self.is_starter() && begun.recv().is_err() {
                    drop(gate.take());
                }
                while finished.recv_timeout(POLL) == Err(mpsc::RecvTimeoutError::Timeout) {
                    Python::attach(|py| self.poll(py)).inspect_err(|_| stop.request())?;
                }
                PyResult::Ok(())
            })
        });
        watched?;
        match outcome.into_inner().ok().flatten().expect("the scope waits for the work") {
            Ok(result) => result.map_err(|Stopped| self.why_stopped()),
            Err(panic) => resume_unwind(panic),
        }
    }
}

/// The name of a random stream.
#[pyclass(frozen, name = "Key", module = "splitcount._core")]
pub struct PyKey(pub Key);

#[pymethods]
impl PyKey {
    #[new]
    fn new(seed: &Bound<'_, PyAny>) -> PyResult<Self> {
        Ok(Self(seed.extract().map(Key).or_else(|_| seed.extract().map(Key::new))?))
    }

    fn __getnewargs__(&self) -> ([u8; 32],) {
        (self.0.0,)
    }

    fn child(&self, index: u64) -> Self {
        Self(self.0.child(index))
    }

    /// A seed for NumPy's generators.
    fn seed(&self) -> u64 {
        rand::RngExt::random(&mut self.0.rng())
    }
}

/// The cores that this process may use, under its affinity and its container's quota.
#[pyfunction]
fn available_cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// For benchmarks. See [`tuning`].
#[pyfunction]
fn override_setting(name: &str, value: f64) -> bool {
    tuning::set(name, value)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("OutOfTime", module.py().get_type::<OutOfTime>())?;
    module.add_function(wrap_pyfunction!(available_cores, module)?)?;
    module.add("Cancelled", module.py().get_type::<Cancelled>())?;
    module.add_function(wrap_pyfunction!(override_setting, module)?)?;
    module.add_class::<Control>()?;
    module.add_class::<PyKey>()
}
