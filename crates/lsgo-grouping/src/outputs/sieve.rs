//! Group testing, from coarse ranges of variables down to single ones.
//!
//! A table of outputs × variables would not fit in memory. So each output keeps only the few ranges
//! that it may read, and each level splits those and strikes out most of the pieces.

use lsgo_core::{Pattern, Rng, Stop};

use super::tester::Tester;

/// A level splits each range into up to 2 to this power. Higher saves tests, and costs time.
const SPLIT_BITS: u32 = 4;
/// A level lets one false piece in this many ranges through. Higher takes more tests, and leaves
/// fewer colours to settle.
const STRICTNESS: f64 = 2.0;
/// An output with this many times the usual candidates reads too much for these tests.
const WIDEST: f64 = 12.0;

pub(super) struct Sieve {
    dimension: usize,
    /// The variables that the usual output reads, k.
    size: f64,
    levels: Vec<Level>,
}

struct Level {
    /// A range has 2 to this power of variables.
    bits: u32,
    /// The pieces into which it splits each range of the level before.
    pieces: usize,
    tests: usize,
}

impl Sieve {
    pub(super) fn new(dimension: usize, size: f64) -> Self {
        // The chance that a test moves a given false range, and none of the k true ones.
        let share = 1.0 / (size + 1.0);
        let strike = share * (1.0 - share).powf(size);
        let tests = |split: f64| ((STRICTNESS * split).ln() / -(-strike).ln_1p()).ceil() as usize;

        let first_ranges = size * f64::from(1 << SPLIT_BITS);
        let mut bits = (dimension as f64 / first_ranges).log2().ceil() as u32;
        let pieces = dimension.div_ceil(1 << bits);
        let mut levels =
            vec![Level { bits, pieces, tests: tests((pieces as f64 / size).max(2.0)) }];
        while bits > 0 {
            let split = bits.div_ceil(bits.div_ceil(SPLIT_BITS));
            bits -= split;
            levels.push(Level { bits, pieces: 1 << split, tests: tests(f64::from(1 << split)) });
        }
        Self { dimension, size, levels }
    }

    /// About the evaluations that it takes, with those that settle its candidates.
    pub(super) fn cost(&self) -> usize {
        self.levels.iter().map(|level| level.tests).sum::<usize>() + (5.0 * self.size) as usize
    }

    /// The variables that each of some `outputs` may read, and the outputs that have too many.
    pub(super) fn run(
        &self,
        tester: &mut Tester<'_, '_>,
        outputs: &[usize],
        rng: &mut Rng,
    ) -> Result<(Pattern, Vec<usize>), Stop> {
        let widest = (WIDEST * (self.size + 1.0)) as usize;
        // At first each has one range, of all variables.
        let mut candidates = vec![Vec::new(); tester.width()];
        outputs.iter().for_each(|&output| candidates[output].push(0));
        let mut too_wide = Vec::new();
        for level in &self.levels {
            let ranges = self.dimension.div_ceil(1 << level.bits);
            let (moved, still) = self.test(level, ranges, tester, outputs, rng)?;
            for (place, &output) in outputs.iter().enumerate() {
                let pieces = candidates[output].iter().flat_map(|&range: &usize| {
                    range * level.pieces..ranges.min((range + 1) * level.pieces)
                });
                let kept = pieces.filter(|&piece| !moved.meets(piece, &still, place));
                candidates[output] = kept.take(widest + 1).collect();
                if candidates[output].len() > widest {
                    candidates[output] = Vec::new();
                    too_wide.push(output);
                }
            }
        }
        too_wide.sort_unstable();
        Ok((Pattern::new(self.dimension, candidates), too_wide))
    }

    /// The tests that moved each range, and those that left each output still.
    fn test(
        &self,
        level: &Level,
        ranges: usize,
        tester: &mut Tester<'_, '_>,
        outputs: &[usize],
        rng: &mut Rng,
    ) -> Result<(TestSets, TestSets), Stop> {
        let mut moved = TestSets::new(ranges, level.tests);
        let mut still = TestSets::new(outputs.len(), level.tests);
        // Each round of k + 1 tests moves every range once, so none is left untested by chance.
        let (round, mut order) = (self.size.round() as usize + 1, Vec::from_iter(0..ranges));
        let draw = |test: usize| {
            if test.is_multiple_of(round) {
                rng.shuffle(&mut order);
            }
            let chosen = order.iter().skip(test % round).step_by(round);
            let variables = chosen.flat_map(|&range| {
                moved.insert(range, test);
                range << level.bits..self.dimension.min((range + 1) << level.bits)
            });
            variables.collect()
        };
        tester.test(level.tests, draw, |test, answer| {
            let places = (0..outputs.len()).filter(|&place| answer.is_still(outputs[place]));
            places.for_each(|place| still.insert(place, test));
        })?;
        Ok((moved, still))
    }
}

/// A set of tests for each of many things, as bits.
struct TestSets {
    words: usize,
    bits: Vec<u64>,
}

impl TestSets {
    fn new(things: usize, tests: usize) -> Self {
        Self { words: tests.div_ceil(64), bits: vec![0; things * tests.div_ceil(64)] }
    }

    fn insert(&mut self, thing: usize, test: usize) {
        self.bits[thing * self.words + test / 64] |= 1 << (test % 64);
    }

    fn of(&self, thing: usize) -> &[u64] {
        &self.bits[thing * self.words..][..self.words]
    }

    /// Whether a thing here and one of the `others` have a test in common.
    fn meets(&self, thing: usize, others: &Self, other: usize) -> bool {
        self.of(thing).iter().zip(others.of(other)).any(|(ours, theirs)| ours & theirs != 0)
    }
}
