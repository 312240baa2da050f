//! Steps of the discrete variables, each judged after the real ones have followed.
//!
//! In a narrow valley any unit step alone is far worse, so the other solvers leave integers where they
//! first settled. Here a step carries with it how the reals follow. When none gains, all pairs give a
//! quadratic on the [`lattice`], and that gives new steps, which run along the valley.

mod followers;
mod lattice;

use lsgo_core::{Bounds, Changes, Evaluator, Rng, Stop};
use lsgo_numerics::vector::add_scaled;
use lsgo_optimizers::ConjugateBfgs;

use super::{Report, Site, Solver, Solvers, Traits};
use crate::knowledge::layout::Role;
use followers::Followers;
use lattice::Quadratic;

const SHARES: &[(Role, f64, f64)] = &[(Role::Group, 0.3, 0.3)];
/// A turn is as long as this many, to try all steps before their gain is judged.
const TURNS: u64 = 6;
/// The pairs may take one part in this many of the remaining budget.
const PAIR_PARTS: u64 = 4;
/// A step that has lost one way is fitted the other way only if it starts under this share of that loss.
const HOPE: f64 = 0.5;
/// It rests after this many changes of basis in vain, and keeps this much of its share until another
/// solver has moved a discrete variable.
const REDUCTIONS: u32 = 2;
const RESTING: f64 = 0.2;
/// The most other values of a category that are tried at a time.
const CATEGORIES: usize = 8;

pub(super) fn enlist(site: &Site<'_>, evaluator: &Evaluator<'_>, solvers: &mut Solvers) {
    if site.knowledge.auto.hopping && site.is_in(SHARES) && site.sizing.has_dense_conjugate() {
        solvers.extend(Steps::new(site.all, evaluator.bounds()).map(|steps| Box::new(steps) as _));
    }
}

struct Steps {
    followers: Followers,
    /// A basis of the integers' lattice. Each vector has an entry for each of the followers' variables.
    steps: Vec<Vec<f64>>,
    /// The places of the categories among those.
    categories: Vec<usize>,
    /// The next to try, of the steps and then the categories, and how many have been tried in vain.
    next: usize,
    in_vain: usize,
    /// The changes of basis since a step last gained.
    reductions: u32,
    /// The discrete variables as they were when it last had nothing left to try.
    rest: Vec<f64>,
}

impl Solver for Steps {
    fn traits(&self) -> &'static Traits {
        &const { Traits::named("integer steps") }
    }

    fn share(&mut self, site: &Site<'_>, evaluator: &Evaluator<'_>) -> Option<f64> {
        let is_resting = self.followers.coordinates(evaluator)[self.followers.reals..] == self.rest;
        Some(site.descent_share(SHARES) * if is_resting { RESTING } else { 1.0 })
    }

    fn turn(
        &mut self,
        site: &Site<'_>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Report, Stop> {
        let before = evaluator.context_value();
        let until = evaluator.requests() + site.sizing.turns(TURNS, evaluator.budget());
        self.visit(until, site.knowledge.bounds(evaluator), evaluator, rng)?;
        Ok(Report { lead: Some(before - evaluator.context_value()), ..Report::default() })
    }

    fn rescale(&mut self) {
        self.followers.bfgs = ConjugateBfgs::dense();
    }
}

impl Steps {
    /// `None` unless one of the `variables` is discrete, and has another beside it.
    fn new(variables: &[usize], bounds: &Bounds) -> Option<Self> {
        let (discrete, reals): (Vec<_>, Vec<_>) =
            variables.iter().partition(|&&i| bounds.is_whole(i));
        if discrete.is_empty() || variables.len() == 1 {
            return None;
        }
        let followers = Followers::new(reals, discrete);
        let categories =
            (0..variables.len()).filter(|&k| bounds.is_category(followers.variables[k])).collect();
        let mut steps = Self {
            followers,
            steps: Vec::new(),
            categories,
            next: 0,
            in_vain: 0,
            reductions: 0,
            rest: Vec::new(),
        };
        steps.take_units();
        Some(steps)
    }

    fn take_units(&mut self) {
        let size = self.followers.variables.len();
        let integers =
            (self.followers.reals..size).filter(|place| !self.categories.contains(place));
        self.steps =
            integers.map(|place| (0..size).map(|k| f64::from(k == place)).collect()).collect();
    }

