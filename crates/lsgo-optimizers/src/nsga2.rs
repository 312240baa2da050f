//! NSGA-II (Deb, Pratap, Agarwal and Meyarivan, 2002), with its rule for constraints, simulated binary
//! crossover and polynomial mutation.
//!
//! Departures:
//! - A tournament is won by domination and then by crowding, its entrants are dealt from a shuffled
//!   population, and the operators keep to the bounds, as in the authors' program and pymoo.
//! - The rates and the distribution indices are pymoo's defaults, and as there a duplicate is bred again.
//! - A category mutates to any other.
//! - A point's violation is that of its worst constraint, not their sum.
//! - The result is the run's front, which has seen every evaluation, and not the last population.

use lsgo_core::{Bounds, Changes, Evaluator, Rng, Stop};

/// The share of the pairs that are crossed, and of the children that may mutate.
const CROSSOVER: f64 = 0.9;
const MUTATION: f64 = 0.9;
/// The distribution indices of crossover and mutation. Higher keeps children nearer to their parents.
const CROSSOVER_INDEX: f64 = 15.0;
const MUTATION_INDEX: f64 = 20.0;
/// After so many matings for each member, duplicates fill a generation. More take longer among few points.
const TRIES: usize = 10;

/// A genetic algorithm for several objectives, which takes a whole evaluator. It also runs on one.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Nsga2 {
    /// The number of parents, and of children in a generation.
    pub population: usize,
}

#[derive(Clone, Default)]
struct Member {
    point: Vec<f64>,
    values: Vec<f64>,
    /// 0 if it is feasible, and +∞ if it is invalid.
    violation: f64,
    /// Its front, counted from 0.
    rank: usize,
    crowding: f64,
}

impl Member {
    fn dominates(&self, other: &Self) -> bool {
        if self.violation > 0.0 || other.violation > 0.0 {
            return self.violation < other.violation;
        }
        self.values.iter().zip(&other.values).all(|(a, b)| a <= b) && self.values != other.values
    }
}

impl Nsga2 {
    /// Searches until the evaluator stops it. A `start` is one of the first parents.
    pub fn search(
        self,
        start: Option<&[f64]>,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<(), Stop> {
        let (bounds, size, mut changes) = (evaluator.bounds(), self.population, Changes::new());
        let mut members = vec![Member { point: bounds.centre(), ..Member::default() }; size];
        members.iter_mut().for_each(|member| bounds.sample(rng, &mut member.point));
        start.iter().for_each(|start| members[0].point.copy_from_slice(start));
        evaluate(&mut members, &mut changes, evaluator)?;
        sort(&mut members);
        members.extend_from_within(..);
        let (mut deck, mut pair) = (Vec::new(), [Vec::new(), Vec::new()]);
        loop {
            breed(&mut members, (&mut deck, &mut pair), bounds, rng);
            evaluate(&mut members[size..], &mut changes, evaluator)?;
            sort(&mut members);
        }
    }
}

/// Replaces the points of the second half of the `members` by children of the first.
fn breed(
    members: &mut [Member],
    (deck, pair): (&mut Vec<usize>, &mut [Vec<f64>; 2]),
    bounds: &Bounds,
    rng: &mut Rng,
) {
    let (size, mut born) = (members.len() / 2, members.len() / 2);
    deck.clear();
    for mating in 0.. {
        for child in pair.iter_mut() {
            child.clone_from(&tournament(&members[..size], deck, rng).point);
        }
        if rng.chance(CROSSOVER) {
            cross(pair, bounds, rng);
        }
        for child in pair.iter_mut() {
            if rng.chance(MUTATION) {
                mutate(child, bounds, rng);
            }
            let is_same = |Member { point, .. }: &Member| {
                (0..point.len()).all(|i| bounds.key(i, child[i]) == bounds.key(i, point[i]))
            };
            if mating >= TRIES * size || !members[..born].iter().any(is_same) {
                std::mem::swap(&mut members[born].point, child);
                born += 1;
            }
            if born == members.len() {
                return;
            }
        }
    }
}

fn evaluate(
    members: &mut [Member],
    changes: &mut Changes,
    evaluator: &mut Evaluator<'_>,
) -> Result<(), Stop> {
    changes.clear();
    members.iter().for_each(|member| changes.push(member.point.iter().copied().enumerate()));
    evaluator.evaluate_rows(changes, |index, total, row| {
        members[index].violation = if total < f64::INFINITY { 0.0 } else { f64::INFINITY };
        members[index].values.clear();
        members[index].values.push(total);
        members[index].values.extend_from_slice(row);
    })?;
    let count = evaluator.shape().objectives();
    for Member { values, violation, .. } in members {
        let own = evaluator.violation(&values[1..]);
        if own > evaluator.constraint_tolerance() {
            *violation += own;
        }
        // One objective is the row's total, and several are its first numbers.
        values.drain(..usize::from(count > 1));
        values.truncate(count);
        if *violation == f64::INFINITY {
            values.fill(0.0);
        }
    }
    Ok(())
}

/// Puts the members in the order of their fronts, and within each the least crowded first.
fn sort(members: &mut [Member]) {
    // In this order nobody dominates an earlier member, so one pass finds each one's front.
    members.sort_unstable_by(|a, b| {
        let order = (a.violation, &a.values).partial_cmp(&(b.violation, &b.values));
        order.unwrap_or(std::cmp::Ordering::Equal)
    });
    for i in 0..members.len() {
        let behind = |rank: usize, other: &Member| match other.rank >= rank {
            true if other.dominates(&members[i]) => other.rank + 1,
            _ => rank,
        };
        (members[i].rank, members[i].crowding) = (members[..i].iter().rev().fold(0, behind), 0.0);
    }
    members.sort_unstable_by_key(|member| member.rank);
    for front in members.chunk_by_mut(|a, b| a.rank == b.rank) {
        for k in 0..front[0].values.len() {
            front.sort_unstable_by(|a, b| a.values[k].total_cmp(&b.values[k]));
            let last = front.len() - 1;
            let range = (front[last].values[k] - front[0].values[k]).max(f64::MIN_POSITIVE);
            for i in 1..last {
                front[i].crowding += (front[i + 1].values[k] - front[i - 1].values[k]) / range;
            }
            (front[0].crowding, front[last].crowding) = (f64::INFINITY, f64::INFINITY);
        }
        front.sort_unstable_by(|a, b| b.crowding.total_cmp(&a.crowding));
    }
}

/// The `deck` has the members that have yet to enter, so that all enter equally often.
fn tournament<'m>(members: &'m [Member], deck: &mut Vec<usize>, rng: &mut Rng) -> &'m Member {
    let [a, b] = [(); 2].map(|()| {
        if deck.is_empty() {
            deck.extend(0..members.len());
            rng.shuffle(deck);
        }
        &members[deck.pop().expect("there are members")]
    });
    if b.dominates(a) || !a.dominates(b) && b.crowding > a.crowding { b } else { a }
}

