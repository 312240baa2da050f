//! One file for each format of a document.

mod html;
mod latex;
mod markdown;
mod text;

pub(super) use html::html;
pub(super) use latex::latex;
pub(super) use markdown::markdown;
pub(super) use text::text;

/// `text` on one line, with each character replaced by what `escape` gives for it, if anything.
fn escaped(text: &str, escape: impl Fn(char) -> Option<String>) -> String {
    crate::text::one_line(text).chars().map(|c| escape(c).unwrap_or_else(|| c.into())).collect()
}
