//! A plan's problems. Their keys are those of [`ProblemSpec`], and a few more.

use std::path::Path;
use std::sync::Arc;

use lsgo::{Bounds, FrontBenchmark, Inputs, ProblemSpec, Shape};
use serde_json::{Value as Json, json};
use toml::{Table, Value};

use super::entry::{Entry, Spending, typed};
use super::extensions::Extensions;
use super::means::Source;
use crate::Error;
use crate::record::Description;
use crate::text::{fingerprint, one_line};

/// The keys that a plan adds to a [`ProblemSpec`]'s.
const OWN_KEYS: [&str; 6] =
    ["label", "budget", "milestones", "maximize", "stochastic", "keep_points"];
/// The keys that say what the objective is.
const SUBJECTS: [&str; 3] = ["name", "formula", "command"];
/// The keys that may hold a list, which gives a problem for each item.
const SWEEPS: [&str; 8] = [
    "dim",
    "transform",
    "noise",
    "additive_noise",
    "digits",
    "point_decimals",
    "roughness",
    "failures",
];

/// The keys of flags that may be repeated, each with its flag's name, which will do as well.
const LISTS: [(&str, &str); 4] = [
    ("constraints", "constraint"),
    ("templates", "template"),
    ("outputs", "output"),
    ("copy", "copy"),
];

pub(super) struct ProblemEntry {
    pub(super) label: String,
    pub(super) description: Description,
    pub(super) dimension: usize,
    pub(super) shape: Shape,
    pub(super) spending: Spending,
    /// The budget that a benchmark's suite prescribes.
    pub(super) usual_budget: Option<u64>,
    pub(super) source: Source,
    pub(super) keep_points: bool,
}

/// The problems that an entry stands for, with the `shared` keys that it does not give itself.
/// They are taken from the `room` that the plan has left.
pub(super) fn variants(
    mut entry: Entry,
    shared: &Entry,
    room: &mut usize,
) -> Result<Vec<Entry>, Error> {
    for (key, value) in &shared.0 {
        entry.0.entry(key).or_insert(value.clone());
    }
    let pattern = entry.0.get("name").and_then(Value::as_str).filter(|name| name.ends_with("/*"));
    let mut sweeps = Vec::from_iter(pattern.map(suite).transpose()?.map(|names| ("name", names)));
    sweeps.extend(SWEEPS.into_iter().filter_map(|key| Some((key, entry.list(key)?))));
    let mut variants = vec![entry];
    for (key, values) in sweeps {
        if values.is_empty() {
            return Err(Error::Invalid(format!("`{key}` is an empty list")));
        } else if variants.len() * values.len() > *room {
            return Err(too_many());
        }
        let varied = |entry: &Entry, value: &Value| {
            let mut entry = entry.clone();
            entry.0.insert(key.to_owned(), value.clone());
            if let (Some(Value::String(label)), [_, _, ..]) =
                (entry.0.get_mut("label"), &values[..])
            {
                *label += &value
                    .as_str()
                    .map_or_else(|| format!(" {key}={value}"), |name| format!(" {name}"));
            }
            entry
        };
        variants =
            variants.iter().flat_map(|e| values.iter().map(|value| varied(e, value))).collect();
    }
    *room = room.checked_sub(variants.len()).ok_or_else(too_many)?;
    Ok(variants)
}

fn too_many() -> Error {
    let limit = super::read::MOST_CELLS;
    Error::Invalid(format!("a plan may have at most {limit} pairs of a problem and an algorithm"))
}

/// The names that a pattern such as `cec2013/*` stands for.
fn suite(pattern: &str) -> Result<Vec<Value>, Error> {
    let pattern_of = |name: &str| format!("{}/*", name.split('/').next().unwrap_or(name));
    let names = lsgo::catalogue::benchmarks().into_iter().map(|entry| entry.name);
    let names: Vec<String> = names.chain(FrontBenchmark::all().map(|(n, _)| n.into())).collect();
    let patterns: Vec<String> = names.iter().map(|name| pattern_of(name)).collect();
    if !patterns.iter().any(|known| known == pattern) {
        return Err(
            lsgo::Error::unknown("suite", pattern, patterns.iter().map(String::as_str)).into()
        );
    }
    Ok(names.into_iter().filter(|name| pattern_of(name) == pattern).map(Value::String).collect())
}