fn cross([a, b]: &mut [Vec<f64>; 2], bounds: &Bounds, rng: &mut Rng) {
    for (i, (a, b)) in a.iter_mut().zip(b).enumerate() {
        let (low, high) = (a.min(*b), a.max(*b));
        if high - low <= f64::EPSILON * bounds.width(i) || rng.chance(0.5) {
            continue;
        }
        let (draw, power) = (rng.uniform(), CROSSOVER_INDEX + 1.0);
        let reach = |room: f64| {
            let share = draw * (2.0 - (1.0 + 2.0 * room / (high - low)).powf(-power));
            let spread = if share <= 1.0 { share } else { 1.0 / (2.0 - share) };
            spread.powf(1.0 / power) * (high - low) / 2.0
        };
        if !bounds.is_category(i) {
            *a = bounds.clamp(i, low.midpoint(high) - reach(low - bounds.lower()[i]));
            *b = bounds.clamp(i, low.midpoint(high) + reach(bounds.upper()[i] - high));
        }
        if rng.chance(0.5) {
            std::mem::swap(a, b);
        }
    }
}

fn mutate(point: &mut [f64], bounds: &Bounds, rng: &mut Rng) {
    let (rate, power) = ((1.0 / point.len() as f64).min(0.5), MUTATION_INDEX + 1.0);
    for (i, x) in point.iter_mut().enumerate() {
        let (lower, upper, width) = (bounds.lower()[i], bounds.upper()[i], bounds.width(i));
        if !rng.chance(rate) || width == 0.0 {
            continue;
        }
        let (room, sign) = if rng.chance(0.5) { (*x - lower, -1.0) } else { (upper - *x, 1.0) };
        let draw = rng.uniform();
        let step = 1.0 - (draw + (1.0 - draw) * (1.0 - room / width).powf(power)).powf(1.0 / power);
        // A whole variable with few values would never leave its own.
        let least = if bounds.is_whole(i) && !bounds.is_log(i) { 1.0 } else { 0.0 };
        let moved = *x + sign * (step * width).max(least);
        *x = bounds.clamp(i, if bounds.is_category(i) { lower + draw * width } else { moved });
    }
}
