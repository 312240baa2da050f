//! The statistics of a report. This is also its JSON.

use std::collections::BTreeSet;

use lsgo_stats::{Moments, Summary, Tally, Verdict};
use serde::{Serialize, Serializer};

use super::across::{self, Across};
use super::published::{self, Published};
use super::results::{Gap, Problem, Results, Run};
use super::stated::{Stated, USUAL_RUNS};
use crate::text::counted;

/// The version of the JSON.
const FORMAT: u32 = 1;
/// The level of significance.
pub(super) const LEVEL: f64 = 0.05;
/// The error at which the competitions count a benchmark as solved.
const SOLVED: f64 = 1e-8;

#[derive(Serialize)]
pub(super) struct Analysis<'a> {
    format: u32,
    /// The algorithm that the others are tested against.
    pub(super) baseline: &'a str,
    level: f64,
    /// Values within this of 0 are compared as 0.
    floor: f64,
    pub(super) problems: Vec<Comparison<'a>>,
    /// In the order of the plan.
    pub(super) ranking: Vec<Standing<'a>>,
    /// The number of problems that every algorithm has runs on, which the ranks are over.
    pub(super) ranked_problems: usize,
    pub(super) friedman_p: Option<f64>,
    pub(super) missing: &'a [Gap],
    pub(super) notes: Vec<String>,
}

/// The algorithms on one problem.
#[derive(Serialize)]
pub(super) struct Comparison<'a> {
    pub(super) problem: &'a str,
    pub(super) dimension: Option<usize>,
    pub(super) maximize: bool,
    pub(super) kruskal_wallis_p: Option<f64>,
    pub(super) milestones: Vec<Stage<'a>>,
    #[serde(rename = "final")]
    pub(super) end: Vec<Entry<'a>>,
    pub(super) published: Vec<&'static Published>,
    /// Only with several objectives: the values are hypervolumes up to this point.
    #[serde(skip_serializing_if = "<[f64]>::is_empty")]
    pub(super) reference: &'a [f64],
    /// Only where the true front is known: the same runs by their inverted generational distance.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) igd: Vec<Entry<'a>>,
}

#[derive(Serialize)]
pub(super) struct Stage<'a> {
    pub(super) evaluations: u64,
    pub(super) algorithms: Vec<Entry<'a>>,
}

/// One algorithm's runs, at a milestone or at their end.
#[derive(Serialize)]
pub(super) struct Entry<'a> {
    pub(super) algorithm: &'a str,
    /// The milestone or the budget, if all runs have the same.
    pub(super) evaluations: Option<u64>,
    #[serde(rename = "runs")]
    pub(super) count: usize,
    pub(super) best: f64,
    pub(super) median: f64,
    pub(super) worst: f64,
    pub(super) mean: f64,
    pub(super) std: f64,
    /// Under constraints, the share of the runs that had a feasible point.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) feasible: Option<f64>,
    /// Whether these are a table's figures, without the runs.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) stated: bool,
    /// Whether no algorithm has a better median, or mean if any is `stated`.
    pub(super) leads: bool,
    pub(super) against_baseline: Option<Contrast>,
    #[serde(skip)]
    pub(super) runs: &'a [Run],
    /// The values, with lower as better, and 0 for those under the floor.
    #[serde(skip)]
    sample: Vec<f64>,
    /// The same for the mean and the deviation.
    #[serde(skip)]
    moments: Moments,
    /// The median of `sample`, or the mean of `moments`.
    #[serde(skip)]
    score: f64,
}

#[derive(Clone, Copy, Serialize)]
pub(super) struct Contrast {
    /// Of the rank-sum test, or Welch's if either side is `stated`, with Holm's correction over the
    /// problem's algorithms.
    pub(super) p_value: f64,
    /// NaN without the runs.
    pub(super) effect_size: f64,
    #[serde(serialize_with = "verdict_name")]
    pub(super) verdict: Verdict,
}

/// One algorithm over all problems.
#[derive(Serialize)]
pub(super) struct Standing<'a> {
    pub(super) algorithm: &'a str,
    pub(super) mean_rank: f64,
    pub(super) points: f64,
    pub(super) leads: usize,
    pub(super) wins: usize,
    pub(super) ties: usize,
    pub(super) losses: usize,
    pub(super) against_baseline: Option<Across>,
}

