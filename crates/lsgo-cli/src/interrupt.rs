//! Ctrl-C, and the signals by which a scheduler or a closing terminal asks for the same.

use std::process;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::exit::INTERRUPTED;

/// Signals this close together are one request: `timeout`, for one, sends each twice.
const ECHO: Duration = Duration::from_millis(300);

static RAISED: AtomicBool = AtomicBool::new(false);

/// A flag that the first signal raises. A second one ends the process at once.
pub(crate) fn flag() -> &'static AtomicBool {
    let mut first = None;
    handle(move || {
        RAISED.store(true, Ordering::Relaxed);
        if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
            process::exit(INTERRUPTED.into());
        }
    });
    &RAISED
}

/// For a command that has nothing to save.
pub(crate) fn exit_at_once() {
    handle(|| process::exit(INTERRUPTED.into()));
}

fn handle(handler: impl FnMut() + Send + 'static) {
    let under_nohup = ignore_hangups();
    if let Err(error) = ctrlc::set_handler(handler) {
        log::warn!("Ctrl-C will not end the run cleanly: {error}");
    }
    if under_nohup {
        ignore_hangups();
    }
}

/// Returns whether they were ignored already.
#[cfg(unix)]
#[allow(unsafe_code, reason = "the standard library cannot tell whether a signal is ignored")]
fn ignore_hangups() -> bool {
    // SAFETY: ignoring a signal installs no code and touches no memory.
    unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) == libc::SIG_IGN }
}

#[cfg(not(unix))]
fn ignore_hangups() -> bool {
    false
}
