//! CMA-ES with active updates, diagonal acceleration and the learning rates of Akimoto and Hansen
//! (2020), restarted with a doubled population (Auger and Hansen, 2005).
//!
//! Departures:
//! - Samples come from a Cholesky factor, not an eigendecomposition, at a small part of the cost.
//!   The diagonal's damping therefore follows the factor's least pivot, not the condition number.
//! - The matrix stays positive definite by a bound on the negative weights.
//! - From 300 variables the step follows two points (Hansen, 2008), as in the `cma` package.
//! - Samples are folded into the box.
//! - A whole variable keeps a floor under its spread (Hamano et al., 2022; Marty et al., 2024).

mod correlation;
mod directions;
mod distribution;
pub(crate) mod fold;
mod matrix;
mod rates;
mod two_point;

use lsgo_core::{Bounds, Rng, Stop, Subproblem};

use crate::Optimizer;
use distribution::{Distribution, Form};
use two_point::TwoPoint;

/// The most coordinates in one generation: 128 MB.
const MAX_GENERATION_COORDINATES: usize = 1 << 24;
/// From this many variables two points set the step. They are quicker than the mean's path, which
/// holds a better step once it has found it.
const TWO_POINTS_FROM: usize = 300;

/// The covariance matrix adaptation evolution strategy. It goes by ranks alone, so it needs no
/// evaluations when a visit begins.
pub struct Cmaes {
    form: Form,
    population: Option<usize>,
    step: f64,
    two_point: bool,
    start: Option<Vec<f64>>,
    distribution: Option<Distribution>,
}

impl Cmaes {
    /// The most variables for which [`full`](Self::full) is practical: it then holds 200 MB.
    const MAX_FULL_DIMENSION: usize = 5000;

    /// Learns a full covariance matrix, in memory and time that grow with n², for up to 5000
    /// variables.
    pub fn full() -> Self {
        Self {
            form: Form::Full,
            population: None,
            step: 0.3,
            two_point: true,
            start: None,
            distribution: None,
        }
    }

    /// Learns only a scale for each variable, in linear memory and time.
    pub fn diagonal() -> Self {
        Self { form: Form::Diagonal, ..Self::full() }
    }

    /// Learns those scales and about ten directions, as LM-MA-ES does (Loshchilov, Glasmachers and
    /// Beyer, 2019), also in linear memory and time.
    pub fn limited() -> Self {
        Self { form: Form::Limited, ..Self::full() }
    }

    /// The usual samples a generation, 4 + 3 ln n.
    pub fn default_population(dimension: usize) -> usize {
        4 + (3.0 * (dimension as f64).ln()) as usize
    }

    /// Sets the samples a generation, λ, also in the middle of a run. It is kept to at least 4, and
    /// to what fits in 128 MB.
    pub fn with_population(mut self, population: usize) -> Self {
        self.population = Some(population);
        self
    }

    /// Sets the first standard deviation, σ₀, as a share of each interval. The default is 0.3.
    pub fn with_step(mut self, step: f64) -> Self {
        self.step = step;
        self
    }

    /// Sets whether, from 300 variables, two samples of each generation adapt the step (Hansen, 2008).
    /// That is the default. Otherwise the length of the mean's path does, as it does in fewer variables
    /// and where the subproblem's [precision](Subproblem::precision) tells of noise.
    pub fn with_two_point(mut self, two_point: bool) -> Self {
        self.two_point = two_point;
        self
    }

    /// Starts around `point` rather than around the subproblem's best.
    pub fn starting_at(mut self, point: Vec<f64>) -> Self {
        self.start = Some(point);
        self
    }

    /// Moves the distribution to the subproblem's best, and keeps its shape.
    pub fn recentre(&mut self, f: &Subproblem<'_>) {
        self.distribution(f).recentre(f.bounds(), f.best_point());
    }

    /// Goes on in a subproblem that has further variables after its own, with the default population
    /// and the first step, and with the mean and the covariance that it has learnt.
    #[doc(hidden)]
    pub fn widen(&mut self, f: &Subproblem<'_>) {
        self.population = None;
        if let Some(old) = self.distribution.take().filter(|old| !old.has_converged()) {
            self.distribution(f).inherit(&old);
        }
    }

    /// Writes the centre of the distribution, the best guess under noise, into `point`.
    pub fn centre(&self, bounds: &Bounds, point: &mut [f64]) {
        if let Some(distribution) = &self.distribution {
            distribution.centre(bounds, point);
        }
    }

