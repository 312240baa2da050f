//! DG2 on a closure, with only `lsgo-core` and `lsgo-grouping`.

use std::error::Error;

use lsgo_core::{Bounds, Evaluator, Function, Groups, Rng};
use lsgo_grouping::{Dg2, Grouper};

fn groups() -> Result<Groups, Box<dyn Error>> {
    let problem = Function::new(Bounds::uniform(8, -2.0, 3.0)?, |x| {
        (x[0] - x[5]).powi(2) + x[5] * x[7] + (x[2] + x[3]).sin() + x[1].exp() + x[4] + x[6].abs()
    });
    let mut evaluator = Evaluator::new(&problem, 1000);
    Ok(Dg2::default().decompose(&mut evaluator, &mut Rng::new(1), None)?.groups)
}

fn main() -> Result<(), Box<dyn Error>> {
    let groups = groups()?;
    println!("groups {:?}, separable {:?}", groups.groups(), groups.separable());
    Ok(())
}

#[test]
fn finds_direct_and_indirect_interactions() {
    let groups = groups().unwrap();
    assert_eq!(groups.groups(), [vec![0, 5, 7], vec![2, 3]]);
    assert_eq!(groups.separable(), [1, 4, 6]);
}