impl<'a> Analysis<'a> {
    pub(super) fn of(results: &'a Results, baseline: Option<&'a str>, floor: f64) -> Self {
        let entries = || results.problems.iter().flat_map(|problem| results.entries(problem));
        let with_runs: BTreeSet<&str> = entries().map(|(algorithm, _)| algorithm).collect();
        let mut algorithms: Vec<&str> = results.algorithms.iter().map(String::as_str).collect();
        algorithms.retain(|algorithm| with_runs.contains(algorithm));
        let baseline = baseline.or(algorithms.first().copied()).unwrap_or_default();
        let compare = |problem| Comparison::of(results, problem, baseline, floor);
        let problems: Vec<_> = results.problems.iter().map(compare).collect();

        let complete = problems.iter().filter(|problem| problem.end.len() == algorithms.len());
        let scores: Vec<Vec<f64>> =
            complete.map(|problem| problem.end.iter().map(|entry| entry.score).collect()).collect();
        let column = |place: usize| scores.iter().map(|row| row[place]).collect::<Vec<f64>>();
        let columns: Vec<_> = (0..algorithms.len()).map(column).collect();
        let friedman = lsgo_stats::friedman(&columns).ok().filter(|_| scores.len() > 1);
        let mut ranking = standings(&algorithms, &problems, &scores);
        let place = algorithms.iter().position(|&algorithm| algorithm == baseline);
        let tests = place.filter(|_| scores.len() > 1).and_then(|at| across::tests(&columns, at));
        for (standing, test) in ranking.iter_mut().zip(tests.unwrap_or_default()) {
            standing.against_baseline = test;
        }
        Self {
            format: FORMAT,
            baseline,
            level: LEVEL,
            floor,
            ranking,
            ranked_problems: scores.len(),
            friedman_p: friedman
                .map(|test| lsgo_stats::exact_friedman(&columns).unwrap_or(test.p_value)),
            missing: &results.missing,
            notes: cautions(&problems, floor)
                .into_iter()
                .chain(results.notes.iter().cloned())
                .collect(),
            problems,
        }
    }
}

impl<'a> Comparison<'a> {
    fn of(results: &'a Results, problem: &'a Problem, baseline: &str, floor: f64) -> Self {
        let sign = problem.facts.sign();
        let entries = |milestone| {
            let entry = |(algorithm, runs)| Entry::of(algorithm, runs, milestone, sign, floor);
            compared(results.entries(problem).filter_map(entry).collect(), baseline)
        };
        let runs = results.entries(problem).flat_map(|(_, runs)| runs);
        let counts: BTreeSet<u64> = runs.flat_map(Run::milestone_counts).collect();
        let stage =
            |&evaluations: &u64| Stage { evaluations, algorithms: entries(Some(evaluations)) };
        let end = entries(None);
        let igd = |(algorithm, runs): (_, &'a [Run])| {
            Entry::of_sample(algorithm, runs, runs.iter().filter_map(|run| run.igd), 1.0, floor)
        };
        let samples: Vec<&[f64]> = end.iter().map(|entry| &entry.sample[..]).collect();
        let budgets = end.iter().filter_map(|entry| entry.evaluations);
        let shown: Vec<u64> = counts.iter().copied().chain(budgets).collect();
        Self {
            problem: &problem.label,
            dimension: problem.facts.dimension,
            maximize: problem.facts.maximize,
            kruskal_wallis_p: lsgo_stats::kruskal_wallis(&samples)
                .ok()
                .map(|test| lsgo_stats::exact_kruskal_wallis(&samples).unwrap_or(test.p_value)),
            milestones: counts.iter().map(stage).collect(),
            published: published::about(&problem.facts, &shown),
            end,
            reference: &problem.facts.reference,
            igd: compared(results.entries(problem).filter_map(igd).collect(), baseline),
        }
    }
}

impl<'a> Entry<'a> {
    /// `None` if no run has a value at the `milestone`.
    fn of(
        algorithm: &'a str,
        runs: &'a [Run],
        milestone: Option<u64>,
        sign: f64,
        floor: f64,
    ) -> Option<Self> {
        if let Some(last) = runs[0].stated.last() {
            let at = |count| runs[0].stated.iter().find(|row| row.evaluations == Some(count));
            return Some(Self::stated(
                algorithm,
                runs,
                milestone.map_or(Some(last), at)?,
                sign,
                floor,
            ));
        }
        let value = |run: &Run| milestone.map_or(Some(run.outcome()), |count| run.value_at(count));
        let entry = Self::of_sample(algorithm, runs, runs.iter().filter_map(value), sign, floor)?;
        Some(Self { evaluations: milestone.or(entry.evaluations), ..entry })
    }

