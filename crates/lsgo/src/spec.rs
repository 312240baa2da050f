//! A problem described by text and numbers, as the command line, plans and Python give it.

use std::path::{Path, PathBuf};

use lsgo_bench::{Benchmark, Imperfect, Imperfections, Noisy};
use lsgo_core::{Bounds, MAX_DIMENSION, Objective, Problem, Shape, WithBounds};
use lsgo_formula::Formula;
use serde::{Deserialize, Serialize};

use crate::constrained::Constrained;
use crate::minimize::{MAX_THREADS, check_tolerance, naming};
use crate::{Error, Minimizer, Program, digest, files, parse};

/// The longest label of a formula or a command, in characters.
const LABEL_WIDTH: usize = 80;

/// A description of a problem. Each field is a flag of the command line, and exactly one of
/// `name`, `formula`, `formula_file` and `command` is needed.
///
/// ```
/// let problem = lsgo::ProblemSpec::benchmark("cec2013/f4").build()?;
/// let outcome = problem.minimizer().algorithm("sansde").budget(200).run()?;
/// assert_eq!((&*outcome.problem, outcome.evaluations), ("cec2013/f4", 200));
/// # Ok::<(), lsgo::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ProblemSpec {
    /// A benchmark, such as `cec2013/f4`.
    pub name: Option<String>,
    /// A formula in `x[0]`, `x[1]`, …
    pub formula: Option<String>,
    /// A file that holds a formula.
    pub formula_file: Option<PathBuf>,
    /// A shell command; see [`Program`].
    pub command: Option<String>,
    /// The number of variables.
    pub dim: Option<usize>,
    /// The lower bound of every variable of a formula or a command. Without it, a run needs a start.
    pub lower: Option<f64>,
    /// The upper bound of every variable of a formula or a command.
    pub upper: Option<f64>,
    /// Instead of those two, a file with a row for each variable: lower, upper, perhaps a name.
    pub bounds: Option<PathBuf>,
    /// The variables that are whole numbers, as [`files::parse_variables`] reads a list.
    pub integer: Option<String>,
    /// Those that are searched on a logarithmic scale, likewise.
    pub log: Option<String>,
    /// Constraints written as formulas, such as `x[0] + x[1] <= 1`: one for each `--constraint`.
    pub constraints: Vec<String>,
    /// A benchmark or a formula gives the terms that it adds up, instead of a value.
    pub as_terms: bool,
    /// A command answers this many terms to add up, instead of a value.
    pub terms: Option<usize>,
    /// A command answers this many residuals to square and add up, instead of a value.
    pub residuals: Option<usize>,
    /// After those, it answers this many numbers that must be at most 0.
    pub inequalities: Option<usize>,
    /// Last, it answers this many numbers that must be 0.
    pub equalities: Option<usize>,
    /// See [`Minimizer::constraint_tolerance`].
    pub constraint_tolerance: Option<f64>,
    /// The standard deviation of Gaussian noise that multiplies each value.
    pub noise: Option<f64>,
    /// The standard deviation of Gaussian noise that is added to each value.
    pub additive_noise: Option<f64>,
    /// The significant digits to which each value is rounded.
    pub digits: Option<u32>,
    /// The decimals to which each coordinate is rounded.
    pub point_decimals: Option<u32>,
    /// Whether the point and the value are rounded to single precision.
    pub single_precision: bool,
    /// The size of an added error that is fixed for each point.
    pub roughness: Option<f64>,
    /// The share of the calls that fail, at random.
    pub failures: Option<f64>,
    /// What a failed call answers, if not NaN.
    pub failure_value: Option<f64>,
    /// See [`Program::workers`].
    pub workers: Option<usize>,
    /// See [`Program::one_shot`].
    pub one_shot: bool,
    /// See [`Program::eval_timeout`]; a time as [`parse::duration`] reads it.
    pub eval_timeout: Option<String>,
    /// See [`Program::keep_going`].
    pub keep_going: bool,
    /// The folder in which files are found and the command runs, if not the current one.
    pub directory: Option<PathBuf>,
}

