//! Trying failed calls again.
//!
//! A simulator fails with NaN, or with a huge number that stands for failure. Often it is bad luck
//! with that very point, and the next number over works. A huge number is taken for such a *code*
//! when it stands alone far above its batch, and then either goes away on a second try or comes
//! again at another point.

use super::Evaluator;
use crate::{Batch, Changes, Stop};

/// The most tries after the first. More mend more failures, and cost more where they are no luck.
const RETRIES: usize = 3;
/// The retries in vain that are allowed, at first and at most. Beyond them, failures are probably
/// a region, and retries have to be earned...
const ALLOWANCE: f64 = 8.0;
/// ...by this many for one that succeeds...
const EARNED_BY_SUCCESS: f64 = 3.0;
/// ...and this many for each failure, so that a change is noticed.
const EARNED_BY_FAILURE: f64 = 0.02;
/// A value stands alone if it is this many times further from the context's than the rest of its
/// batch, and than 0. Less finds smaller codes, and suspects more honest values.
const ALONE: f64 = 30.0;
/// The codes that are remembered, and the values that are under suspicion.
const REMEMBERED: usize = 4;

/// What is known of an objective's failures.
pub(super) struct Failures {
    codes: Vec<f64>,
    suspects: Vec<f64>,
    /// The retries in vain that are still allowed, of failures and of suspects.
    allowance: f64,
    suspicion_allowance: f64,
    count: u64,
    /// The places in the batch of the points to try again.
    places: Vec<usize>,
    again: Changes,
    /// The values of the batch in hand.
    values: Vec<f64>,
}

impl Failures {
    fn new() -> Self {
        Self {
            codes: Vec::new(),
            suspects: Vec::new(),
            allowance: ALLOWANCE,
            suspicion_allowance: ALLOWANCE,
            count: 0,
            places: Vec::new(),
            again: Changes::new(),
            values: Vec::new(),
        }
    }

    /// Turns the code at a `place`, if it is one, into +∞. Says whether that call failed.
    fn decode(&mut self, place: usize) -> bool {
        if self.codes.contains(&self.values[place]) {
            self.values[place] = f64::INFINITY;
        }
        let failed = self.values[place] == f64::INFINITY;
        self.count += u64::from(failed);
        failed
    }

    /// The place of a value that stands alone above its batch, and is not yet known to be a code.
    fn suspect(&self, context: f64) -> Option<usize> {
        let valid = || self.values.iter().copied().filter(|value| value.is_finite());
        let highest = valid().reduce(f64::max).filter(|&v| v - context > ALONE * context.abs())?;
        let others = valid().filter(|&value| value < highest).map(|value| (value - context).abs());
        let alone = highest - context > ALONE * others.reduce(f64::max)?;
        let place = self.values.iter().position(|&value| value == highest);
        place.filter(|_| alone && !self.codes.contains(&highest))
    }
}

fn remember(list: &mut Vec<f64>, value: f64) {
    list.truncate(REMEMBERED - 1);
    list.insert(0, value);
}

impl Evaluator<'_> {
    /// From now on, a point whose call fails is tried again with its last bit changed, for as long
    /// as that often helps. A huge number that stands for failure reaches the algorithm as +∞.
    /// All tries count.
    pub fn retry_failures(&mut self) {
        self.failures.get_or_insert_with(|| Box::new(Failures::new()));
    }

    /// The calls that have failed since [`retry_failures`](Self::retry_failures). Rows of
    /// outputs that are invalid count from the start.
    pub fn failed_calls(&self) -> u64 {
        let retried = self.failures.as_ref().map_or(0, |failures| failures.count);
        self.rows.as_ref().map_or(retried, |rows| rows.invalid.max(retried))
    }

    /// Replaces the failures among the values of the `batch` in hand.
    pub(super) fn mend(&mut self, batch: Batch<'_>) -> Result<(), Stop> {
        let Some(mut failures) = self.failures.take() else { return Ok(()) };
        std::mem::swap(&mut self.values, &mut failures.values);
        let outcome = self
            .look_for_code(batch, &mut failures)
            .and_then(|()| self.retry(batch, &mut failures));
        std::mem::swap(&mut self.values, &mut failures.values);
        self.failures = Some(failures);
        outcome
    }

    fn look_for_code(&mut self, batch: Batch<'_>, failures: &mut Failures) -> Result<(), Stop> {
        let Some(place) = failures.suspect(self.context_value) else { return Ok(()) };
        let value = failures.values[place];
        failures.suspicion_allowance += EARNED_BY_FAILURE;
        if failures.suspects.contains(&value) {
            remember(&mut failures.codes, value);
        } else if failures.suspicion_allowance >= 1.0 {
            failures.places.clear();
            failures.places.push(place);
            self.try_again(batch, failures, 1)?;
            if self.values[0] - self.context_value < (value - self.context_value) / 2.0 {
                remember(&mut failures.codes, value);
                failures.count += 1;
                failures.values[place] = self.values[0];
            } else {
                failures.suspicion_allowance -= 1.0;
            }
        }
        remember(&mut failures.suspects, value);
        Ok(())
    }

    fn retry(&mut self, batch: Batch<'_>, failures: &mut Failures) -> Result<(), Stop> {
        let failed = (0..batch.len()).filter(|&place| failures.decode(place)).count();
        if failed == 0 {
            return Ok(());
        }
        failures.allowance += EARNED_BY_FAILURE * failed as f64;
        let mut tries = vec![0; batch.len()];
        while failures.allowance >= 1.0 {
            let open = (0..batch.len())
                .filter(|&place| failures.values[place] == f64::INFINITY && tries[place] < RETRIES);
            failures.places.clear();
            failures.places.extend(open.take(failures.allowance as usize));
            let Some(tried) = failures.places.iter().map(|&place| tries[place]).max() else {
                break;
            };
            self.try_again(batch, failures, tried + 1)?;
            for (row, &value) in self.values.iter().enumerate() {
                let place = failures.places[row];
                (failures.values[place], tries[place]) = (value, tries[place] + 1);
                failures.allowance += if failures.decode(place) { -1.0 } else { EARNED_BY_SUCCESS };
            }
        }
        failures.allowance = failures.allowance.min(ALLOWANCE);
        Ok(())
    }

    /// Evaluates the points at the `failures`' places, each with one coordinate moved by so many
    /// `steps` of its last bit.
    fn try_again(
        &mut self,
        batch: Batch<'_>,
        failures: &mut Failures,
        steps: usize,
    ) -> Result<(), Stop> {
        let bounds = self.bounds();
        failures.again.clear();
        for &place in &failures.places {
            let (variables, coordinates) = batch.point(place);
            let mut point = variables.iter().copied().zip(coordinates.iter().copied());
            let (variable, x) = point.next_back().unwrap_or((0, self.context[0]));
            let inwards = if x < bounds.middle(variable) { f64::next_up } else { f64::next_down };
            let nudged = bounds.clamp(variable, (0..steps).fold(x, |x, _| inwards(x)));
            failures.again.push(point.chain([(variable, nudged)]));
        }
        self.evaluate_once(failures.again.batch(), None)
    }
}
