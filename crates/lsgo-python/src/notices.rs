//! From the `log` crate to Python's logger `lsgo`.

use log::{Level, LevelFilter, Log, Metadata, Record};
use pyo3::prelude::*;

struct Forwarder;

pub(crate) fn forward() {
    if log::set_logger(&Forwarder).is_ok() {
        log::set_max_level(LevelFilter::Info);
    }
}

impl Log for Forwarder {
    fn enabled(&self, _: &Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &Record<'_>) {
        let method = if record.level() <= Level::Warn { "warning" } else { "info" };
        // A notice that cannot be shown is no reason to end a run.
        let _ = Python::try_attach(|py| {
            let logger = py.import("logging")?.call_method1("getLogger", ("lsgo",))?;
            logger.call_method1(method, (record.args().to_string(),)).map(drop)
        });
    }

    fn flush(&self) {}
}
