//! A child process that takes its descendants with it.

use std::io;
use std::path::Path;
use std::process::{Child, ExitStatus, Stdio};
use std::time::Instant;

use crate::GRACE;
use crate::session::{SETTLE, wait_until};

/// A shell command with piped streams. Dropping it kills whatever is left of it.
#[derive(Debug)]
pub(crate) struct Process {
    pub(super) child: Child,
    warden: Warden,
}

impl Process {
    pub(super) fn start(line: &str, directory: Option<&Path>, worker: usize) -> io::Result<Self> {
        Self::start_on([(); 3].map(|()| Stdio::piped()), line, directory, worker)
    }

    /// The same with other streams than pipes.
    pub(super) fn start_on(
        [input, output, errors]: [Stdio; 3],
        line: &str,
        directory: Option<&Path>,
        worker: usize,
    ) -> io::Result<Self> {
        let mut command = shell(line);
        command.env("LSGO_WORKER", worker.to_string());
        command.stdin(input).stdout(output).stderr(errors);
        if let Some(directory) = directory.filter(|path| !path.as_os_str().is_empty()) {
            command.current_dir(directory);
        }
        let mut warden = Warden::start()?;
        let child = warden.spawn(&mut command)?;
        Ok(Self { child, warden })
    }

    /// How it ended, if it has.
    pub(super) fn status(&mut self) -> Option<ExitStatus> {
        let status = self.child.try_wait().ok()??;
        self.warden.forget_child();
        Some(status)
    }

    /// Gives it a moment to tidy up, as `srun` must to cancel its job.
    pub(super) fn ask_to_end(&mut self) {
        if self.warden.warn() {
            let deadline = Instant::now() + GRACE;
            wait_until(|| self.status().is_some() || Instant::now() >= deadline);
            // The shell may have gone before its command.
            std::thread::sleep(SETTLE);
        }
    }

    pub(super) fn kill(&mut self) {
        self.warden.strike();
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}

#[cfg(unix)]
pub(crate) use unix::was_told_to_end;
#[cfg(unix)]
use unix::{Warden, shell};
#[cfg(windows)]
pub(crate) use windows::was_told_to_end;
#[cfg(windows)]
use windows::{Warden, shell};

#[cfg(unix)]
mod unix {
    use std::io::{self, Write};
    use std::os::unix::process::{CommandExt, ExitStatusExt};
    use std::process::{Child, Command, ExitStatus, Stdio};