    /// Takes each step as far as it gains, until the turn is over or nothing is left to try.
    fn visit(
        &mut self,
        until: u64,
        bounds: &Bounds,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        // Otherwise the first step would be credited with what the real variables had left to gain.
        self.followers.fit(evaluator.context_value(), bounds, evaluator, rng)?;
        let count = self.steps.len() + self.categories.len();
        loop {
            let mut has_won = match self.next.checked_sub(self.steps.len()) {
                None => self.try_step(bounds, evaluator, rng)?,
                Some(category) => {
                    self.try_category(self.categories[category], bounds, evaluator, rng)?
                }
            };
            if !has_won {
                (self.next, self.in_vain) = ((self.next + 1) % count, self.in_vain + 1);
            }
            if !has_won && self.in_vain >= count {
                let has_changed;
                (has_won, has_changed) = self.try_pairs(bounds, evaluator, rng)?;
                (self.in_vain, self.reductions) = (0, self.reductions + 1);
                let is_spent = !has_won && (!has_changed || self.reductions > REDUCTIONS);
                if is_spent && !self.followers.take_more_care() {
                    self.rest =
                        self.followers.coordinates(evaluator).split_off(self.followers.reals);
                    // A bound can block long steps, and not units.
                    if std::mem::take(&mut self.reductions) > 1 {
                        self.take_units();
                    }
                    return Ok(());
                }
            }
            if has_won {
                (self.in_vain, self.reductions) = (0, self.reductions.min(1));
            }
            if evaluator.requests() >= until {
                return Ok(());
            }
        }
    }

    /// The end of some multiples of steps `from` a point, unless an integer leaves its bounds.
    fn end_of(
        &self,
        from: &[f64],
        multiples: &[(usize, f64)],
        bounds: &Bounds,
    ) -> Option<Vec<f64>> {
        let mut point = from.to_vec();
        multiples
            .iter()
            .for_each(|&(step, multiple)| add_scaled(&mut point, multiple, &self.steps[step]));
        let mut discrete = self.followers.variables.iter().zip(&point).skip(self.followers.reals);
        discrete.all(|(&i, &x)| bounds.clamp(i, x) == x).then_some(point)
    }

