//! Which runs from different sources are on the same problem.
//!
//! lsgo states all [`Facts`] of a problem, and a rival's file may give only its name.

use std::collections::{BTreeSet, HashMap};

use super::results::Facts;
use crate::text::counted;

/// A problem as one source knows it.
pub(super) type Known = (String, Facts);

/// Gives one name and the same facts to those that are one problem. Returns what to tell the reader.
pub(super) fn unite(problems: &mut [Known]) -> Vec<String> {
    let before = problems.to_vec();
    let described = || before.iter().filter(|(_, facts)| facts.states.benchmark);
    let by_name = grouped(described().map(|(name, facts)| (name, facts)));
    let by_benchmark =
        grouped(described().filter_map(|one| Some((one.1.benchmark.as_ref()?, one))));
    // lsgo calls `cec2008/f1` `cec2008/f1 dim=50` if a plan gave its size.
    for (name, facts) in problems.iter_mut().filter(|(_, facts)| !facts.states.benchmark) {
        let is_it = |(_, full): &&&Known| {
            (full.noise, full.maximize) == (facts.noise, facts.maximize)
                && (facts.dimension.is_none() || facts.dimension == full.dimension)
        };
        let candidates = by_benchmark.get(name).into_iter().flatten().filter(is_it);
        let is_taken = facts.dimension.is_none() && by_name.contains_key(name);
        if let Some(own) = only(candidates.map(|(own, _)| own)).filter(|_| !is_taken) {
            name.clone_from(own);
        }
    }
    let named = problems.to_vec();
    let namesakes = grouped(named.iter().map(|(name, facts)| (name, facts)));
    for (name, facts) in problems.iter_mut() {
        complete(facts, namesakes[name].iter().copied());
    }
    let sized =
        before.iter().zip(&*problems).filter(|(old, new)| old.1.dimension != new.1.dimension);
    let sized: BTreeSet<_> = sized.map(|(_, (name, _))| name).collect();
    let note = |count| {
        format!(
            "On {}, runs that state no dimension are taken to have that of the other runs.",
            counted(count, "problem")
        )
    };
    Vec::from_iter((!sized.is_empty()).then(|| note(sized.len())))
}

/// Fills in each fact that is not stated, if all `namesakes` that state it agree.
fn complete<'f>(facts: &mut Facts, namesakes: impl Iterator<Item = &'f Facts> + Clone) {
    let stating = |states: fn(&Facts) -> bool| namesakes.clone().filter(move |other| states(other));
    facts.dimension = facts.dimension.or(only(namesakes.clone().filter_map(|f| f.dimension)));
    if !facts.states.noise {
        facts.noise = only(stating(|f| f.states.noise).map(|f| f.noise)).unwrap_or(0.0);
    }
    if !facts.states.maximize {
        facts.maximize = only(stating(|f| f.states.maximize).map(|f| f.maximize)).unwrap_or(false);
    }
    if let Some(benchmark) = only(stating(|f| f.states.benchmark).map(|f| &f.benchmark)) {
        facts.benchmark.clone_from(benchmark);
    }
}

fn grouped<'n, T>(items: impl Iterator<Item = (&'n String, T)>) -> HashMap<&'n String, Vec<T>> {
    let mut groups = HashMap::<_, Vec<T>>::new();
    items.for_each(|(name, item)| groups.entry(name).or_default().push(item));
    groups
}

/// The value that all the items have, if there are any.
fn only<T: PartialEq>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|first| items.all(|item| item == *first))
}

/// For each problem, its name and whatever tells it from others of that name.
pub(super) fn labels(problems: &[Known]) -> Vec<String> {
    let namesakes = grouped(problems.iter().map(|(name, facts)| (name, facts)));
    let label = |(name, facts): &Known| {
        let varies = |same: &dyn Fn(&Facts) -> bool| !namesakes[name].iter().copied().all(same);
        let words = [
            facts
                .dimension
                .filter(|_| varies(&|v| v.dimension == facts.dimension))
                .map(|n| format!(" dim={n}")),
            varies(&|v| v.noise == facts.noise).then(|| format!(" noise={}", facts.noise)),
            varies(&|v| v.maximize == facts.maximize)
                .then(|| format!(" maximize={}", facts.maximize)),
            (varies(&|v| v.reference == facts.reference) && !facts.reference.is_empty())
                .then(|| format!(" reference={}", facts.reference_text())),
        ];
        [name.clone()].into_iter().chain(words.into_iter().flatten()).collect()
    };
    problems.iter().map(label).collect()
}
