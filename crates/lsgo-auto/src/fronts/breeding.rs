//! New points from the members of the front, at one evaluation each.
//!
//! A blend of neighbours fills a gap. The other moves are those of evolutionary algorithms, with mates from
//! nearby as in MOEA/D-DE (Li and Zhang, 2009). They find what no anchor aims at, above all among integers.

use lsgo_core::{Archive, Bounds, Changes, Evaluator, Rng, Stop};

use super::spline::distance;
use super::{FEW, archive, batch_limit};

/// The least points in a generation, and their least share of the members. Fewer build on each other
/// sooner, and spend more time on choosing parents.
const GENERATION: (usize, usize) = (16, 4);
/// The share of blends among few or whole variables, and among many real ones.
const BLENDS: [f64; 2] = [0.15, 0.8];
/// The parent is the loneliest of so many members. More favours gaps, also those that cannot be filled.
const TOURNAMENT: usize = 3;
/// A real variable mutates by its range, halved up to so many times.
const HALVINGS: usize = 10;

/// Breeds until the run has made `end` evaluations.
pub(super) fn breed(
    end: u64,
    region: &Bounds,
    evaluator: &mut Evaluator<'_>,
    rng: &mut Rng,
) -> Result<(), Stop> {
    let (bounds, mut changes, mut is_stuck) = (evaluator.bounds(), Changes::new(), false);
    let mut child = vec![0.0; bounds.dimension()];
    while evaluator.evaluations() < end {
        let (archive, before) = (archive(evaluator), evaluator.evaluations());
        let size = (archive.len() / GENERATION.1).max(GENERATION.0).min((end - before) as usize);
        let parents = (!archive.is_empty() && !is_stuck).then(|| Parents::of(archive));
        changes.clear();
        for _ in 0..size.max(evaluator.batch()).min(batch_limit(evaluator)) {
            match &parents {
                Some(parents) => parents.child(&mut child, region, rng),
                None => region.sample(rng, &mut child),
            }
            changes.push(child.iter().enumerate().map(|(i, &x)| (i, bounds.clamp(i, x))));
        }
        evaluator.evaluate_changes(&changes)?;
        // All were known, as happens among few integers.
        is_stuck = evaluator.evaluations() == before;
    }
    Ok(())
}

struct Parents<'a> {
    archive: &'a Archive,
    members: Vec<usize>,
    /// Their objectives as shares of the ranges.
    shares: Vec<f64>,
}

impl<'a> Parents<'a> {
    fn of(archive: &'a Archive) -> Self {
        let (members, scale) = archive.core();
        Self { archive, shares: scale.of_all(&archive.gather(&members)), members }
    }

    fn gap(&self, a: usize, b: usize) -> f64 {
        let count = self.archive.objectives();
        distance(&self.shares[a * count..][..count], &self.shares[b * count..][..count])
    }

    /// A member near this `one`: most often the next, and sometimes any.
    fn mate(&self, one: usize, is_next: bool, rng: &mut Rng) -> usize {
        let count = self.members.len();
        let reach = if is_next { 1 } else { 1 << rng.below(count.ilog2() as usize + 1) };
        if self.archive.objectives() == 2 {
            let step = 1 + rng.below(reach);
            let (down, up) = (one.saturating_sub(step), (one + step).min(count - 1));
            return if up == one || down != one && rng.chance(0.5) { down } else { up };
        }
        let others = (0..(count / reach).min(200)).map(|_| rng.below(count)).filter(|&k| k != one);
        let gaps = others.map(|other| (self.gap(one, other), other));
        gaps.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(one, |(_, other)| other)
    }

    fn child(&self, child: &mut [f64], region: &Bounds, rng: &mut Rng) {
        let point = |place: usize| self.archive.point(self.members[place]);
        let pairs = [(); TOURNAMENT].map(|()| {
            let one = rng.below(self.members.len());
            (one, self.mate(one, true, rng))
        });
        let wider = |a: &(usize, usize), b: &(usize, usize)| {
            self.gap(a.0, a.1).total_cmp(&self.gap(b.0, b.1))
        };
        let (one, next) = pairs.into_iter().max_by(wider).unwrap_or(pairs[0]);
        child.copy_from_slice(point(one));
        let is_smooth = child.len() > FEW && !region.has_whole();
        if one != next && rng.chance(BLENDS[usize::from(is_smooth)]) {
            return shift(child, rng.uniform(), [point(one), point(next)], region, rng);
        }
        let [a, b] = [(); 2].map(|()| point(self.mate(one, false, rng)));
        match rng.below(4) {
            0 if a != b => shift(child, rng.between(0.2, 1.0), [a, b], region, rng),
            1 if one != next => {
                child.iter_mut().zip(a).for_each(|(x, &other)| {
                    *x = if rng.chance(0.5) { other } else { *x };
                });
                if rng.chance(0.5) {
                    mutate(child, region, rng);
                }
            }
            _ => mutate(child, region, rng),
        }
    }
}

/// Adds a `share` of the way between two points. A whole variable is rounded at random, and a category
/// becomes the second point's with that chance.
fn shift(child: &mut [f64], share: f64, [from, to]: [&[f64]; 2], region: &Bounds, rng: &mut Rng) {
    for (i, x) in child.iter_mut().enumerate() {
        if !region.is_whole(i) {
            *x += share * (to[i] - from[i]);
        } else if !region.is_category(i) {
            let step = share * (region.key(i, to[i]) - region.key(i, from[i]));
            *x = if region.is_log(i) {
                *x + share * (to[i] - from[i])
            } else {
                *x + (step + rng.uniform()).floor()
            };
        } else if rng.chance(share) {
            *x = to[i];
        }
    }
}

/// Moves one variable, and with even chances one more each time.
fn mutate(child: &mut [f64], region: &Bounds, rng: &mut Rng) {
    loop {
        let i = rng.below(child.len());
        let step = rng.normal() * region.width(i) / f64::from(2 << rng.below(HALVINGS));
        if region.is_category(i) {
            child[i] = rng.between(region.lower()[i], region.upper()[i]);
        } else if region.is_whole(i) && !region.is_log(i) {
            let step = step.abs().max(1.0).copysign(step);
            let is_inside = (region.lower()[i]..=region.upper()[i]).contains(&(child[i] + step));
            child[i] += if is_inside { step } else { -step };
        } else {
            child[i] += step;
        }
        if rng.chance(0.5) {
            return;
        }
    }
}
