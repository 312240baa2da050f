//! One run on one problem, watched for what must always hold.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use anyhow::{Result, anyhow, bail, ensure};
use cpu_time::ThreadTime;
use lsgo::{Bounds, Minimizer, Objective, Outcome, Progress, RowFunction, Shape, Stop, mix};

use crate::problem::TOLERANCE;
use crate::{Entrant, Instance, Scratch, Standing};

/// A run that takes longer than this on the clock is taken to hang.
pub(crate) const TIME_LIMIT: Duration = Duration::from_secs(300);
/// What a rival pays for a unit of violation, in starting gaps. That is above every multiplier, so
/// the penalty is exact.
const PENALTY: f64 = 10.0;
/// The calls that measure the noise at the answer and the cost of a call.
const SAMPLES: u64 = 24;
/// A reported value may be this many times the largest of their errors away from the truth.
const LUCK: f64 = 4.0;

/// What all runs have in common.
#[derive(Clone, Debug, Default)]
pub struct Conditions {
    /// The mechanisms that `auto` goes without.
    pub without: Vec<String>,
    /// Another number gives other runs on the same problems.
    pub seed: u64,
}

/// How a run went.
#[derive(Clone, Debug)]
pub struct Trial {
    /// The truth about the point that it reported.
    pub standing: Standing,
    /// The calls that it made.
    pub calls: u64,
    /// Its CPU time.
    pub seconds: f64,
    /// The same without the objective's.
    pub own_seconds: f64,
    /// The rule that it broke, or why it failed.
    pub fault: Option<String>,
    /// Its evaluations by activity.
    pub efforts: Vec<(String, u64)>,
}

impl Trial {
    /// Runs until the budget is spent or the reported point has reached the last target.
    pub fn run(problem: &Instance, entrant: Entrant, conditions: &Conditions) -> Self {
        let watch = Watch::new(problem, entrant, mix(problem.seed, conditions.seed));
        let began = ThreadTime::now();
        let outcome = catch_unwind(AssertUnwindSafe(|| watch.minimize(conditions)));
        let outcome = outcome.unwrap_or_else(|_| Err(anyhow!("it panicked")));
        let (seconds, calls) = (began.elapsed().as_secs_f64(), watch.tally().calls);
        let mut trial = Self {
            standing: Standing::INFEASIBLE,
            calls,
            seconds,
            own_seconds: (seconds - calls as f64 * watch.seconds_per_call()).max(0.0),
            fault: None,
            efforts: Vec::new(),
        };
        let checked = outcome.and_then(|outcome| {
            let efforts = outcome.findings.efforts.iter();
            trial.efforts = efforts.map(|e| (e.activity.to_string(), e.evaluations)).collect();
            if outcome.found_value() {
                trial.standing = watch.standing(&outcome.best_point);
            }
            watch.check(&outcome)
        });
        Self { fault: checked.err().map(|error| error.to_string()), ..trial }
    }
}

/// A problem as one entrant sees it.
struct Watch<'a> {
    problem: &'a Instance,
    entrant: Entrant,
    seed: u64,
    bounds: Bounds,
    shape: Shape,
    tally: Mutex<Tally>,
}

#[derive(Default)]
struct Tally {
    calls: u64,
    /// Why the first point that should not have been asked for was wrong.
    stray: Option<String>,
    /// A rival's lowest feasible value and its point, which is what its user would take.
    best_feasible: Option<(f64, Vec<f64>)>,
    row: Vec<f64>,
    scratch: Scratch,
}