    /// `None` if the runs have no `values`.
    fn of_sample(
        algorithm: &'a str,
        runs: &'a [Run],
        values: impl Iterator<Item = f64>,
        sign: f64,
        floor: f64,
    ) -> Option<Self> {
        let sample: Vec<f64> = values.map(|value| sign * value).collect();
        let Summary { count, best, median, worst, mean, std, .. } = Summary::of(&sample).ok()?;
        let valid = sample.iter().filter(|value| !value.is_nan()).count();
        let is_constrained = runs.iter().any(|run| run.feasible.is_some());
        let [best, median, worst, mean] = [best, median, worst, mean].map(|value| sign * value);
        let sample: Vec<f64> =
            sample.iter().map(|&v| if v.abs() <= floor { 0.0 } else { v }).collect();
        let floored = Summary::of(&sample).ok()?;
        let budget = runs[0].budget.filter(|_| runs.iter().all(|run| run.budget == runs[0].budget));
        Some(Self {
            algorithm,
            evaluations: budget,
            count,
            best,
            median,
            worst,
            mean,
            std,
            feasible: is_constrained.then_some(valid as f64 / count as f64),
            stated: false,
            leads: false,
            against_baseline: None,
            runs,
            sample,
            score: floored.median,
            moments: floored.into(),
        })
    }

    fn stated(algorithm: &'a str, runs: &'a [Run], row: &Stated, sign: f64, floor: f64) -> Self {
        let Stated { evaluations, best, median, worst, mean, std, .. } = *row;
        let mut moments = Moments { mean: sign * mean, ..row.moments() };
        if floor > 0.0 && mean.abs() <= floor {
            (moments.mean, moments.std) = (0.0, 0.0);
        }
        Self {
            algorithm,
            evaluations,
            count: moments.count,
            best,
            median,
            worst,
            mean,
            std,
            feasible: None,
            stated: true,
            leads: false,
            against_baseline: None,
            runs,
            sample: Vec::new(),
            score: moments.mean,
            moments,
        }
    }

    /// The p-value against another entry; `None` if their figures allow no test.
    fn test(&self, base: &Self) -> Option<f64> {
        let test = if self.stated || base.stated {
            lsgo_stats::welch_t(self.moments, base.moments)
        } else {
            lsgo_stats::rank_sum(&self.sample, &base.sample)
        };
        test.ok().map(|test| test.p_value)
    }

    fn contrast(&self, base: &Self, p_value: f64) -> Contrast {
        if self.stated || base.stated {
            let verdict = Verdict::of(&[self.moments.mean], &[base.moments.mean], p_value, LEVEL);
            return Contrast { p_value, effect_size: f64::NAN, verdict };
        }
        let effect_size = lsgo_stats::effect_size(&self.sample, &base.sample);
        let verdict = Verdict::of(&self.sample, &base.sample, p_value, LEVEL);
        Contrast { p_value, effect_size, verdict }
    }
}

/// Marks the best of some entries, and tests each against the baseline's.
fn compared<'a>(mut entries: Vec<Entry<'a>>, baseline: &str) -> Vec<Entry<'a>> {
    if entries.iter().any(|entry| entry.stated) {
        entries.iter_mut().for_each(|entry| entry.score = entry.moments.mean);
    }
    let lowest = entries.iter().map(|entry| entry.score).fold(f64::MAX, f64::min);
    entries.iter_mut().for_each(|entry| entry.leads = entry.score == lowest);
    let (base, others): (Vec<_>, Vec<_>) =
        entries.iter_mut().partition(|entry| entry.algorithm == baseline);
    if let [base] = &base[..] {
        let tested = others.into_iter().filter_map(|entry| Some((entry.test(base)?, entry)));
        let (raw, others): (Vec<f64>, Vec<_>) = tested.unzip();
        for (entry, p_value) in others.into_iter().zip(lsgo_stats::holm(&raw)) {
            entry.against_baseline = Some(entry.contrast(base, p_value));
        }
    }
    entries
}

/// `scores` has a row for each ranked problem, and in it a score for each algorithm.
fn standings<'a>(
    algorithms: &[&'a str],
    problems: &[Comparison<'a>],
    scores: &[Vec<f64>],
) -> Vec<Standing<'a>> {
    let ranks: Vec<_> = scores.iter().map(|row| lsgo_stats::ranks(row)).collect();
    let points: Vec<_> = scores.iter().map(|row| lsgo_stats::points(row)).collect();
    let standing = |(place, &algorithm): (usize, &&'a str)| {
        let total = |rows: &[Vec<f64>]| rows.iter().fold(0.0, |sum, row| sum + row[place]);
        let all = problems.iter().flat_map(|problem| &problem.end);
        let own = all.filter(|entry| entry.algorithm == algorithm);
        let leads = own.clone().filter(|entry| entry.leads).count();
        let contrasts = own.filter_map(|entry| entry.against_baseline);
        let Tally { wins, ties, losses } = contrasts.map(|contrast| contrast.verdict).collect();
        let mean_rank = total(&ranks) / scores.len() as f64;
        let (points, against_baseline) = (total(&points), None);
        Standing { algorithm, mean_rank, points, leads, wins, ties, losses, against_baseline }
    };
    algorithms.iter().enumerate().map(standing).collect()
}

