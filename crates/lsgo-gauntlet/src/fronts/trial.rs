//! One run on a problem with two objectives, watched for what must always hold.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use anyhow::{Context, Result, anyhow, bail, ensure};
use cpu_time::ThreadTime;
use lsgo::{Minimizer, Outcome, RowFunction, Stop, mix};

use super::Instance;
use crate::problem::TOLERANCE;
use crate::trial::{TIME_LIMIT, check_point};
use crate::{Conditions, switch_off};

/// How a run went.
#[derive(Clone, Debug)]
pub struct Trial {
    /// The inverted generational distance of its front, in shares of the true one's ranges. It is
    /// infinite without a feasible point, and after a fault.
    pub distance: f64,
    /// Its CPU time.
    pub seconds: f64,
    /// The rule that it broke, or why it failed.
    pub fault: Option<String>,
    /// Its evaluations by activity.
    pub efforts: Vec<(String, u64)>,
}

impl Trial {
    /// Runs `auto` or its rival until the budget is spent.
    pub fn run(problem: &Instance, algorithm: &str, conditions: &Conditions) -> Self {
        let began = ThreadTime::now();
        let outcome = catch_unwind(AssertUnwindSafe(|| minimize(problem, algorithm, conditions)));
        let outcome = outcome.unwrap_or_else(|_| Err(anyhow!("it panicked")));
        let efforts = outcome.iter().flat_map(|outcome| &outcome.findings.efforts);
        let efforts = efforts.map(|e| (e.activity.to_string(), e.evaluations)).collect();
        let distance = outcome.and_then(|outcome| judge(problem, &outcome));
        Self {
            seconds: began.elapsed().as_secs_f64(),
            fault: distance.as_ref().err().map(ToString::to_string),
            distance: distance.unwrap_or(f64::INFINITY),
            efforts,
        }
    }
}

fn minimize(problem: &Instance, algorithm: &str, conditions: &Conditions) -> Result<Outcome> {
    let (calls, stray) = (AtomicU64::new(0), OnceLock::new());
    let function = RowFunction::new(problem.bounds.clone(), problem.shape, |point, row| {
        let call = calls.fetch_add(1, Relaxed) + 1;
        match check_point(&problem.bounds, point) {
            Ok(()) => problem.call(point, row),
            Err(error) => drop(stray.set(format!("in call {call}, {error}"))),
        }
        Ok(())
    });
    let mut run = Minimizer::new(function).algorithm(algorithm).maximize_each(problem.maximize());
    if algorithm == "auto" {
        run = switch_off(run.batch(problem.features.pick("batch", &[1, 32])), &conditions.without);
    }
    let run = run.budget(problem.budget).seed(mix(problem.seed, conditions.seed));
    let outcome = lsgo_auto::trial::without(&conditions.without, || {
        run.threads(1).time_limit(TIME_LIMIT).run()
    })?;
    if let Some(stray) = stray.into_inner() {
        bail!(stray);
    }
    let (calls, budget, counted) = (calls.into_inner(), problem.budget, outcome.evaluations);
    ensure!(calls <= budget, "it made {calls} calls on a budget of {budget}");
    ensure!(calls == counted, "it made {calls} calls and reports {counted}");
    Ok(outcome)
}

/// The distance of a run's front, if that is what it claims to be.
fn judge(problem: &Instance, outcome: &Outcome) -> Result<f64> {
    if let Stop::Failed(_) | Stop::TimeLimit | Stop::Unbounded = outcome.stop {
        bail!("it stopped because {}", outcome.stop);
    }
    let front = outcome.front.as_ref().context("it has no front")?;
    let mut row = vec![0.0; problem.shape.width()];
    for (point, values) in front.x.iter().zip(&front.values) {
        check_point(&problem.bounds, point).map_err(|error| anyhow!("on the front, {error}"))?;
        problem.call(point, &mut row);
        ensure!(row[..2] == *values, "it reports {values:?} for a point with {:?}", &row[..2]);
        let violation = problem.shape.violation(&row);
        ensure!(violation <= TOLERANCE, "a point of its front has a violation of {violation:e}");
    }
    let is_trade = |[a, b]: &[Vec<f64>; 2]| {
        a[0] < b[0] && if problem.maximize()[1] { a[1] < b[1] } else { a[1] > b[1] }
    };
    ensure!(front.values.array_windows().all(is_trade), "a point of its front is dominated");
    Ok(problem.distance(&front.values))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Seeds;
    use crate::fronts::Features;

    #[test]
    fn a_false_front_is_noticed() {
        let wanted = Features::parse("size=4-10,budget=100n,constraints=none").unwrap();
        let index = (0..).find(|&i| Instance::features(Seeds::Tuning, i).includes(&wanted));
        let problem = Instance::new(Seeds::Tuning, index.unwrap());
        let mut outcome = minimize(&problem, "nsga2", &Conditions::default()).unwrap();
        assert!(judge(&problem, &outcome).unwrap().is_finite());
        let front = outcome.front.as_mut().unwrap();
        front.x.push(front.x[0].clone());
        front.values.push(front.values[0].clone());
        assert!(judge(&problem, &outcome).unwrap_err().to_string().contains("dominated"));
        outcome.front.as_mut().unwrap().values[0][0] -= 1e-9;
        assert!(judge(&problem, &outcome).unwrap_err().to_string().contains("it reports"));
    }
}
