//! Whole, batched and partial evaluations give the same bits.

use lsgo_bench::{Benchmark, benchmarks};
use lsgo_core::{Batch, Changes, Partial, Problem, Rng};

/// A context that wanders, with its partial evaluator.
struct Walk<'a> {
    benchmark: &'a Benchmark,
    partial: Box<dyn Partial + 'a>,
    context: Vec<f64>,
    rng: Rng,
}

impl Walk<'_> {
    /// Anywhere in the box, or one of the few values that probes repeat.
    fn coordinate(&mut self, variable: usize) -> f64 {
        let bound = self.benchmark.bounds().upper()[variable];
        match self.rng.below(6) {
            0 => self.context[variable],
            1 | 2 => 0.0,
            3 => self.benchmark.optimum().map_or(bound, |optimum| optimum[variable]),
            _ => self.rng.between(-bound, bound),
        }
    }

    fn some_variables(&mut self, count: usize) -> Vec<usize> {
        let mut variables = Vec::from_iter(0..self.context.len());
        self.rng.shuffle(&mut variables);
        variables.truncate(count);
        variables
    }

    fn check(&mut self, batch: Batch<'_>) {
        let mut values = vec![f64::NAN; batch.len()];
        self.partial.evaluate(&self.context, batch, &mut values);
        for (index, value) in values.into_iter().enumerate() {
            let mut point = self.context.clone();
            batch.apply(index, &mut point);
            let whole = self.benchmark.value(&point).unwrap();
            let (benchmark, variables) = (self.benchmark, batch.point(index).0);
            assert_eq!(value.to_bits(), whole.to_bits(), "{benchmark:?} in {variables:?}");
        }
    }

    fn check_rows(&mut self, variables: &[usize], rows: usize) {
        let cells = variables.iter().cycle().take(rows * variables.len());
        let coordinates: Vec<f64> = cells.map(|&variable| self.coordinate(variable)).collect();
        self.check(Batch::from_rows(variables, &coordinates));
    }

    /// The points draw from a few variables, so they repeat one another and themselves.
    fn check_changes(&mut self, variables: &[usize], sizes: &[usize]) {
        let mut changes = Changes::new();
        for &size in sizes {
            changes.push((0..size).map(|_| {
                let variable = variables[self.rng.below(variables.len())];
                (variable, self.coordinate(variable))
            }));
        }
        self.check(changes.batch());
    }

    fn step(&mut self, changed: &[usize]) {
        changed.iter().for_each(|&variable| self.context[variable] = self.coordinate(variable));
        self.partial.follow(&self.context, changed);
    }
}

fn walk(name: &str, dimension: Option<usize>) {
    let benchmark = &Benchmark::named(name, dimension).unwrap();
    let context = benchmark.bounds().centre();
    let all = Vec::from_iter(0..context.len());
    let partial = benchmark.partial(&context).unwrap();
    let mut walk = Walk { benchmark, partial, context, rng: Rng::new(1) };
    let cliques = benchmark.structure().unwrap().cliques().to_vec();
    for (size, rows) in [(1, 4), (3, 1), (5, 33), (100, 12), (all.len(), 6)] {
        let variables = walk.some_variables(size);
        walk.check_rows(&variables, rows);
        for _ in 0..2 {
            walk.check_changes(&variables, &[1, 2, 0, 1, 2, 7, 1, 600, 150, 2, 1]);
        }
        walk.step(&variables);
        walk.check_changes(&variables, &[1, 1, 0, 2, 1]);
        if let Some(clique) = cliques.get(size % cliques.len().max(1)) {
            walk.check_rows(clique, rows.min(11));
        }
    }
    walk.check_rows(&all, 2);
    walk.check_rows(&all[..all.len().min(40)], 5);
}

#[test]
fn in_every_benchmark() {
    for entry in benchmarks().iter().filter(|entry| !entry.name.contains("plain")) {
        walk(&entry.name, None);
    }
}

#[test]
fn in_rows_that_barely_change_from_batch_to_batch() {
    for name in ["f1", "f3", "f6", "f7", "f11", "f14", "f15"].map(|f| format!("cec2013/{f}")) {
        let benchmark = &Benchmark::named(&name, None).unwrap();
        let context = benchmark.bounds().centre();
        let partial = benchmark.partial(&context).unwrap();
        let mut walk = Walk { benchmark, partial, context, rng: Rng::new(1) };
        for variables in [Vec::from_iter(0..walk.context.len()), walk.some_variables(400)] {
            let width = variables.len();
            let mut rows: Vec<f64> =
                variables.iter().cycle().take(7 * width).map(|&i| walk.coordinate(i)).collect();
            for batch in 0..30 {
                for row in rows.chunks_mut(width) {
                    let column = walk.rng.below(width);
                    row[column] = walk.coordinate(variables[column]);
                }
                walk.check(Batch::from_rows(&variables, &rows[..(4 + batch % 4) * width]));
                if batch == 15 {
                    let moved = walk.some_variables(50);
                    walk.step(&moved);
                }
            }
        }
    }
}

#[test]
fn at_small_and_awkward_sizes() {
    for entry in benchmarks().iter().filter(|entry| entry.dimension.is_none()) {
        for dimension in [1, 2, 3, 32, 37] {
            let generated = entry.name.starts_with("generated");
            let options =
                if generated { ":blocks=4/9,overlap=2,separable=0.3,weights=3" } else { "" };
            walk(&format!("{}{options}", entry.name), Some(dimension));
        }
    }
}

#[test]
fn a_context_that_is_followed_in_steps_gives_the_same_bits() {
    const DIMENSION: usize = 300_000;
    for name in ["classic/rosenbrock", "classic/ackley"] {
        let benchmark = Benchmark::named(name, Some(DIMENSION)).unwrap();
        let mut partial = benchmark.partial(&vec![0.0; DIMENSION]).unwrap();
        let mut context: Vec<f64> = (0..DIMENSION).map(|i| (i % 7) as f64 / 3.0).collect();
        partial.follow(&context, &Vec::from_iter((0..DIMENSION).rev()));
        let mut value = [f64::NAN];
        partial.evaluate(&context, Batch::from_rows(&[5], &[0.25]), &mut value);
        context[5] = 0.25;
        assert_eq!(value[0], benchmark.value(&context).unwrap(), "{name}");
    }
}
