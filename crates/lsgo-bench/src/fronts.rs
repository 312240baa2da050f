//! Benchmarks with several objectives: ZDT (Zitzler, Deb and Thiele, 2000), DTLZ (Deb and others, 2005),
//! UF1 (Zhang and others, 2008) and LSMOP (Cheng and others, 2017, with the group sizes of PlatEMO).
//!
//! The solutions of ZDT and DTLZ lie on a bound or at the centre, where many algorithms look first. The
//! option `shift=true` moves them.

use std::f64::consts::{E, FRAC_PI_2, PI, TAU};

use lsgo_core::{Bounds, Failure, MAX_DIMENSION, MAX_OBJECTIVES, Objective, Problem, Rng, Shape};

use crate::Error;
use crate::error::nearest;
use Family::{Dtlz, Lsmop, Uf1, Zdt};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Family {
    Zdt(usize),
    Dtlz(usize),
    Lsmop(usize),
    Uf1,
}

const TABLE: [(&str, Family, &str); 19] = [
    ("zdt/f1", Zdt(1), "convex front"),
    ("zdt/f2", Zdt(2), "concave front"),
    ("zdt/f3", Zdt(3), "front in five pieces"),
    ("zdt/f4", Zdt(4), "convex front, many minima"),
    ("zdt/f6", Zdt(6), "concave front, unevenly reached"),
    ("dtlz/f1", Dtlz(1), "flat front, many minima"),
    ("dtlz/f2", Dtlz(2), "spherical front"),
    ("dtlz/f3", Dtlz(3), "spherical front, many minima"),
    ("dtlz/f4", Dtlz(4), "spherical front, unevenly reached"),
    ("cec2009/uf1", Uf1, "convex front, winding solutions"),
    ("lsmop/f1", Lsmop(1), "flat front, sphere"),
    ("lsmop/f2", Lsmop(2), "flat front, Griewank and Schwefel 2.21"),
    ("lsmop/f3", Lsmop(3), "flat front, Rastrigin and Rosenbrock"),
    ("lsmop/f4", Lsmop(4), "flat front, Ackley and Griewank"),
    ("lsmop/f5", Lsmop(5), "spherical front, sphere"),
    ("lsmop/f6", Lsmop(6), "spherical front, Rosenbrock and Schwefel 2.21"),
    ("lsmop/f7", Lsmop(7), "spherical front, Ackley and Rosenbrock"),
    ("lsmop/f8", Lsmop(8), "spherical front, Griewank and sphere"),
    ("lsmop/f9", Lsmop(9), "front in pieces, sphere and Ackley"),
];

type Base = fn(&[f64]) -> f64;

/// The functions of LSMOP's odd and even groups.
const BASES: [[Base; 2]; 9] = [
    [sphere, sphere],
    [griewank, largest],
    [rastrigin, rosenbrock],
    [ackley, griewank],
    [sphere, sphere],
    [rosenbrock, largest],
    [ackley, rosenbrock],
    [griewank, sphere],
    [sphere, ackley],
];
/// The blocks in each group of LSMOP.
const BLOCKS: usize = 5;
/// The stretches of a position that are on the front of LSMOP9.
const PIECES: [(f64, f64); 2] = [(0.0, 0.251412), (0.631627, 0.859401)];

/// A benchmark with several objectives, all minimised.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct FrontBenchmark {
    family: Family,
    objectives: usize,
    bounds: Bounds,
    /// For each variable after the positions: its best value in ZDT and DTLZ, and its slope in LSMOP.
    constants: Vec<f64>,
    /// The size of a block in each group of LSMOP.
    sizes: Vec<usize>,
}

impl FrontBenchmark {
    /// The name and the description of each.
    pub fn all() -> impl Iterator<Item = (&'static str, String)> {
        TABLE.into_iter().map(|(name, family, text)| match family {
            Dtlz(_) | Lsmop(_) => (name, format!("2 objectives, or as in :objectives=3; {text}")),
            _ => (name, format!("2 objectives; {text}")),
        })
    }

