//! A generation of trial points: crossover with the parents, and repair into the box.

use lsgo_core::{Bounds, Rng, Stop, Subproblem};
use ndarray::ArrayView2;

use super::LANES;

/// When binomial crossover takes a random coordinate from the mutant whatever its die says.
#[derive(Clone, Copy)]
pub(super) enum Forced {
    Always,
    IfNoneTaken,
    Never,
}

/// What becomes of a coordinate outside its bounds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Repair {
    /// As far inside the bound as it was outside, modulo the interval.
    Reflect,
    /// Halfway from the parent to the bound.
    Midpoint,
    Clip,
}

/// One trial for each member. Make them in order: each overwrites the start of the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Trials {
    size: usize,
    width: usize,
    coordinates: Vec<f64>,
    /// A random byte for each coordinate, which comes from the mutant if that is at most the
    /// trial's limit.
    dice: Vec<u8>,
    limits: Vec<u8>,
    /// The bounds, padded with infinities to a whole number of vectors.
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl Trials {
    /// Prepares for `size` trials inside `bounds`.
    pub(super) fn aim(&mut self, size: usize, bounds: &Bounds) {
        (self.size, self.width) = (size, bounds.dimension());
        let padded = self.width.next_multiple_of(LANES);
        self.coordinates.resize(self.coordinates.len().max(size * self.width + LANES), 0.0);
        self.dice.resize(size * padded, 0);
        self.limits.resize(size, 0);
        bounds.lower().clone_into(&mut self.lower);
        self.lower.resize(padded, f64::NEG_INFINITY);
        bounds.upper().clone_into(&mut self.upper);
        self.upper.resize(padded, f64::INFINITY);
    }

    /// Lets each trial take each coordinate from its mutant with probability `rate(trial)`.
    #[inline]
    pub(super) fn cross_binomially(
        &mut self,
        rate: impl Fn(usize) -> f64,
        forced: Forced,
        rng: &mut Rng,
    ) {
        rng.fill_bytes(&mut self.dice);
        let rows = self.dice.chunks_exact_mut(self.lower.len()).zip(&mut self.limits);
        for (trial, (dice, limit)) in rows.enumerate() {
            let dice = &mut dice[..self.width];
            // Rounding at random keeps the rate exact, although a die has only 256 faces.
            let faces = (256.0 * rate(trial) + rng.uniform()) as u32;
            *limit = (faces.clamp(1, 256) - 1) as u8;
            if faces == 0 {
                dice.fill(u8::MAX);
            }
            let force = match forced {
                Forced::Always => true,
                Forced::IfNoneTaken => dice.iter().all(|die| die > limit),
                Forced::Never => false,
            };
            if force {
                dice[rng.below(self.width)] = 0;
            }
        }
    }

    /// Lets each trial take one run of coordinates from its mutant. The run starts anywhere, wraps
    /// around, and goes on with probability `rate`.
    pub(super) fn cross_exponentially(&mut self, rate: f64, rng: &mut Rng) {
        self.dice.fill(u8::MAX);
        self.limits.fill(0);
        for dice in self.dice.chunks_exact_mut(self.lower.len()) {
            let (before, after) = dice[..self.width].split_at_mut(rng.below(self.width));
            for die in after.iter_mut().chain(before) {
                *die = 0;
                if !rng.chance(rate) {
                    break;
                }
            }
        }
    }

    /// Makes a trial. `mutant` is given one coordinate of the parent and of each donor. All rows
    /// are padded.
    #[inline(always)]
    pub(super) fn breed<const DONORS: usize>(
        &mut self,
        trial: usize,
        parent: &[f64],
        donors: [&[f64]; DONORS],
        repair: Repair,
        mutant: impl Fn(f64, [f64; DONORS]) -> f64,
    ) {
        let padded = self.lower.len();
        let row = &mut self.coordinates[trial * self.width..][..padded];
        let crossover = (&self.dice[trial * padded..][..padded], self.limits[trial]);
        let bounds = (&self.lower[..], &self.upper[..]);
        if fill(row, parent, donors, crossover, bounds, repair, mutant) {
            finish_reflection(row, bounds.0, bounds.1);
        }
    }

    #[inline(always)]
    pub(super) fn row(&self, trial: usize) -> &[f64] {
        &self.coordinates[trial * self.width..][..self.width]
    }

    pub(super) fn view(&self) -> ArrayView2<'_, f64> {
        let rows = &self.coordinates[..self.size * self.width];
        ArrayView2::from_shape((self.size, self.width), rows).expect("the rows are whole")
    }

    pub(super) fn evaluate<'f>(&self, f: &'f mut Subproblem<'_>) -> Result<&'f [f64], Stop> {
        f.evaluate(self.view())
    }
}

