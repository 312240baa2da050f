//! How a program failed, told so that its author can mend it.

use std::fmt;
use std::process::ExitStatus;
use std::time::Duration;

use lsgo_core::Shape;

use crate::process::was_told_to_end;

pub(crate) const FLUSH_HINT: &str = "Does it flush its output after each value? (Python: \
    print(value, flush=True); C: fflush(stdout); mawk: -W interactive.) If it reads to the end of \
    its input first, use --one-shot.";

/// The lines of a program's output that are shown.
const LINES_SHOWN: usize = 12;
/// The characters of each.
const LINE_WIDTH: usize = 200;

#[derive(Debug)]
pub(crate) enum Cause {
    Exited(ExitStatus),
    ClosedOutput,
    Timeout(Duration),
    NotANumber(String),
    WrongCount {
        line: String,
        found: usize,
        shape: Shape,
    },
    /// Output beyond one value a point, after which no value could be matched with its point.
    Surplus(String),
    /// Why an output could not be read from what the program wrote.
    Unread(String),
    /// The run stopped while the program was still at work.
    Abandoned,
}

impl Cause {
    /// Whether another point would fare no better: the shell's codes for a command that cannot be
    /// run or found. The last is that of Windows' `cmd`.
    pub(crate) fn is_fatal(&self) -> bool {
        matches!(self, Self::Exited(status) if matches!(status.code(), Some(126 | 127 | 9009)))
    }

    /// Whether someone else ended the program.
    pub(crate) fn is_from_outside(&self) -> bool {
        matches!(self, Self::Exited(status) if was_told_to_end(*status))
    }
}

#[derive(Debug)]
pub(crate) struct Fault {
    pub(crate) cause: Cause,
    /// The point, as it was sent.
    pub(crate) input: String,
    /// The values that this copy had given.
    pub(crate) answers: u64,
    /// Whether the program is one that must flush, and has never been heard from.
    pub(crate) unproven: bool,
    /// What it last wrote to standard output, if that was not taken as a value.
    pub(crate) output: String,
    /// What it last wrote to standard error.
    pub(crate) errors: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const ONLY_VALUES: &str = "It must print one line of numbers for each point, and anything \
            else to standard error.";
        match &self.cause {
            Cause::Exited(status) if status.success() && self.answers == 1 => write!(
                f,
                "the program ended ({status}) after one value. If it takes only one point, use \
                 --one-shot."
            ),
            Cause::Exited(status) if status.success() => {
                write!(f, "the program ended ({status}) without giving a value")
            }
            Cause::Exited(status) if self.cause.is_fatal() => write!(
                f,
                "the program failed ({status}), as a command does that cannot be found or run. A \
                 script needs its interpreter or its folder, as in `python3 sim.py` or `./sim`."
            ),
            Cause::Exited(status) => write!(f, "the program failed ({status})"),
            Cause::ClosedOutput => {
                write!(f, "the program closed its output without giving a value")
            }
            Cause::Timeout(limit) => {
                write!(f, "the program timed out after {limit:?} and was killed")?;
                if self.unproven { write!(f, ". {FLUSH_HINT}") } else { Ok(()) }
            }
            Cause::NotANumber(line) => {
                write!(f, "the program printed `{}`, which is no number. {ONLY_VALUES}", tame(line))
            }
            Cause::WrongCount { line, found, shape } => write!(
                f,
                "the program printed {found} number{}, and {} expected: {shape}. The line was `{}`. \
                 Say what a line holds with --terms, --residuals, --inequalities and --equalities, \
                 or with an --output for each number.",
                if *found == 1 { "" } else { "s" },
                if shape.width() == 1 {
                    "1 is".to_owned()
                } else {
                    format!("{} are", shape.width())
                },
                tame(line),
            ),
            Cause::Surplus(line) => {
                write!(f, "the program printed `{}` after its value. {ONLY_VALUES}", tame(line))
            }
            Cause::Unread(why) => write!(f, "{why}"),
            Cause::Abandoned => write!(f, "the run stopped before the program answered"),
        }?;
        for (stream, text) in
            [("input", &self.input), ("output", &self.output), ("error output", &self.errors)]
        {
            let lines: Vec<_> = text.lines().filter(|line| !line.trim().is_empty()).collect();
            if !lines.is_empty() {
                write!(f, "\nIts last {stream}:")?;
            }
            for line in &lines[lines.len().saturating_sub(LINES_SHOWN)..] {
                write!(f, "\n  {}", tame(line))?;
            }
        }
        Ok(())
    }
}

impl std::error::Error for Fault {}

/// A line cut short, and without the characters that steer a terminal.
pub(crate) fn tame(line: &str) -> String {
    let mut characters = line.trim_end().chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut tamed: String = characters.by_ref().take(LINE_WIDTH).collect();
    tamed.extend(characters.next().map(|_| '…'));
    tamed
}