pub(super) fn read(
    mut entry: Entry,
    folder: Option<&Path>,
    extensions: &Extensions,
    inputs: &Arc<Inputs>,
) -> Result<ProblemEntry, Error> {
    allow(&entry, &OWN_KEYS)?;
    let (given_label, spending) = (entry.label("label")?, entry.spending()?);
    let keep_points = entry.flag("keep_points")?;
    let (directions, stochastic) = (entry.flags("maximize")?, entry.flag("stochastic")?);
    let spec = spec(entry)?;
    let mut description = keys_of(&spec);
    description.retain(|key, value| match value {
        Json::Null | Json::Bool(false) => false,
        Json::Array(items) => !items.is_empty(),
        _ => !key.ends_with("noise") || value.as_f64() != Some(0.0),
    });

    let own = spec.name.as_ref().and_then(|name| extensions.problems.get(name));
    let (source, (dimension, shape), usual_budget) = match own {
        Some(_) if description.len() > 1 => {
            return Err(Error::Invalid(format!(
                "your own problem takes only {}",
                OWN_KEYS.join(", ")
            )));
        }
        Some(own) => (Source::Own(own.clone()), (own.bounds().dimension(), own.shape()), None),
        None => described(spec, folder, inputs, &mut description)?,
    };
    let mut brief = description.clone();
    brief.retain(|key, _| {
        SUBJECTS.contains(&&key[..]) || SWEEPS.contains(&&key[..]) || key == "as_terms"
    });
    description.insert("dim".to_owned(), json!(dimension));
    description.extend(maximize(directions, shape)?.map(|set| ("maximize".to_owned(), set)));
    description
        .extend(stochastic.filter(|&set| set).map(|set| ("stochastic".to_owned(), json!(set))));
    Ok(ProblemEntry {
        label: given_label.unwrap_or_else(|| label(&brief)),
        // The point is what an engineer is after; a benchmark's would only fill the store.
        keep_points: keep_points.unwrap_or(usual_budget.is_none()),
        description,
        dimension,
        shape,
        spending,
        usual_budget,
        source,
    })
}

/// The key `maximize` as the store knows it: absent, true, or a list if the objectives differ.
fn maximize(directions: Option<Vec<bool>>, shape: Shape) -> Result<Option<Json>, Error> {
    let (directions, count) = (directions.unwrap_or(vec![false]), shape.objectives());
    if ![1, count].contains(&directions.len()) {
        let given = directions.len();
        let fault =
            format!("`maximize` must have one entry for each objective: {count}, not {given}");
        return Err(Error::Invalid(fault));
    }
    let set = if directions.contains(&false) { json!(directions) } else { json!(true) };
    Ok(directions.contains(&true).then_some(set))
}

/// Refuses a key that is neither a [`ProblemSpec`]'s nor one of the `others`.
pub(super) fn allow(entry: &Entry, others: &[&str]) -> Result<(), Error> {
    let keys = keys_of(&ProblemSpec::default());
    let singular = LISTS.iter().map(|(_, singular)| singular).chain(others).copied();
    entry.allow(&keys.keys().map(String::as_str).chain(singular).collect::<Vec<_>>())
}

fn keys_of(spec: &ProblemSpec) -> Description {
    serde_json::from_value(json!(spec)).unwrap_or_default()
}

pub(super) fn spec(mut entry: Entry) -> Result<ProblemSpec, Error> {
    // `dim = 1e3` and `eval_timeout = 30` mean what they do on the command line.
    let (dim, eval_timeout) = (entry.count("dim")?, entry.text("eval_timeout")?);
    // `integer = ["0..5", "ribs", 7]` is `--integer 0..5,ribs,7`.
    for key in ["integer", "log"] {
        if let Some(items) = entry.list(key) {
            let members: Result<Vec<_>, _> = items.iter().map(|item| typed(key, item)).collect();
            entry.0.insert(key.to_owned(), members?.join(",").into());
        }
    }
    // `objective = ["a", "b"]` is `--objective a --objective b`.
    if let Some(Value::Array(texts)) = entry.0.get("objective").cloned()
        && let [first, more @ ..] = &texts[..]
    {
        entry.0.insert("objective".to_owned(), first.clone());
        entry.0.insert("more_objectives".to_owned(), Value::Array(more.to_vec()));
    }
    for (key, singular) in LISTS {
        let items = [entry.list(key), entry.list(singular)].into_iter().flatten().flatten();
        entry.0.insert(key.to_owned(), Value::Array(items.collect()));
    }
    let fault = |error: toml::de::Error| Error::Invalid(one_line(&error.to_string()));
    let mut spec: ProblemSpec = Table::try_into(entry.0).map_err(fault)?;
    spec.dim = dim.map(|dim| usize::try_from(dim).unwrap_or(usize::MAX));
    spec.eval_timeout = eval_timeout;
    Ok(spec)
}

