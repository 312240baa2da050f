//! Li, Tang, Omidvar, Yang and Qin (2013), "Benchmark functions for the CEC'2013 special session
//! and competition on large-scale global optimization".

use super::numbers::{CEC2013, array};
use crate::definition::Base::{self, Ackley, Elliptic, Rastrigin, Rosenbrock, Schwefel};
use crate::definition::Definition;

pub(super) const FUNCTIONS: [(Base, &str); 15] = [
    (Elliptic, "elliptic, separable"),
    (Rastrigin, "Rastrigin, separable"),
    (Ackley, "Ackley, separable"),
    (Elliptic, "elliptic, 7 rotated blocks and 700 separable variables"),
    (Rastrigin, "Rastrigin, 7 rotated blocks and 700 separable variables"),
    (Ackley, "Ackley, 7 rotated blocks and 700 separable variables"),
    (Schwefel, "Schwefel 1.2, 7 rotated blocks and 700 separable variables"),
    (Elliptic, "elliptic, 20 rotated blocks"),
    (Rastrigin, "Rastrigin, 20 rotated blocks"),
    (Ackley, "Ackley, 20 rotated blocks"),
    (Schwefel, "Schwefel 1.2, 20 rotated blocks"),
    (Rosenbrock, "Rosenbrock, one chain"),
    (Schwefel, "Schwefel 1.2, 20 overlapping blocks that agree on their optimum"),
    (Schwefel, "Schwefel 1.2, 20 overlapping blocks that conflict"),
    (Schwefel, "Schwefel 1.2, nonseparable"),
];

pub(super) fn dimension(number: usize) -> usize {
    if overlap(number) > 0 { 905 } else { 1000 }
}

fn overlap(number: usize) -> usize {
    if matches!(number, 13 | 14) { 5 } else { 0 }
}

/// With `plain_ackley`, f3, f6 and f10 lack the transforms, as in the suite's Octave release.
pub(super) fn define(number: usize, plain_ackley: bool) -> Definition {
    let base = FUNCTIONS[number - 1].0;
    let transforms = !(plain_ackley && base == Ackley);
    let [shift, permutation, sizes, weights, matrices @ ..]: [Vec<f64>; 7] =
        std::array::from_fn(|index| array(CEC2013, 7 * (number - 1) + index));
    if sizes.is_empty() {
        return Definition { transforms, ..Definition::whole(base, &shift) };
    }
    let permutation: Vec<usize> =
        permutation.iter().map(|&from_one| from_one as usize - 1).collect();
    let sizes: Vec<usize> = sizes.iter().map(|&size| size as usize).collect();
    let mut definition = Definition::in_blocks(base, &shift, &permutation, &sizes, overlap(number));
    let mut own_shifts = shift.iter().copied();
    for (block, weight) in definition.blocks.iter_mut().zip(weights) {
        block.weight = weight;
        if number == 14 {
            block.shift = own_shifts.by_ref().take(block.variables.len()).collect();
        }
    }
    let rows = |entries: Vec<f64>| entries.chunks(entries.len().isqrt()).map(Vec::from).collect();
    Definition { transforms, rotations: matrices.map(rows).into(), ..definition }
}