    /// The benchmark of a name with its options; `None` if the name is of none of these suites.
    pub fn named(name: &str, dimension: Option<usize>) -> Result<Option<Self>, Error> {
        let (name, options) = name.split_once(':').unwrap_or((name, ""));
        let names = TABLE.iter().map(|line| line.0);
        let Some(&(_, family, _)) = TABLE.iter().find(|line| line.0 == name) else {
            let is_of_suite =
                |own: &str| own.split('/').next().is_some_and(|s| name.starts_with(s));
            return match names.clone().any(is_of_suite) {
                true => {
                    Err(Error::UnknownName { name: name.into(), nearest: nearest(name, names) })
                }
                false => Ok(None),
            };
        };
        let (objectives, is_shifted) = read_options(name, family, options)?;
        let n = dimension.unwrap_or(1000);
        let least = if let Lsmop(_) = family { 20 * objectives } else { objectives + 1 };
        if !(least..=MAX_DIMENSION).contains(&n) {
            let allowed = least..=MAX_DIMENSION;
            return Err(Error::Dimension { name: name.to_owned(), allowed, found: n });
        }
        let (low, high, best) = match family {
            Zdt(4) => (-5.0, 5.0, 0.0),
            Zdt(_) => (0.0, 1.0, 0.0),
            Dtlz(_) => (0.0, 1.0, 0.5),
            Uf1 => (-1.0, 1.0, 0.0),
            Lsmop(_) => (0.0, 10.0, 0.0),
        };
        let (mut lower, mut upper, mut rng) = (vec![low; n], vec![high; n], Rng::new(0));
        lower[..objectives - 1].fill(0.0);
        upper[..objectives - 1].fill(1.0);
        let constant = |i: usize| match family {
            Lsmop(..=4) => 1.0 + i as f64 / n as f64,
            Lsmop(_) => 1.0 + (FRAC_PI_2 * i as f64 / n as f64).cos(),
            _ if is_shifted => {
                let side = if rng.chance(0.5) { 1.0 } else { -1.0 };
                low + (high - low) * (0.5 + side * rng.between(0.1, 0.35))
            }
            _ => best,
        };
        let chaos = std::iter::successors(Some(0.1), |c: &f64| Some(3.8 * c * (1.0 - c)));
        let shares: Vec<f64> = chaos.skip(1).take(objectives).collect();
        let each = (n - objectives + 1) as f64 / shares.iter().sum::<f64>() / BLOCKS as f64;
        Ok(Some(Self {
            family,
            objectives,
            bounds: Bounds::new(lower, upper).expect("the dimension has been checked"),
            constants: (objectives..=n).map(constant).collect(),
            sizes: shares.iter().map(|share| (share * each) as usize).collect(),
        }))
    }

    fn fill(&self, x: &[f64], row: &mut [f64]) {
        let (t, rest) = x.split_at(self.objectives - 1);
        let offsets = rest.iter().zip(&self.constants).map(|(x, best)| x - best);
        let count = rest.len() as f64;
        match self.family {
            Zdt(number) => {
                let g = match number {
                    4 => offsets.map(|z| z * z + 10.0 - 10.0 * (2.0 * TAU * z).cos()).sum(),
                    6 => 9.0 * (offsets.map(f64::abs).sum::<f64>() / count).sqrt().sqrt(),
                    _ => 9.0 * offsets.map(f64::abs).sum::<f64>() / count,
                };
                let first = match number {
                    6 => 1.0 - (-4.0 * t[0]).exp() * (3.0 * TAU * t[0]).sin().powi(6),
                    _ => t[0],
                };
                row.copy_from_slice(&[first, zdt(number, first, 1.0 + g)]);
            }
            Dtlz(number) => {
                let g: f64 = match number {
                    1 | 3 => offsets.map(|z| 100.0 * (1.0 + z * z - (10.0 * TAU * z).cos())).sum(),
                    _ => offsets.map(|z| z * z).sum(),
                };
                let t = t.iter().map(|t| if number == 4 { t.powi(100) } else { *t });
                surface(t, number == 1, row);
                row.iter_mut().for_each(|f| *f *= if number == 1 { 0.5 } else { 1.0 } * (1.0 + g));
            }
            Uf1 => {
                let (mut sums, mut counts) = ([0.0; 2], [0.0; 2]);
                for (j, z) in (2..).zip(rest) {
                    let phase = 3.0 * TAU * t[0] + PI * j as f64 / x.len() as f64;
                    sums[j % 2] += (z - phase.sin()).powi(2);
                    counts[j % 2] += 1.0;
                }
                row[0] = t[0] + 2.0 * sums[1] / counts[1];
                row[1] = 1.0 - t[0].sqrt() + 2.0 * sums[0] / counts[0];
            }
            Lsmop(number) => {
                let linked = rest.iter().zip(&self.constants).map(|(x, a)| a * x - 10.0 * t[0]);
                let (y, mut g, mut start) =
                    (linked.collect::<Vec<_>>(), [0.0; MAX_OBJECTIVES + 1], 0);
                for (k, &size) in self.sizes.iter().enumerate() {
                    let blocks = y[start..][..BLOCKS * size].chunks_exact(size);
                    g[k] =
                        blocks.map(BASES[number - 1][k % 2]).sum::<f64>() / (BLOCKS * size) as f64;
                    start += BLOCKS * size;
                }
                if number == 9 {
                    return in_pieces(t, g.iter().sum(), row);
                }
                surface(t.iter().copied(), number <= 4, row);
                for (k, f) in row.iter_mut().enumerate() {
                    *f *= 1.0 + g[k] + if number <= 4 { 0.0 } else { g[k + 1] };
                }
            }
        }
    }

