//! The files that IOHprofiler's logger writes, and IOHanalyzer and `iohinspector` read.

use std::fs;
use std::path::Path;

use lsgo::Milestone;
use serde_json::json;

use super::results::{Problem, Results, Run};
use crate::Error;
use crate::text::file_name;

/// The release of the logger whose files these follow. Readers choose their parser by it.
const LOGGER_VERSION: &str = "0.3.15";

pub(super) fn export(results: &Results, folder: &Path) -> Result<(), Error> {
    // Readers take in every file under a folder, so old ones would mix with these.
    if fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(Error::Invalid(format!(
            "{} is not empty; name a new folder",
            folder.display()
        )));
    }
    let mut files = Vec::new();
    for (problem, id) in results.problems.iter().zip(1..) {
        for (algorithm, runs) in results.entries(problem) {
            let place = results.algorithms.iter().take_while(|name| *name != algorithm).count();
            let own = folder.join(format!("{}-{}", place + 1, file_name(algorithm)));
            let pair = scenario(problem, id, algorithm, runs).ok_or_else(|| {
                Error::Invalid("IOHanalyzer needs the columns `dimension` and `evaluations`".into())
            })?;
            files.extend(pair.map(|(name, text)| (own.join(name), text)));
        }
    }
    files.into_iter().try_for_each(|(path, text)| {
        let made = path.parent().map_or(Ok(()), fs::create_dir_all);
        made.and_then(|()| fs::write(&path, text)).map_err(Error::writing(&path))
    })
}

/// The name and the text of the index and of the data of one algorithm on one problem.
fn scenario(
    problem: &Problem,
    id: usize,
    algorithm: &str,
    runs: &[Run],
) -> Option<[(String, String); 2]> {
    let (dimension, name) = (problem.facts.dimension?, file_name(&problem.label));
    let data_file = format!("data_f{id}_{name}/IOHprofiler_f{id}_DIM{dimension}.dat");
    let (mut data, mut entries) = (String::new(), Vec::new());
    for run in runs {
        let last = Milestone { evaluations: run.evaluations?, value: run.best_value };
        let mut rows: Vec<_> = run.milestones.iter().chain([&last]).chain(&run.curve).collect();
        rows.retain(|row| row.value.is_finite() && row.evaluations <= last.evaluations);
        rows.sort_by_key(|row| row.evaluations);
        rows.dedup_by_key(|row| row.evaluations);
        let Some(&&end) = rows.last() else { continue };
        // Rounding must not carry the curve past the exact final value.
        let sign = problem.facts.sign();
        let value = |row: &Milestone| sign * (sign * row.value).max(sign * end.value);
        data += "evaluations raw_y\n";
        data.extend(rows.iter().map(|row| format!("{} {:e}\n", row.evaluations, value(row))));
        let best = json!({"evals": end.evaluations, "y": end.value, "x": []});
        entries.push(json!({"instance": 1, "evals": last.evaluations, "best": best}));
    }
    let index = json!({
        "version": LOGGER_VERSION,
        "suite": "lsgo",
        "function_id": id,
        "function_name": problem.label,
        "maximization": problem.facts.maximize,
        "algorithm": {"name": algorithm, "info": ""},
        "attributes": ["evaluations", "raw_y"],
        "scenarios": [{"dimension": dimension, "path": data_file, "runs": entries}],
    });
    Some([(format!("IOHprofiler_f{id}_{name}.json"), format!("{index:#}\n")), (data_file, data)])
}
