//! What the recursive methods share: a group that grows, tested against ranges of the variables
//! that are left.

use std::ops::Range;

use lsgo_core::{Evaluator, Stop};

use crate::Decomposition;
use crate::components::Components;
use crate::probe::{Probe, Rectangle, gamma};

/// The state of RDG2, RDG3 and ERDG.
///
/// The context holds the tested range at its middle. From one test to the next only the difference
/// between their ranges moves, and a problem that evaluates partially redoes only those terms.
pub(crate) struct Sets<'e, 'p> {
    probe: Probe<'e, 'p>,
    /// The value at the lower corner.
    base: f64,
    /// γ(√n + 2).
    gamma: f64,
    /// The group that is growing, X₁.
    group: Vec<usize>,
    /// From `next` on, the variables that have no group yet, X₂.
    queue: Vec<usize>,
    next: usize,
    /// The places in `queue` whose variables the context has at their middle.
    held: Range<usize>,
    /// The places that this pass has settled, ascending.
    settled: Vec<usize>,
    partners: Vec<usize>,
}

/// What a test says about the group and a range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    Separable,
    /// With the gap between the two differences, β.
    Interacts(f64),
    /// Some variable of the range spoils the value. The halves may still be tested.
    Spoilt {
        /// Whether it does so without the group's help.
        alone: bool,
    },
}

impl<'e, 'p> Sets<'e, 'p> {
    /// Grows one group after another, each until a `pass` adds nothing or it has `size_limit`
    /// variables.
    pub(crate) fn decompose(
        evaluator: &'e mut Evaluator<'p>,
        size_limit: usize,
        mut pass: impl FnMut(&mut Self) -> Result<(), Stop>,
    ) -> Result<Decomposition, Stop> {
        let dimension = evaluator.dimension();
        let probe = Probe::new(evaluator);
        let mut sets = Self {
            base: probe.evaluator.evaluate_context()?,
            probe,
            gamma: gamma((dimension as f64).sqrt() + 2.0),
            group: Vec::new(),
            queue: (0..dimension).collect(),
            next: 0,
            held: 0..0,
            settled: Vec::new(),
            partners: Vec::new(),
        };
        let mut components = Components::new(dimension);
        while let Some(&first) = sets.queue.get(sets.next) {
            sets.next += 1;
            sets.group.clear();
            sets.group.push(first);
            while !sets.rest().is_empty() && sets.group.len() < size_limit {
                pass(&mut sets)?;
                if !sets.absorb() {
                    break;
                }
            }
            components.join_all(&sets.group);
        }
        Ok(sets.probe.finish(components.into_groups()))
    }

    /// The places of the variables that have no group yet.
    pub(crate) fn rest(&self) -> Range<usize> {
        self.next..self.queue.len()
    }

    pub(crate) fn group(&self) -> &[usize] {
        &self.group
    }

    /// The number of partners that this pass has found.
    pub(crate) fn found(&self) -> usize {
        self.partners.len()
    }

    /// The value with the group at its upper bounds.
    pub(crate) fn raise_group(&mut self) -> Result<f64, Stop> {
        self.hold(0..0);
        let upper = self.probe.bounds.upper();
        let raised = self.group.iter().map(|&i| (i, upper[i]));
        Ok(self.probe.evaluate(|points| points.push(raised))?[0])
    }

    /// What [`raise_group`](Self::raise_group) would give for each of the next `count` variables.
    pub(crate) fn raise_next(
        &mut self,
        count: usize,
    ) -> Result<impl Iterator<Item = (usize, f64)>, Stop> {
        self.hold(0..0);
        let upper = self.probe.bounds.upper();
        let next = self.queue[self.next..].iter().copied().take(count);
        let fill = |points: &mut lsgo_core::Changes| {
            next.clone().for_each(|i| points.push([(i, upper[i])]));
        };
        let values = self.probe.evaluate(fill)?;
        Ok(next.zip(values.iter().copied()))
    }

    /// Tests the group, whose value at its upper bounds is `raised`, against some `places`.
    pub(crate) fn test(&mut self, raised: f64, places: Range<usize>) -> Result<Verdict, Stop> {
        self.hold(places);
        let upper = self.probe.bounds.upper();
        let moved = self.probe.evaluate(|points| {
            points.push([]);
            points.push(self.group.iter().map(|&i| (i, upper[i])));
        })?;
        let values = Rectangle([self.base, raised, moved[0], moved[1]]);
        Ok(match values.gap() {
            Some(gap) if gap.abs() > self.gamma * values.magnitude() => Verdict::Interacts(gap),
            Some(_) => Verdict::Separable,
            None if (self.base - raised).is_finite() => {
                Verdict::Spoilt { alone: !values.0[2].is_finite() }
            }
            None => {
                self.probe.inconclusive += 1;
                Verdict::Separable
            }
        })
    }

    /// Acts on the `verdict` about some `places`, or returns their halves if it cannot yet.
    pub(crate) fn settle(
        &mut self,
        places: Range<usize>,
        verdict: Verdict,
    ) -> Option<[Range<usize>; 2]> {
        let Range { start, end } = places;
        match verdict {
            Verdict::Separable => {}
            _ if places.len() > 1 => {
                let middle = start + places.len() / 2;
                return Some([start..middle, middle..end]);
            }
            Verdict::Interacts(_) => {
                self.settled.push(start);
                self.partners.push(self.queue[start]);
            }
            Verdict::Spoilt { alone } => {
                self.probe.inconclusive += 1;
                // It would spoil every later pass too, so it leaves the queue.
                self.settled.extend(alone.then_some(start));
            }
        }
        None
    }

    /// Ends a pass, and says whether the group grew.
    fn absorb(&mut self) -> bool {
        if !self.settled.is_empty() {
            self.hold(0..0);
            let (mut settled, mut places) = (self.settled.drain(..).peekable(), 0..);
            self.queue.retain(|_| settled.next_if_eq(&places.next().unwrap_or(0)).is_none());
        }
        let grew = !self.partners.is_empty();
        self.group.append(&mut self.partners);
        grew
    }

    fn hold(&mut self, places: Range<usize>) {
        let without = |a: &Range<usize>, b: &Range<usize>| {
            (a.start..a.end.min(b.start)).chain(a.start.max(b.end)..a.end).map(|at| self.queue[at])
        };
        let bounds = self.probe.bounds;
        let lowered = without(&self.held, &places).map(|i| (i, bounds.lower()[i]));
        let lifted = without(&places, &self.held).map(|i| (i, bounds.middle(i)));
        self.probe.evaluator.move_context(lowered.chain(lifted), f64::INFINITY);
        self.held = places;
    }
}

/// The most tests in a decomposition: each pass has a variable fewer to halve than the last. Only
/// an objective whose round-off exceeds the threshold comes near it.
pub(crate) fn most_tests(dimension: usize) -> u64 {
    (dimension.saturating_sub(1) as u64).pow(2)
}
