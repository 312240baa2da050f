//! A new optimiser and a new grouping method, plugged into the coevolution framework and compared
//! with lsgo's own in an experiment.

use std::error::Error;
use std::ops::RangeInclusive;
use std::path::Path;

use lsgo::Coevolution;
use lsgo_core::{Evaluator, Rng, Stop, Structure, Subproblem};
use lsgo_experiment::{Extensions, Format, Plan, Report, Runner, Store};
use lsgo_grouping::{Decomposition, Grouper};
use lsgo_optimizers::{Optimizer, Sansde};

const PLAN: &str = r#"
algorithms = ["decc-dg2", "neighbours-sansde", "neighbours-one-fifth"]
runs = 10
budget = "1000n"

[[problems]]
label = "pairs"
formula = "sum(i in 0..n/2, (x[2*i] - 1)^2 + 4*(x[2*i] + x[2*i+1])^2)"
dim = 20
lower = -5
upper = 5

[[problems]]
name = "classic/rastrigin"
dim = 20
"#;

/// Rechenberg's (1+1) evolution strategy, whose step is right when one trial in five succeeds.
struct OneFifth {
    /// As a share of each variable's range. It is kept from one visit to the next.
    step: f64,
    trial: Vec<f64>,
}

impl Optimizer for OneFifth {
    fn enter(&mut self, f: &mut Subproblem<'_>, _: &mut Rng) -> Result<(), Stop> {
        self.trial.resize(f.dimension(), 0.0);
        Ok(())
    }

    fn step(&mut self, f: &mut Subproblem<'_>, rng: &mut Rng) -> Result<(), Stop> {
        // The subproblem keeps the best point, and `?` ends the run when the budget does.
        for (variable, x) in self.trial.iter_mut().enumerate() {
            *x = f.best_point()[variable] + self.step * f.bounds().width(variable) * rng.normal();
        }
        f.bounds().clamp_point(&mut self.trial);
        let best = f.best_value();
        let succeeded = f.evaluate_point(&self.trial)? < best;
        self.step = (self.step * if succeeded { 1.5 } else { 0.9 }).clamp(1e-15, 1.0);
        Ok(())
    }
}

/// Tests each variable against the next one only, which is enough where they lie along a line.
struct Neighbours;

impl Grouper for Neighbours {
    fn cost(&self, dimension: usize) -> RangeInclusive<u64> {
        2 * dimension as u64..=2 * dimension as u64
    }

    fn find(
        &self,
        evaluator: &mut Evaluator<'_>,
        _: &mut Rng,
        _: Option<&Structure>,
    ) -> Result<Decomposition, Stop> {
        let bounds = evaluator.bounds();
        let mut moved = |variables: &[usize]| {
            let mut point = bounds.lower().to_vec();
            variables.iter().for_each(|&variable| point[variable] = bounds.middle(variable));
            evaluator.evaluate_point(&point)
        };
        let (base, mut previous, mut groups) = (moved(&[])?, moved(&[0])?, vec![vec![0]]);
        for variable in 1..bounds.dimension() {
            let (alone, both) = (moved(&[variable])?, moved(&[variable - 1, variable])?);
            let interact = ((both - alone) - (previous - base)).abs() > 1e-12 * base.abs();
            match groups.last_mut() {
                Some(group) if interact => group.push(variable),
                _ => groups.push(vec![variable]),
            }
            previous = alone;
        }
        let groups = lsgo::Groups::new(bounds.dimension(), groups).map_err(lsgo::Failure::from)?;
        Ok(groups.into())
    }
}

fn compare(plan: &str, folder: &Path) -> Result<Report, Box<dyn Error>> {
    let one_fifth = || Box::new(OneFifth { step: 0.2, trial: Vec::new() }) as _;
    let sansde = || Box::new(Sansde::new(20)) as _;
    let own = Extensions::new()
        .algorithm("neighbours-sansde", Coevolution::grouped(Box::new(Neighbours), sansde))
        .algorithm("neighbours-one-fifth", Coevolution::grouped(Box::new(Neighbours), one_fifth));
    let plan = Plan::parse_with(plan, &own)?;
    let mut store = Store::open(folder)?;
    store.register(&plan)?;
    Runner::new(&mut store).run(&plan.jobs(), |_| {})?;
    Ok(Report::of_store(&store)?)
}

fn main() -> Result<(), Box<dyn Error>> {
    print!("{}", compare(PLAN, Path::new("results"))?.render(Format::Text));
    Ok(())
}

#[test]
fn the_new_parts_find_the_groups_and_the_optimum() {
    let algorithm = Coevolution::grouped(Box::new(Neighbours), || {
        Box::new(OneFifth { step: 0.2, trial: Vec::new() })
    });
    let objective = |x: &[f64]| (x[0] - 1.0).powi(2) + (x[1] + x[2]).powi(2) + (x[2] - 2.0).powi(2);
    let run = lsgo::minimize(objective, lsgo::Bounds::uniform(3, -5.0, 5.0).unwrap());
    let outcome = run.custom_algorithm("own", &algorithm).budget(2000).run().unwrap();
    assert_eq!(outcome.findings.groups.unwrap().groups(), [[1, 2]]);
    assert!(outcome.best_value < 1e-8, "{}", outcome.best_value);
}

#[test]
fn the_report_sets_them_beside_ours() {
    let folder = tempfile::tempdir().unwrap();
    let report = compare(&PLAN.replace("1000n", "30n"), folder.path()).unwrap();
    let page = report.render(Format::Markdown);
    assert!(page.starts_with("# 3 algorithms on 2 problems: 60 runs"), "{page}");
    assert!(page.contains("| decc-dg2 | neighbours-sansde | neighbours-one-fifth |"));
}
