//! The augmented Lagrangian (Hestenes, 1969; Powell, 1969; Rockafellar, 1973): the outer loop that
//! lets any search of a plain value meet constraints.
//!
//! It departs from the textbook in one way. A round's best point lies a little outside, and an
//! inexact search seldom gets it to the tolerance, so it is also moved onto the constraints along
//! their measured slopes, where the budget allows.

use lsgo_core::{Evaluator, Findings, Merit, Rng, Shape, Stop};

use super::point::{Point, free_variables, miss};
use super::sqp::Sqp;
use super::survey::Survey;

/// A penalty starts at this many times the objective's own curvature, as far as that is known. More
/// needs fewer rounds, and makes each a narrower valley.
const STIFFNESS: f64 = 10.0;
/// A constraint that a round does not bring this many times nearer...
const ENOUGH_PROGRESS: f64 = 4.0;
/// ...has its penalty multiplied by this.
const PENALTY_GROWTH: f64 = 10.0;
/// The most times that slopes are measured to reach the constraints...
const APPROACHES: u64 = 6;
/// ...for at most one part in this many of a round's evaluations.
const APPROACH_PARTS: u64 = 3;

/// The multipliers and penalties of a constrained problem, and the point that its rounds have reached.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct AugmentedLagrangian {
    terms: Terms,
    point: Vec<f64>,
    /// How far each constraint was from content after the last round.
    shortfalls: Vec<f64>,
}

/// What is added to the objective for each constraint c: λ·c + ½ μ·c², and for an inequality no less
/// than the least of that.
#[derive(Clone, Debug)]
struct Terms {
    shape: Shape,
    multipliers: Vec<f64>,
    penalties: Vec<f64>,
}

impl Terms {
    /// The value of constraint `k` as it counts.
    #[inline]
    fn counted(&self, k: usize, value: f64) -> f64 {
        let is_inequality = k < self.shape.inequalities().len();
        if is_inequality { value.max(-self.multipliers[k] / self.penalties[k]) } else { value }
    }
}

impl Merit for Terms {
    fn of(&mut self, total: f64, row: &[f64]) -> f64 {
        let term = |(k, &value): (usize, &f64)| {
            let counted = self.counted(k, value);
            counted * (self.multipliers[k] + 0.5 * self.penalties[k] * counted)
        };
        total + row[self.shape.constraints()].iter().enumerate().map(term).sum::<f64>()
    }
}

impl AugmentedLagrangian {
    /// Lets `search` begin on the objective alone, as it would without constraints, and stops it
    /// after `evaluations`. That shows the scales, and whatever groups it finds are not joined by a
    /// constraint on all variables.
    pub fn survey<'p>(
        evaluator: &mut Evaluator<'p>,
        rng: &mut Rng,
        findings: &mut Findings,
        evaluations: u64,
        search: impl FnOnce(&mut Evaluator<'p>, &mut Rng, &mut Findings) -> Result<(), Stop>,
    ) -> Result<Self, Stop> {
        let survey =
            Survey::run(evaluator, evaluations, |evaluator| search(evaluator, rng, findings))?;
        let (free, spreads) = (evaluator.best_point().to_vec(), survey.spreads());
        let mut price = spreads[0];
        let (free, nearest) = findings.book(APPROACH, evaluator, |evaluator| {
            let free = Point::evaluate(evaluator, free)?;
            let allowance = evaluator.remaining() / 10;
            Ok::<_, Stop>((free.clone(), approach(evaluator, rng, free, allowance)?))
        })?;
        // What the way to the constraints cost is a better scale than the spread of the whole box.
        let misses = free.constraints().iter().zip(&spreads[1..]).enumerate();
        let distance =
            misses.map(|(k, (&c, spread))| miss(free.shape, k, c) / spread).fold(0.0, f64::max);
        let curvature = 2.0 * (nearest.value - free.value) / (distance * distance);
        if curvature > 0.0 && curvature.is_finite() {
            price = curvature;
        }
        let penalties = spreads[1..].iter().map(|spread| STIFFNESS * price / (spread * spread));
        Ok(Self::new(&nearest, vec![0.0; spreads.len() - 1], penalties))
    }

