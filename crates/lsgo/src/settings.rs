//! Settings given by name.
//!
//! A setting is declared by reading it: `settings.count("population", 50, 4..=1000, "…")` gives
//! the value, and notes the name, default, range and help. So one line serves for parsing, for
//! listing, and for the record of what a run used.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use lsgo_core::MAX_DIMENSION;

use crate::Error;

/// Settings by name, as `--set KEY=VALUE` gives them. The catalogue checks them.
pub type Settings = BTreeMap<String, String>;

/// The most that a count of evaluations, generations or cycles may be set to.
pub(crate) const MAX_COUNT: usize = 1_000_000_000;
pub(crate) const MAX_POPULATION: usize = 1_000_000;
/// The most entries in a list of counts.
const MAX_LIST_LENGTH: usize = 1000;

/// One thing that can be set.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Setting {
    /// The key.
    pub name: &'static str,
    /// The value when none is given.
    pub default: String,
    /// The values allowed, in words.
    pub range: String,
    /// What it does.
    pub help: &'static str,
}

/// Reads typed values out of [`Settings`]. A bad value reads as the default, and
/// [`finish`](Self::finish) reports it.
pub(crate) struct Reader<'a> {
    given: &'a Settings,
    /// Words `key=value` that replace the declared defaults.
    presets: &'a str,
    declared: Vec<Setting>,
    resolved: Settings,
    fault: Option<Error>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(given: &'a Settings, presets: &'a str) -> Self {
        Self { given, presets, declared: Vec::new(), resolved: Settings::new(), fault: None }
    }

    /// The settings that `build` reads when none is given.
    pub(crate) fn declarations<T>(presets: &str, build: fn(&mut Reader<'_>) -> T) -> Vec<Setting> {
        let none = Settings::new();
        let mut reader = Reader::new(&none, presets);
        build(&mut reader);
        reader.declared
    }

    /// A whole number, which may be written as `3e6`.
    pub(crate) fn count(
        &mut self,
        name: &'static str,
        default: usize,
        range: RangeInclusive<usize>,
        help: &'static str,
    ) -> usize {
        let words = format!("a whole number from {} to {}", range.start(), range.end());
        self.read(name, default, words, help, |text| parse_count(text, &range), usize::to_string)
    }

    /// A whole number, or `auto` for `None`: a value that follows from the problem.
    pub(crate) fn count_or_auto(
        &mut self,
        name: &'static str,
        default: Option<usize>,
        range: RangeInclusive<usize>,
        help: &'static str,
    ) -> Option<usize> {
        let words = format!("auto, or a whole number from {} to {}", range.start(), range.end());
        let parse = |text: &str| match text {
            "auto" => Some(None),
            _ => parse_count(text, &range).map(Some),
        };
        let show = |count: &Option<usize>| count.map_or("auto".to_owned(), |n| n.to_string());
        self.read(name, default, words, help, parse, show)
    }

    /// One or more whole numbers, as `5,10,25`, `5/10/25` or `[5, 10, 25]`.
    pub(crate) fn counts(
        &mut self,
        name: &'static str,
        default: &[usize],
        range: RangeInclusive<usize>,
        help: &'static str,
    ) -> Vec<usize> {
        let words = format!(
            "up to {MAX_LIST_LENGTH} whole numbers from {} to {}, with commas between",
            range.start(),
            range.end()
        );
        let parse = |text: &str| {
            let items = text.trim_matches(['[', ']']).split([',', '/']);
            let counts: Option<Vec<_>> = items.map(|item| parse_count(item, &range)).collect();
            counts.filter(|counts| counts.len() <= MAX_LIST_LENGTH)
        };
        let show =
            |counts: &Vec<usize>| counts.iter().map(usize::to_string).collect::<Vec<_>>().join(",");
        self.read(name, default.to_vec(), words, help, parse, show)
    }

    /// A real number.
    pub(crate) fn number(
        &mut self,
        name: &'static str,
        default: f64,
        range: RangeInclusive<f64>,
        help: &'static str,
    ) -> f64 {
        let show = |number: &f64| format!("{number:?}").trim_end_matches(".0").to_owned();
        let words = match *range.end() {
            f64::MAX => format!("a number from {} up", show(range.start())),
            end => format!("a number from {} to {}", show(range.start()), show(&end)),
        };
        let parse = |text: &str| text.parse().ok().filter(|number| range.contains(number));
        self.read(name, default, words, help, parse, show)
    }

    /// `true` or `false`.
    pub(crate) fn flag(&mut self, name: &'static str, default: bool, help: &'static str) -> bool {
        let parse = |text: &str| text.parse().ok();
        self.read(name, default, "true or false".to_owned(), help, parse, bool::to_string)
    }

    /// One of some named `options`. The first is the default.
    pub(crate) fn choice<T: Copy>(
        &mut self,
        name: &'static str,
        options: &[(&'static str, T)],
        help: &'static str,
    ) -> T {
        let names: Vec<_> = options.iter().map(|option| option.0).collect();
        let words = format!("one of {}", names.join(", "));
        let parse = |text: &str| names.iter().position(|&name| name == text);
        if let Some(text) = self.given.get(name).filter(|text| parse(&tidy(text)).is_none()) {
            self.fault.get_or_insert(Error::unknown(name, text, names.iter().copied()));
        }
        options[self.read(name, 0, words, help, parse, |&index| names[index].to_owned())].1
    }

    /// The size of a population, which has one name and one range in every algorithm.
    pub(crate) fn population(&mut self, default: usize) -> usize {
        self.count("population", default, 4..=MAX_POPULATION, "The number of members")
    }

    /// The same for the sizes of groups that are made anew for each cycle.
    pub(crate) fn group_sizes(&mut self) -> Vec<usize> {
        let help = "The size of the groups, or a pool of sizes";
        self.counts("group_sizes", &[100], 1..=MAX_DIMENSION, help)
    }

    /// The settings that have been read so far.
    pub(crate) fn resolved(&self) -> &Settings {
        &self.resolved
    }

    /// Every setting that was read, with its value; or the first bad value or unknown key.
    pub(crate) fn finish(self) -> Result<Settings, Error> {
        let unknown = self.given.keys().find(|&key| !self.resolved.contains_key(key));
        match (self.fault, unknown) {
            (Some(fault), _) => Err(fault),
            (None, Some(key)) => {
                Err(Error::unknown("setting", key, self.declared.iter().map(|known| known.name)))
            }
            (None, None) => Ok(self.resolved),
        }
    }

    fn read<T>(
        &mut self,
        name: &'static str,
        default: T,
        range: String,
        help: &'static str,
        parse: impl Fn(&str) -> Option<T>,
        show: impl Fn(&T) -> String,
    ) -> T {
        let mut presets = self.presets.split_whitespace().filter_map(|word| word.split_once('='));
        let preset = presets.find(|&(key, _)| key == name).and_then(|(_, text)| parse(text));
        let mut value = preset.unwrap_or(default);
        let default = show(&value);
        if let Some(text) = self.given.get(name) {
            match parse(&tidy(text)) {
                Some(given) => value = given,
                None => {
                    let text = text.chars().take(100).collect::<String>();
                    let text = text.escape_debug();
                    let message = format!("setting `{name}` must be {range}, not `{text}`");
                    self.fault.get_or_insert(Error::Invalid(message));
                }
            }
        }
        if self.resolved.insert(name.to_owned(), show(&value)).is_none() {
            self.declared.push(Setting { name, default, range, help });
        }
        value
    }
}

/// Python writes `True`, and people leave spaces.
fn tidy(text: &str) -> String {
    text.trim().to_lowercase()
}

fn parse_count(text: &str, range: &RangeInclusive<usize>) -> Option<usize> {
    let number: f64 = text.trim().parse().ok()?;
    Some(number as usize).filter(|count| *count as f64 == number && range.contains(count))
}

#[cfg(test)]
mod tests {
    use super::*;

    type Values = (usize, Option<usize>, Vec<usize>, f64, bool, char);

    fn build(settings: &mut Reader<'_>) -> Values {
        (
            settings.count("population", 50, 4..=1000, ""),
            settings.count_or_auto("generations", None, 1..=9, ""),
            settings.counts("sizes", &[5, 10], 1..=100, ""),
            settings.number("rate", 0.5, 0.0..=1.0, ""),
            settings.flag("weighting", false, ""),
            settings.choice("crossover", &[("binomial", 'b'), ("exponential", 'e')], ""),
        )
    }

    fn read(given: &[(&str, &str)], presets: &str) -> Result<(Values, Settings), String> {
        let given = given.iter().map(|&(key, text)| (key.to_owned(), text.to_owned())).collect();
        let mut reader = Reader::new(&given, presets);
        let values = build(&mut reader);
        reader.finish().map(|resolved| (values, resolved)).map_err(|error| error.to_string())
    }

    #[test]
    fn given_values_beat_presets_which_beat_defaults() {
        let given = [("population", "1e2"), ("sizes", "[1, 2]"), ("weighting", " True")];
        let (values, resolved) = read(&given, "population=7 crossover=exponential").unwrap();
        assert_eq!(values, (100, None, vec![1, 2], 0.5, true, 'e'));
        let texts: Vec<_> = resolved.values().collect();
        assert_eq!(texts, ["exponential", "auto", "100", "0.5", "1,2", "true"]);
        assert_eq!(Reader::declarations("population=7", build)[0].default, "7");
    }

    #[test]
    fn a_fault_is_named() {
        for (key, text, message) in [
            ("populaton", "9", "unknown setting `populaton`; did you mean `population`?"),
            ("population", "4.5", "must be a whole number from 4 to 1000, not `4.5`"),
            ("population", "-5", "not `-5`"),
            ("rate", "nan", "`rate` must be a number from 0 to 1, not `nan`"),
            ("sizes", "5,,6", "not `5,,6`"),
            ("generations", "0", "must be auto, or a whole number"),
            ("crossover", "exponental", "did you mean `exponential`?"),
        ] {
            let error = read(&[(key, text)], "").unwrap_err();
            assert!(error.contains(message), "{error}");
        }
    }
}
