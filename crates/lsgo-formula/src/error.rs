//! Errors that point at their place.

use std::fmt;
use std::ops::Range;

/// How many characters are shown on each side of an error's start.
const CONTEXT: usize = 40;

/// A stretch of the formula's text, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl Span {
    /// From the start of this to the end of `other`.
    pub(crate) fn to(self, other: Self) -> Self {
        Self { start: self.start, end: other.end.max(self.start) }
    }

    pub(crate) fn fault(self, message: impl Into<String>) -> Fault {
        Fault { message: message.into(), span: self }
    }
}

/// An error that has not yet been given its text.
#[derive(Debug)]
pub(crate) struct Fault {
    message: String,
    span: Span,
}

/// Why a formula was refused. It prints as a message, the line at fault and a mark under the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    message: String,
    span: Span,
    picture: String,
}

impl Error {
    /// The `parts` of the text are the formula, and then the constraints that were given apart.
    pub(crate) fn new(Fault { message, span }: Fault, text: &str, parts: &[Range<usize>]) -> Self {
        let part = parts.iter().rposition(|part| part.start <= span.start).unwrap_or(0);
        let (text, offset) = (&text[parts[part].clone()], parts[part].start);
        let span = Span { start: span.start - offset, end: (span.end - offset).min(text.len()) };
        let source = if part == 0 { "formula" } else { "constraint" };
        let (before, after) = text.split_at(span.start);
        let left = before.rsplit('\n').next().unwrap_or_default();
        let right = after.lines().next().unwrap_or_default();
        let (line, column) = (before.matches('\n').count() + 1, left.chars().count() + 1);
        let place = if text.trim_end().contains('\n') {
            format!("line {line}, column {column}")
        } else {
            format!("column {column}")
        };

        let printable = |c: char| if c.is_control() { ' ' } else { c };
        let cut = |is_cut: bool| is_cut.then_some('…');
        let hidden = (column - 1).saturating_sub(CONTEXT);
        let left: String = cut(hidden > 0).into_iter().chain(left.chars().skip(hidden)).collect();
        let shown = right.chars().take(CONTEXT).chain(cut(right.chars().nth(CONTEXT).is_some()));
        let shown: String = left.chars().chain(shown).map(printable).collect();
        let marked = right.char_indices().take_while(|(at, _)| span.start + at < span.end);
        let marks = "^".repeat(marked.take(CONTEXT).count().max(1));
        let indent = " ".repeat(left.chars().count());
        Self {
            message,
            span,
            picture: format!("{source} at {place}\n    {shown}\n    {indent}{marks}"),
        }
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The bytes that are at fault, in the text of the formula or of a constraint given apart.
    pub fn span(&self) -> Range<usize> {
        self.span.start..self.span.end
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n  in the {}", self.message, self.picture)
    }
}

impl std::error::Error for Error {}