/// A problem, with what to call it and how to know it again.
#[non_exhaustive]
pub struct NamedProblem {
    /// The objective.
    pub problem: Box<dyn Problem + Send>,
    /// A short name for tables and plots.
    pub label: String,
    /// The same for two descriptions just when they give the same values, as far as a description
    /// can tell: what a command does is taken on trust.
    pub identity: String,
    /// The variables' names, if a file of bounds gave them.
    pub variable_names: Option<Vec<String>>,
    /// The budget that a benchmark's suite prescribes.
    pub budget: Option<u64>,
    /// The violation up to which a point is feasible, if not the default.
    pub constraint_tolerance: Option<f64>,
    kinds_are_from_file: bool,
}

impl NamedProblem {
    /// A run on this problem.
    pub fn minimizer(&self) -> Minimizer<'_> {
        let mut minimizer = Minimizer::new(&*self.problem).identify(&self.label, &self.identity);
        minimizer.kinds_are_from_file = self.kinds_are_from_file;
        minimizer = self.variable_names.iter().fold(minimizer, Minimizer::names);
        if let Some(tolerance) = self.constraint_tolerance {
            minimizer = minimizer.constraint_tolerance(tolerance);
        }
        match self.budget {
            Some(budget) => minimizer.budget(budget),
            None => minimizer,
        }
    }
}

impl ProblemSpec {
    /// The benchmark of this name.
    pub fn benchmark(name: &str) -> Self {
        Self { name: Some(name.to_owned()), ..Self::default() }
    }

    /// Checks the description, reads its files and makes the problem. No program is started yet.
    pub fn build(&self) -> Result<NamedProblem, Error> {
        let for_commands = [
            ("workers", self.workers.is_some()),
            ("one-shot", self.one_shot),
            ("eval-timeout", self.eval_timeout.is_some()),
            ("keep-going", self.keep_going),
            ("terms", self.terms.is_some()),
            ("residuals", self.residuals.is_some()),
            ("inequalities", self.inequalities.is_some()),
            ("equalities", self.equalities.is_some()),
        ];
        if let (None, Some(option)) = (&self.command, first_given(for_commands)) {
            return Err(invalid(format!("--{option} is only for a --command")));
        }
        if self.as_terms && self.command.is_some() {
            return Err(invalid(
                "--as-terms is for a benchmark or a formula; a command takes --terms",
            ));
        }
        let named = match (&self.name, &self.formula, &self.formula_file, &self.command) {
            (Some(name), None, None, None) => self.build_benchmark(name),
            (None, Some(text), None, None) => self.build_formula(text),
            (None, None, Some(path), None) => {
                self.build_formula(&files::read_text(&self.path(path))?)
            }
            (None, None, None, Some(command)) => self.build_program(command),
            (None, None, None, None) => Err(invalid(
                "no problem is given: name a benchmark such as cec2013/f4, or give a --formula or a \
                 --command",
            )),
            _ => Err(invalid(
                "give only one of a benchmark, --formula, --formula-file and --command",
            )),
        }?;
        self.add_imperfections(self.add_noise(self.add_constraints(named)?)?)
    }

    fn path(&self, path: &Path) -> PathBuf {
        self.directory.as_ref().map_or_else(|| path.to_owned(), |folder| folder.join(path))
    }

    fn build_benchmark(&self, name: &str) -> Result<NamedProblem, Error> {
        let bounds = [
            ("lower", self.lower.is_some()),
            ("upper", self.upper.is_some()),
            ("bounds", self.bounds.is_some()),
        ];
        if let Some(option) = first_given(bounds) {
            return Err(invalid(format!(
                "a benchmark has its own bounds, so it takes no --{option}"
            )));
        }
        let benchmark = Benchmark::named(name, self.dim).map_err(invalid)?;
        let problem: Box<dyn Problem + Send> = if self.as_terms {
            Box::new(benchmark.as_terms())
        } else {
            Box::new(benchmark.clone())
        };
        Ok(NamedProblem {
            label: benchmark.name().to_owned(),
            identity: format!("{} dim={}", benchmark.name(), benchmark.dimension()),
            variable_names: None,
            budget: Some(benchmark.budget()),
            constraint_tolerance: None,
            kinds_are_from_file: false,
            problem: if self.names_kinds() {
                let bounds = self.with_kinds(benchmark.bounds().clone(), None)?;
                Box::new(WithBounds::new(problem, bounds)?)
            } else {
                problem
            },
        })
    }

