//! A clock that other work on the machine does not disturb.

/// The seconds for which this thread has had a processor.
#[cfg(unix)]
#[allow(unsafe_code, reason = "the standard library has no such clock")]
pub(super) fn of_thread() -> Option<f64> {
    let mut time = libc::timespec::default();
    // SAFETY: `time` is a valid `timespec`, and the call keeps no pointer to it.
    let status = unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    (status == 0).then_some(time.tv_sec as f64 + time.tv_nsec as f64 / 1e9)
}

#[cfg(not(unix))]
pub(super) fn of_thread() -> Option<f64> {
    None
}
