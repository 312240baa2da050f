//! What this process has used of the machine.

use std::fs;

/// The CPU seconds of all threads, which other work on the machine changes little.
pub(super) fn cpu_seconds() -> f64 {
    cpu_time::ProcessTime::now().as_duration().as_secs_f64()
}

/// The mean CPU seconds of `work`, over a quarter of a second of repeats.
pub(super) fn sample(mut work: impl FnMut()) -> f64 {
    work();
    let (start, mut count) = (cpu_seconds(), 0_u32);
    while cpu_seconds() - start < 0.25 {
        // The clock is a system call, so it is read ever more rarely.
        let repeats = count / 4 + 1;
        (0..repeats).for_each(|_| work());
        count += repeats;
    }
    (cpu_seconds() - start) / f64::from(count)
}

/// The most resident memory so far, where Linux tells.
pub(super) fn peak_megabytes() -> Option<f64> {
    let kibibytes: f64 = field("/proc/self/status", "VmHWM")?.strip_suffix(" kB")?.parse().ok()?;
    Some(kibibytes * 1024e-6)
}

fn field(file: &str, name: &str) -> Option<String> {
    let text = fs::read_to_string(file).ok()?;
    let line = text.lines().find(|line| line.starts_with(name))?;
    Some(line.split_once(':')?.1.trim().to_owned())
}