impl<'a> Watch<'a> {
    fn new(problem: &'a Instance, entrant: Entrant, seed: u64) -> Self {
        let own = problem.shape();
        let shape = match entrant {
            Entrant::Auto => Ok(own),
            Entrant::AutoOnTotal => {
                Shape::new(Objective::Value, own.inequalities().len(), own.equalities().len())
            }
            Entrant::AutoWithIdle => Shape::new(own.objective(), 1, 0),
            _ => Ok(Shape::default()),
        };
        let tally = Mutex::new(Tally { row: vec![0.0; own.width()], ..Tally::default() });
        let shape = shape.expect("rows are short");
        Self { problem, entrant, seed, bounds: problem.bounds(), shape, tally }
    }

    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn minimize(&self, conditions: &Conditions) -> Result<Outcome> {
        let function = RowFunction::new(self.bounds.clone(), self.shape, |point, row| {
            self.answer(point, row);
            Ok(())
        });
        let mut run = Minimizer::new(function).budget(self.problem.budget()).seed(self.seed);
        run = self.problem.start().into_iter().fold(run, Minimizer::x0);
        // Under noise the answer may get worse again, and stopping at its best would hide that.
        if !self.problem.levels.is_noisy() {
            let mut judged = f64::NAN;
            run = run.callback(move |progress: &Progress<'_>| {
                let is_new = progress.feasible && progress.best_value != judged;
                judged = progress.best_value;
                match is_new && self.standing(progress.best_point) == Standing::SOLVED {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                }
            });
        }
        let run = self.entrant.set_up(run, self.problem, &conditions.without);
        Ok(lsgo_auto::trial::without(&conditions.without, || {
            run.threads(1).time_limit(TIME_LIMIT).run()
        })?)
    }

    /// A call by the entrant.
    fn answer(&self, point: &[f64], row: &mut [f64]) {
        let (tally, own) = (&mut *self.tally(), self.problem.shape());
        tally.calls += 1;
        if let Err(error) = check_point(&self.bounds, point) {
            tally.stray.get_or_insert(format!("in call {}, {error}", tally.calls));
        }
        self.fill(point, Some(mix(self.seed, tally.calls)), tally, row);
        if self.entrant.is_rival() && own.is_constrained() && own.violation(&tally.row) <= TOLERANCE
        {
            let value = own.total(&tally.row);
            if value < tally.best_feasible.as_ref().map_or(f64::INFINITY, |best| best.0) {
                tally.best_feasible = Some((value, point.to_vec()));
            }
        }
    }

    /// Makes the entrant's `row` from the problem's own.
    fn fill(&self, point: &[f64], key: Option<u64>, tally: &mut Tally, row: &mut [f64]) {
        self.problem.call(point, key, &mut tally.scratch, &mut tally.row);
        let (own, given) = (self.problem.shape(), &tally.row);
        match self.entrant {
            Entrant::Auto => row.copy_from_slice(given),
            Entrant::AutoOnTotal => {
                row[0] = own.total(given);
                row[1..].copy_from_slice(&given[own.constraints()]);
            }
            Entrant::AutoWithIdle => {
                row[..given.len()].copy_from_slice(given);
                row[given.len()] = self.problem.idle_constraint(point);
            }
            _ => {
                let above = given[own.inequalities()].iter().map(|excess| excess.max(0.0));
                let apart = given[own.equalities()].iter().map(|excess| excess.abs());
                row[0] = own.total(given)
                    + PENALTY * self.problem.span() * above.chain(apart).sum::<f64>();
            }
        }
    }

    fn standing(&self, reported: &[f64]) -> Standing {
        let Tally { best_feasible, scratch, .. } = &mut *self.tally();
        self.problem.standing(best_feasible.as_ref().map_or(reported, |best| &best.1), scratch)
    }

    /// The value and the violation at a point, from a call that is not counted.
    fn peek(&self, point: &[f64], key: Option<u64>) -> (f64, f64) {
        let mut row = vec![0.0; self.shape.width()];
        self.fill(point, key, &mut self.tally(), &mut row);
        (self.shape.total(&row), self.shape.violation(&row))
    }

    fn seconds_per_call(&self) -> f64 {
        let point = self.problem.elsewhere();
        let (mut row, tally, began) =
            (vec![0.0; self.shape.width()], &mut self.tally(), ThreadTime::now());
        (0..SAMPLES).for_each(|call| self.fill(&point, Some(mix(0, call)), tally, &mut row));
        began.elapsed().as_secs_f64() / SAMPLES as f64
    }

    fn check(&self, outcome: &Outcome) -> Result<()> {
        if let Stop::Failed(_) | Stop::TimeLimit | Stop::Unbounded = outcome.stop {
            bail!("it stopped because {}", outcome.stop);
        }
        if let Some(stray) = self.tally().stray.take() {
            bail!(stray);
        }
        let (calls, budget, counted) =
            (self.tally().calls, self.problem.budget(), outcome.evaluations);
        ensure!(calls <= budget, "it made {calls} calls on a budget of {budget}");
        ensure!(calls == counted, "it made {calls} calls and reports {counted}");
        if !outcome.found_value() {
            ensure!(!outcome.feasible, "it reports a feasible point without a value");
            return Ok(());
        }
        let (point, reported) = (&outcome.best_point, outcome.best_value);
        check_point(&self.bounds, point).map_err(|error| anyhow!("in the answer, {error}"))?;
        let (value, violation) = self.peek(point, None);
        let errors =
            (0..SAMPLES).map(|call| (self.peek(point, Some(mix(0, call))).0 - value).abs());
        // A mean of equal values may be off in its last bits.
        let allowed = LUCK * errors.fold(1e-14 * value.abs(), f64::max);
        ensure!(
            (reported - value).abs() <= allowed,
            "it reports {reported:e} for a point whose value is {value:e}"
        );
        ensure!(
            outcome.feasible == (violation <= TOLERANCE),
            "it reports feasible = {} for a point whose violation is {violation:e}",
            outcome.feasible
        );
        Ok(())
    }
}