/// What could mislead a reader of the tables.
fn cautions(problems: &[Comparison<'_>], floor: f64) -> Vec<String> {
    let mut notes = Vec::new();
    let splits_hairs = |problem: &Comparison<'_>| {
        let is_solved = |entry: &&Entry<'_>| entry.median.abs() <= SOLVED;
        let solved = || problem.end.iter().filter(is_solved);
        problem.reference.is_empty()
            && solved().any(|entry| entry.against_baseline.is_none())
            && solved()
                .filter_map(|entry| entry.against_baseline)
                .any(|c| c.verdict != Verdict::Tie)
    };
    if floor > 0.0 {
        notes.push(format!("In tests and ranks, all values within {floor:e} of 0 are equal."));
    } else if problems.iter().any(splits_hairs) {
        notes.push(format!(
            "Some significant differences are between medians within {SOLVED:e} of 0. With \
             `--floor {SOLVED:e}`, such values are equal."
        ));
    }
    let entries = || problems.iter().flat_map(|problem| &problem.end);
    let runs = || entries().filter(|entry| !entry.stated).flat_map(|entry| entry.runs);
    let stated = || entries().flat_map(|entry| entry.runs).flat_map(|run| &run.stated);
    if stated().next().is_some() {
        let note = "Where an algorithm has only a mean, the problem's marks and ranks go by the \
                    means. Its test is Welch's t-test, which needs a deviation and two runs.";
        notes.push(note.to_owned());
    }
    if stated().any(|row| row.runs.is_none()) {
        notes.push(format!("A mean that states no number of runs is taken to be of {USUAL_RUNS}."));
    }
    let uneven = problems.iter().filter(|problem| {
        let budgets = problem.end.iter().flat_map(|entry| entry.runs).filter_map(|run| run.budget);
        budgets.collect::<BTreeSet<u64>>().len() > 1
    });
    if let count @ 1.. = uneven.count() {
        let problems = counted(count, "problem");
        notes.push(format!("On {problems}, the runs have different numbers of evaluations."));
    }
    if runs().any(|run| run.true_value.is_some()) {
        let note = "Under noise, a final value is the noise-free value of the run's answer. \
                    Milestones and curves show the values that the algorithm saw.";
        notes.push(note.to_owned());
    }
    if let Some(most @ 1..) = problems.iter().map(|problem| problem.reference.len()).max() {
        let note = "With several objectives, a run's value is the hypervolume of its front, and more is \
                    better. The reference point is the worst of each objective on the front of all the \
                    problem's runs, and a tenth of its range further. Ranks go by that value, not by IGD.";
        notes.push(note.to_owned());
        notes.extend((most > 3).then(|| "Above three objectives it is an estimate.".to_owned()));
    }
    let is_infeasible = |run: &&Run| run.feasible == Some(false);
    if let count @ 1.. = runs().filter(is_infeasible).count() {
        notes.push(format!("Ranked last: {} without a feasible point.", counted(count, "run")));
    }
    if let count @ 1.. = runs().filter(|run| run.outcome().is_nan() && !is_infeasible(run)).count()
    {
        notes.push(format!("Ranked last: {} without a valid value.", counted(count, "run")));
    }
    let mut contested = problems.iter().filter(|problem| problem.end.len() > 1).peekable();
    if contested.peek().is_some() && contested.all(is_too_small) {
        notes.push("There are too few runs for any difference to be significant.".to_owned());
    }
    notes
}

/// Whether even samples that do not overlap at all would tie.
fn is_too_small(problem: &Comparison<'_>) -> bool {
    if problem.end.iter().any(|entry| entry.stated) {
        return false;
    }
    let most = problem.end.iter().map(|entry| entry.count).max().unwrap_or(0);
    let apart = lsgo_stats::rank_sum(&vec![0.0; most], &vec![1.0; most]);
    apart.is_ok_and(|test| test.p_value * (problem.end.len() - 1) as f64 > LEVEL)
}

fn verdict_name<S: Serializer>(verdict: &Verdict, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str(match verdict {
        Verdict::Win => "win",
        Verdict::Tie => "tie",
        Verdict::Loss => "loss",
    })
}
