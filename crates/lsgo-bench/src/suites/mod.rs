//! Every benchmark by name.

mod cec2008;
mod cec2010;
mod cec2013;
mod classic;
mod generated;
mod numbers;

use std::ops::RangeInclusive;

use lsgo_core::MAX_DIMENSION;

use crate::Error;
use crate::definition::{Base, Definition, Matrix};
use crate::error::nearest;
use crate::options::Options;

/// The dimension of a benchmark that can have any, when none is asked for.
const USUAL_DIMENSION: usize = 1000;

/// A benchmark that [`Benchmark::named`](crate::Benchmark::named) knows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Such as `cec2013/f4`.
    pub name: String,
    /// Its base function and shape, in a few words.
    pub description: String,
    /// The number of variables, unless the caller chooses it.
    pub dimension: Option<usize>,
    member: Member,
}

/// A function's number in its suite, or its index in its table.
#[derive(Clone, Copy, Debug)]
enum Member {
    Cec2013 { number: usize, plain_ackley: bool },
    Cec2010(usize),
    Cec2008(usize),
    Classic(usize),
    Generated(usize),
}

/// Every benchmark, suite by suite.
pub fn benchmarks() -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut add = |name, description, member: Member| {
        let (fewest, most) = member.dimensions().into_inner();
        entries.push(Entry {
            name,
            description,
            dimension: (fewest == most).then_some(most),
            member,
        });
    };
    for (suite, plain_ackley) in [("cec2013", false), ("cec2013-plain-ackley", true)] {
        for (number, (base, text)) in (1..).zip(cec2013::FUNCTIONS) {
            let note = if plain_ackley && base == Base::Ackley { ", untransformed" } else { "" };
            let member = Member::Cec2013 { number, plain_ackley };
            add(format!("{suite}/f{number}"), format!("{text}{note}"), member);
        }
    }
    for number in 1..=cec2010::FUNCTIONS {
        add(format!("cec2010/f{number}"), cec2010::describe(number), Member::Cec2010(number));
    }
    for (number, (_, text)) in (1..).zip(cec2008::FUNCTIONS) {
        add(format!("cec2008/f{number}"), text.to_owned(), Member::Cec2008(number));
    }
    for (index, (name, _, _, text)) in classic::FUNCTIONS.into_iter().enumerate() {
        add(format!("classic/{name}"), text.to_owned(), Member::Classic(index));
    }
    for (index, (name, _, text)) in generated::BASES.into_iter().enumerate() {
        let text = format!(
            "{text} blocks; add options as in :blocks=10,overlap=2,separable=0.3,weights=3,seed=1"
        );
        add(format!("generated/{name}"), text, Member::Generated(index));
    }
    entries
}

/// The benchmark of a name with its options, and the evaluations at which its suite compares
/// results. The last of those is the budget.
pub(crate) fn define(
    name: &str,
    dimension: Option<usize>,
) -> Result<(Definition, Vec<u64>), Error> {
    let (name, options) = name.split_once(':').unwrap_or((name, ""));
    let entries = benchmarks();
    let Some(entry) = entries.iter().find(|entry| entry.name == name) else {
        let nearest = nearest(name, entries.iter().map(|entry| &entry.name[..]));
        return Err(Error::UnknownName { name: name.to_owned(), nearest });
    };
    let dimension = dimension.or(entry.dimension).unwrap_or(USUAL_DIMENSION);
    let allowed = entry.member.dimensions();
    if !allowed.contains(&dimension) {
        return Err(Error::Dimension { name: name.to_owned(), allowed, found: dimension });
    }
    let mut definition = match entry.member {
        Member::Cec2013 { number, plain_ackley } => cec2013::define(number, plain_ackley),
        Member::Cec2010(number) => cec2010::define(number),
        Member::Cec2008(number) => cec2008::define(number, dimension),
        Member::Classic(index) => classic::define(index, dimension),
        Member::Generated(index) => generated::define(
            index,
            dimension,
            &Options::parse(name, options, generated::OPTIONS)?,
        )?,
    };
    let known = match entry.member {
        Member::Generated(_) => generated::OPTIONS,
        _ if definition.blocks.is_empty() => &[],
        _ => generated::WEIGHT_OPTIONS,
    };
    generated::reweigh(&mut definition, &Options::parse(name, options, known)?)?;
    let milestones = match entry.member {
        Member::Cec2013 { .. } | Member::Cec2010(_) => [120_000, 600_000, 3_000_000],
        Member::Cec2008(_) => [50, 500, 5000].map(|each| each * dimension as u64),
        _ => [120, 600, 3000].map(|each| each * dimension as u64),
    };
    Ok((definition, milestones.into()))
}

impl Member {
    fn dimensions(self) -> RangeInclusive<usize> {
        match self {
            Self::Cec2013 { number, .. } => cec2013::dimension(number)..=cec2013::dimension(number),
            Self::Cec2010(_) => cec2010::DIMENSION..=cec2010::DIMENSION,
            Self::Cec2008(_) => 1..=cec2008::MAX_DIMENSION,
            Self::Classic(_) | Self::Generated(_) => 1..=MAX_DIMENSION,
        }
    }
}

/// A random rotation: rows of `normal` numbers, made orthonormal by modified Gram-Schmidt.
fn orthonormalise(size: usize, mut normal: impl FnMut() -> f64) -> Matrix {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut matrix = Matrix::new();
    for _ in 0..size {
        let mut row: Vec<f64> = (0..size).map(|_| normal()).collect();
        for earlier in &matrix {
            let along = dot(&row, earlier);
            row.iter_mut().zip(earlier).for_each(|(entry, earlier)| *entry -= along * earlier);
        }
        let length = dot(&row, &row).sqrt();
        matrix.push(row.iter().map(|entry| entry / length).collect());
    }
    matrix
}
