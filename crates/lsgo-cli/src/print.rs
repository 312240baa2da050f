//! Results on standard output.

use std::io::{self, ErrorKind, Write};

use indicatif::HumanCount;
use serde::Serialize;

use crate::exit::Exit;

/// Prints and flushes. Unlike `print!`, it does not panic when the reader has gone.
pub(crate) fn text(text: &str) -> Result<(), Exit> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()).map_err(|error| failed(&error))
}

/// How a command ends that could not print.
pub(crate) fn failed(error: &io::Error) -> Exit {
    /// Windows has this code for a closed pipe too, and the standard library gives it no kind.
    const ERROR_PIPE_NOT_CONNECTED: i32 = 233;
    match error.kind() {
        ErrorKind::BrokenPipe => Exit::OutputClosed,
        _ if cfg!(windows) && error.raw_os_error() == Some(ERROR_PIPE_NOT_CONNECTED) => {
            Exit::OutputClosed
        }
        _ => Exit::Failed(format!("cannot write the output: {error}")),
    }
}

/// One line of JSON.
pub(crate) fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("results have only text as keys") + "\n"
}

/// The shortest digits that read back to the same bits.
pub(crate) fn number(value: f64) -> String {
    match value.abs() {
        size if size.is_nan() => "nan".to_owned(),
        0.0 | 1e-4..1e7 => format!("{value}"),
        _ => format!("{value:e}"),
    }
}

/// A count with its noun, such as `1 group` or `1,200 groups`.
pub(crate) fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{} {noun}{}", HumanCount(count), if count == 1 { "" } else { "s" })
}

/// Users' text without the characters that steer a terminal.
pub(crate) fn plain(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Labelled lines, with the labels in a column of their own.
#[derive(Default)]
pub(crate) struct Table(Vec<(String, String)>);

impl Table {
    pub(crate) fn row(&mut self, label: &str, text: impl ToString) {
        self.rows(label, [text.to_string()]);
    }

    /// Several lines under one label. With no lines there is no label either.
    pub(crate) fn rows(&mut self, label: &str, lines: impl IntoIterator<Item = String>) {
        let labels = [label].into_iter().chain(std::iter::repeat(""));
        self.0.extend(labels.map(str::to_owned).zip(lines));
    }

    pub(crate) fn render(&self) -> String {
        let width = self.0.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
        self.0.iter().map(|(label, text)| format!("{label:width$}  {text}\n")).collect()
    }
}
