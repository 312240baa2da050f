//! A run store tells an algorithm's old runs from its new ones by the revision alone, so the
//! revision must rise whenever the runs change.

use std::sync::Mutex;

use lsgo::catalogue::{self, Entry};
use lsgo::{Benchmark, Bounds, Failure, Minimizer, Problem, Structure};

/// Each algorithm, its revision, and the mean logarithm of the values that it sees on one problem.
/// Seven digits notice any other course, and leave room for another CPU's last bits.
const PINNED: &str = "
auto 2 5.400769e0
de 1 5.239402e0
sansde 1 6.003699e0
jade 1 5.491840e0
mde-ds 1 5.619945e0
cmaes 1 4.929330e0
bobyqa 1 5.992392e0
decc-dg 1 5.455700e0
decc-xdg 2 5.941493e0
decc-gdg 1 5.902200e0
decc-dg2 1 5.643105e0
decc-ccvil 1 6.734380e0
decc-ideal 1 5.303220e0
decc-rdg2 1 5.519397e0
decc-rdg3 1 5.519397e0
decc-erdg 1 5.419015e0
cbcc3-dg 1 5.601502e0
cbcc3-xdg 1 6.062771e0
cbcc3-gdg 1 5.951912e0
cbcc3-dg2 1 5.780928e0
cbcc3-ccvil 1 6.735826e0
cbcc3-ideal 1 5.458339e0
cbcc3-rdg2 1 5.662112e0
cbcc3-rdg3 1 5.662112e0
cbcc3-erdg 1 5.566600e0
ccvil 1 6.313687e0
decc-g 1 6.514040e0
decc-nw 1 5.513539e0
mlcc 1 6.564227e0
decc 1 5.369015e0
decc-ml 1 5.369015e0
decc-d 1 5.266690e0
decc-dml 1 5.266690e0
mde-dscc-arg 1 5.851060e0
decc-arg 1 5.554792e0
arg-decc-d 1 5.741513e0
arg-decc-g 1 5.921192e0
arg-decc-ml 1 5.328478e0
arg-decc-dg 1 5.488910e0
arg-decc-vil 1 6.675973e0
vgde 2 5.250255e0
rvgde 2 5.340057e0
sacc 2 5.351330e0
mos 1 4.914398e0
ma-sw-chains 1 4.503035e0
shade-ils 1 6.084156e0
";

const PROBLEM: &str = "generated/rastrigin:blocks=4/6";
const DIMENSION: usize = 40;
const BUDGET: u64 = 10_000;
/// An algorithm whose every evaluation takes long, and its budget.
const SLOW: (&str, u64) = ("bobyqa", 500);
/// In place of the defaults that are numbers, so that this budget reaches later cycles and restarts.
/// The store notices a changed default by itself.
const SMALL: [(&str, &str); 6] = [
    ("population", "10"),
    ("generations", "5"),
    ("group_sizes", "5,10"),
    ("tolerance", "10"),
    ("local_turn", "50"),
    ("ga_turn", "50"),
];

/// A benchmark that adds up the logarithms of its values.
struct Tallied {
    benchmark: Benchmark,
    total: Mutex<f64>,
}

impl Problem for Tallied {
    fn bounds(&self) -> &Bounds {
        self.benchmark.bounds()
    }

    fn value(&self, point: &[f64]) -> Result<f64, Failure> {
        let value = self.benchmark.value(point)?;
        *self.total.lock().unwrap() += value.ln_1p();
        Ok(value)
    }

    fn structure(&self) -> Option<Structure> {
        self.benchmark.structure()
    }
}

fn result(entry: &Entry) -> String {
    let benchmark = Benchmark::named(PROBLEM, Some(DIMENSION)).unwrap();
    let problem = Tallied { benchmark, total: Mutex::new(0.0) };
    let budget = if entry.name == SLOW.0 { SLOW.1 } else { BUDGET };
    let mut run = Minimizer::new(&problem).algorithm(entry.name).budget(budget).threads(1);
    for (key, value) in SMALL {
        if entry.settings.iter().any(|setting| setting.name == key && setting.default != "auto") {
            run = run.set(key, value);
        }
    }
    let evaluations = run.run().unwrap().evaluations;
    format!("{:.6e}", problem.total.into_inner().unwrap() / evaluations as f64)
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "another system's maths may lead a run elsewhere")]
fn a_result_changes_only_with_its_revision() {
    let mut faults = Vec::new();
    for entry in catalogue::algorithms() {
        let (name, revision, result) = (entry.name, entry.revision, result(&entry));
        let line = |revision| format!("{name} {revision} {result}");
        let pinned = PINNED.lines().find(|line| line.split(' ').next() == Some(name));
        match pinned {
            Some(pinned) if pinned == line(revision) => {}
            Some(pinned) if pinned.starts_with(&format!("{name} {revision} ")) => {
                let next = revision + 1;
                faults.push(format!(
                    "`{name}` has changed. Add `.revision({next})` to its recipe, and pin\n{}\n\
                     or, if no run of revision {revision} has been stored or released, pin\n{}",
                    line(next),
                    line(revision),
                ));
            }
            _ => faults.push(format!("`{name}` has a new revision. Pin\n{}", line(revision))),
        }
    }
    assert!(faults.is_empty(), "`PINNED` in {} is out of date.\n{}", file!(), faults.join("\n"));
}
