//! The folder that holds an experiment's runs.
//!
//! Each process appends to a file of its own, so none needs a lock, which shared folders do not
//! reliably give, and two copies of a store merge without a conflict.

use std::collections::HashMap;
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{BufRead, BufReader, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use crate::plan::Outline;
use crate::record::first_revision;
use crate::{Error, Job, Plan, Record, Setup, json};

const RUNS: &str = "runs";
const PLANS: &str = "plans";
const POINTS: &str = "points";
/// A longer line is damage, not a record.
const LONGEST_LINE: u64 = 64 << 20;

/// The runs in a folder, as they were when it was opened, and those added through this value.
#[derive(Debug)]
pub struct Store {
    folder: PathBuf,
    records: Vec<Record>,
    /// The place in `records` of each setup's key, revision and seed.
    places: HashMap<(String, u32, u64), usize>,
    /// The runs that the next revision repeats with a further setting, as it would store them.
    carried_over: HashMap<(String, u32, u64), Record>,
    damage: Vec<String>,
    /// This process's own file, once it has something to write.
    log: Option<(PathBuf, File)>,
}

impl Store {
    /// Reads the store in `folder`. If there is none, it is empty, and made when first written to.
    pub fn open(folder: impl Into<PathBuf>) -> Result<Self, Error> {
        let (folder, (records, places, carried_over, damage)) = (folder.into(), Default::default());
        let mut store = Self { folder, records, places, carried_over, damage, log: None };
        for path in store.files(RUNS, "jsonl")? {
            store.load(&path)?;
        }
        Ok(store)
    }

    /// Every run, once. A failure is there only until the run has succeeded.
    pub fn records(&self) -> &[Record] {
        &self.records
    }

    /// The finished run of a job, if there is one of today's revision with all of the job's
    /// milestones.
    pub fn find(&self, job: &Job<'_>) -> Option<&Record> {
        self.find_of_revision(job, job.revision())
    }

    /// The same for any revision of the job's algorithm.
    #[doc(hidden)]
    pub fn find_of_revision(&self, job: &Job<'_>, revision: u32) -> Option<&Record> {
        self.attempt(job.setup(), revision, job.seed())
            .filter(|record| job.cell().is_met_by(record))
    }

    /// The file with a run's best point, if its plan kept it: a line of numbers, as
    /// `lsgo run --x0` reads it.
    pub fn point_file(&self, record: &Record) -> Option<PathBuf> {
        Some(self.point_path(record)).filter(|path| path.exists())
    }

    /// Notes what a plan asks for, in place of any earlier plan of its name. Reports take their
    /// labels and their order from it, and can say what is missing.
    pub fn register(&self, plan: &Plan) -> Result<(), Error> {
        let outline = plan.outline();
        // A store of a later release is left as it is.
        self.outlines()?;
        let name = format!("{}.json", crate::text::file_name(&outline.name));
        replace(&self.folder.join(PLANS).join(name), &json::encode(outline))
    }

    /// The registered plans, by name.
    pub(crate) fn outlines(&self) -> Result<Vec<Outline>, Error> {
        let read = |path: PathBuf| {
            let damaged =
                || Error::Invalid("it is damaged; delete it and run its plan again".into());
            let text = fs::read(&path).map_err(Error::reading(&path))?;
            let outline = json::decode(&text).and_then(|outline| outline.ok_or_else(damaged));
            outline.map_err(|error| error.within(path.display()))
        };
        self.files(PLANS, "json")?.into_iter().map(read).collect()
    }

    /// The run of a setup, a revision and a seed, finished or failed.
    pub(crate) fn attempt(&self, setup: &Setup, revision: u32, seed: u64) -> Option<&Record> {
        let key = (setup.key(), revision, seed);
        self.places.get(&key).map(|&place| &self.records[place]).or(self.carried_over.get(&key))
    }

    /// The lines that could not be read. Their runs count as missing.
    pub(crate) fn damage(&self) -> &[String] {
        &self.damage
    }

    /// Finds a folder that cannot be written to before any work is done for it.
    pub(crate) fn check_writable(&self) -> Result<(), Error> {
        let probe = self.folder.join(RUNS).join(format!("{}.tmp", unique_name()));
        create(&probe)?;
        fs::remove_file(&probe).map_err(Error::writing(&probe))
    }

    /// Puts a run on the disk. Its point goes first, so that no finished run lacks one.
    pub(crate) fn add(&mut self, record: Record, point: Option<&[f64]>) -> Result<(), Error> {
        let spoils = || record.error.is_some() && self.point_file(&record).is_some();
        if let Some(point) = point.filter(|_| !spoils()) {
            let numbers: Vec<String> = point.iter().copied().map(crate::text::exact).collect();
            replace(&self.point_path(&record), (numbers.join(" ") + "\n").as_bytes())?;
        }
        let (path, mut file) = match self.log.take() {
            Some(log) => log,
            None => {
                let path = self.folder.join(RUNS).join(format!("{}.jsonl", unique_name()));
                create(&path).map(|file| (path, file))?
            }
        };
        // After a failed write the file is given up, so that a torn line stays its last.
        write_through(&mut file, &json::encode(&record)).map_err(Error::writing(&path))?;
        self.log = Some((path, file));
        self.remember(record);
        Ok(())
    }

    fn load(&mut self, path: &Path) -> Result<(), Error> {
        let mut reader = BufReader::new(File::open(path).map_err(Error::reading(path))?);
        let mut line = Vec::new();
        for number in 1_u64.. {
            line.clear();
            let read = reader.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line);
            if read.map_err(Error::reading(path))? == 0 {
                break;
            }
            let place = || format!("{}, line {number}", path.display());
            match json::decode(&line).map_err(|error| error.within(place()))? {
                Some(record) => self.remember(record),
                // A line without its end is being written, or its writer was killed.
                None if !line.ends_with(b"\n") || line.trim_ascii().is_empty() => {}
                None => self.damage.push(place()),
            }
        }
        Ok(())
    }

    /// A later record of a run replaces an earlier one, but a failure never replaces a result.
    fn remember(&mut self, mut record: Record) {
        if let Some(next) = record.in_next_revision() {
            self.carried_over.insert((next.setup.key(), next.revision, next.seed), next);
        }
        let key = (record.setup.key(), record.revision, record.seed);
        let place = *self.places.entry(key).or_insert(self.records.len());
        let Some(earlier) = self.records.get_mut(place) else {
            return self.records.push(record);
        };
        if record.error.is_some() && earlier.error.is_none() {
            return;
        }
        if earlier.error.is_none() && earlier.best_value.to_bits() == record.best_value.to_bits() {
            // The same run, repeated for another plan's milestones.
            record.milestones.append(&mut earlier.milestones);
            record.milestones.sort_by_key(|point| point.evaluations);
            record.milestones.dedup_by_key(|point| point.evaluations);
        }
        *earlier = record;
    }

    fn point_path(&self, Record { setup, revision, seed, .. }: &Record) -> PathBuf {
        let hash = crate::text::fingerprint(&setup.key());
        let suffix =
            if *revision == first_revision() { String::new() } else { format!("-r{revision}") };
        self.folder.join(POINTS).join(format!("{hash}-{seed}{suffix}.txt"))
    }

    /// The files of a subfolder, in order of name.
    fn files(&self, subfolder: &str, extension: &str) -> Result<Vec<PathBuf>, Error> {
        let folder = self.folder.join(subfolder);
        let entries = match fs::read_dir(&folder) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries.map_err(Error::reading(&folder))?,
        };
        let paths: Result<Vec<_>, _> = entries.map(|entry| Ok(entry?.path())).collect();
        let mut paths = paths.map_err(Error::reading(&folder))?;
        // Copying from macOS leaves a hidden twin beside each file.
        let hidden = |path: &Path| {
            path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
        };
        paths.retain(|path| {
            path.extension().is_some_and(|found| found == extension) && !hidden(path)
        });
        paths.sort();
        Ok(paths)
    }
}

/// A name that no other process picks, and that sorts by time.
fn unique_name() -> String {
    let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
    format!("{:013}-{:08x}", now.as_millis(), RandomState::new().hash_one(now) as u32)
}

fn create(path: &Path) -> Result<File, Error> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).map_err(Error::writing(folder))?;
    }
    File::create_new(path).map_err(Error::writing(path))
}

fn write_through(file: &mut File, bytes: &[u8]) -> std::io::Result<()> {
    file.write_all(bytes).and_then(|()| file.sync_data())
}

/// Writes a file whole or not at all, also while other processes do the same.
fn replace(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let draft = path.with_file_name(format!("{}.tmp", unique_name()));
    let written =
        write_through(&mut create(&draft)?, bytes).and_then(|()| fs::rename(&draft, path));
    written.inspect_err(|_| drop(fs::remove_file(&draft))).map_err(Error::writing(path))
}