    /// Takes over from a descent that has made an iteration.
    pub(super) fn after(descent: &Sqp<'_>) -> Option<Self> {
        let sizes = descent.jacobian()?.norms.iter().zip(descent.point().constraints());
        let sizes = sizes.map(|(&norm, c)| if norm > 0.0 { norm } else { c.abs() });
        let penalties = sizes.map(|size| STIFFNESS * STIFFNESS * descent.slope() / (size * size));
        Some(Self::new(descent.point(), descent.multipliers().to_vec(), penalties))
    }

    fn new(point: &Point, multipliers: Vec<f64>, penalties: impl Iterator<Item = f64>) -> Self {
        let penalties =
            penalties.map(|penalty| if penalty.is_normal() { penalty } else { 1.0 }).collect();
        let shortfalls = vec![f64::INFINITY; multipliers.len()];
        let terms = Terms { shape: point.shape, multipliers, penalties };
        Self { terms, point: point.x.clone(), shortfalls }
    }

    /// Lets `search` minimise the Lagrangian for about `evaluations`, and moves the multipliers. It
    /// starts with the last round's best point as the context.
    pub fn round<'p>(
        &mut self,
        evaluator: &mut Evaluator<'p>,
        rng: &mut Rng,
        findings: &mut Findings,
        evaluations: u64,
        search: impl FnOnce(&mut Evaluator<'p>, &mut Rng, &mut Findings) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        // The last round takes all that is left, but for its way to the constraints.
        let remaining = evaluator.remaining();
        let evaluations =
            if remaining < evaluations + evaluations / 2 { remaining } else { evaluations };
        let allowance = (APPROACHES * approach_cost(evaluator)).min(evaluations / APPROACH_PARTS);
        let allowance = if allowance < approach_cost(evaluator) { 0 } else { allowance };
        evaluator.set_context(&self.point, f64::INFINITY);
        evaluator.stage(self.terms.clone(), evaluations - allowance, |evaluator| {
            findings.book("start", evaluator, Evaluator::evaluate_context)?;
            search(evaluator, rng, findings)
        })?;
        findings.book(APPROACH, evaluator, |evaluator| {
            let best = Point::evaluate(evaluator, evaluator.best_point().to_vec())?;
            self.point.clone_from(&best.x);
            if best.is_valid() {
                self.update(&best, evaluator.constraint_tolerance());
            }
            approach(evaluator, rng, best, allowance).map(drop)
        })
    }

    /// The best point of the last round.
    pub(super) fn point(&self) -> &[f64] {
        &self.point
    }

    fn update(&mut self, best: &Point, tolerance: f64) {
        for (k, &value) in best.constraints().iter().enumerate() {
            let counted = self.terms.counted(k, value);
            let (multiplier, penalty) =
                (&mut self.terms.multipliers[k], &mut self.terms.penalties[k]);
            *multiplier += *penalty * counted;
            let lagging = counted.abs() > self.shortfalls[k] / ENOUGH_PROGRESS;
            if lagging && miss(best.shape, k, value) > tolerance {
                *penalty = (*penalty * PENALTY_GROWTH).min(1e200);
            }
            self.shortfalls[k] = counted.abs();
        }
    }
}

const APPROACH: &str = "meeting constraints";

/// About the most that one [`Sqp::approach`] takes.
fn approach_cost(evaluator: &Evaluator<'_>) -> u64 {
    evaluator.dimension() as u64 + 20
}

/// The nearest point to feasible that `allowance` evaluations find from `point`.
fn approach(
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
    point: Point,
    allowance: u64,
) -> Result<Point, Stop> {
    let alone: Vec<_> = free_variables(evaluator)
        .into_iter()
        .filter(|&i| !evaluator.bounds().is_whole(i))
        .map(|variable| vec![variable])
        .collect();
    let (mut descent, tolerance) =
        (Sqp::new(evaluator.bounds(), &alone, point), evaluator.constraint_tolerance());
    for _ in 0..APPROACHES.min(allowance / approach_cost(evaluator)) {
        let from = descent.point().clone();
        if from.is_valid() && from.violation() > tolerance && !descent.is_over() {
            descent.approach(evaluator, rng)?;
        }
        if descent.point().x == from.x {
            break;
        }
    }
    Ok(descent.point().clone())
}
