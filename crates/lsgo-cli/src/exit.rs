//! The ways in which a command ends early, and their exit codes.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::error::ErrorKind;
use lsgo::Stop;

/// The exit code after Ctrl-C, as shells have it.
pub(crate) const INTERRUPTED: u8 = 130;

#[derive(Debug)]
pub(crate) enum Exit {
    /// The arguments or a file are wrong.
    BadInput(String),
    /// The objective or the system failed.
    Failed(String),
    Interrupted,
    /// Whoever reads the output has had enough, as `head` does.
    OutputClosed,
    /// The help or the version is all that there is to print.
    Help(clap::Error),
}

impl Exit {
    pub(crate) fn bad_input(message: impl ToString) -> Self {
        Self::BadInput(message.to_string())
    }

    /// How a command ends whose evaluations ended with `stop`.
    pub(crate) fn after(stop: &Stop) -> Result<(), Self> {
        match stop {
            Stop::Failed(failure) => Err(Self::Failed(failure.to_string())),
            Stop::Interrupted => Err(Self::Interrupted),
            _ => Ok(()),
        }
    }

    /// The first of several steps that went wrong. Failures of the later ones are still told.
    pub(crate) fn first(steps: impl IntoIterator<Item = Result<(), Self>>) -> Result<(), Self> {
        let mut exits = steps.into_iter().filter_map(Result::err);
        let first = exits.next();
        for exit in exits {
            if let Self::Failed(message) = exit {
                log::warn!("{message}");
            }
        }
        first.map_or(Ok(()), Err)
    }

    pub(crate) fn report(self) -> ExitCode {
        let (code, message) = match self {
            Self::BadInput(message) => (2, format!("error: {message}")),
            Self::Failed(message) => (1, format!("error: {message}")),
            Self::Interrupted => (INTERRUPTED, "interrupted".to_owned()),
            Self::OutputClosed => return ExitCode::SUCCESS,
            Self::Help(help) => {
                let _ = help.print();
                return ExitCode::from(if help.use_stderr() { 2 } else { 0 });
            }
        };
        let _ = writeln!(io::stderr(), "{message}");
        ExitCode::from(code)
    }
}

impl From<lsgo::Error> for Exit {
    fn from(error: lsgo::Error) -> Self {
        Self::bad_input(error)
    }
}

impl From<clap::Error> for Exit {
    /// Folds clap's paragraphs into one line, like every other error.
    fn from(error: clap::Error) -> Self {
        if !error.use_stderr()
            || error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand
        {
            return Self::Help(error);
        }
        let text = error.to_string();
        let paragraphs = text.trim_start_matches("error: ").split("\n\n");
        // The tip to put `--` before an unknown flag is never what the user is after.
        let is_news = |text: &&str| {
            !["Usage:", "For more", "tip: to pass"]
                .iter()
                .any(|start| text.trim().starts_with(start))
        };
        let join = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        let mut parts: Vec<_> = paragraphs.filter(is_news).map(join).collect();
        let unknown = [ErrorKind::UnknownArgument, ErrorKind::InvalidSubcommand];
        if unknown.contains(&error.kind()) && parts.len() == 1 {
            parts.push("--help lists what there is".to_owned());
        }
        Self::BadInput(parts.join("; "))
    }
}
