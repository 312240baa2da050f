//! What 0.1.0 defined in this crate and other crates define now. `cargo-semver-checks` cannot follow
//! an item into another crate, so this file uses all that the release offered of each: it is a test
//! by compiling.

use std::fmt::Debug;
use std::io::Read;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::time::Duration;

use lsgo::files::{self, Points, Row, Table};
use lsgo::{Bounds, Effort, Error, Evaluator, Findings, Groups, Problem, Program};

type Names<'a> = Option<&'a [String]>;
type Checked<T> = Result<T, Error>;

fn shared<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
fn value<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}

const _: fn(Error, lsgo_core::Error) = |error, cause| {
    value::<Error>();
    let _ = Error::from(cause.clone());
    let _: Error = Error::unknown("kind", "name", ["known"]);
    let _ = [Error::Problem(cause), Error::Invalid(String::new()), Error::Refused(String::new())];
    let _: Box<dyn std::error::Error> = Box::new(error);
};

const _: fn(Findings, Effort, &mut Evaluator<'_>) = |mut findings, effort, evaluator| {
    value::<Findings>();
    value::<Effort>();
    let _: u64 = findings.book("activity", evaluator, |evaluator| evaluator.evaluations());
    let _: bool = findings == Findings::default() && findings.efforts.contains(&effort);
    let _: (Option<Groups>, Option<f64>, Vec<Effort>) =
        (findings.groups, findings.noise, findings.efforts);
    let _: (&'static str, u64) = (effort.activity, effort.evaluations);
};

const _: fn(Bounds, PathBuf) -> Box<dyn Problem> = |bounds, folder| {
    shared::<Program>();
    let program = Program::new(bounds, "command").directory("folder").directory(folder);
    let program = program.workers(1_usize).one_shot(true).keep_going(true);
    Box::new(program.eval_timeout(Duration::ZERO))
};

const _: fn(&Path, &Bounds, Names<'_>) -> Checked<()> = |path, bounds, names| {
    let _: String = files::read_text(path)?;
    let _: (Bounds, Option<Vec<String>>) = files::read_bounds(path)?;
    let _: Groups = files::read_groups(path, 1_usize, names)?;
    let _: Vec<f64> = files::read_point(path, bounds, names)?;
    Ok(())
};

const _: fn(&Path, &mut dyn Read, Names<'_>) -> Checked<()> = |path, reader, names| {
    let _: usize = Points::open(path, 1_usize)?.line();
    let _: Option<Checked<Vec<f64>>> = Points::new(reader, "name", 1).with_names(names).next();
    Ok(())
};

const _: fn(&Path, &mut dyn Read) -> Checked<()> = |path, reader| {
    value::<Row>();
    let _: Option<Row> = Table::open(path)?.next_row()?;
    let mut table = Table::new(reader, "name");
    let row: Row = table.header(&["column"])?;
    let _: (f64, &str) = (table.number(&row, 0_usize)?, row.text(0_usize)?);
    let _: (usize, Option<usize>, Error) = (row.line(), row.column("name"), row.error(1));
    Ok(())
};
