use lsgo_core::{Batch, Changes, Problem, Rng};

use crate::*;

#[test]
fn partial_and_whole_evaluations_have_the_same_bits() {
    let written_out = written_out(90);
    let texts = [
        ROSENBROCK,
        ACKLEY,
        GRIEWANK,
        SCHWEFEL,
        VARIANCE,
        CLUSTER,
        &written_out,
        "sum(i in 0..n, 10^(30*i/n) * x[i] * x[(7*i) % n]) + x[3]",
        "max(i in 0..n, abs(x[i])) + sum(b in 0..2, sum(i in 0..40, x[40*b + i]^2)^2)",
        "sum(i in 0..n, ln(x[i] + 4.9) + exp(145*x[i]))",
        "7",
    ];
    let mut rng = Rng::new(1);
    for text in texts {
        let formula = compile(text, 90).unwrap();
        let mut context = vec![0.0; 90];
        formula.bounds().sample(&mut rng, &mut context);
        let mut partial = formula.partial(&context).unwrap();
        for size in [1, 1, 2, 90, 5, 20, 60, 3].repeat(4) {
            let mut variables: Vec<usize> = (0..90).collect();
            while variables.len() > size {
                variables.swap_remove(rng.below(variables.len()));
            }
            let rows: Vec<f64> = (0..3 * size).map(|_| rng.between(-5.0, 5.0)).collect();
            let mut changes = Changes::new();
            changes.push([(variables[0], 1.0), (5, 2.0), (variables[0], -1.0)]);
            changes.push([]);
            changes.push(variables.iter().copied().zip(rows.iter().copied()));
            let shared = Batch::from_rows(&variables, &rows);

            for batch in [shared, changes.batch(), shared] {
                let mut values = [0.0; 3];
                partial.evaluate(&context, batch, &mut values);
                for (index, value) in values.into_iter().enumerate() {
                    let mut point = context.clone();
                    batch.apply(index, &mut point);
                    assert_eq!(value.to_bits(), formula.value(&point).unwrap().to_bits(), "{text}");
                }
            }
            shared.apply(0, &mut context);
            partial.follow(&context, &variables);
        }
    }
}

/// Evaluated whole, these points would take minutes.
#[test]
fn a_million_variables_are_probed_one_at_a_time() {
    let formula = compile(ROSENBROCK, 1_000_000).unwrap();
    let context = vec![0.0; 1_000_000];
    let mut changes = Changes::new();
    (1..100_000).for_each(|i| changes.push([(10 * i, 1.0)]));
    let mut values = vec![0.0; changes.len()];
    formula.partial(&context).unwrap().evaluate(&context, changes.batch(), &mut values);
    assert!(values.iter().all(|&value| value == 999_999.0 + 199.0));
}
