//! The table of awkward problems, and an objective that watches how it is called.

use std::sync::Mutex;

use lsgo::{Bounds, Failure, Problem};
use lsgo_core::Structure;

pub(super) struct Situation {
    pub(super) name: &'static str,
    pub(super) dimension: usize,
    /// The bounds of each variable.
    interval: fn(usize) -> (f64, f64),
    /// Gives the variables their kinds.
    declare: fn(Bounds) -> Result<Bounds, lsgo_core::Error>,
    /// What the objective reports, given the [`valley`], the point in the unit cube and the number
    /// of calls so far.
    report: fn(f64, &[f64], u64) -> f64,
    /// Whether every algorithm should get well down the valley.
    pub(super) is_solvable: bool,
}

pub(super) const PLAIN: Situation = Situation {
    name: "plain",
    dimension: 6,
    interval: |_| (-5.0, 5.0),
    declare: Ok,
    report: |value, _, _| value,
    is_solvable: true,
};

const HOPELESS: Situation = Situation { is_solvable: false, ..PLAIN };

#[rustfmt::skip]
pub(super) const SITUATIONS: &[Situation] = &[
    PLAIN,
    Situation { name: "NaN at first", report: |v, _, calls| if calls == 0 { f64::NAN } else { v }, ..PLAIN },
    Situation { name: "NaN in places", report: |v, u, _| if u[0] < 0.2 || u[3] > 0.8 { f64::NAN } else { v }, ..PLAIN },
    Situation { name: "infinite in places", report: |v, u, _| if u[0] < 0.2 || u[3] > 0.49 { f64::INFINITY } else { v }, ..PLAIN },
    Situation { name: "always NaN", report: |_, _, _| f64::NAN, ..HOPELESS },
    Situation { name: "constant", report: |_, _, _| 0.0, ..HOPELESS },
    Situation { name: "negative, with an offset", report: |v, _, _| v - 1e9, ..PLAIN },
    Situation { name: "tiny values", report: |v, _, _| v * 1e-200, ..PLAIN },
    Situation { name: "huge values", report: |v, _, _| v * 1e200, ..PLAIN },
    Situation { name: "uneven bounds without 0", interval: |i| (0.1, 0.1 + 1e3_f64.powi(i as i32 - 2)), ..PLAIN },
    Situation { name: "the widest bounds", interval: |_| (-1e300, 1e300), ..HOPELESS },
    Situation { name: "some fixed", interval: |i| (0.3, if i % 3 == 0 { 0.3 } else { 7.0 }), ..PLAIN },
    Situation { name: "all fixed", interval: |i| (0.1 * i as f64, 0.1 * i as f64), ..HOPELESS },
    Situation { name: "one variable", dimension: 1, ..PLAIN },
    Situation { name: "two variables", dimension: 2, ..PLAIN },
    Situation { name: "three variables", dimension: 3, ..PLAIN },
    Situation { name: "a prime number of variables", dimension: 53, ..HOPELESS },
    Situation { name: "integers", interval: |_| (-50.0, 50.0), declare: |b| b.integer(0..6), ..PLAIN },
    Situation { name: "integers with one or two values", interval: |i| (-0.5, 0.5 + (i % 2) as f64), declare: |b| b.integer(0..6), ..HOPELESS },
    Situation { name: "logarithmic, some whole", interval: |i| (if i < 2 { 1.0 } else { 1e-9 }, 1e6), declare: |b| b.log(0..6)?.integer(0..2), ..PLAIN },
    Situation { name: "missing bounds", interval: open, declare: |b| b.initial([2.0; 6]), ..PLAIN },
    Situation { name: "missing bounds of every kind", interval: open, declare: |b| b.integer([0, 1, 2])?.log([2, 5])?.initial([2.0; 6]), ..HOPELESS },
];

