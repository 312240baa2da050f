//! A file as people really save it reads like a clean one, or is refused with the cause.

mod bounds;
mod groups;
mod points;
mod text;

use std::fmt::Debug;
use std::path::Path;

use lsgo::Error;

/// What `read` makes of a file that holds `bytes`.
pub(crate) fn from_file<T>(bytes: impl AsRef<[u8]>, read: impl FnOnce(&Path) -> T) -> T {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytes).unwrap();
    read(file.path())
}

/// Each text must be refused, in one line that has the words beside it.
fn assert_refused<T: Debug>(cases: &[(&str, &str)], read: impl Fn(&str) -> Result<T, Error>) {
    for (text, words) in cases {
        let message = read(text).expect_err(text).to_string();
        assert!(message.contains(words) && !message.contains('\n'), "{text:?}: {message}");
    }
}

fn names(list: &[&str]) -> Vec<String> {
    list.iter().map(|&name| name.to_owned()).collect()
}
