//! One run of CMA-ES: a normal distribution that follows its best samples.

use lsgo_core::{Bounds, Rng, Stop, Subproblem};
use ndarray::ArrayView2;

use super::correlation::Correlation;
use super::directions::Directions;
use super::fold::{Fold, unfold};
use super::rates::Rates;
use super::two_point::TwoPoint;

/// A run has converged after this many generations in a row whose values differ only by round-off.
const FLAT_GENERATIONS: usize = 10;

/// The floor under a whole variable's spread is the parents for each variable, within this range
/// (after Marty et al., 2024). Higher tries more neighbours, and disturbs the real variables more.
const WHOLE_SPREAD: (f64, f64) = (0.15, 0.2);

/// What is learnt of the covariance besides its diagonal.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Full,
    Limited,
    Diagonal,
}

/// Samples are `mean + step · scales ∘ (normal · U)`, folded into the box.
pub(super) struct Distribution {
    rates: Rates,
    fold: Fold,
    mean: Vec<f64>,
    step: f64,
    scales: Vec<f64>,
    correlation: Option<Correlation>,
    directions: Option<Directions>,
    /// What adapts the step, if the length of `step_path` does not.
    pub(super) two_point: Option<TwoPoint>,
    step_path: Vec<f64>,
    scale_path: Vec<f64>,
    /// The variance that `step_path` has built up since its start at zero.
    path_variance: f64,
    generation: usize,
    flat_generations: usize,
    pub(super) degenerate: bool,
    // The current generation, a sample in each row.
    normals: Vec<f64>,
    points: Vec<f64>,
    pub(super) ranked: Vec<(f64, usize)>,
    weights: Vec<f64>,
    /// The weighted mean of the better half's normals or steps.
    shift: Vec<f64>,
    /// The evidence that each scale should grow.
    growth: Vec<f64>,
}

impl Distribution {
    pub(super) fn new(bounds: &Bounds, start: &[f64], step: f64, form: Form, size: usize) -> Self {
        let n = start.len();
        let mut distribution = Self {
            rates: Rates::new(n, size),
            fold: Fold::new(bounds),
            mean: vec![0.0; n],
            step,
            // A fixed variable folds to its value whatever its scale.
            scales: (0..n)
                .map(|i| bounds.width(i))
                .map(|w| if w > 0.0 { w } else { 1.0 })
                .collect(),
            correlation: (form == Form::Full).then(|| Correlation::identity(n)),
            directions: (form == Form::Limited).then(|| Directions::new(n, size)),
            two_point: None,
            step_path: vec![0.0; n],
            scale_path: vec![0.0; n],
            path_variance: 0.0,
            generation: 0,
            flat_generations: 0,
            degenerate: false,
            normals: Vec::new(),
            points: Vec::new(),
            ranked: Vec::new(),
            weights: Vec::new(),
            shift: vec![0.0; n],
            growth: vec![0.0; n],
        };
        distribution.recentre(bounds, start);
        distribution.resize(size);
        distribution
    }

    /// Takes over all but the step from a distribution of its first variables.
    pub(super) fn inherit(&mut self, old: &Self) {
        let (n, shared) = (self.mean.len(), old.mean.len());
        self.mean[..shared].copy_from_slice(&old.mean);
        self.scales[..shared].copy_from_slice(&old.scales);
        self.step_path[..shared].copy_from_slice(&old.step_path);
        self.scale_path[..shared].copy_from_slice(&old.scale_path);
        self.path_variance = old.path_variance;
        self.correlation = old.correlation.as_ref().map(|correlation| correlation.widened(n));
    }

    pub(super) fn population(&self) -> usize {
        self.weights.len()
    }

    pub(super) fn resize(&mut self, population: usize) {
        let n = self.mean.len();
        self.rates = Rates::new(n, population);
        self.normals.resize(population * n, 0.0);
        self.points.resize(population * n, 0.0);
        self.weights.resize(population, 0.0);
    }