/// No bound, only a lower one, or only an upper one.
fn open(variable: usize) -> (f64, f64) {
    [(f64::NEG_INFINITY, f64::INFINITY), (-5.0, f64::INFINITY), (f64::NEG_INFINITY, 5.0)]
        [variable % 3]
}

impl Situation {
    pub(super) fn sized(dimension: usize) -> Self {
        Self { dimension, ..PLAIN }
    }

    pub(super) fn named(name: &str) -> &'static Self {
        SITUATIONS.iter().find(|situation| situation.name == name).unwrap()
    }

    pub(super) fn problem(&self) -> Watched {
        let (lower, upper) = (0..self.dimension).map(self.interval).unzip();
        let (least, unit) = (f64::NAN, Vec::with_capacity(self.dimension));
        let log = Mutex::new(Log { calls: 0, least, unit });
        Watched {
            bounds: Bounds::open(lower, upper).and_then(self.declare).unwrap(),
            report: self.report,
            log,
            fails_at: None,
        }
    }
}

/// Where the [`valley`] is lowest along each side of the unit cube.
const FLOOR: f64 = 0.37;

/// A bowl in the unit cube, in which the first three variables form a chain.
fn valley(unit: &[f64]) -> f64 {
    let links = unit.windows(2).take(2).map(|pair| (pair[0] - pair[1]).powi(2));
    links.chain(unit.iter().map(|u| (u - FLOOR).powi(2))).sum()
}

/// An objective that fails if it is called outside its bounds or kinds, and keeps count.
pub(super) struct Watched {
    bounds: Bounds,
    report: fn(f64, &[f64], u64) -> f64,
    log: Mutex<Log>,
    /// The number of calls after which it fails.
    pub(super) fails_at: Option<u64>,
}

struct Log {
    calls: u64,
    least: f64,
    unit: Vec<f64>,
}

impl Watched {
    pub(super) fn calls(&self) -> u64 {
        self.log.lock().unwrap().calls
    }

    /// The least valid value that it has reported; NaN if there was none.
    pub(super) fn least(&self) -> f64 {
        self.log.lock().unwrap().least
    }

    /// How far up the valley a point is, whatever the objective makes of that.
    pub(super) fn height(&self, point: &[f64]) -> f64 {
        valley(&self.in_unit_cube(point).collect::<Vec<_>>())
    }

    fn in_unit_cube(&self, point: &[f64]) -> impl Iterator<Item = f64> {
        point.iter().enumerate().map(|(i, x)| match self.bounds.width(i) {
            0.0 => FLOOR,
            f64::INFINITY => (x + 5.0) / 10.0,
            _ if self.bounds.is_log(i) => {
                let lower = self.bounds.lower()[i];
                (x / lower).ln() / (self.bounds.upper()[i] / lower).ln()
            }
            width => (x - self.bounds.lower()[i]) / width,
        })
    }
}

impl Problem for Watched {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn value(&self, point: &[f64]) -> Result<f64, Failure> {
        self.bounds.check(point)?;
        let is_valid = |(i, x): (usize, &f64)| {
            x.is_finite()
                && (x.fract() == 0.0 || !self.bounds.is_whole(i))
                && (*x > 0.0 || !self.bounds.is_log(i))
        };
        if !point.iter().enumerate().all(is_valid) {
            return Err(Failure::message(format_args!("{point:?} is not of the variables' kinds")));
        }
        let Log { calls, least, unit } = &mut *self.log.lock().unwrap();
        if Some(*calls) == self.fails_at {
            return Err(Failure::message("the licence server is down"));
        }
        unit.clear();
        unit.extend(self.in_unit_cube(point));
        let value = (self.report)(valley(unit), unit, *calls);
        *calls += 1;
        *least = if value.is_finite() { least.min(value) } else { *least };
        Ok(value)
    }

    fn structure(&self) -> Option<Structure> {
        let dimension = self.bounds.dimension();
        Some(Structure::exact(dimension, (1..dimension.min(3)).map(|i| vec![i - 1, i]).collect()))
    }
}
