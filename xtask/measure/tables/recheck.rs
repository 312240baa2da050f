//! Whether the stored runs still come from the code as it is.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, ensure};
use lsgo_experiment::{Job, Record, Runner, Store};

use super::Options;
use super::plans::Plans;

/// Repeats the cheapest stored run of each algorithm in each suite, with and without noise, and
/// fails unless each ends on the same bits. The stores are left as they are.
pub(super) fn run(plans: &Plans, stores: &Path, options: &Options) -> Result<()> {
    let mut samples: BTreeMap<_, (Job<'_>, Record)> = BTreeMap::new();
    for (paper, jobs) in plans.chosen_jobs(options) {
        let store = Store::open(stores.join(paper.store))?;
        for job in jobs {
            let (Some(record), setup) = (store.find(&job), job.setup()) else { continue };
            let suite = setup.problem_name().and_then(|name| name.split('/').next());
            let kind = (&setup.algorithm, suite, setup.noise() > 0.0);
            // A run that takes minutes is repeated only when it is asked for by name.
            let affordable = record.cpu_seconds < Some(60.0) || !options.only.is_empty();
            if affordable
                && samples.get(&kind).is_none_or(|old| record.cpu_seconds < old.1.cpu_seconds)
            {
                samples.insert(kind, (job, record.clone()));
            }
        }
    }
    ensure!(!samples.is_empty(), "there is no stored run to repeat");

    let folder = tempfile::tempdir()?;
    let mut fresh = Store::open(folder.path())?;
    let jobs: Vec<_> = samples.values().map(|sample| sample.0).collect();
    Runner::new(&mut fresh).threads(options.threads.unwrap_or(0)).run(&jobs, |_| {})?;

    let mut stale = 0;
    for (job, stored) in samples.values() {
        let now = fresh.find(job).map_or(f64::NAN, |record| record.best_value);
        if now.to_bits() != stored.best_value.to_bits() {
            eprintln!("{job}: {now:e} now, {:e} in the store", stored.best_value);
            stale += 1;
        }
    }
    ensure!(stale == 0, "{stale} of {} runs differ; delete their algorithms' runs", jobs.len());
    println!("all {} runs that were repeated end on the stored bits", jobs.len());
    Ok(())
}
