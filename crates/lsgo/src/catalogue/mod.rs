//! The algorithms, grouping methods and benchmarks, by name.

mod auto;
mod cbcco;
mod coevolution;
mod groupers;
mod hybrids;
mod irrg;
mod nsga2;
mod optimizers;
mod recipes;
mod vgde;

pub use lsgo_bench::benchmarks;
use lsgo_grouping::Grouper;

use crate::settings::Reader;
pub use crate::settings::Setting;
use crate::{Algorithm, Coevolution, Error, Settings, parse};
use groupers::{GROUPERS, REGROUPERS};
use recipes::RECIPES;

/// The algorithm that runs when none is named.
pub const DEFAULT_ALGORITHM: &str = "auto";

/// What the catalogue says about an algorithm or a grouping method.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Entry {
    /// The name that selects it.
    pub name: &'static str,
    /// What it is made of, in a line.
    pub recipe: &'static str,
    /// Its source, by author and year.
    pub paper: &'static str,
    /// From 1, and one more whenever the same settings and seed come to give another run. Stored runs
    /// under constraints also count the changes of the outer loop.
    pub revision: u32,
    /// What can be set. Choosing another part, such as `optimizer=de`, brings that part's settings.
    pub settings: Vec<Setting>,
}

/// An algorithm from the catalogue, ready to run.
#[non_exhaustive]
pub struct NamedAlgorithm {
    /// The algorithm.
    pub algorithm: Box<dyn Algorithm>,
    /// All its settings, with the defaults filled in. Given again, they make the same algorithm.
    pub settings: Settings,
    /// See [`Entry::revision`].
    pub revision: u32,
}

/// The `revision` of an algorithm's runs, on a problem that `is_constrained` or not. All but the default
/// meet constraints by one outer loop, whose changes count too.
#[doc(hidden)]
pub fn revision_on(algorithm: &str, revision: u32, is_constrained: bool) -> u32 {
    const OUTER_LOOP_CHANGES: u32 = 1;
    revision + if is_constrained && algorithm != DEFAULT_ALGORITHM { OUTER_LOOP_CHANGES } else { 0 }
}

/// The setting with which the next revision of an algorithm repeats a run that knew no such setting.
#[doc(hidden)]
pub fn former_setting(algorithm: &str) -> Option<(&'static str, &'static str)> {
    (algorithm == "cmaes").then_some(("two_point", "false"))
}

/// Every algorithm.
pub fn algorithms() -> Vec<Entry> {
    RECIPES.iter().map(Line::entry).collect()
}

/// The algorithm of this name. A wrong name, key or value is an error that names the nearest.
pub fn algorithm(name: &str, settings: &Settings) -> Result<NamedAlgorithm, Error> {
    let line = Line::find(RECIPES.iter(), "algorithm", name)?;
    let mut settings = settings.clone();
    // A batch of 1 is the default, and asks nothing of any algorithm.
    if name != DEFAULT_ALGORITHM
        && let Some(batch) = settings.remove("batch")
        && parse::count(&batch)? != 1
    {
        return Err(Error::Invalid(format!(
            "`batch` is for `{DEFAULT_ALGORITHM}` alone; `{name}` decides itself how many points \
             it asks for at a time, most often by its `population`"
        )));
    }
    let (algorithm, settings) = line.make(&settings)?;
    Ok(NamedAlgorithm { algorithm, settings, revision: line.revision })
}

/// The grouping × optimiser × schedule that these settings describe, such as all the
/// [settings](NamedAlgorithm::settings) of `decc-dml`. Errors are as for [`algorithm`].
pub fn coevolution(settings: &Settings) -> Result<Coevolution, Error> {
    let mut reader = Reader::new(settings, "");
    let coevolution = coevolution::composed(&mut reader);
    reader.finish().map(|_| coevolution)
}

/// Every grouping method.
pub fn groupers() -> Vec<Entry> {
    GROUPERS.iter().chain(REGROUPERS).map(Line::entry).collect()
}

/// The grouping method of this name, and all its settings. Errors are as for [`algorithm`].
pub fn grouper(name: &str, settings: &Settings) -> Result<(Box<dyn Grouper>, Settings), Error> {
    Line::find(GROUPERS.iter().chain(REGROUPERS), "grouping method", name)?.make(settings)
}

/// A line of a catalogue's table.
struct Line<T> {
    name: &'static str,
    recipe: &'static str,
    paper: &'static str,
    /// Reads the settings and makes the thing.
    build: fn(&mut Reader<'_>) -> T,
    /// Words `key=value` that replace the defaults of `build`.
    presets: &'static str,
    revision: u32,
}

impl<T> Line<T> {
    const fn new(
        name: &'static str,
        recipe: &'static str,
        paper: &'static str,
        build: fn(&mut Reader<'_>) -> T,
    ) -> Self {
        Self { name, recipe, paper, build, presets: "", revision: 1 }
    }

    const fn with(self, presets: &'static str) -> Self {
        Self { presets, ..self }
    }

    const fn revision(self, revision: u32) -> Self {
        Self { revision, ..self }
    }

    fn find<'t>(
        table: impl Iterator<Item = &'t Self> + Clone,
        kind: &str,
        name: &str,
    ) -> Result<&'t Self, Error> {
        let unknown = || Error::unknown(kind, name, table.clone().map(|line| line.name));
        table.clone().find(|line| line.name == name).ok_or_else(unknown)
    }

    fn entry(&self) -> Entry {
        let settings = Reader::declarations(self.presets, self.build);
        let Self { name, recipe, paper, revision, .. } = *self;
        Entry { name, recipe, paper, revision, settings }
    }

    /// The thing, and all its settings.
    fn make(&self, settings: &Settings) -> Result<(T, Settings), Error> {
        let mut reader = Reader::new(settings, self.presets);
        let made = (self.build)(&mut reader);
        Ok((made, reader.finish()?))
    }
}