    fn build_formula(&self, text: &str) -> Result<NamedProblem, Error> {
        self.build_own("formula", text, |bounds| {
            let compile = if self.as_terms { Formula::as_terms } else { Formula::with_constraints };
            compile(text, &self.constraints, bounds).map_err(invalid)
        })
    }

    fn build_program(&self, command: &str) -> Result<NamedProblem, Error> {
        let workers = self.workers.unwrap_or(1);
        if !(1..=MAX_THREADS).contains(&workers) {
            return Err(invalid(format!(
                "--workers must be from 1 to {MAX_THREADS}, not {workers}"
            )));
        }
        if command.trim().is_empty() {
            return Err(invalid("the command is empty"));
        }
        let objective = match (self.terms, self.residuals) {
            (Some(_), Some(_)) => return Err(invalid("give either --terms or --residuals")),
            (terms, residuals) => {
                terms.map(Objective::Terms).or(residuals.map(Objective::Residuals))
            }
        };
        let [inequalities, equalities] =
            [self.inequalities, self.equalities].map(|n| n.unwrap_or(0));
        let shape = Shape::new(objective.unwrap_or_default(), inequalities, equalities)?;
        self.build_own("command", command, |bounds| {
            let mut program = Program::new(bounds, command).answering(shape).workers(workers);
            if let Some(timeout) = &self.eval_timeout {
                program = program.eval_timeout(parse::duration(timeout)?);
            }
            if let Some(directory) = &self.directory {
                program = program.directory(directory);
            }
            Ok(program.one_shot(self.one_shot).keep_going(self.keep_going))
        })
    }

