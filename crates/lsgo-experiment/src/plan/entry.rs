//! A table of a plan, from which keys are taken one by one.

use toml::{Table, Value};

use crate::Error;
use crate::text::{exact, one_line, shortened};

const MOST_MILESTONES: usize = 1000;

/// The plan itself, or one of its problems or algorithms.
#[derive(Clone)]
pub(super) struct Entry(pub(super) Table);

/// A budget and milestones as written, where an entry gives them. They may depend on the dimension.
#[derive(Clone)]
pub(super) struct Spending {
    pub(super) budget: Option<String>,
    pub(super) milestones: Option<Vec<String>>,
}

impl Entry {
    /// An item of `problems` or `algorithms`. A bare name stands for `{ name = ".." }`.
    pub(super) fn of(item: Value) -> Result<Self, Error> {
        match item {
            Value::Table(table) => Ok(Self(table)),
            Value::String(_) => Ok(Self(Table::from_iter([("name".to_owned(), item)]))),
            other => {
                Err(Error::Invalid(format!("{} is neither a name nor a table", quoted(&other))))
            }
        }
    }

    pub(super) fn allow(&self, known: &[&str]) -> Result<(), Error> {
        match self.0.keys().find(|key| !known.contains(&key.as_str())) {
            Some(key) => Err(lsgo::Error::unknown("key", key, known.iter().copied()).into()),
            None => Ok(()),
        }
    }

    /// A value as it would be typed on the command line.
    pub(super) fn text(&mut self, key: &str) -> Result<Option<String>, Error> {
        self.0.remove(key).map(|value| typed(key, &value)).transpose()
    }

    pub(super) fn label(&mut self, key: &str) -> Result<Option<String>, Error> {
        match self.text(key)?.map(|label| one_line(&label)) {
            Some(label) if label.is_empty() => Err(Error::Invalid(format!("`{key}` is empty"))),
            label => Ok(label),
        }
    }

    pub(super) fn count(&mut self, key: &str) -> Result<Option<u64>, Error> {
        let count = self.text(key)?.map(|text| lsgo::parse::count(&text)).transpose();
        count.map_err(|error| Error::from(error).within(format_args!("`{key}`")))
    }

    pub(super) fn flag(&mut self, key: &str) -> Result<Option<bool>, Error> {
        self.0.remove(key).map(|value| truth(key, &value)).transpose()
    }

    pub(super) fn flags(&mut self, key: &str) -> Result<Option<Vec<bool>>, Error> {
        self.list(key).map(|items| items.iter().map(|item| truth(key, item)).collect()).transpose()
    }

    /// A single value is a list of one.
    pub(super) fn list(&mut self, key: &str) -> Option<Vec<Value>> {
        self.0.remove(key).map(|value| match value {
            Value::Array(items) => items,
            single => vec![single],
        })
    }

    pub(super) fn spending(&mut self) -> Result<Spending, Error> {
        let milestones = self.list("milestones");
        if milestones.as_ref().is_some_and(|list| list.len() > MOST_MILESTONES) {
            return Err(Error::Invalid(format!(
                "there are more than {MOST_MILESTONES} milestones"
            )));
        }
        let texts = |list: Vec<Value>| list.iter().map(|item| typed("milestones", item)).collect();
        Ok(Spending {
            budget: self.text("budget")?,
            milestones: milestones.map(texts).transpose()?,
        })
    }
}

/// A value as it would be typed on the command line. Equal numbers give equal text.
pub(super) fn typed(key: &str, value: &Value) -> Result<String, Error> {
    match value {
        Value::String(text) => Ok(text.trim().to_owned()),
        Value::Integer(number) => Ok(number.to_string()),
        Value::Float(number) if number.fract() == 0.0 && number.abs() < 1e15 => {
            Ok(number.to_string())
        }
        Value::Float(number) => Ok(exact(*number)),
        Value::Boolean(flag) => Ok(flag.to_string()),
        other => Err(mismatch(key, "a number or text", other)),
    }
}

fn truth(key: &str, value: &Value) -> Result<bool, Error> {
    value.as_bool().ok_or_else(|| mismatch(key, "true or false", value))
}

pub(super) fn mismatch(key: &str, wanted: &str, found: &Value) -> Error {
    Error::Invalid(format!("`{key}` must be {wanted}, not {}", quoted(found)))
}

fn quoted(value: &Value) -> String {
    shortened(&one_line(&value.to_string()), 60)
}
