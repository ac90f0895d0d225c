//! Where the chains of a test's tails start, and what they are scored by.

use std::sync::{Arc, OnceLock};

use super::aimed::Aimed;
use super::climber::{Climber, Gauge, Target};
use super::increments::Increment;
use crate::nulls::hub::Hub;
use crate::nulls::local::{Board, Moves, Stepper};
use crate::nulls::model::{Keep, Model};
use crate::nulls::statistic::Statistic;
use crate::stop::{Stop, Stopped};
use crate::streams::Key;
use crate::walks::{Direction, Entry, Memory, Walk, stream};

/// The starts are draws that no test of n draws reaches.
const FIRST_START: u64 = 1 << 62;
/// The entries, lines and values that the starts in store may hold between them.
const STORED: usize = 1 << 23;
const MOST_STORED: usize = 256;
/// Aiming pays where the rows hold no more than one in this many of the ones.
const AIMED_SHARE: usize = 8;
/// Rows that remember for longer are hemmed in, and better left to whole draws.
const MOST_SWEEPS: usize = 128;

/// A member of the null, with its named statistic.
pub struct Start {
    board: Board,
    values: Vec<f64>,
}

/// The tails of all of a statistic's values. They share their starts, which cost far more than a short climb.
pub struct Tails {
    model: Arc<Model>,
    hub: Arc<Hub>,
    /// `None` for a caller's own function.
    statistic: Option<Arc<Statistic>>,
    data: Arc<Start>,
    starts: Vec<OnceLock<Arc<Start>>>,
    key: Key,
}

/// The tail of one value.
pub struct Source<'a> {
    moves: Arc<Moves>,
    increment: Option<Increment<'a>>,
    target: Target,
}

impl Tails {
    pub fn new(
        model: Arc<Model>,
        hub: Arc<Hub>,
        statistic: Option<Arc<Statistic>>,
        key: Key,
        stop: &Stop,
    ) -> Result<Self, Stopped> {
        let data = Start::of(&model, statistic.as_deref(), &model.data.entries, key.child(FIRST_START), stop)?;
        let size = 1 + model.data.entries.len() + 4 * model.shape().iter().sum::<usize>() + data.values.len();
        Ok(Self { starts: vec![OnceLock::new(); (STORED / size).min(MOST_STORED)], model, hub, statistic, data, key })
    }

    /// The draw with this index, or else the data.
    pub fn start(&self, index: Option<u64>, stop: &Stop) -> Result<Arc<Start>, Stopped> {
        let Some(index) = index else { return Ok(self.data.clone()) };
        let store = self.starts.get(index as usize);
        if let Some(start) = store.and_then(OnceLock::get) {
            return Ok(start.clone());
        }
        let mut entries = Vec::new();
        self.hub.draw(FIRST_START + index, &mut entries, stop)?;
        let start = Start::of(&self.model, self.statistic.as_deref(), &entries, self.key.child(index), stop)?;
        Ok(store.map_or(start.clone(), |store| store.get_or_init(|| start).clone()))
    }

    pub fn source(&self, target: Target) -> Source<'_> {
        let increment = self.statistic.as_ref().map(|statistic| Increment::new(statistic, &self.model, target.value));
        let moves = Moves::new(&self.model, &self.data.board, increment.as_ref().map_or(&[], Increment::rows));
        Source { moves: Arc::new(moves), increment, target }
    }

    /// The sweeps between near-independent aimed draws, if the statistic reads so little that those pay.
    pub fn aimed_spacing(&self, key: Key, stop: &Stop) -> Result<Option<usize>, Stopped> {
        let rows = self.statistic.as_ref().map_or(&[][..], |statistic| statistic.rows());
        let ones: usize = rows.iter().map(|&row| self.data.board.rows.size(row) as usize).sum();
        // Forbidden cells may leave what only the whole chain's rare moves can change.
        let is_free = self.model.keep == Keep::Presence && self.model.data.forbidden.is_empty();
        if !is_free || ones == 0 || AIMED_SHARE * ones > self.model.data.entries.len() || self.hub.rounds() == 0 {
            return Ok(None);
        }
        let memory = Memory::of_whole_solutions(&mut self.aimed(0, stop)?, MOST_SWEEPS, &mut stream(key), stop)?;
        Ok(memory.map(Memory::spacing))
    }

    /// The values of `n` aimed draws, one after another, from the start with this index.
    pub fn aimed_values(
        &self,
        index: u64,
        n: usize,
        spacing: usize,
        key: Key,
        stop: &Stop,
    ) -> Result<Vec<f64>, Stopped> {
        let statistic = self.statistic.as_ref().expect("only a named statistic is aimed at");
        let (mut walk, mut rng, mut values) = (self.aimed(index, stop)?, stream(key.child(index)), Vec::new());
        for _ in 0..n {
            walk.advance(spacing, Direction::Forward, &mut rng, stop)?;
            values.extend(statistic.of(&self.model, &walk.entries(), stop)?);
        }
        Ok(values)
    }

    fn aimed(&self, index: u64, stop: &Stop) -> Result<Aimed, Stopped> {
        let rows = self.statistic.as_ref().map_or(&[][..], |statistic| statistic.rows());
        let board = self.start(Some(index), stop)?.board.clone();
        let moves = Arc::new(Moves::new(&self.model, &board, rows));
        Ok(Aimed { stepper: Stepper::new(board, moves), rows: rows.into() })
    }
}

impl Start {
    fn of(
        model: &Model,
        statistic: Option<&Statistic>,
        entries: &[Entry],
        key: Key,
        stop: &Stop,
    ) -> Result<Arc<Self>, Stopped> {
        let values = statistic.map_or(Ok(Vec::new()), |statistic| statistic.of(model, entries, stop))?;
        let mut board = Board::new(model, entries, statistic.is_some_and(Increment::reads_columns));
        board.shuffle_slots(model, &mut stream(key));
        Ok(Arc::new(Self { board, values }))
    }
}

impl Source<'_> {
    /// `function` is called only if the statistic has no name, and `check` from time to time.
    pub fn climber<'a>(
        &'a self,
        start: &Start,
        function: &'a dyn Fn(&mut Vec<Entry>) -> Result<f64, Stopped>,
        check: &'a dyn Fn() -> Result<(), Stopped>,
    ) -> Result<Climber<'a>, Stopped> {
        let (gauge, value) = match &self.increment {
            Some(increment) => (Gauge::Increments(increment), start.values[self.target.value]),
            None => {
                let mut entries = Vec::new();
                start.board.list(&mut entries);
                (Gauge::Whole(function), function(&mut entries)?)
            }
        };
        let (stepper, target) = (Stepper::new(start.board.clone(), self.moves.clone()), self.target);
        Ok(Climber { stepper, gauge, check, target, score: target.score(value), steps: 0 })
    }
}