    pub(super) fn recentre(&mut self, bounds: &Bounds, point: &[f64]) {
        unfold(bounds, point, &mut self.mean);
    }

    pub(super) fn centre(&self, bounds: &Bounds, point: &mut [f64]) {
        point.copy_from_slice(&self.mean);
        self.fold.apply(bounds, point);
    }

    pub(super) fn has_converged(&self) -> bool {
        self.degenerate || self.flat_generations >= FLAT_GENERATIONS
    }

    pub(super) fn generation(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        rng.fill_normal(&mut self.normals);
        lsgo_core::vectorised(
            #[inline(always)]
            || self.place(f.bounds()),
        );
        let points = ArrayView2::from_shape((self.population(), self.mean.len()), &self.points);
        let values = f.evaluate(points.expect("there is a row for each sample"))?;
        self.ranked.clear();
        self.ranked.extend(values.iter().copied().zip(0..));
        self.ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));

        let (best, worst) = (self.ranked[0].0, self.ranked[self.ranked.len() - 1].0);
        let flat = best == worst || worst - best <= 4.0 * f64::EPSILON * best.abs();
        self.flat_generations = if flat { self.flat_generations + 1 } else { 0 };
        if !flat {
            lsgo_core::vectorised(
                #[inline(always)]
                || self.adapt(f.bounds()),
            );
        }
        Ok(())
    }

    #[inline(always)]
    fn place(&mut self, bounds: &Bounds) {
        let n = self.mean.len();
        if let Some(two_point) = &self.two_point {
            two_point.aim(&mut self.normals);
        }
        if let Some(correlation) = &mut self.correlation {
            correlation.correlate(&self.normals);
        }
        if let Some(directions) = &mut self.directions {
            directions.stretch(&self.normals);
        }
        let mut points = std::mem::take(&mut self.points);
        for (row, point) in points.chunks_exact_mut(n).enumerate() {
            let step = self.shaped(row);
            for ((x, y), (mean, scale)) in
                point.iter_mut().zip(step).zip(self.mean.iter().zip(&self.scales))
            {
                *x = mean + self.step * scale * y;
            }
            self.fold.apply(bounds, point);
        }
        self.points = points;
    }

    /// A sample's step before the scales.
    #[inline(always)]
    fn shaped(&self, row: usize) -> &[f64] {
        match (&self.correlation, &self.directions) {
            (Some(correlation), _) => correlation.step(row),
            (_, Some(directions)) => directions.step(row),
            _ => &self.normals[row * self.mean.len()..][..self.mean.len()],
        }
    }

    #[inline(always)]
    fn adapt(&mut self, bounds: &Bounds) {
        let n = self.mean.len();
        self.generation += 1;

        self.recombine(false);
        let rates = &self.rates;
        rates.accumulate(&mut self.step_path, rates.step_path, self.shift.iter().copied());
        self.path_variance +=
            rates.step_path * (2.0 - rates.step_path) * (1.0 - self.path_variance);
        let length = (squared_norm(&self.step_path) / n as f64).sqrt();
        // While the step size is racing upwards, the other paths would only stretch the shape.
        let racing = length * length >= self.path_variance * (2.0 + 4.0 / (n as f64 + 1.0));
        let steady = f64::from(u8::from(!racing));
        let shift = self.shift.iter().map(|z| steady * z);
        rates.accumulate(&mut self.scale_path, rates.diagonal.path, shift);

        let growth = match &mut self.two_point {
            Some(two_point) => two_point.learn(&self.ranked, &self.shift),
            None => {
                let expected = 1.0 - 1.0 / (4.0 * n as f64) + 1.0 / (21.0 * (n * n) as f64);
                let excess = length / expected - self.path_variance.sqrt();
                (rates.step_path / rates.step_damping * excess).min(1.0)
            }
        };

        if let Some(directions) = &mut self.directions {
            directions.learn(rates, &self.shift);
        }
        if self.correlation.is_some() || self.directions.is_some() {
            self.recombine(true);
        }
        for ((mean, shift), scale) in self.mean.iter_mut().zip(&self.shift).zip(&self.scales) {
            *mean += self.step * scale * shift;
        }
        self.learn_shape(steady);
        self.step *= growth.exp();
        self.confine(bounds);
    }

    /// Sets `shift` to the weighted mean of the better half's normals, or of their steps.
    #[inline(always)]
    fn recombine(&mut self, shaped: bool) {
        let (n, better) = (self.mean.len(), &self.ranked[..self.ranked.len() / 2]);
        let mut shift = std::mem::take(&mut self.shift);
        shift.fill(0.0);
        for (&(_, row), &weight) in better.iter().zip(&self.rates.weights) {
            let step = if shaped { self.shaped(row) } else { &self.normals[row * n..][..n] };
            crate::vector::add_scaled(&mut shift, weight, step);
        }
        self.shift = shift;
    }

    #[inline(always)]
    fn learn_shape(&mut self, steady: f64) {
        let (n, rates) = (self.mean.len(), &self.rates);
        let diagonal = &rates.diagonal;
        for (growth, path) in self.growth.iter_mut().zip(&self.scale_path) {
            *growth = diagonal.rank_one * (path * path - 1.0);
        }
        for (&(_, row), &weight) in self.ranked.iter().zip(&rates.weights) {
            let normal = &self.normals[row * n..][..n];
            // A bad sample counts by its direction alone, or a long one could ruin the shape.
            let (stretch, full_weight, own_weight) = if weight < 0.0 {
                (
                    n as f64 / squared_norm(normal),
                    rates.full.negative_weight,
                    diagonal.negative_weight,
                )
            } else {
                (1.0, 1.0, 1.0)
            };
            self.weights[row] = weight * full_weight * stretch;
            let rate = diagonal.rank_mu * weight * own_weight;
            for (growth, z) in self.growth.iter_mut().zip(normal) {
                *growth += rate * (stretch * z * z - 1.0);
            }
        }
        let mut damping = self.directions.as_ref().map_or(1.0, Directions::damping);
        if let Some(correlation) = &mut self.correlation {
            let shift = self.shift.iter().zip(&self.scales).map(|(y, scale)| steady * scale * y);
            rates.accumulate(&mut correlation.path, rates.full.path, shift);
            correlation.learn(rates, &self.weights, &self.scales);
            damping = correlation.damping;
        }
        for (scale, growth) in self.scales.iter_mut().zip(&self.growth) {
            // The Padé form of exp, which is ample for so small a change.
            let quarter = (growth / (4.0 * damping)).clamp(-0.25, 0.25);
            *scale *= (1.0 + quarter) / (1.0 - quarter);
        }
        if let Some(correlation) = &mut self.correlation
            && self.generation.is_multiple_of(rates.factor_every)
        {
            self.degenerate |= !correlation.factorise(&mut self.scales, &mut self.growth);
        }
    }

    /// Stops a variable's spread from growing past its interval, where selection is blind, and sees
    /// whether any can still move.
    #[inline(always)]
    fn confine(&mut self, bounds: &Bounds) {
        let mut moving = false;
        // A whole variable must go on reaching its neighbours now and then.
        let parents = self.population() as f64 / 4.0;
        let least_whole = (parents / self.mean.len() as f64).clamp(WHOLE_SPREAD.0, WHOLE_SPREAD.1);
        for (i, (scale, mean)) in self.scales.iter_mut().zip(&self.mean).enumerate() {
            let width = bounds.width(i);
            if width > 0.0 {
                *scale = scale.min(width / (3.0 * self.step));
                if bounds.is_whole(i) {
                    *scale = scale.max(least_whole / self.step);
                }
                moving |= self.step * *scale > (f64::EPSILON / 4.0 * mean.abs()).max(1e-60 * width);
            }
        }
        self.degenerate |= !(moving && self.step.is_normal());
    }
}

#[inline(always)]
fn squared_norm(vector: &[f64]) -> f64 {
    crate::vector::dot(vector, vector)
}
