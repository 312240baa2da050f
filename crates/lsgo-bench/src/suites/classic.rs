//! Five unshifted functions, with the boxes of Table 1 in Zhong and Munetomo's paper on automatic
//! random grouping.

use crate::definition::{Base, Definition};

/// The name, the base, half the width of the box, and a description.
pub(super) const FUNCTIONS: [(&str, Base, f64, &str); 5] = [
    ("sphere", Base::Sphere, 100.0, "sphere, unshifted"),
    ("rastrigin", Base::Rastrigin, 5.12, "Rastrigin, unshifted"),
    ("ackley", Base::Ackley, 32.768, "Ackley, unshifted"),
    ("rosenbrock", Base::Rosenbrock, 30.0, "Rosenbrock, unshifted"),
    ("dixon-price", Base::DixonPrice, 10.0, "Dixon-Price, unshifted"),
];

pub(super) fn define(index: usize, dimension: usize) -> Definition {
    let (_, base, bound, _) = FUNCTIONS[index];
    Definition { bound, ..Definition::whole(base, &vec![0.0; dimension]) }
}