    /// The value that a `share` of the last generation beat; +∞ before the first.
    pub fn quantile(&self, share: f64) -> f64 {
        let ranked = self.distribution.as_ref().map_or(&[][..], |d| &d.ranked);
        let rank = (share * (ranked.len() as f64 - 1.0)).round() as usize;
        ranked.get(rank).map_or(f64::INFINITY, |&(value, _)| value)
    }

    /// Whether the samples no longer differ. The next step then restarts.
    pub fn has_converged(&self) -> bool {
        self.distribution.as_ref().is_some_and(Distribution::has_converged)
    }

    fn distribution(&mut self, f: &Subproblem<'_>) -> &mut Distribution {
        let n = f.dimension();
        let wanted = self.population.unwrap_or_else(|| Self::default_population(n));
        let size = wanted.min(MAX_GENERATION_COORDINATES / n).max(4);
        let distribution = self.distribution.get_or_insert_with(|| {
            let start = self.start.take();
            let start = start.as_deref().unwrap_or(f.best_point());
            let mut new = Distribution::new(f.bounds(), start, self.step, self.form, size);
            // Under noise the order of two samples is mostly luck, and the step would wander.
            let suits = n >= TWO_POINTS_FROM && !f.precision().can_flatter();
            new.two_point = (self.two_point && suits).then(TwoPoint::default);
            new
        });
        if distribution.population() != size {
            distribution.resize(size);
        }
        distribution
    }
}

impl Optimizer for Cmaes {
    fn max_dimension(&self) -> Option<usize> {
        (self.form == Form::Full).then_some(Self::MAX_FULL_DIMENSION)
    }

    fn enter(&mut self, _: &mut Subproblem<'_>, _: &mut Rng) -> Result<(), Stop> {
        Ok(())
    }

    fn step(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        if let Some(finished) = self.distribution.take_if(|d| d.has_converged()) {
            let mut start = vec![0.0; f.dimension()];
            f.bounds().sample(rng, &mut start);
            self.start = Some(start);
            self.population = Some((2 * finished.population()).min(1 << 12));
        }
        self.distribution(f).generation(f, rng)
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::{Evaluator, Flaw, Function, Precision};

    use super::*;

    #[test]
    fn two_points_find_the_step_sooner_from_300_variables_without_noise() {
        let left = |n: usize, precision, cmaes: Cmaes| {
            let sphere = |x: &[f64]| x.iter().map(|x| (x - 1.0).powi(2)).sum::<f64>();
            let problem = Function::new(Bounds::uniform(n, -5.0, 5.0).unwrap(), sphere);
            let mut evaluator = Evaluator::new(&problem, 4000);
            let variables = Vec::from_iter(0..n);
            evaluator.set_precision(precision);
            cmaes.with_step(1e-6).run(&mut evaluator.subproblem(&variables), &mut Rng::new(1));
            evaluator.best_value()
        };
        let (exact, noisy) = (Precision::default(), Precision::new(Flaw::Random, 1e-9, 0.0));
        for form in [Cmaes::full, Cmaes::limited, Cmaes::diagonal] {
            let [two_point, path] =
                [true, false].map(|on| left(300, exact, form().with_two_point(on)));
            assert!(two_point < 0.5 * path, "{two_point} against {path}");
        }
        for (n, precision) in [(299, exact), (300, noisy)] {
            let left = |on| left(n, precision, Cmaes::diagonal().with_two_point(on));
            assert_eq!(left(true), left(false));
        }
    }

    #[test]
    fn a_limited_memory_follows_a_turned_ridge_that_scales_cannot() {
        let cigar = |x: &[f64]| {
            let mean = x.iter().sum::<f64>() / 20.0;
            (mean - 2.0).powi(2) + 1e3 * x.iter().map(|x| (x - mean).powi(2)).sum::<f64>()
        };
        let problem = Function::new(Bounds::uniform(20, -5.0, 5.0).unwrap(), cigar);
        let [limited, diagonal] = [Cmaes::limited(), Cmaes::diagonal()].map(|mut cmaes| {
            let mut evaluator = Evaluator::new(&problem, 60_000);
            cmaes.run(&mut evaluator.subproblem(&Vec::from_iter(0..20)), &mut Rng::new(1));
            evaluator.best_value()
        });
        assert!(limited < 1e-8 && diagonal > 1e-2, "{limited} against {diagonal}");
    }
}
