//! The store's JSON: one line for each document, a format number first, and short numbers.

use std::io::{self, Write};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Error, stored_front};

/// The version of the store's format.
const FORMAT: u64 = 1;

#[derive(Serialize, Deserialize)]
struct Versioned<T> {
    format: u64,
    #[serde(flatten)]
    content: T,
}

/// `content` as a line, with its line feed.
pub(crate) fn encode(content: &impl Serialize) -> Vec<u8> {
    let mut line = Vec::new();
    let mut serializer = serde_json::Serializer::with_formatter(&mut line, ShortNumbers);
    let document = Versioned { format: FORMAT, content };
    document.serialize(&mut serializer).expect("the store's types have text keys");
    line.push(b'\n');
    line
}

/// What a line holds; `None` if it is damaged, and an error if a later release wrote it.
pub(crate) fn decode<T: DeserializeOwned>(line: &[u8]) -> Result<Option<T>, Error> {
    #[derive(Deserialize)]
    struct Header {
        format: u64,
        front: Option<Box<Header>>,
    }
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
    match serde_json::from_slice(line) {
        Ok(Header { format: FORMAT, front }) => {
            let checked =
                |front: Box<Header>| Error::check_format(front.format, stored_front::FORMAT);
            front.map_or(Ok(()), checked).map_err(|error| error.within("the front"))?;
            Ok(serde_json::from_slice(line).ok())
        }
        Ok(Header { format, .. }) => Error::check_format(format, FORMAT).map(|()| None),
        Err(_) => Ok(None),
    }
}

/// Writes `1.2e11` rather than `120000000000.0`.
struct ShortNumbers;

impl serde_json::ser::Formatter for ShortNumbers {
    fn write_f64<W: Write + ?Sized>(&mut self, writer: &mut W, value: f64) -> io::Result<()> {
        writer.write_all(crate::text::exact(value).as_bytes())
    }
}

/// Any `f64`. JSON has no word for those that are not finite, so they are strings.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Number {
    Finite(f64),
    Other(String),
}

impl Number {
    fn of(value: f64) -> Self {
        if value.is_finite() { Self::Finite(value) } else { Self::Other(value.to_string()) }
    }

    fn value(self) -> f64 {
        match self {
            Self::Finite(value) => value,
            Self::Other(word) => word.parse().unwrap_or(f64::NAN),
        }
    }
}

/// For `#[serde(with)]`: a value that need not be finite.
pub(crate) mod value {
    use super::*;

    pub(crate) fn serialize<S: Serializer>(value: &f64, to: S) -> Result<S::Ok, S::Error> {
        Number::of(*value).serialize(to)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
        Number::deserialize(from).map(Number::value)
    }
}

/// For `#[serde(with)]`: milestones as `[evaluations, value]` pairs.
pub(crate) mod pairs {
    use lsgo::Milestone;

    use super::*;

    pub(crate) fn serialize<S: Serializer>(points: &[Milestone], to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq(points.iter().map(|point| (point.evaluations, Number::of(point.value))))
    }

    pub(crate) fn deserialize<'de, D>(from: D) -> Result<Vec<Milestone>, D::Error>
    where
        D: Deserializer<'de>,
    {
        let pairs = Vec::<(u64, Number)>::deserialize(from)?.into_iter();
        Ok(pairs.map(|(evaluations, n)| Milestone { evaluations, value: n.value() }).collect())
    }
}
