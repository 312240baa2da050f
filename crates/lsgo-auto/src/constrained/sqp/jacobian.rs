//! Measures the slopes of the objective and of every constraint, by differences.

use lsgo_core::{Changes, Evaluator, Stop};

use super::frame::Frame;
use super::sparse_rows::SparseRows;
use crate::constrained::point::Point;
use crate::vector::norm;

/// The most slopes that are kept: 1.4 GB while they are sorted into rows.
const MAX_ENTRIES: usize = 50_000_000;
/// A variable whose difference fails is tried again with its step times each of these.
const ATTEMPTS: [f64; 3] = [1.0, -0.9, 0.8];
/// A change of the value by this many times its size, and as many times the usual change, is taken
/// for a huge number that stands for a failure.
const OUTLIER: f64 = 100.0;

/// The slopes at one point, in the units of a [`Frame`].
#[derive(Clone, Debug)]
pub(crate) struct Jacobian {
    pub(super) gradient: Vec<f64>,
    /// A row for each constraint. A variable that did not change it has no entry.
    pub(super) constraints: SparseRows,
    /// The length of each such row.
    pub(crate) norms: Vec<f64>,
    /// The variables whose every difference failed. They have no slopes, and should not move.
    pub(super) unknown: Vec<usize>,
}

/// How to take the differences.
pub(super) struct Stencil {
    /// The step of each variable.
    pub(super) steps: Vec<f64>,
    /// Whether to take two points for each, which makes the slope of a parabola exact.
    pub(super) central: bool,
}

impl Jacobian {
    /// `None` if there are too many slopes to keep.
    pub(super) fn measure(
        evaluator: &mut Evaluator<'_>,
        frame: &Frame<'_>,
        at: &Point,
        stencil: &Stencil,
    ) -> Result<Option<Self>, Stop> {
        evaluator.set_context(&at.x, at.value);
        let mut columns = Columns::new(frame.len());
        let mut open: Vec<usize> = (0..frame.len()).collect();
        for (attempt, factor) in ATTEMPTS.into_iter().enumerate() {
            let changes = columns.measure(evaluator, frame, at, stencil, &open, factor)?;
            let limit = match attempt + 1 {
                last if last == ATTEMPTS.len() => f64::MAX,
                _ => OUTLIER * (at.value.abs() + OUTLIER * columns.usual_change).min(1e300),
            };
            let mut changes = changes.into_iter();
            open.retain(|_| changes.next().is_some_and(|change| change > limit));
            if columns.entries > MAX_ENTRIES {
                return Ok(None);
            }
        }
        for &i in &open {
            (columns.gradient[i], columns.slopes[i]) = (0.0, Vec::new());
        }
        let constraints = SparseRows::from_columns(at.constraints().len(), &columns.slopes);
        let norms = (0..constraints.height()).map(|k| norm(constraints.row(k).1)).collect();
        Ok(Some(Self { gradient: columns.gradient, constraints, norms, unknown: open }))
    }

    /// The variables that changed constraint `k`, ascending.
    pub(crate) fn reads(&self, k: usize) -> &[u32] {
        self.constraints.row(k).0
    }

    /// The gradient of the objective plus the constraints times their `multipliers`.
    pub(super) fn of_lagrangian(&self, multipliers: &[f64]) -> Vec<f64> {
        let mut sum = self.gradient.clone();
        for (k, &multiplier) in multipliers.iter().enumerate() {
            self.constraints.add_to(&mut sum, multiplier, k);
        }
        sum
    }
}

/// The slopes as they are measured, variable by variable.
struct Columns {
    gradient: Vec<f64>,
    slopes: Vec<Vec<(u32, f64)>>,
    entries: usize,
    /// The median change of the value in the first attempt, of those that are not 0.
    usual_change: f64,
}

impl Columns {
    fn new(count: usize) -> Self {
        let (gradient, slopes) = (vec![0.0; count], vec![Vec::new(); count]);
        Self { gradient, slopes, entries: 0, usual_change: f64::NAN }
    }

    /// Measures the `open` variables in one batch. Returns how far each changed the value: +∞ if an
    /// evaluation failed.
    fn measure(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        frame: &Frame<'_>,
        at: &Point,
        stencil: &Stencil,
        open: &[usize],
        factor: f64,
    ) -> Result<Vec<f64>, Stop> {
        let points = 1 + usize::from(stencil.central);
        let (mut batch, mut weights) = (Changes::new(), Vec::<f64>::new());
        for &i in open {
            let offsets = offsets(factor * stencil.steps[i], frame.room(&at.x, i), stencil.central);
            let moves = offsets.map(|offset| frame.shifted(&at.x, i, offset));
            moves[..points].iter().for_each(|&change| batch.push([change]));
            let [a, b] = moves.map(|(variable, x)| (x - at.x[variable]) / frame.units[i]);
            let parabola = [b / (a * (b - a)), a / (b * (a - b))];
            weights.extend(&if stencil.central { parabola } else { [1.0 / a; 2] }[..points]);
        }
        let (mut changes, mut sums) =
            (vec![0.0; open.len()], vec![0.0_f64; at.constraints().len()]);
        evaluator.evaluate_rows(&batch, |index, value, row| {
            let (place, weight) = (index / points, weights[index]);
            let i = open[place];
            if index % points == 0 {
                self.gradient[i] = 0.0;
                sums.fill(0.0);
            }
            let change = if weight.is_finite() { (value - at.value).abs() } else { f64::INFINITY };
            changes[place] = change.max(changes[place]);
            self.gradient[i] += weight * (value - at.value);
            let pairs = row[at.shape.constraints()].iter().zip(at.constraints());
            sums.iter_mut().zip(pairs).for_each(|(sum, (new, old))| *sum += weight * (new - old));
            if index % points == points - 1 && self.entries <= MAX_ENTRIES {
                let slopes = (0..).zip(sums.iter().copied());
                self.slopes[i] = slopes.filter(|(_, slope)| slope.is_normal()).collect();
                self.entries += self.slopes[i].len();
            }
        })?;
        if self.usual_change.is_nan() {
            let mut sorted: Vec<f64> = changes.iter().copied().filter(|&c| c > 0.0).collect();
            sorted.sort_by(f64::total_cmp);
            self.usual_change = sorted.get(sorted.len().saturating_sub(1) / 2).map_or(0.0, |&c| c);
        }
        Ok(changes)
    }
}

/// Where to put a variable's points, within its `room`: the first alone, or both.
fn offsets(step: f64, (down, up): (f64, f64), central: bool) -> [f64; 2] {
    let fits = |offset: f64| (down..=up).contains(&offset);
    let inwards = if up > -down { step.abs().min(up / 2.0) } else { (-step.abs()).max(down / 2.0) };
    match (fits(step), fits(-step)) {
        (true, true) => [step, -step],
        (true, false) if !central => [step; 2],
        (false, true) if !central => [-step; 2],
        _ => [inwards, 2.0 * inwards],
    }
}
