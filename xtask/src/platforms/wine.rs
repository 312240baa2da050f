//! Setting Wine up, in a folder of its own.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::Result;

use super::Platform;

/// Rust's standard library takes its random numbers from this function of Windows 10, which Wine 8
/// lacks.
const PROCESS_PRNG: &str = "\
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *data, SIZE_T size) {
    return RtlGenRandom(data, size);
}
";

/// The lines that a script needs before it calls `wine`.
pub(super) fn environment(platform: &Platform) -> String {
    let prefix = platform.folder().join("wine");
    format!("export WINEPREFIX='{}' WINEDEBUG=-all LC_ALL=C.UTF-8\n", prefix.display())
}

/// Starts Wine's server and services, which end a minute after the last program. Left to the first
/// program, they would inherit its pipes and hold them open.
pub(super) fn start(platform: &Platform) -> Result<()> {
    let prefix = platform.folder().join("wine");
    fs::create_dir_all(&prefix)?;
    let boot = format!("{}wineserver -p60; wine wineboot", environment(platform));
    let mut shell = Command::new("sh");
    shell.args(["-c", &boot]).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    xtask::run(&mut shell)?;

    let library = prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
    if !library.exists() {
        let source = platform.folder().join("prng.c");
        fs::write(&source, PROCESS_PRNG)?;
        xtask::run(
            Command::new(platform.linker).arg("-shared").arg(source).arg("-o").arg(library),
        )?;
    }
    Ok(())
}

/// What a program under Wine calls a file of this machine.
pub(super) fn path(file: &Path) -> String {
    format!("Z:{}", file.display()).replace('/', "\\")
}
