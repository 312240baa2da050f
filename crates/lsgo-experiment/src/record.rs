//! What is kept of a run.

use std::collections::BTreeMap;

use lsgo::{Milestone, Settings};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::json;
use crate::stored_front::StoredFront;

/// A stored curve has a point in each of this many equal parts of the budget...
const CURVE_PARTS: u128 = 25;
/// ...and, early on, whenever the count has grown by this factor.
const CURVE_GROWTH: u64 = 4;
/// The digits that it keeps of the way from its first value to its last.
const CURVE_DIGITS: usize = 4;

/// The revision of your own algorithms, and of all that lsgo 0.1.0 stored.
pub(crate) fn first_revision() -> u32 {
    1
}

/// A problem as the store knows it.
pub(crate) type Description = BTreeMap<String, Value>;

/// All that decides a run's result, except its seed and the algorithm's revision. Labels are no part
/// of it, so plans that share a store share their runs.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Setup {
    /// The problem, in the keys of a plan's entry.
    pub(crate) problem: Description,
    /// The algorithm's name.
    pub algorithm: String,
    /// The settings that were given.
    #[serde(default, skip_serializing_if = "Settings::is_empty")]
    pub settings: Settings,
    /// The evaluations allowed.
    pub budget: u64,
}

impl Setup {
    /// The problem's name, if it is a benchmark or one of the [`Extensions`](crate::Extensions).
    pub fn problem_name(&self) -> Option<&str> {
        self.problem.get("name")?.as_str()
    }

    /// The number of variables.
    pub fn dimension(&self) -> usize {
        self.problem.get("dim").and_then(Value::as_u64).unwrap_or(0) as usize
    }

    /// The standard deviation of the multiplicative noise; 0 without any.
    pub fn noise(&self) -> f64 {
        self.problem.get("noise").and_then(Value::as_f64).unwrap_or(0.0)
    }

    pub(crate) fn is_stochastic(&self) -> bool {
        self.problem.contains_key("stochastic")
    }

    pub(crate) fn maximize(&self) -> bool {
        self.problem.contains_key("maximize")
    }

    /// Whether each objective is maximised, if only some of several are.
    pub(crate) fn directions(&self) -> Option<Vec<bool>> {
        Some(self.problem.get("maximize")?.as_array()?.iter().map(|up| *up == true).collect())
    }

    /// Text that is equal for equal setups, whether or not they have been through the store.
    pub(crate) fn key(&self) -> String {
        String::from_utf8_lossy(&json::encode(self)).into_owned()
    }
}

/// A bound of 2.0 is stored as 2, which is another JSON value but the same setup.
impl PartialEq for Setup {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

/// One finished or failed run. Values are in the objective's own sign, and NaN if none was valid.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// The version of lsgo that made it.
    pub version: String,
    /// What was run.
    #[serde(flatten)]
    pub setup: Setup,
    /// The algorithm's [revision](lsgo::catalogue::Entry::revision). Runs of two revisions are
    /// never pooled.
    #[serde(default = "first_revision")]
    pub revision: u32,
    /// The algorithm's other settings, as they were at the time.
    #[serde(default, skip_serializing_if = "Settings::is_empty")]
    pub defaults: Settings,
    /// The seed, as `lsgo run --seed` takes it.
    pub seed: u64,
    /// Why it ended, as [`Stop::name`](lsgo::Stop::name) says it.
    pub stop: String,
    /// Why it failed, if it did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// What spoils it for a comparison, such as another algorithm having stood in.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// The evaluations spent.
    pub evaluations: u64,
    /// The best feasible value found; NaN with several objectives.
    #[serde(with = "json::value")]
    pub best_value: f64,
    /// On a problem with constraints, whether any point met them. If none did, there is no value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub feasible: Option<bool>,
    /// On such a problem, the most by which the best point misses one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub violation: Option<f64>,
    /// On a noisy problem, the noise-free value of the best point.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub true_value: Option<f64>,
    /// The time from start to end.
    pub seconds: f64,
    /// The processor time of the run's thread, where the system tells it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cpu_seconds: Option<f64>,
    /// The exact best value at each milestone that the run passed.
    #[serde(with = "json::pairs")]
    pub milestones: Vec<Milestone>,
    /// The convergence curve, thinned and rounded.
    #[serde(with = "json::pairs")]
    pub(crate) curve: Vec<Milestone>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[serde(deserialize_with = "StoredFront::checked")]
    pub(crate) front: Option<StoredFront>,
}