/// Mutates, repairs and crosses without a branch. Returns whether one reflection was too few.
#[inline(always)]
fn fill<const DONORS: usize>(
    row: &mut [f64],
    parent: &[f64],
    mut donors: [&[f64]; DONORS],
    (dice, limit): (&[u8], u8),
    (lower, upper): (&[f64], &[f64]),
    repair: Repair,
    mutant: impl Fn(f64, [f64; DONORS]) -> f64,
) -> bool {
    let n = row.len();
    let (parent, dice, lower, upper) = (&parent[..n], &dice[..n], &lower[..n], &upper[..n]);
    for donor in &mut donors {
        *donor = &donor[..n];
    }
    let mut outside = 0_u64;
    for j in 0..n {
        let (x, lower, upper) = (parent[j], lower[j], upper[j]);
        let mut coordinates = [0.0; DONORS];
        for k in 0..DONORS {
            coordinates[k] = donors[k][j];
        }
        let v = mutant(x, coordinates);
        let raised = if v > lower { v } else { lower };
        let clipped = if raised < upper { raised } else { upper };
        let repaired = match repair {
            Repair::Reflect => clipped - (v - clipped),
            Repair::Midpoint if clipped == v => v,
            Repair::Midpoint => (x + clipped) / 2.0,
            Repair::Clip => clipped,
        };
        let u = if dice[j] <= limit { repaired } else { x };
        outside |= u64::from(!((lower <= u) & (u <= upper)));
        row[j] = u;
    }
    repair == Repair::Reflect && outside != 0
}

/// Takes the overshoot modulo the interval, where a reflection crossed the opposite bound.
#[inline(always)]
fn finish_reflection(row: &mut [f64], lower: &[f64], upper: &[f64]) {
    for ((u, &lower), &upper) in row.iter_mut().zip(lower).zip(upper) {
        let mirror = if *u < lower { upper } else { lower };
        let (excess, width) = (*u - mirror, upper - lower);
        let wrapped = mirror + (excess - (excess / width).trunc() * width);
        let raised = if wrapped > lower { wrapped } else { lower };
        let clipped = if raised < upper { raised } else { upper };
        *u = if (lower <= *u) & (*u <= upper) { *u } else { clipped };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn trials(size: usize, width: usize) -> Trials {
        let mut trials = Trials::default();
        trials.aim(size, &Bounds::uniform(width, 0.0, 10.0).unwrap());
        trials
    }

    /// Each trial with a 1 where it took the mutant's coordinate.
    fn taken(trials: &mut Trials) -> Vec<Vec<f64>> {
        let row = |trial| {
            trials.breed(trial, &[0.0; 24], [], Repair::Clip, |_, []| 1.0);
            trials.row(trial).to_vec()
        };
        (0..4000).map(row).collect()
    }

    fn mean_count(rows: &[Vec<f64>]) -> f64 {
        rows.iter().flatten().sum::<f64>() / rows.len() as f64
    }

    #[test]
    fn each_repair_gives_its_formula() {
        let mutants = [3.0, 12.0, -1.0, 23.0, -34.0, f64::INFINITY, f64::NAN, 10.0];
        for (repair, expected) in [
            (Repair::Reflect, [3.0, 8.0, 1.0, 7.0, 4.0, 0.0, 0.0, 10.0]),
            (Repair::Midpoint, [3.0, 7.0, 2.0, 7.0, 2.0, 7.0, 2.0, 10.0]),
            (Repair::Clip, [3.0, 10.0, 0.0, 10.0, 0.0, 10.0, 0.0, 10.0]),
        ] {
            let mut trials = trials(1, 8);
            trials.cross_binomially(|_| 1.0, Forced::Never, &mut Rng::new(1));
            trials.breed(0, &[4.0; 8], [&mutants], repair, |_, [v]| v);
            assert_eq!(trials.row(0), expected);
        }
    }

    #[test]
    fn binomial_crossover_takes_its_share_and_the_forced_coordinate() {
        for (rate, forced, expected, tolerance) in [
            (0.3, Forced::Never, 6.0, 0.1),
            (0.001, Forced::Never, 0.02, 0.008),
            (0.3, Forced::Always, 1.0 + 19.0 * 0.3, 0.1),
            (0.05, Forced::IfNoneTaken, 1.0 + 0.95_f64.powi(20), 0.04),
            (0.0, Forced::Always, 1.0, 0.0),
            (1.0, Forced::Never, 20.0, 0.0),
        ] {
            let mut trials = trials(4000, 20);
            trials.cross_binomially(|_| rate, forced, &mut Rng::new(1));
            let mean = mean_count(&taken(&mut trials));
            assert!((mean - expected).abs() <= tolerance, "rate {rate} took {mean}");
        }
    }

    #[test]
    fn exponential_crossover_takes_one_run_of_geometric_length() {
        let mut trials = trials(4000, 20);
        trials.cross_exponentially(0.8, &mut Rng::new(1));
        let rows = taken(&mut trials);
        let starts = |row: &Vec<f64>| (0..20).filter(|&j| row[j] < row[(j + 1) % 20]).count();
        assert!(rows.iter().all(|row| starts(row) <= 1 && row.contains(&1.0)));
        assert!((mean_count(&rows) - (1.0 - 0.8_f64.powi(20)) / 0.2).abs() < 0.2);
    }
}
