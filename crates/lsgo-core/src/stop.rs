//! Why a run ends.

use std::error::Error;
use std::fmt;
use std::sync::Arc;

/// Why the evaluator takes no more points. Algorithms pass it up with `?`.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// Every evaluation has been spent.
    #[error("the budget is spent")]
    Budget,
    /// A value at least as good as the target was found.
    #[error("the target was reached")]
    Target,
    /// The objective gave an infinitely good value, which nothing can beat.
    #[error("the objective gave an infinitely good value")]
    Unbounded,
    /// The algorithm had nothing left to try.
    #[error("the algorithm finished")]
    Finished,
    /// The time limit passed.
    #[error("the time limit passed")]
    TimeLimit,
    /// The interrupt flag was raised, as Ctrl-C does.
    #[error("interrupted")]
    Interrupted,
    /// The progress callback asked to stop.
    #[error("the callback stopped the run")]
    Callback,
    /// The algorithm asked for another point than the one in the [`Journal`](crate::Journal).
    #[error("the run no longer follows its journal")]
    Diverged,
    /// The objective or the system failed.
    #[error("{0}")]
    Failed(Failure),
    /// The answer has not got better for as long as the run's patience allows.
    #[error("the gains have stopped")]
    Patience,
}

impl Stop {
    /// A short name that stays the same in every release, such as `time-limit`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Budget => "budget",
            Self::Target => "target",
            Self::Unbounded => "unbounded",
            Self::Finished => "finished",
            Self::TimeLimit => "time-limit",
            Self::Interrupted => "interrupted",
            Self::Callback => "callback",
            Self::Diverged => "diverged",
            Self::Failed(_) => "failed",
            Self::Patience => "patience",
        }
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

/// An error from an objective. `?` converts any [`Error`] into one, and one into a boxed error.
#[derive(Clone, Debug)]
pub struct Failure(Arc<dyn Error + Send + Sync>);

impl Failure {
    /// A failure that is only a message.
    pub fn message(message: impl fmt::Display) -> Self {
        Self(Box::<dyn Error + Send + Sync>::from(message.to_string()).into())
    }

    /// The error inside, which can be downcast to its own type.
    pub fn error(&self) -> &(dyn Error + Send + Sync + 'static) {
        &*self.0
    }
}

impl<E: Error + Send + Sync + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(Arc::new(error))
    }
}

impl From<Failure> for Box<dyn Error + Send + Sync> {
    fn from(failure: Failure) -> Self {
        Box::new(failure.0)
    }
}

impl From<Failure> for Box<dyn Error> {
    fn from(failure: Failure) -> Self {
        Box::new(failure.0)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