impl Record {
    /// This finished run as the algorithm's next revision would store it, if that has a setting to
    /// repeat it.
    pub(crate) fn in_next_revision(&self) -> Option<Self> {
        let (key, value) = lsgo::catalogue::former_setting(&self.setup.algorithm)?;
        let mut next = Self { revision: self.revision.checked_add(1)?, ..self.clone() };
        let was_given = next.setup.settings.insert(key.into(), value.into()).is_some();
        (!was_given && !self.defaults.contains_key(key) && self.error.is_none()).then_some(next)
    }

    /// With several objectives, their values at each point of the run's front.
    pub fn front(&self) -> Option<&[Vec<f64>]> {
        self.front.as_ref().map(|front| &front.values[..])
    }

    /// What it found, for a line of progress.
    #[doc(hidden)]
    pub fn brief(&self) -> String {
        let size =
            |front: &[_]| format!("a front of {}", crate::text::counted(front.len(), "point"));
        self.front().map_or_else(|| format!("{:.5e}", self.best_value), size)
    }

    /// The exact best value after some `evaluations`, if that is a milestone or the run had ended.
    pub fn value_at(&self, evaluations: u64) -> Option<f64> {
        if evaluations >= self.evaluations {
            return Some(self.best_value);
        }
        let milestone = self.milestones.iter().find(|point| point.evaluations == evaluations);
        milestone.map(|point| point.value)
    }

    /// The convergence curve, from the first evaluation to the last: some 35 rounded points.
    pub fn curve(&self) -> Vec<Milestone> {
        let last = Milestone { evaluations: self.evaluations, value: self.best_value };
        self.curve.iter().copied().chain([last]).collect()
    }
}

/// The few points of a `trace` that are worth storing. Runs of one budget keep the same counts.
pub(crate) fn thinned(trace: &[Milestone], budget: u64, evaluations: u64) -> Vec<Milestone> {
    let part = |point: &Milestone| {
        let share = u128::from(point.evaluations) * CURVE_PARTS / u128::from(budget);
        (share, if share == 0 { point.evaluations.checked_ilog(CURVE_GROWTH) } else { None })
    };
    let mut curve = trace.to_vec();
    curve.retain(|point| point.evaluations < evaluations);
    curve.dedup_by_key(|point| part(point));
    // An offset takes leading digits that say nothing.
    let mut valid = trace.iter().map(|point| point.value).filter(|value| value.is_finite());
    let (first, last) = (valid.next().unwrap_or(0.0), valid.next_back().unwrap_or(0.0));
    let shared_digits = (last / (first - last)).abs().log10().ceil().min(13.0) as usize;
    for point in &mut curve {
        point.value = crate::text::rounded(point.value, CURVE_DIGITS + shared_digits);
    }
    curve
}

#[cfg(test)]
mod tests {
    use super::*;

    fn thin(value: fn(f64) -> f64) -> Vec<Milestone> {
        let point = |evaluations| Milestone { evaluations, value: value(evaluations as f64) };
        thinned(&(1..=10_000).map(point).collect::<Vec<_>>(), 10_000, 10_000)
    }

    #[test]
    fn a_curve_keeps_its_early_part_and_even_steps() {
        let curve = thin(|count| 1.0 / count / 3.0);
        let counts: Vec<u64> = curve.iter().map(|point| point.evaluations).collect();
        assert_eq!(counts[..8], [1, 4, 16, 64, 256, 400, 800, 1200]);
        assert_eq!((counts.len(), curve[0].value), (29, 0.3333));
    }

    #[test]
    fn an_offset_does_not_flatten_a_curve() {
        assert_eq!(thin(|count| 2e9 + 1.0 / count)[2].value, 2e9 + 0.0625);
    }
}
