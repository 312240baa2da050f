//! Tang, Yao, Suganthan, MacNish, Chen, Chen and Yang (2007), "Benchmark functions for the CEC'2008
//! special session and competition on large scale global optimization". No bias is added.

use super::numbers::{CEC2008, array};
use crate::definition::{Base, Definition};

pub(super) const MAX_DIMENSION: usize = 1000;

pub(super) const FUNCTIONS: [(Base, &str); 7] = [
    (Base::Sphere, "shifted sphere"),
    (Base::Largest, "shifted Schwefel 2.21, the largest magnitude"),
    (Base::CentredRosenbrock, "shifted Rosenbrock"),
    (Base::Rastrigin, "shifted Rastrigin"),
    (Base::Griewank, "shifted Griewank"),
    (Base::Ackley, "shifted Ackley"),
    (Base::FastFractal, "FastFractal DoubleDip, whose minimum is unknown"),
];

pub(super) fn define(number: usize, dimension: usize) -> Definition {
    match FUNCTIONS[number - 1].0 {
        Base::FastFractal => Definition::whole(Base::FastFractal, &vec![0.0; dimension]),
        base => Definition::whole(base, &array(CEC2008, number - 1)[..dimension]),
    }
}
