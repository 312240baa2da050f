//! The options after a benchmark's name, as in `blocks=25/50,seed=2`.

use std::str::FromStr;

use crate::Error;
use crate::error::nearest;

/// Distinct, known keys and their text.
pub(crate) struct Options<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Options<'a> {
    /// Reads the options of the benchmark `name`, which takes the `known` ones.
    pub(crate) fn parse(name: &str, text: &'a str, known: &[&str]) -> Result<Self, Error> {
        let mut pairs = Vec::new();
        for pair in text.split(',').filter(|pair| !pair.trim().is_empty()) {
            let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
            let (key, value) = (key.trim(), value.trim());
            if known.is_empty() {
                return Err(Error::NoOptions { name: name.to_owned() });
            }
            if !known.contains(&key) {
                let nearest = nearest(key, known.iter().copied());
                return Err(Error::UnknownOption {
                    key: key.to_owned(),
                    nearest,
                    known: known.join(", "),
                });
            }
            if pairs.iter().any(|&(earlier, _)| earlier == key) {
                return Err(Error::RepeatedOption { key: key.to_owned() });
            }
            pairs.push((key, value));
        }
        Ok(Self(pairs))
    }

    /// An option's value, if it is given. `wanted` says what `is_valid` accepts.
    pub(crate) fn get<T: FromStr>(
        &self,
        key: &str,
        wanted: &str,
        is_valid: impl Fn(&T) -> bool,
    ) -> Result<Option<T>, Error> {
        let values =
            self.list(key, wanted, |values| matches!(values, [value] if is_valid(value)))?;
        Ok(values.and_then(|mut values| values.pop()))
    }

    /// An option's values, which slashes separate.
    pub(crate) fn list<T: FromStr>(
        &self,
        key: &str,
        wanted: &str,
        is_valid: impl Fn(&[T]) -> bool,
    ) -> Result<Option<Vec<T>>, Error> {
        let Some(&(_, text)) = self.0.iter().find(|&&(given, _)| given == key) else {
            return Ok(None);
        };
        match text.split('/').map(|item| item.trim().parse()).collect::<Result<Vec<T>, _>>() {
            Ok(values) if is_valid(&values) => Ok(Some(values)),
            _ => {
                Err(Error::BadOption { key: key.into(), value: text.into(), wanted: wanted.into() })
            }
        }
    }
}
