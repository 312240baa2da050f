//! Answering a point that has been paid for from memory.

use super::Evaluator;
use super::journal::coordinate_hash;
use crate::{Batch, Bounds, Changes, Stop};

/// The table has this many buckets of this many points, in 2 MB. More remembers for longer.
const BUCKETS: usize = 1 << 15;
const PER_BUCKET: usize = 4;
/// An algorithm that asks for this many known points in a row has nothing left to try.
const EXHAUSTED: u64 = 50_000;

/// The values of points, by their hashes.
#[derive(Default)]
pub(super) struct Memory {
    /// Pairs of a hash and a value's bits; in each bucket, the last one used is first.
    table: Vec<[u64; 2]>,
    /// The hash of each of the context's coordinates, and their sum.
    parts: Vec<u64>,
    context: u64,
    known_in_a_row: u64,
    // For the batch in hand: where each value comes from, and the new points with their hashes.
    sources: Vec<Source>,
    new_hashes: Vec<u64>,
    new_points: Changes,
}

#[derive(Clone, Copy)]
enum Source {
    Known(f64),
    /// With its place among the new points.
    New(usize),
}

/// Coordinates that round to the same whole number are the same to the objective.
#[inline]
fn hash(bounds: &Bounds, variable: usize, x: f64) -> u64 {
    coordinate_hash(variable, if bounds.has_whole() { bounds.snap(variable, x) } else { x })
}

impl Memory {
    pub(super) fn context_moved(&mut self, bounds: &Bounds, variable: usize, coordinate: f64) {
        let old = std::mem::replace(&mut self.parts[variable], hash(bounds, variable, coordinate));
        self.context = self.context.wrapping_sub(old).wrapping_add(self.parts[variable]);
    }

    /// Brings a point to the front of its bucket, in place of the oldest if it is not there.
    fn entry(&mut self, hash: u64) -> &mut [u64; 2] {
        let bucket = &mut self.table[hash as usize % BUCKETS * PER_BUCKET..][..PER_BUCKET];
        let place = bucket.iter().position(|entry| entry[0] == hash).unwrap_or(PER_BUCKET - 1);
        bucket[..=place].rotate_right(1);
        &mut bucket[0]
    }

    fn keep(&mut self, hash: u64, value: f64) {
        *self.entry(hash) = [hash, value.to_bits()];
    }

    /// Sets apart the points of a batch that are new. Their value is NaN until it arrives.
    fn sort_out(&mut self, bounds: &Bounds, batch: Batch<'_>) {
        self.sources.clear();
        self.new_hashes.clear();
        self.new_points.clear();
        for index in 0..batch.len() {
            let (variables, coordinates) = batch.point(index);
            let point = variables.iter().copied().zip(coordinates.iter().copied());
            let changes =
                point.clone().map(|(i, x)| hash(bounds, i, x).wrapping_sub(self.parts[i]));
            let hash = changes.fold(self.context, u64::wrapping_add);
            let [stored, bits] = *self.entry(hash);
            let source = match f64::from_bits(bits) {
                _ if stored != hash => None,
                value if value.is_nan() => {
                    self.new_hashes.iter().position(|&h| h == hash).map(Source::New)
                }
                value => Some(Source::Known(value)),
            };
            self.sources.push(source.unwrap_or(Source::New(self.new_hashes.len())));
            if source.is_none() {
                self.table[hash as usize % BUCKETS * PER_BUCKET] = [hash, f64::NAN.to_bits()];
                self.new_hashes.push(hash);
                self.new_points.push(point);
            }
        }
    }
}

impl Evaluator<'_> {
    /// Whether a point that is asked for again gets its old value for nothing, which suits values
    /// that are not random. The run then [finishes](Stop::Finished) when no new point comes any
    /// more. No point may set a variable twice.
    #[doc(hidden)]
    pub fn remember_points(&mut self, remember: bool) {
        self.remembering = remember;
        if remember && self.memory.is_none() {
            let (parts, table) = (vec![0; self.dimension()], vec![[0; 2]; BUCKETS * PER_BUCKET]);
            let mut memory = Memory { parts, table, ..Memory::default() };
            for (variable, &x) in self.context.iter().enumerate() {
                memory.context_moved(self.bounds(), variable, x);
            }
            if self.context_value.is_finite() {
                memory.keep(memory.context, self.context_value);
            }
            self.memory = Some(Box::new(memory));
        }
    }

    /// The points that the algorithm has asked for: the [evaluations](Self::evaluations), and those
    /// that were [remembered](Self::remember_points).
    #[doc(hidden)]
    pub fn requests(&self) -> u64 {
        self.evaluations() + self.recalled
    }

    /// Evaluates the points of a batch that are new, and fills in all values.
    pub(super) fn evaluate_new(&mut self, batch: Batch<'_>) -> Result<(), Stop> {
        let Some(mut memory) = self.memory.take_if(|_| self.remembering) else {
            return self.evaluate_samples(batch);
        };
        memory.sort_out(self.bounds(), batch);
        let known = (batch.len() - memory.new_hashes.len()) as u64;
        self.recalled += known;
        memory.known_in_a_row =
            if memory.new_hashes.is_empty() { memory.known_in_a_row + known.max(1) } else { 0 };
        if memory.known_in_a_row > EXHAUSTED {
            self.stop.get_or_insert(Stop::Finished);
        }
        let outcome =
            self.evaluate_samples(if known == 0 { batch } else { memory.new_points.batch() });
        if outcome.is_ok() {
            for (place, &value) in self.values.iter().enumerate() {
                memory.keep(memory.new_hashes[place], value);
            }
            std::mem::swap(&mut self.values, &mut self.means);
            self.values.clear();
            self.values.extend(memory.sources.iter().map(|&source| match source {
                Source::Known(value) => value,
                Source::New(place) => self.means[place],
            }));
            self.memory = Some(memory);
        }
        outcome
    }
}