    /// Tries the next step both ways, and leaves it pointing the way to try first the next time.
    fn try_step(
        &mut self,
        bounds: &Bounds,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<bool, Stop> {
        let (from, mut hope) = (self.followers.coordinates(evaluator), f64::INFINITY);
        for way in [1.0, -1.0] {
            let Some(point) = self.end_of(&from, &[(self.next, way)], bounds) else { continue };
            let verdict = self.followers.judge((&point, hope), bounds, evaluator, rng)?;
            let step = &mut self.steps[self.next];
            if verdict.has_won || verdict.excess.is_finite() && hope.is_infinite() {
                step.iter_mut()
                    .zip(verdict.end.iter().zip(&from))
                    .for_each(|(step, (to, from))| *step = to - from);
                if verdict.has_won {
                    return Ok(true);
                }
                step.iter_mut().for_each(|step| *step *= way);
            }
            hope = HOPE * verdict.excess;
        }
        self.steps[self.next].iter_mut().for_each(|step| *step = -*step);
        Ok(false)
    }

    fn try_category(
        &mut self,
        place: usize,
        bounds: &Bounds,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<bool, Stop> {
        let mut point = self.followers.coordinates(evaluator);
        for other in
            super::other_categories(self.followers.variables[place], CATEGORIES, evaluator, rng)
        {
            point[place] = other;
            if self.followers.judge((&point, f64::INFINITY), bounds, evaluator, rng)?.has_won {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Measures the quadratic, tries its low point and the best pair, and shortens the steps. Says whether
    /// that has gained, and whether the steps have changed.
    fn try_pairs(
        &mut self,
        bounds: &Bounds,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(bool, bool), Stop> {
        let (size, from) = (self.steps.len(), self.followers.coordinates(evaluator));
        if size < 2
            || (size * size / 2) as u64 > evaluator.remaining() / PAIR_PARTS
            || !crate::trial::is_on("pairs")
        {
            return Ok((false, false));
        }
        let singles: Vec<_> = (0..size).flat_map(|i| [vec![(i, 1.0)], vec![(i, -1.0)]]).collect();
        let rises = self.rises(&singles, bounds, evaluator)?;
        let mut quadratic =
            Quadratic { gradient: vec![0.0; size], hessian: vec![vec![0.0; size]; size] };
        // Each step's lower way, and its rise. With only one way to go, all of that counts as curvature.
        let mut ways = Vec::new();
        for (i, &[up, down]) in rises
            .as_chunks()
            .0
            .iter()
            .enumerate()
            .filter(|(_, rises)| rises[0].min(rises[1]).is_finite())
        {
            (quadratic.gradient[i], quadratic.hessian[i][i]) = if (up + down).is_finite() {
                ((up - down) / 2.0, up + down)
            } else {
                (0.0, 2.0 * up.min(down))
            };
            ways.push(((i, if up <= down { 1.0 } else { -1.0 }), up.min(down)));
        }
        let pairs: Vec<_> = (0..ways.len()).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
        let multiples: Vec<_> = pairs.iter().map(|&(a, b)| vec![ways[a].0, ways[b].0]).collect();
        let rises = self.rises(&multiples, bounds, evaluator)?;
        for (&(a, b), rise) in pairs.iter().zip(&rises).filter(|pair| pair.1.is_finite()) {
            let (((i, first), alone), ((j, second), other)) = (ways[a], ways[b]);
            quadratic.hessian[i][j] = first * second * (rise - alone - other);
            quadratic.hessian[j][i] = quadratic.hessian[i][j];
        }
        let best = (0..rises.len()).min_by(|&a, &b| rises[a].total_cmp(&rises[b]));
        let best = best.and_then(|best| self.end_of(&from, &multiples[best], bounds));

        let has_changed = quadratic.reduce(|i, multiple, j| {
            let other = self.steps[j].clone();
            add_scaled(&mut self.steps[i], multiple, &other);
        });
        let (counts, mut lowest) = (quadratic.nearest_point(), from.clone());
        self.steps
            .iter()
            .zip(&counts)
            .for_each(|(step, &count)| add_scaled(&mut lowest, count, step));
        for point in
            [Some(lowest).filter(|_| quadratic.at(&counts) < 0.0), best].into_iter().flatten()
        {
            if self.followers.judge((&point, f64::INFINITY), bounds, evaluator, rng)?.has_won {
                return Ok((true, has_changed));
            }
        }
        Ok((false, has_changed))
    }

    /// How far the value rises with each of some sums of steps; +∞ outside the bounds.
    fn rises(
        &self,
        sums: &[Vec<(usize, f64)>],
        bounds: &Bounds,
        evaluator: &mut Evaluator<'_>,
    ) -> Result<Vec<f64>, Stop> {
        let (from, value, mut points) =
            (self.followers.coordinates(evaluator), evaluator.context_value(), Changes::new());
        let mut inside = Vec::new();
        for (place, sum) in sums.iter().enumerate() {
            if let Some(end) = self.end_of(&from, sum, bounds) {
                let moves = self
                    .followers
                    .variables
                    .iter()
                    .zip(end)
                    .zip(&from)
                    .filter(|((_, to), from)| to != *from);
                points.push(moves.map(|((&i, x), _)| (i, bounds.clamp(i, x))));
                inside.push(place);
            }
        }
        let mut rises = vec![f64::INFINITY; sums.len()];
        inside
            .into_iter()
            .zip(evaluator.evaluate_changes(&points)?)
            .for_each(|(place, own)| rises[place] = own - value);
        Ok(rises)
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::Function;

    use super::*;

    /// The point and the value after two long turns from `start`.
    fn after_turns(bounds: Bounds, f: fn(&[f64]) -> f64, start: &[f64]) -> (Vec<f64>, f64) {
        let (problem, n) = (Function::new(bounds.clone(), f), start.len());
        let mut evaluator = Evaluator::new(&problem, 1000);
        evaluator.set_context(start, f(start));
        let mut steps = Steps::new(&Vec::from_iter(0..n), &bounds).unwrap();
        for _ in 0..2 {
            steps.visit(900, &bounds, &mut evaluator, &mut Rng::new(1)).unwrap();
        }
        (evaluator.context().to_vec(), evaluator.context_value())
    }

    #[test]
    fn a_real_variable_follows_an_integer_along_a_narrow_valley() {
        let bounds = Bounds::uniform(2, 0.0, 10.0).unwrap().integer([0]).unwrap();
        assert!(Steps::new(&[1], &bounds).is_none());
        let valley = |x: &[f64]| 1e6 * (x[1] - 0.7 * x[0]).powi(2) + (x[0] - 2.0).powi(2);
        let (point, value) = after_turns(bounds, valley, &[8.0, 5.6]);
        assert!(point[0] == 2.0 && value < 1e-6, "{value} at {point:?}");
    }

    #[test]
    fn integers_trade_units_under_a_fixed_total() {
        let bounds = Bounds::uniform(3, 0.0, 12.0).unwrap().integer(0..3).unwrap();
        let shares = |x: &[f64]| {
            1e3 * (x[0] + x[1] + x[2] - 12.0).powi(2) + x.iter().map(|x| x * x).sum::<f64>()
        };
        assert_eq!(after_turns(bounds, shares, &[12.0, 0.0, 0.0]), (vec![4.0; 3], 48.0));
    }
}