    /// The inverted generational distance: the mean distance from about 10,000 points of the true front to
    /// the nearest of some `values`. `None` above three objectives.
    pub fn igd(&self, values: &[Vec<f64>]) -> Option<f64> {
        (self.objectives <= 3).then(|| lsgo_core::igd(values, &self.true_front()))
    }

    fn true_front(&self) -> Vec<Vec<f64>> {
        let steps = |count: u32| (0..=count).map(move |k| f64::from(k) / f64::from(count));
        let curve = |number: usize, from: f64| {
            let mut lowest = f64::INFINITY;
            let firsts = steps(9999).map(|t| from + t * (1.0 - from));
            let mut points: Vec<_> = firsts.map(|f| vec![f, zdt(number, f, 1.0)]).collect();
            points.retain(|point| (point[1] <= lowest).then(|| lowest = point[1]).is_some());
            points
        };
        let grid = |side: u32| -> Vec<Vec<f64>> {
            match self.objectives {
                2 => steps(9999).map(|t| vec![t]).collect(),
                _ => steps(side).flat_map(|a| steps(side).map(move |b| vec![a, b])).collect(),
            }
        };
        match self.family {
            Zdt(6) => curve(6, 0.280775),
            Zdt(number) => curve(number, 0.0),
            Uf1 => curve(1, 0.0),
            Lsmop(9) => {
                let [(_, end), (start, last)] = PIECES;
                let onto = |share: &f64| match share * (end + last - start) {
                    along if along > end => along + start - end,
                    along => along,
                };
                let point = |shares: Vec<f64>| {
                    let mut row = vec![0.0; self.objectives];
                    in_pieces(&shares.iter().map(onto).collect::<Vec<_>>(), 0.0, &mut row);
                    row
                };
                grid(99).into_iter().map(point).collect()
            }
            family => {
                let point = |mut shares: Vec<f64>| {
                    shares
                        .push(Some(1.0 - shares.iter().sum::<f64>()).filter(|rest| *rest > -1e-9)?);
                    let size = match family {
                        Dtlz(1) => 2.0,
                        Lsmop(..=4) => 1.0,
                        _ => sphere(&shares).sqrt(),
                    };
                    Some(shares.iter().map(|share| share / size).collect())
                };
                grid(139).into_iter().filter_map(point).collect()
            }
        }
    }
}

