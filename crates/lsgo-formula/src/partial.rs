//! Recomputing only the terms that a point touches.

use std::ops::Range;

use lsgo_core::terms::{ExactSum, Incidence, Marks};
use lsgo_core::{Batch, Partial};

use crate::operations::{Fold, LONG_SUM};
use crate::pipeline::{Pipeline, value_in};
use crate::stage::{Stage, grown};

/// With more reads than this, the table of readers would take gigabytes.
const MAX_READS: usize = 40_000_000;
/// A point that touches over one term in this many is evaluated whole, which needs no gathering.
const WHOLE_SHARE: usize = 2;

/// For each cell, the stages and terms that read it.
#[derive(Debug)]
pub(crate) struct Readers(Incidence<(u32, u32)>);

impl Readers {
    pub(crate) fn new(pipeline: &Pipeline) -> Option<Self> {
        let reads = pipeline.stages().iter().map(|stage| stage.terms() * stage.reads().count());
        if reads.sum::<usize>() > MAX_READS {
            return None;
        }
        let (mut pairs, mut cells) = (Vec::new(), Vec::new());
        for (index, stage) in (0..).zip(pipeline.stages()) {
            for term in 0..stage.terms() {
                cells.extend(stage.reads().map(|read| read.of(term)));
                cells.sort_unstable();
                cells.dedup();
                pairs.extend(cells.drain(..).map(|cell| (cell, (index, term as u32))));
            }
        }
        Some(Self(Incidence::new(pipeline.cells(), pairs)))
    }
}

/// A formula's cells and terms at the context.
pub(crate) struct Memory<'f> {
    pipeline: &'f Pipeline,
    readers: &'f Readers,
    cells: Vec<f64>,
    stages: Vec<StageMemory>,
    all_terms: usize,
    /// The variables that the last point changed, and how such a point is evaluated.
    planned: Vec<usize>,
    route: Route,
    fresh: Vec<f64>,
    stack: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Route {
    /// Only the terms that the stages have planned for.
    Touched,
    /// All terms.
    Whole,
    /// All terms, of a point that gives every variable in order.
    AsGiven,
}

struct StageMemory {
    /// Each term at the context.
    terms: Vec<f64>,
    /// The results that are long sums, in order, and those sums.
    long_results: Vec<usize>,
    sums: Vec<ExactSum>,
    marks: Marks,
    /// The terms that the planned variables touch, in order, and their values at the context.
    touched: Vec<usize>,
    old: Vec<f64>,
    patches: Vec<Patch>,
}

/// A result that the planned variables touch.
struct Patch {
    result: usize,
    /// Its part of `touched`.
    part: Range<usize>,
    /// Its place in `sums`, if it has one.
    sum: Option<usize>,
    /// Its value at the context.
    old: f64,
}

impl<'f> Memory<'f> {
    pub(crate) fn new(pipeline: &'f Pipeline, readers: &'f Readers, context: &[f64]) -> Self {
        let (mut cells, mut stack) = (context.to_vec(), Vec::new());
        cells.resize(pipeline.cells(), 0.0);
        let stages =
            pipeline.stages().iter().map(|stage| StageMemory::new(stage, &mut cells, &mut stack));
        let stages = stages.collect();
        let all_terms = pipeline.stages().iter().map(Stage::terms).sum();
        let (planned, fresh) = (Vec::new(), Vec::new());
        Self {
            pipeline,
            readers,
            cells,
            stages,
            all_terms,
            planned,
            route: Route::Whole,
            fresh,
            stack,
        }
    }

    /// Finds the terms and results that `variables` touch. If `may_give_up`, it stops once they
    /// are too many to be worth it.
    fn plan(&mut self, variables: &[usize], may_give_up: bool) -> bool {
        let mark = |stages: &mut [StageMemory], skipped: usize, cell: usize| {
            for &(stage, term) in self.readers.0.of(cell) {
                stages[stage as usize - skipped].marks.insert(term as usize);
            }
        };
        self.stages.iter_mut().for_each(|stage| stage.marks.clear());
        variables.iter().for_each(|&variable| mark(&mut self.stages, 0, variable));
        let mut touched = 0;
        for (index, stage) in self.pipeline.stages().iter().enumerate() {
            let (done, later) = self.stages.split_at_mut(index + 1);
            let memory = &mut done[index];
            touched += memory.marks.members().len();
            if may_give_up && touched * WHOLE_SHARE > self.all_terms {
                return false;
            }
            memory.plan(stage, &self.cells);
            memory
                .patches
                .iter()
                .for_each(|patch| mark(later, index + 1, stage.first_cell + patch.result));
        }
        true
    }

