//! How `auto` and NSGA-II did on a list of problems with two objectives.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;

use super::{Features, Instance, Trial};
use crate::report::{BEYOND, FEWEST};
use crate::sample::Sample;
use crate::{Conditions, Seeds};

const HEADER: &str = "lsgo-gauntlet-fronts 1: index, digest, and the distances of auto and nsga2";
/// The distances that score 0 and 1. The second is about the least that 100 points can have on a curve.
const FAR: f64 = 4.0;
const NEAR: f64 = 0.004;
/// NSGA-II upsets `auto` if it ends this many times nearer the front.
const UPSET: f64 = 2.0;

/// The results of some problems, by index.
pub struct Scores(BTreeMap<usize, Row>);

struct Row {
    features: Features,
    digest: String,
    auto: f64,
    rival: f64,
    /// How `auto`'s run went, unless this was read from a file.
    trial: Option<Trial>,
}

impl Row {
    fn is_upset(&self) -> bool {
        UPSET * self.rival.max(NEAR) < self.auto
    }
}

fn score(distance: f64) -> f64 {
    ((FAR / distance).ln() / (FAR / NEAR).ln()).clamp(0.0, 1.0)
}

impl Scores {
    /// Runs `auto` on the problems at these `indices`, and NSGA-II on those that are not `known`.
    pub fn run(
        seeds: Seeds,
        indices: &[usize],
        known: Option<&Self>,
        conditions: &Conditions,
    ) -> Result<Self> {
        let run = |&index: &usize| {
            let problem = Instance::new(seeds, index);
            let (digest, known) = (problem.digest(), known.and_then(|known| known.0.get(&index)));
            let is_same = known.is_none_or(|row| row.digest == digest);
            ensure!(is_same, "problem {index} has changed since its result was stored");
            let rival = || Trial::run(&problem, "nsga2", conditions).distance;
            let rival = known.map_or_else(rival, |row| row.rival);
            let trial = Trial::run(&problem, "auto", conditions);
            let (features, auto) = (problem.features, trial.distance);
            Ok((index, Row { features, digest, auto, rival, trial: Some(trial) }))
        };
        indices.par_iter().with_max_len(1).map(run).collect::<Result<_>>().map(Self)
    }

    /// Reads what [`write`](Self::write) wrote for this list.
    pub fn read(path: &Path, seeds: Seeds) -> Result<Self> {
        let name = path.display();
        let text = fs::read_to_string(path).with_context(|| format!("cannot read {name}"))?;
        ensure!(text.lines().next() == Some(HEADER), "{name} has no results of fronts");
        let row = |line: &str| {
            let [index, digest, auto, rival] = Vec::from_iter(line.split(' ')).try_into().ok()?;
            let (index, auto, rival) =
                (index.parse().ok()?, auto.parse().ok()?, rival.parse().ok()?);
            let features = Instance::features(seeds, index);
            Some((index, Row { features, digest: digest.to_owned(), auto, rival, trial: None }))
        };
        let rows = text.lines().skip(1).map(row).collect::<Option<_>>();
        rows.map(Self).with_context(|| format!("{name} is damaged"))
    }

    /// Keeps the results in a file.
    pub fn write(&self, path: &Path) -> Result<()> {
        let mut text = format!("{HEADER}\n");
        for (index, Row { digest, auto, rival, .. }) in &self.0 {
            writeln!(text, "{index} {digest} {auto:.3e} {rival:.3e}")?;
        }
        fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))
    }

    /// All problems, and then those of each level.
    fn slices(&self) -> impl Iterator<Item = (String, Vec<(&usize, &Row)>)> {
        let levels = Features::levels().map(|level| {
            let rows = self.0.iter().filter(|(_, row)| row.features.has(&level)).collect();
            (level, rows)
        });
        [("all".to_owned(), self.0.iter().collect())].into_iter().chain(levels)
    }

    /// The change in score from these results to some `rows`. A stored distance is rounded.
    fn change(&self, rows: &[(&usize, &Row)]) -> Sample {
        let change = |(index, row): &(&usize, &Row)| {
            let change = score(row.auto) - score(self.0.get(index)?.auto);
            Some((change * 1e3).round() / 1e3)
        };
        Sample::of(rows.iter().filter_map(change))
    }

    /// The scores of each level, the worst upsets and the time taken.
    pub fn report(&self, before: &Self) -> String {
        let mut text = "Two objectives: scores in percent, and problems with an upset\n".to_owned();
        text += "count  auto      change nsga2 upsets\n";
        for (name, rows) in self.slices().filter(|(_, rows)| !rows.is_empty()) {
            let mean = |distance: fn(&Row) -> f64| {
                100.0 * Sample::of(rows.iter().map(|(_, row)| score(distance(row)))).mean
            };
            let (auto, rival) = (mean(|row| row.auto), mean(|row| row.rival));
            let upsets = rows.iter().filter(|(_, row)| row.is_upset()).count();
            let (count, change) = (rows.len(), before.change(&rows));
            text +=
                &format!("{count:>5} {auto:>5.1} {change:>11} {rival:>5.1} {upsets:>6}  {name}\n");
        }
        let mut upsets: Vec<_> = self.0.iter().filter(|(_, row)| row.is_upset()).collect();
        upsets.sort_by(|(_, a), (_, b)| (a.rival / a.auto).total_cmp(&(b.rival / b.auto)));
        for (index, Row { auto, rival, features, .. }) in upsets.into_iter().take(12) {
            text += &format!("Problem {index}: {auto:.1e} against {rival:.1e}; {features}\n");
        }
        let seconds: f64 = self.0.values().flat_map(|row| &row.trial).map(|t| t.seconds).sum();
        text + &format!("`auto` took {seconds:.1} s of CPU time.\n")
    }

    /// Each fault, and each loss beyond scatter.
    pub fn complaints(&self, before: &Self) -> Vec<String> {
        let faults = self.0.iter().filter_map(|(index, row)| {
            Some(format!("problem {index}: {}", row.trial.as_ref()?.fault.as_ref()?))
        });
        let losses = self.slices().filter_map(|(name, rows)| {
            let (change, limit) = (before.change(&rows), BEYOND[usize::from(name != "all")]);
            (change.count >= FEWEST && change.is_below(limit)).then(|| format!("{name}: {change}"))
        });
        faults.chain(losses).collect()
    }
}