/// The number of objectives, and whether the solutions are moved.
fn read_options(name: &str, family: Family, options: &str) -> Result<(usize, bool), Error> {
    let known: &[&str] = match family {
        Zdt(_) => &["shift"],
        Dtlz(_) => &["objectives", "shift"],
        Lsmop(_) => &["objectives"],
        Uf1 => &[],
    };
    let (mut objectives, mut is_shifted, mut seen) = (2, false, Vec::new());
    for option in options.split(',').filter(|option| !option.is_empty()) {
        let (key, value) = option.split_once('=').unwrap_or((option, ""));
        let bad =
            |wanted: String| Error::BadOption { key: key.into(), value: value.into(), wanted };
        match key {
            _ if known.is_empty() => return Err(Error::NoOptions { name: name.to_owned() }),
            _ if seen.contains(&key) => return Err(Error::RepeatedOption { key: key.to_owned() }),
            _ if !known.contains(&key) => {
                let (nearest, known) = (nearest(key, known.iter().copied()), known.join(", "));
                return Err(Error::UnknownOption { key: key.to_owned(), nearest, known });
            }
            "shift" => is_shifted = value.parse().map_err(|_| bad("true or false".to_owned()))?,
            _ => {
                let count = value.parse().ok().filter(|count| (2..=MAX_OBJECTIVES).contains(count));
                objectives = count.ok_or_else(|| bad(format!("from 2 to {MAX_OBJECTIVES}")))?;
            }
        }
        seen.push(key);
    }
    Ok((objectives, is_shifted))
}

impl Problem for FrontBenchmark {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn value(&self, point: &[f64]) -> Result<f64, Failure> {
        let mut row = vec![0.0; self.objectives];
        self.fill(point, &mut row);
        Ok(self.shape().total(&row))
    }

    fn shape(&self) -> Shape {
        Shape::new(Objective::Several(self.objectives), 0, 0)
            .expect("their number has been checked")
    }

    fn outputs(
        &self,
        points: &[f64],
        rows: &mut [f64],
        _: &dyn Fn() -> bool,
    ) -> Result<(), Failure> {
        let points = points.chunks_exact(self.bounds.dimension());
        points.zip(rows.chunks_exact_mut(self.objectives)).for_each(|(x, row)| self.fill(x, row));
        Ok(())
    }
}

fn zdt(number: usize, first: f64, g: f64) -> f64 {
    let ratio = first / g;
    g * match number {
        2 | 6 => 1.0 - ratio * ratio,
        3 => 1.0 - ratio.sqrt() - ratio * (5.0 * TAU * first).sin(),
        _ => 1.0 - ratio.sqrt(),
    }
}

/// The point of the unit simplex or sphere at some positions.
fn surface(positions: impl Iterator<Item = f64>, is_flat: bool, row: &mut [f64]) {
    let mut rest = 1.0;
    for (f, t) in row.iter_mut().rev().zip(positions) {
        let (own, others) = if is_flat { (1.0 - t, t) } else { (FRAC_PI_2 * t).sin_cos() };
        (*f, rest) = (rest * own, rest * others);
    }
    row[0] = rest;
}

fn in_pieces(positions: &[f64], g: f64, row: &mut [f64]) {
    let waves: f64 = positions.iter().map(|t| t * (1.0 + (3.0 * PI * t).sin())).sum();
    row[..positions.len()].copy_from_slice(positions);
    row[positions.len()] = row.len() as f64 * (2.0 + g) - waves;
}

fn sphere(z: &[f64]) -> f64 {
    z.iter().map(|z| z * z).sum()
}

fn largest(z: &[f64]) -> f64 {
    z.iter().fold(0.0, |most, z| z.abs().max(most))
}

fn rastrigin(z: &[f64]) -> f64 {
    z.iter().map(|z| z * z + 10.0 - 10.0 * (TAU * z).cos()).sum()
}

fn rosenbrock(z: &[f64]) -> f64 {
    z.windows(2).map(|z| 100.0 * (z[0] * z[0] - z[1]).powi(2) + (z[0] - 1.0).powi(2)).sum()
}

fn griewank(z: &[f64]) -> f64 {
    let waves: f64 = z.iter().zip(1..).map(|(z, j)| (z / f64::from(j).sqrt()).cos()).product();
    sphere(z) / 4000.0 + 1.0 - waves
}

fn ackley(z: &[f64]) -> f64 {
    let (count, waves) = (z.len() as f64, z.iter().map(|z| (TAU * z).cos()).sum::<f64>());
    20.0 + E - 20.0 * (-0.2 * (sphere(z) / count).sqrt()).exp() - (waves / count).exp()
}