    /// A problem of the user's own, which is known by its `text` and its bounds.
    fn build_own<P: Problem + Send + 'static>(
        &self,
        kind: &str,
        text: &str,
        make: impl FnOnce(Bounds) -> Result<P, Error>,
    ) -> Result<NamedProblem, Error> {
        let (bounds, variable_names) = self.read_bounds(kind)?;
        let bounds = self.with_kinds(bounds, variable_names.as_deref())?;
        let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let mut label: String = words.chars().take(LABEL_WIDTH).collect();
        if label.len() < words.len() {
            label.push('…');
        }
        let (text, dimension, corners) =
            (digest::text(text.trim()), bounds.dimension(), digest::bounds(&bounds));
        let identity = format!("{kind} `{label}` dim={dimension} digest={text}-{corners}");
        Ok(NamedProblem {
            problem: Box::new(make(bounds)?),
            label,
            identity,
            variable_names,
            budget: None,
            constraint_tolerance: None,
            kinds_are_from_file: !self.names_kinds(),
        })
    }

    fn read_bounds(&self, kind: &str) -> Result<(Bounds, Option<Vec<String>>), Error> {
        match (&self.bounds, self.dim, self.lower, self.upper) {
            (None, Some(dimension), lower, upper) => {
                if dimension > MAX_DIMENSION {
                    return Err(lsgo_core::Error::TooManyVariables { dimension }.into());
                }
                let ends = [lower.unwrap_or(f64::NEG_INFINITY), upper.unwrap_or(f64::INFINITY)];
                let [lower, upper] = ends.map(|bound| vec![bound; dimension]);
                Ok((Bounds::open(lower, upper)?, None))
            }
            (Some(path), dim, None, None) => {
                let (bounds, names) = files::read_bounds(&self.path(path))?;
                match (dim, bounds.dimension()) {
                    (Some(dim), rows) if dim != rows => Err(invalid(format!(
                        "--dim is {dim}, but {} bounds {rows} variables",
                        path.display()
                    ))),
                    _ => Ok((bounds, names)),
                }
            }
            (Some(_), ..) => Err(invalid("give either --bounds, or --lower and --upper")),
            (None, None, ..) => Err(invalid(format!(
                "--dim is missing: a {kind} needs --dim N --lower A --upper B, or --bounds FILE"
            ))),
        }
    }

    fn names_kinds(&self) -> bool {
        self.integer.is_some() || self.log.is_some()
    }

    fn with_kinds(&self, bounds: Bounds, names: Option<&[String]>) -> Result<Bounds, Error> {
        let listed = |flag: &str, list: &Option<String>| {
            let list = list.as_deref().unwrap_or_default();
            let variables = files::parse_variables(list, bounds.dimension(), names);
            variables.map_err(|error| invalid(format!("--{flag}: {error}")))
        };
        if !self.names_kinds() {
            return Ok(bounds);
        }
        let (whole, log) = (listed("integer", &self.integer)?, listed("log", &self.log)?);
        bounds.integer(whole).and_then(|bounds| bounds.log(log)).map_err(|e| naming(e, names))
    }

    fn add_imperfections(&self, mut named: NamedProblem) -> Result<NamedProblem, Error> {
        let mut flaws = Imperfections::default();
        (flaws.digits, flaws.point_decimals) = (self.digits, self.point_decimals);
        (flaws.single_precision, flaws.roughness) = (self.single_precision, self.roughness);
        (flaws.failures, flaws.failure_value) = (self.failures, self.failure_value);
        let given = flaws.to_string();
        let Some((first, _)) = given.split_once('=') else { return Ok(named) };
        if self.command.is_some() {
            return Err(invalid(format!(
                "--{first} is for a benchmark or a formula, not a command"
            )));
        }
        named.problem = Box::new(Imperfect::new(named.problem, flaws).map_err(invalid)?);
        named.identity += &format!(" {given}");
        Ok(named)
    }

    fn add_constraints(&self, mut named: NamedProblem) -> Result<NamedProblem, Error> {
        if !self.constraints.is_empty() {
            // A formula has compiled them with its own definitions.
            if self.formula.is_none() && self.formula_file.is_none() {
                named.problem = Box::new(Constrained::new(named.problem, &self.constraints)?);
            }
            named.identity +=
                &format!(" constraints={}", digest::text(&self.constraints.join("\n")));
        }
        let shape = named.problem.shape();
        if !shape.is_plain() {
            named.identity += &format!(" outputs=({shape})");
        }
        if let Some(tolerance) = self.constraint_tolerance {
            check_tolerance(tolerance)?;
            if !shape.is_constrained() {
                return Err(invalid(
                    "--constraint-tolerance is given, but there are no constraints",
                ));
            }
            named.identity += &format!(" constraint-tolerance={tolerance:e}");
            named.constraint_tolerance = Some(tolerance);
        }
        Ok(named)
    }

    fn add_noise(&self, mut named: NamedProblem) -> Result<NamedProblem, Error> {
        let given = |noise: Option<f64>| noise.filter(|&noise| noise != 0.0);
        let (noisy, suffix) = match (given(self.noise), given(self.additive_noise)) {
            (None, None) => return Ok(named),
            _ if self.command.is_some() => {
                return Err(invalid(
                    "noise can be added to a benchmark or a formula, not a command",
                ));
            }
            _ if self.as_terms => {
                return Err(invalid("noise is added to a value, so it cannot go with --as-terms"));
            }
            (Some(noise), None) => {
                (Noisy::multiplicative(named.problem, noise), format!(" noise={noise}"))
            }
            (None, Some(noise)) => {
                (Noisy::additive(named.problem, noise), format!(" additive-noise={noise}"))
            }
            (Some(_), Some(_)) => return Err(invalid("give either --noise or --additive-noise")),
        };
        named.problem = Box::new(noisy.map_err(invalid)?);
        named.identity += &suffix;
        Ok(named)
    }
}

fn first_given<const N: usize>(options: [(&'static str, bool); N]) -> Option<&'static str> {
    options.into_iter().find_map(|(name, given)| given.then_some(name))
}

fn invalid(message: impl ToString) -> Error {
    Error::Invalid(message.to_string())
}