    /// Reads the child's id until its input closes. Then it kills the child's descendants, which
    /// Linux lists and which may have left the process group, and last the group with itself in it.
    /// No signal goes out before the list is complete: a parent that dies takes its list with it,
    /// and a stopped one is hung up on when its group is orphaned.
    const SCRIPT: &str = r#"
        trap '' HUP INT TERM TSTP TTIN TTOU
        gather() {
            doomed="$doomed $1"
            for list in /proc/"$1"/task/*/children; do
                children=
                read -r children < "$list"
                for each in $children; do gather "$each"; done
            done
        }
        child= doomed=
        while read -r line; do child=$line; done
        [ -z "$child" ] || gather "$child"
        kill -s KILL $doomed 0"#;

    pub(super) fn shell(line: &str) -> Command {
        let mut command = Command::new("/bin/sh");
        command.arg("-c").arg(line);
        command
    }

    /// Whether a signal of the kind that schedulers send ended it, or a command of its shell.
    pub(crate) fn was_told_to_end(status: ExitStatus) -> bool {
        use libc::{SIGHUP, SIGINT, SIGKILL, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};
        let signal = status.signal().or(status.code().map(|code| code - 128));
        matches!(signal, Some(SIGHUP | SIGINT | SIGKILL | SIGTERM | SIGUSR1 | SIGUSR2 | SIGXCPU))
    }

    /// A shell that leads the child's process group and kills it when a pipe from this process
    /// closes. The kernel closes that pipe however this process ends, even by `kill -9`.
    #[derive(Debug)]
    pub(super) struct Warden(Child);

    impl Warden {
        #[allow(unsafe_code, reason = "the standard library cannot move a child to a group")]
        pub(super) fn start() -> io::Result<Self> {
            let mut command = shell(SCRIPT);
            command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
            let warden = command.process_group(0).spawn()?;
            // Under QEMU, `spawn` may return before the warden has made its group, and the child
            // could then not join it. This fails harmlessly if the warden was first.
            // SAFETY: the call touches no memory, and the id is the warden's until it is waited for.
            unsafe { libc::setpgid(warden.id().cast_signed(), 0) };
            Ok(Self(warden))
        }

        pub(super) fn spawn(&mut self, command: &mut Command) -> io::Result<Child> {
            let child = command.process_group(self.0.id().cast_signed()).spawn()?;
            self.tell(&format!("{}\n", child.id()));
            Ok(child)
        }

        /// The id of a child that has been waited for may go to a stranger.
        pub(super) fn forget_child(&mut self) {
            self.tell("\n");
        }

        /// Sends the group `SIGTERM`, which the warden ignores, and says whether that went out.
        #[allow(unsafe_code, reason = "the standard library can send no signal but SIGKILL")]
        pub(super) fn warn(&mut self) -> bool {
            // SAFETY: the call touches no memory, and the id is the warden's while its pipe is open.
            self.0.stdin.is_some()
                && unsafe { libc::killpg(self.0.id().cast_signed(), libc::SIGTERM) } == 0
        }

        #[allow(unsafe_code, reason = "the standard library can send no signal but SIGKILL")]
        pub(super) fn strike(&mut self) {
            let Some(pipe) = self.0.stdin.take() else { return };
            drop(pipe);
            // Whatever stopped the child's group may have stopped the warden with it.
            // SAFETY: the call touches no memory, and the id is the warden's until the wait below.
            unsafe { libc::kill(self.0.id().cast_signed(), libc::SIGCONT) };
            let _ = self.0.wait();
        }

        fn tell(&mut self, line: &str) {
            if let Some(pipe) = &mut self.0.stdin {
                let _ = pipe.write_all(line.as_bytes());
            }
        }
    }

    impl Drop for Warden {
        fn drop(&mut self) {
            self.strike();
        }
    }
}

#[cfg(windows)]
#[allow(unsafe_code, reason = "the standard library has no job objects")]
mod windows {
    use std::io;
    use std::os::windows::io::{AsRawHandle, HandleOrNull, OwnedHandle};
    use std::os::windows::process::CommandExt;
    use std::process::{Child, Command, ExitStatus};
    use std::ptr::null;

    use windows_sys::Win32::Foundation::{HANDLE, NTSTATUS};
    use windows_sys::Win32::System::JobObjects::{
        AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
        JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation,
        SetInformationJobObject,
    };
    use windows_sys::Win32::System::Threading::{CREATE_NEW_PROCESS_GROUP, CREATE_SUSPENDED};

    // The standard library keeps the child's thread to itself, so `ResumeThread` cannot be used.
    #[link(name = "ntdll")]
    unsafe extern "system" {
        fn NtResumeProcess(process: HANDLE) -> NTSTATUS;
    }

    pub(super) fn shell(line: &str) -> Command {
        let mut command = Command::new("cmd");
        // With /S, cmd takes off just the outer quotes, which are ours.
        command.args(["/S", "/C"]).raw_arg(format!("\"{line}\""));
        command
    }

    /// Whether Ctrl-C or a closing console ended it.
    pub(crate) fn was_told_to_end(status: ExitStatus) -> bool {
        const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
        status.code() == Some(STATUS_CONTROL_C_EXIT.cast_signed())
    }

    /// A job object, which holds the child and all its descendants and kills them when its handle
    /// closes. The system closes that handle however this process ends.
    #[derive(Debug)]
    pub(super) struct Warden(Option<OwnedHandle>);

    impl Warden {
        pub(super) fn start() -> io::Result<Self> {
            // SAFETY: both arguments may be null, and the result is null or a handle that is ours.
            let job = unsafe { HandleOrNull::from_raw_handle(CreateJobObjectW(null(), null())) };
            let job = OwnedHandle::try_from(job).map_err(|_| io::Error::last_os_error())?;
            let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
            limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
            let (class, size) = (JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
            let limits = (&raw const limits).cast();
            // SAFETY: the handle is open, and `limits` has the type and the size of that class.
            match unsafe { SetInformationJobObject(job.as_raw_handle(), class, limits, size) } {
                0 => Err(io::Error::last_os_error()),
                _ => Ok(Self(Some(job))),
            }
        }

        /// The child waits until it is in the job, so that nothing it starts is outside. In a group
        /// of its own it does not get the console's Ctrl-C, and so may finish its evaluation.
        pub(super) fn spawn(&mut self, command: &mut Command) -> io::Result<Child> {
            let job = self.0.as_ref().expect("it has not struck").as_raw_handle();
            let flags = CREATE_SUSPENDED | CREATE_NEW_PROCESS_GROUP;
            let mut child = command.creation_flags(flags).spawn()?;
            // SAFETY: the call touches no memory, and both handles are open.
            let error = if unsafe { AssignProcessToJobObject(job, child.as_raw_handle()) } == 0 {
                io::Error::last_os_error()
            // SAFETY: the same.
            } else if unsafe { NtResumeProcess(child.as_raw_handle()) } < 0 {
                io::Error::other("the suspended program cannot be resumed")
            } else {
                return Ok(child);
            };
            let _ = child.kill();
            let _ = child.wait();
            Err(error)
        }

        pub(super) fn forget_child(&mut self) {}

        pub(super) fn warn(&mut self) -> bool {
            false
        }

        pub(super) fn strike(&mut self) {
            self.0 = None;
        }
    }
}