/// Whether a run may ask for a `point`.
pub(crate) fn check_point(bounds: &Bounds, point: &[f64]) -> Result<()> {
    bounds.check(point)?;
    for (variable, &x) in point.iter().enumerate() {
        ensure!(x.is_finite(), "variable {variable} is {x}");
        ensure!(!bounds.is_whole(variable) || x.fract() == 0.0, "integer {variable} is {x}");
        ensure!(bounds.snap(variable, x) == x, "variable {variable} lists no {x}");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Level::*;
    use crate::{Levels, Seeds};

    #[test]
    fn each_broken_rule_is_noticed() {
        let wanted = Levels::of(&[Tiny, Mixed, Loose, Exact, Inequalities, Budget20]);
        let index = (0..).find(|&index| Seeds::Tuning.levels(index).includes(wanted)).unwrap();
        let problem = Seeds::Tuning.problem(index);
        let fault = |spoil: &dyn Fn(&Watch<'_>, &mut Outcome)| {
            let watch = Watch::new(&problem, Entrant::Auto, 1);
            let mut outcome = watch.minimize(&Conditions::default()).unwrap();
            spoil(&watch, &mut outcome);
            watch.check(&outcome).err().map_or(String::new(), |error| error.to_string())
        };
        let call = |watch: &Watch<'_>, shift: f64| {
            let (bounds, mut point) = (&watch.bounds, problem.optimum());
            let integer = (0..point.len()).find(|&variable| bounds.is_whole(variable)).unwrap();
            point[integer] = bounds.lower()[integer] + shift;
            watch.answer(&point, &mut vec![0.0; watch.shape.width()]);
        };
        assert_eq!(fault(&|_, _| ()), "");
        assert!(fault(&|watch, _| watch.tally().calls = 1000).contains("on a budget of"));
        assert!(fault(&|_, outcome| outcome.evaluations -= 1).contains("and reports"));
        assert!(fault(&|watch, _| call(watch, -1.0)).starts_with("in call"));
        assert!(fault(&|watch, _| call(watch, 0.5)).contains("integer"));
        assert!(
            fault(&|_, outcome| outcome.best_value += 1e-6 * problem.span())
                .contains("whose value")
        );
        assert!(fault(&|_, outcome| outcome.feasible ^= true).contains("whose violation"));
    }
}
