//! What can go wrong around the runs. A run that fails is a [`Record`](crate::Record), not an error.

use std::io;
use std::path::{Path, PathBuf};

/// Why an experiment or a report could not go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A plan, a store or a file of results is not what it should be.
    #[error("{0}")]
    Invalid(String),
    /// A file could not be written.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
}

impl Error {
    pub(crate) fn reading(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Invalid(format!("cannot read {}: {cause}", path.display()))
    }

    pub(crate) fn writing(path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Write { path: path.to_owned(), cause }
    }

    /// Refuses what a later release wrote in a format newer than the `newest` known here.
    pub(crate) fn check_format(format: u64, newest: u64) -> Result<(), Self> {
        if format <= newest {
            return Ok(());
        }
        Err(Self::Invalid(format!(
            "it has format {format}, and this lsgo reads format {newest}; upgrade lsgo"
        )))
    }

    /// Says where the fault is.
    pub(crate) fn within(self, place: impl std::fmt::Display) -> Self {
        match self {
            Self::Invalid(message) => Self::Invalid(format!("{place}: {message}")),
            other => other,
        }
    }
}

impl From<lsgo::Error> for Error {
    fn from(error: lsgo::Error) -> Self {
        Self::Invalid(error.to_string())
    }
}