/// A problem, its dimension and its shape, and its usual budget.
type Described = (Source, (usize, Shape), Option<u64>);

/// Builds the problem once, to check it and to learn its dimension and its usual budget. The
/// `description` comes to hold what decides the values, and not where the files are.
fn described(
    mut spec: ProblemSpec,
    folder: Option<&Path>,
    inputs: &Arc<Inputs>,
    description: &mut Description,
) -> Result<Described, Error> {
    if let Some(folder) = folder {
        spec.directory = Some(spec.directory.map_or_else(|| folder.into(), |own| folder.join(own)));
    }
    let named =
        spec.build_from(inputs).map_err(|error| Error::Invalid(in_keys(&error.to_string())))?;
    if spec.name.is_none() && spec.bounds.is_none() && spec.lower.and(spec.upper).is_none() {
        let key = if spec.lower.is_none() { "lower" } else { "upper" };
        let message =
            format!("`{key}` is missing; only a `bounds` file can give the start that this needs");
        return Err(Error::Invalid(message));
    }
    let subject = SUBJECTS.into_iter().find(|&key| description.contains_key(key));
    description.retain(|key, _| !matches!(&key[..], "workers" | "bounds" | "formula_file"));
    description
        .retain(|key, _| !matches!(&key[..], "templates" | "copy" | "outputs" | "keep_folders"));
    description.insert(subject.unwrap_or("formula").to_owned(), json!(named.label));
    if spec.name.is_none() {
        description.remove("constraints");
        let digest = fingerprint(&named.identity);
        description.insert("digest".to_owned(), json!(digest));
    }
    let bounds = named.problem.bounds();
    if spec.bounds.is_some() && !bounds.is_plain() {
        description.insert("variables".to_owned(), json!(fingerprint(&kinds(bounds))));
    }
    Ok((
        Source::Described(Arc::new(spec), inputs.clone()),
        (bounds.dimension(), named.problem.shape()),
        named.budget,
    ))
}

/// Each variable's kind and start, as text that never changes.
fn kinds(bounds: &Bounds) -> String {
    let kind = |variable| {
        let start = bounds.initial_point().map_or(f64::NAN, |start| start[variable]);
        let choices = bounds.choices_identity(variable).unwrap_or_default();
        format!("{} {} {start:e}{choices};", bounds.is_whole(variable), bounds.is_log(variable))
    };
    (0..bounds.dimension()).map(kind).collect()
}

/// A message about flags, such as `--one-shot`, in the words of a plan.
fn in_keys(message: &str) -> String {
    let keys = keys_of(&ProblemSpec::default());
    // In reverse, `formula_file` comes before `formula`.
    let listed = |message: String, (key, flag): (&str, &str)| {
        message.replace(&format!("--{flag} "), &format!("`{key}` "))
    };
    keys.keys().rev().fold(LISTS.into_iter().fold(message.to_owned(), listed), |message, key| {
        message.replace(&format!("--{}", key.replace('_', "-")), &format!("`{key}`"))
    })
}

/// `cec2008/f3 dim=500`.
pub(super) fn label(description: &Description) -> String {
    let text = |value: &Json| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let (subject, rest): (Vec<_>, Vec<_>) =
        description.iter().partition(|(key, _)| SUBJECTS.contains(&key.as_str()));
    let subject = subject.into_iter().map(|(_, value)| text(value));
    let rest = rest.into_iter().map(|(key, value)| format!("{key}={}", text(value)));
    subject.chain(rest).collect::<Vec<_>>().join(" ")
}
