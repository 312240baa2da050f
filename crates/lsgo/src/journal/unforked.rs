//! Keeping a journal's lock from forked processes.
//!
//! A fork shares the lock with its child, which would hold it after this process is killed. Python
//! forks the workers of a pool like that, in the middle of a run.

use std::fs::File;
use std::sync::Arc;

/// While this lives, a forked child does not have the file open.
pub(super) struct Unforked(Arc<File>);

impl Unforked {
    pub(super) fn new(file: &Arc<File>) -> Self {
        system::withhold(file);
        Self(Arc::clone(file))
    }
}

impl Drop for Unforked {
    fn drop(&mut self) {
        system::release(&self.0);
    }
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "the standard library has no hook for a fork")]
mod system {
    use std::fs::File;
    use std::os::fd::{AsRawFd, RawFd};
    use std::sync::{Mutex, Once, PoisonError};

    static WITHHELD: Mutex<Vec<RawFd>> = Mutex::new(Vec::new());

    pub(super) fn withhold(file: &File) {
        static HOOK: Once = Once::new();
        // SAFETY: the handler neither waits nor allocates, and its calls are safe after a fork.
        HOOK.call_once(|| _ = unsafe { libc::pthread_atfork(None, None, Some(let_go)) });
        WITHHELD.lock().unwrap_or_else(PoisonError::into_inner).push(file.as_raw_fd());
    }

    pub(super) fn release(file: &File) {
        let mut withheld = WITHHELD.lock().unwrap_or_else(PoisonError::into_inner);
        withheld.retain(|&descriptor| descriptor != file.as_raw_fd());
    }

    /// Runs in the child. The descriptors stay taken, since its copy of each `File` owns one.
    extern "C" fn let_go() {
        let Ok(withheld) = WITHHELD.try_lock() else { return };
        for &descriptor in withheld.iter() {
            // SAFETY: the path ends in a zero, and a descriptor is open for as long as it is listed.
            unsafe {
                let nothing = libc::open(c"/dev/null".as_ptr(), libc::O_RDONLY);
                libc::dup2(nothing, descriptor);
                libc::close(nothing);
            }
        }
    }
}

#[cfg(not(unix))]
mod system {
    pub(super) fn withhold(_: &std::fs::File) {}

    pub(super) fn release(_: &std::fs::File) {}
}