    /// Brings the touched results up to date with the variables' cells. With `keep`, they become
    /// the context's.
    fn update(&mut self, keep: bool) {
        for (stage, memory) in self.pipeline.stages().iter().zip(&mut self.stages) {
            if memory.touched.is_empty() {
                continue;
            }
            let fresh = grown(&mut self.fresh, memory.touched.len());
            stage.compute(Some(&memory.touched), &self.cells, fresh, &mut self.stack);
            memory.refold(stage, fresh, &mut self.cells, keep);
        }
    }

    /// Gives the touched results their values at the context again.
    fn restore(&mut self) {
        for (stage, memory) in self.pipeline.stages().iter().zip(&self.stages) {
            memory
                .patches
                .iter()
                .for_each(|patch| self.cells[stage.first_cell + patch.result] = patch.old);
        }
    }
}

impl Partial for Memory<'_> {
    fn follow(&mut self, context: &[f64], changed: &[usize]) {
        changed.iter().for_each(|&variable| self.cells[variable] = context[variable]);
        self.plan(changed, false);
        self.update(true);
        self.planned.clear();
    }

    fn evaluate(&mut self, context: &[f64], batch: Batch<'_>, values: &mut [f64]) {
        for (index, value) in values.iter_mut().enumerate() {
            let (variables, coordinates) = batch.point(index);
            let same_as_before = index > 0 && batch.as_rows().is_some();
            if !same_as_before && (variables.is_empty() || variables != self.planned) {
                variables.clone_into(&mut self.planned);
                self.route = if variables.iter().copied().eq(0..context.len()) {
                    Route::AsGiven
                } else if variables.len() * WHOLE_SHARE <= context.len()
                    && self.plan(variables, true)
                {
                    Route::Touched
                } else {
                    Route::Whole
                };
            }
            if self.route == Route::AsGiven {
                *value = self.pipeline.whole(coordinates);
                continue;
            }
            batch.apply(index, &mut self.cells);
            if self.route == Route::Touched {
                self.update(false);
                *value = value_in(&self.cells);
                self.restore();
            } else {
                *value = self.pipeline.whole(&self.cells[..context.len()]);
            }
            batch.revert(index, &mut self.cells, context);
        }
    }
}

impl StageMemory {
    fn new(stage: &Stage, cells: &mut [f64], stack: &mut Vec<f64>) -> Self {
        let mut terms = vec![0.0; stage.terms()];
        stage.evaluate(cells, &mut terms, stack);
        let (mut long_results, mut sums) = (Vec::new(), Vec::new());
        for result in 0..stage.results() {
            if stage.fold == Fold::Sum && stage.terms_of(result).len() >= LONG_SUM {
                let mut sum = ExactSum::new();
                terms[stage.terms_of(result)].iter().for_each(|&term| sum.add(term));
                long_results.push(result);
                sums.push(sum);
            }
        }
        let (touched, old, patches) = Default::default();
        Self { marks: Marks::new(terms.len()), terms, long_results, sums, touched, old, patches }
    }

    /// Sorts the marked terms into patches.
    fn plan(&mut self, stage: &Stage, cells: &[f64]) {
        self.marks.members().clone_into(&mut self.touched);
        self.touched.sort_unstable();
        self.old.clear();
        self.old.extend(self.touched.iter().map(|&term| self.terms[term]));
        self.patches.clear();
        let mut start = 0;
        while let Some(&term) = self.touched.get(start) {
            let result = stage.offsets.partition_point(|&offset| offset <= term) - 1;
            let end = self.touched.partition_point(|&term| term < stage.offsets[result + 1]);
            let (sum, old) =
                (self.long_results.binary_search(&result).ok(), cells[stage.first_cell + result]);
            self.patches.push(Patch { result, part: start..end, sum, old });
            start = end;
        }
    }

    /// Writes each patch's cell, given the `fresh` values of the touched terms.
    fn refold(&mut self, stage: &Stage, fresh: &[f64], cells: &mut [f64], keep: bool) {
        for Patch { result, part, sum, .. } in &self.patches {
            let (old, new) = (&self.old[part.clone()], &fresh[part.clone()]);
            let write = |terms: &mut [f64], values: &[f64]| {
                self.touched[part.clone()]
                    .iter()
                    .zip(values)
                    .for_each(|(&term, &value)| terms[term] = value);
            };
            cells[stage.first_cell + result] = match sum.map(|sum| &mut self.sums[sum]) {
                Some(sum) if keep => {
                    write(&mut self.terms, new);
                    old.iter().for_each(|&term| sum.remove(term));
                    new.iter().for_each(|&term| sum.add(term));
                    sum.total()
                }
                Some(sum) => sum.total_with(old, new),
                None => {
                    write(&mut self.terms, new);
                    let total = stage.fold.apply(&self.terms[stage.terms_of(*result)]);
                    if !keep {
                        write(&mut self.terms, old);
                    }
                    total
                }
            };
        }
    }
}
