//! A plan's algorithms.

use std::sync::Arc;

use lsgo::{Algorithm, Settings, catalogue};
use toml::Value;

use super::entry::{Entry, Spending, mismatch, typed};
use super::extensions::Extensions;
use crate::Error;
use crate::record::first_revision;

const KEYS: [&str; 5] = ["name", "label", "settings", "budget", "milestones"];

pub(super) struct AlgorithmEntry {
    pub(super) label: String,
    pub(super) name: String,
    pub(super) revision: u32,
    pub(super) settings: Settings,
    /// The settings that the plan leaves as they are.
    pub(super) defaults: Settings,
    pub(super) spending: Spending,
    /// One for all problems and runs.
    pub(super) algorithm: Arc<dyn Algorithm>,
}

pub(super) fn read(mut entry: Entry, extensions: &Extensions) -> Result<AlgorithmEntry, Error> {
    entry.allow(&KEYS).map_err(|error| {
        Error::Invalid(format!("{error} (settings go in `settings = {{ key = value }}`)"))
    })?;
    let name = entry.text("name")?.ok_or_else(|| Error::Invalid("it has no `name`".into()))?;
    let settings = match entry.0.remove("settings") {
        None => Settings::new(),
        Some(Value::Table(table)) => table.iter().map(setting).collect::<Result<_, _>>()?,
        Some(other) => return Err(mismatch("settings", "a table, as in { key = value }", &other)),
    };
    let (algorithm, mut defaults, revision) = match extensions.algorithms.get(&name) {
        Some(own) if settings.is_empty() => (own.clone(), Settings::new(), first_revision()),
        Some(_) => {
            return Err(Error::Invalid(format!("`{name}` is your own, so it takes no settings")));
        }
        None => {
            let named = catalogue::algorithm(&name, &settings)?;
            (named.algorithm.into(), named.settings, named.revision)
        }
    };
    defaults.retain(|key, _| !settings.contains_key(key));
    let label = entry.label("label")?.unwrap_or_else(|| label(&name, &settings));
    Ok(AlgorithmEntry {
        label,
        name,
        revision,
        settings,
        defaults,
        spending: entry.spending()?,
        algorithm,
    })
}

/// `de population=50`.
pub(super) fn label(name: &str, settings: &Settings) -> String {
    settings.iter().fold(name.to_owned(), |label, (key, value)| format!("{label} {key}={value}"))
}

/// A setting as `--set` takes it, which is with commas in a list.
fn setting((key, value): (&String, &Value)) -> Result<(String, String), Error> {
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    let texts: Result<Vec<_>, _> = items.iter().map(|item| typed(key, item)).collect();
    Ok((key.clone(), texts?.join(",")))
}
