//! Rows that each stay near the same row of the batch before, as the trials of a differential
//! evolution do when it crosses few variables. Each then gets a context of its own, and pays only
//! for the terms in which it differs from its forerunner.

use lsgo_core::Partial;
use lsgo_core::terms::Marks;

use super::Cache;
use crate::definition::Base;
use crate::kernels::LINE;
use crate::landscape::Landscape;

/// The most contexts, whose scratch space takes tens of kilobytes each...
const MOST_ROWS: usize = 256;
/// ...and the most variables of all together, at some 100 bytes each.
const MOST_VARIABLES: usize = 1 << 17;
/// Following a row costs as much as this many dear coordinates of a batch...
const COST_OF_A_ROW: usize = 100;
/// ...and this many for each changed variable...
const COST_OF_A_VARIABLE: usize = 8;
/// ...and this many for each coordinate that is computed, since few share a pass of the kernels.
const COST_OF_A_COORDINATE: usize = 2;
/// The weight of a batch in the mean cost. More starts sooner, and more often in vain.
const RATE: f64 = 0.25;

#[derive(Default)]
pub(super) struct Lineages<'a> {
    lineages: Vec<Lineage<'a>>,
    /// How many lineages equal the context outside `variables`.
    current: usize,
    /// The variables of the last batch, and its first row unless they were new.
    variables: Vec<usize>,
    first_row: Vec<f64>,
    /// The cost of a row in a batch, and the recent mean of what following the first would cost.
    plain_cost: usize,
    cost: f64,
    changed: Vec<usize>,
    touched: Marks,
}

struct Lineage<'a> {
    point: Vec<f64>,
    /// Its coordinates in the variables of the last batch.
    row: Vec<f64>,
    cache: Cache<'a>,
}

impl<'a> Lineages<'a> {
    pub(super) fn new(landscape: &Landscape) -> Self {
        Self { touched: Marks::new(landscape.blocks.list.len()), ..Self::default() }
    }

    pub(super) fn context_moved(&mut self) {
        self.variables.clear();
    }

    /// Must hear of every batch of rows. Says whether [`evaluate`](Self::evaluate) is its cheaper road.
    pub(super) fn pay(&mut self, landscape: &Landscape, variables: &[usize], rows: &[f64]) -> bool {
        let (first, count) = (&rows[..variables.len()], rows.len() / variables.len());
        if count > MOST_ROWS || count * landscape.dimension > MOST_VARIABLES {
            return false;
        }
        if self.variables != variables {
            variables.clone_into(&mut self.variables);
            self.first_row.clear();
            self.current = 0;
            return false;
        }
        if self.first_row.is_empty() {
            self.first_row.extend_from_slice(first);
            self.plain_cost = dear_coordinates(landscape, variables, &mut self.touched);
            self.cost = 2.0 * self.plain_cost as f64;
        } else if self.plain_cost > COST_OF_A_ROW {
            self.changed.clear();
            catch_up(&mut self.first_row, first, |column| self.changed.push(variables[column]));
            let mut cost = COST_OF_A_ROW + COST_OF_A_VARIABLE * self.changed.len();
            if cost < 2 * self.plain_cost {
                let coordinates = dear_coordinates(landscape, &self.changed, &mut self.touched);
                cost += COST_OF_A_COORDINATE * coordinates;
            }
            self.cost += RATE * (cost.min(2 * self.plain_cost) as f64 - self.cost);
        }
        self.cost < self.plain_cost as f64
    }

    /// Evaluates the batch that [`pay`](Self::pay) has just heard of.
    pub(super) fn evaluate(
        &mut self,
        landscape: &'a Landscape,
        context: &[f64],
        rows: &[f64],
        values: &mut [f64],
    ) {
        let Self { lineages, current, variables, changed, .. } = self;
        lineages.truncate(*current);
        for (index, (row, value)) in rows.chunks_exact(variables.len()).zip(values).enumerate() {
            if let Some(Lineage { point, row: last, cache }) = lineages.get_mut(index) {
                changed.clear();
                catch_up(last, row, |column| {
                    point[variables[column]] = row[column];
                    changed.push(variables[column]);
                });
                cache.follow(point, changed);
            } else {
                let mut point = context.to_vec();
                variables.iter().zip(row).for_each(|(&variable, &x)| point[variable] = x);
                let cache = Cache::new(landscape, &point);
                lineages.push(Lineage { point, row: row.to_vec(), cache });
            }
            *value = lineages[index].cache.sum.total_with(&[], &[]);
        }
        *current = lineages.len();
    }
}

/// Makes `old` equal to `new`, and tells of each place that it changes.
#[inline]
fn catch_up(old: &mut [f64], new: &[f64], mut changes: impl FnMut(usize)) {
    const RUN: usize = 4 * LINE;
    let differ = |(old, new): (&f64, &f64)| old.to_bits() ^ new.to_bits();
    for (start, (old, new)) in (0..).step_by(RUN).zip(old.chunks_mut(RUN).zip(new.chunks(RUN))) {
        if old.iter().zip(new).fold(0, |bits, pair| bits | differ(pair)) != 0 {
            let pairs = (start..).zip(old.iter().zip(new));
            pairs.filter(|&(_, pair)| differ(pair) != 0).for_each(|(place, _)| changes(place));
            old.copy_from_slice(new);
        }
    }
}

/// The coordinates that a change of `variables` sends through a rotation or another slow kernel.
fn dear_coordinates(landscape: &Landscape, variables: &[usize], touched: &mut Marks) -> usize {
    let Landscape { blocks, rest, .. } = landscape;
    let is_rest_dear = match rest.kernel.base {
        Base::FastFractal => true,
        Base::Elliptic | Base::Rastrigin | Base::Ackley | Base::Schwefel => rest.kernel.transforms,
        _ => false,
    };
    let mut count = 0;
    touched.clear();
    for &variable in variables {
        let uses = blocks.uses.of(variable);
        count += usize::from(is_rest_dear && uses.is_empty());
        for block in uses.iter().map(|place| place.block as usize) {
            let shape = &blocks.shapes[blocks.list[block].shape];
            let is_dear = shape.rotation.is_some() || shape.kernel.transforms;
            count += if touched.insert(block) && is_dear { shape.size } else { 0 };
        }
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether following pays after ten batches, each of which changes `count` of all the variables.
    fn pays(name: &str, count: usize) -> bool {
        let (definition, _) = crate::suites::define(name, None).unwrap();
        let landscape = Landscape::new(&definition, lsgo_core::simd::chosen().1);
        let (mut lineages, mut rows) = (Lineages::new(&landscape), vec![0.0; 5000]);
        let mut pays = false;
        for batch in 0..10 {
            rows[..count].fill(f64::from(batch));
            pays = lineages.pay(&landscape, &Vec::from_iter(0..1000), &rows);
        }
        pays
    }

    #[test]
    fn only_few_changes_to_a_dear_function_are_followed() {
        assert!(pays("cec2013/f2", 3) && pays("cec2013/f9", 2));
        assert!(!pays("cec2013/f2", 200) && !pays("cec2013/f9", 30) && !pays("cec2013/f12", 3));
    }
}
