//! The journal as a file. It is only ever appended to, so no crash can cost what it already holds.

mod header;
mod history;
mod record;
mod replay;
mod unforked;

use std::fs::{File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use lsgo_core::{Bounds, Failure, Journal, Progress, Recall};
use serde_json::Value;

use crate::Error;
pub(crate) use header::predates;
pub(crate) use history::History;
pub(crate) use record::Best;
use record::Records;
use replay::{Replay, Section};
use unforked::Unforked;

/// The best point is written at most this often...
const CHECKPOINT_PAUSE: Duration = Duration::from_secs(1);
/// ...and less often by this much for each variable, so that long points do not swamp the values.
const CHECKPOINT_PAUSE_PER_VARIABLE: Duration = Duration::from_micros(100);

/// How long a journal must stay locked to be in use by another run.
const LOCK_PATIENCE: Duration = Duration::from_secs(1);

/// An open journal, locked against other runs.
pub(crate) struct JournalFile {
    path: PathBuf,
    bounds: Bounds,
    maximize: bool,
    budget: u64,
    /// Where the records begin.
    header_length: u64,
    state: Mutex<State>,
    _unforked: Unforked,
}

struct State {
    file: Arc<File>,
    replay: Replay,
    /// The evaluations before the last restart. The evaluator counts from there.
    spent: u64,
    /// The evaluations in the file.
    paid: u64,
    /// The value of the last best point in the file.
    kept_value: f64,
    next_checkpoint: Instant,
    budget_noted: bool,
    /// Whether the file may end in the middle of a line.
    torn: bool,
    buffer: Vec<u8>,
}

impl JournalFile {
    /// Opens the journal of `run`, or begins it. A file that is refused is not changed.
    pub(crate) fn open(
        path: &Path,
        run: &Value,
        bounds: &Bounds,
        budget: u64,
        milestones: &[u64],
    ) -> Result<(Self, History), Error> {
        let refuse = |why: String| Error::Invalid(format!("the journal {} {why}", path.display()));
        let unusable = |error: io::Error| refuse(format!("cannot be used: {error}"));
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(refuse("must be an ordinary file".to_owned()));
        }
        let file = File::options().read(true).append(true).create(true).open(path);
        let file = Arc::new(file.map_err(unusable)?);
        let unforked = Unforked::new(&file);
        match lock(&file) {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Err(refuse("is in use by another run".into())),
            Err(TryLockError::Error(error)) => {
                log::warn!("the journal cannot be locked ({error}); start no second run on it");
            }
        }
        // From here on, dropping the journal unlocks the file.
        let mut journal = Self {
            path: path.to_owned(),
            bounds: bounds.clone(),
            maximize: run["maximize"] == true,
            budget,
            header_length: 0,
            state: Mutex::new(State::new(&file)),
            _unforked: unforked,
        };
        complete_header(&file, &header::write(run)).map_err(unusable)?;
        journal.header_length = header::check(Section(file, 0..u64::MAX), run).map_err(refuse)?;
        let (history, damaged) = journal.rewind(milestones).map_err(unusable)?;
        if history.paid > budget {
            let paid = history.paid;
            return Err(refuse(format!(
                "holds {paid} evaluations, more than the budget of {budget}"
            )));
        }
        if damaged > 0 {
            log::warn!("passing over torn or damaged lines in the journal: {damaged}");
        }
        Ok((journal, history))
    }

    /// Gives up the replay: the values that follow belong to a new search from `best`.
    pub(crate) fn restart(&self, best: &Best, milestones: &[u64]) -> Result<History, Failure> {
        let paid = self.state().paid;
        let line = |out: &mut _| record::write_point(out, "restart", paid, best.value, &best.point);
        let written = self.state().append(line);
        Ok(written.and_then(|()| self.rewind(milestones)).map_err(|error| self.failure(error))?.0)
    }

    /// Keeps the run's answer, and waits for the disk.
    pub(crate) fn close(&self, evaluations: u64, best: &Best) -> Result<(), Failure> {
        let mut state = self.state();
        let kept = state.keep(evaluations, best.value, &best.point);
        kept.and_then(|()| state.file.sync_data()).map_err(|error| self.failure(error))
    }

    /// Reads the history, counts the damaged lines, and readies the replay of the last search.
    fn rewind(&self, milestones: &[u64]) -> io::Result<(History, u64)> {
        let mut state = self.state();
        let file = Arc::clone(&state.file);
        let end = file.metadata()?.len();
        let section = |start| Section(Arc::clone(&file), start..end);
        let records = |start| Records::new(section(start), self.bounds.dimension());
        let mut all = records(self.header_length);
        let history = History::read(&mut all, &self.bounds, self.maximize, milestones)?;
        let mut last = [0];
        section(end.saturating_sub(1)).read_exact(&mut last)?;
        *state = State {
            replay: Replay::new(Some(records(self.header_length + history.replay_from))),
            spent: history.spent(),
            paid: history.paid,
            kept_value: history.best.as_ref().map_or(f64::NAN, |best| best.value),
            torn: last != *b"\n",
            ..State::new(&file)
        };
        Ok((history, all.damaged))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn failure(&self, error: io::Error) -> Failure {
        Failure::message(format_args!("the journal {} failed: {error}", self.path.display()))
    }
}

/// A child that a killed run was just starting holds the lock until it has started, so this waits a little.
fn lock(file: &File) -> Result<(), TryLockError> {
    let began = Instant::now();
    loop {
        match file.try_lock() {
            Err(TryLockError::WouldBlock) if began.elapsed() < LOCK_PATIENCE => {
                std::thread::sleep(LOCK_PATIENCE / 50);
            }
            outcome => return outcome,
        }
    }
}

/// Writes the header of a new file, or the rest of one that a crash cut short.
fn complete_header(file: &Arc<File>, header: &[u8]) -> io::Result<()> {
    let mut present = Vec::new();
    Section(Arc::clone(file), 0..header.len() as u64).read_to_end(&mut present)?;
    header.strip_prefix(&*present).map_or(Ok(()), |rest| (&**file).write_all(rest))
}

impl State {
    fn new(file: &Arc<File>) -> Self {
        Self {
            file: Arc::clone(file),
            replay: Replay::new(None),
            spent: 0,
            paid: 0,
            kept_value: f64::NAN,
            next_checkpoint: Instant::now(),
            budget_noted: false,
            torn: false,
            buffer: Vec::new(),
        }
    }

    /// Hands lines to the operating system in one call, where they outlast this process.
    fn append(&mut self, lines: impl FnOnce(&mut Vec<u8>)) -> io::Result<()> {
        self.buffer.clear();
        self.buffer.extend(self.torn.then_some(b'\n'));
        lines(&mut self.buffer);
        let written = self.file.write_all(&self.buffer);
        self.torn = written.is_err();
        written
    }

    fn is_news(&self, value: f64) -> bool {
        !value.is_nan() && value != self.kept_value
    }

    fn keep(&mut self, evaluations: u64, value: f64, point: &[f64]) -> io::Result<()> {
        if self.is_news(value) {
            self.append(|out| record::write_point(out, "best", evaluations, value, point))?;
            self.kept_value = value;
            let pause = CHECKPOINT_PAUSE.max(CHECKPOINT_PAUSE_PER_VARIABLE * point.len() as u32);
            self.next_checkpoint = Instant::now() + pause;
        }
        Ok(())
    }
}

impl Journal for JournalFile {
    fn recall(&self, index: u64, point_hash: u64) -> Result<Recall, Failure> {
        let mut state = self.state();
        let index = state.spent + index;
        state.replay.recall(index, point_hash).map_err(|error| self.failure(error))
    }

    fn record(
        &self,
        first_index: u64,
        point_hashes: &[u64],
        values: &[f64],
    ) -> Result<(), Failure> {
        let mut state = self.state();
        let (first_index, budget_noted) = (state.spent + first_index, state.budget_noted);
        let written = state.append(|out| {
            if !budget_noted {
                record::write_budget(out, self.budget);
            }
            for (index, (&hash, &value)) in (first_index..).zip(point_hashes.iter().zip(values)) {
                record::write_value(out, index, hash, value);
            }
        });
        state.budget_noted = true;
        state.paid += values.len() as u64;
        written.map_err(|error| self.failure(error))
    }

    fn checkpoint(&self, progress: &Progress<'_>) -> Result<(), Failure> {
        let mut state = self.state();
        let (evaluations, value) = (state.spent + progress.evaluations, progress.best_value);
        // Just after a restart, the new search may still be behind the old one.
        let behind =
            if self.maximize { value < state.kept_value } else { value > state.kept_value };
        let due = evaluations >= state.paid && !(behind && state.spent > 0) && state.is_news(value);
        if due && Instant::now() >= state.next_checkpoint {
            state.keep(evaluations, value, progress.best_point).map_err(|e| self.failure(e))?;
        }
        Ok(())
    }
}

impl Drop for JournalFile {
    fn drop(&mut self) {
        // Closing is not enough while a child that another thread is starting shares the file.
        let _ = self.state().file.unlock();
    }
}
