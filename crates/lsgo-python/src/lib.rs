//! `lsgo._native`, the compiled half of the Python package. The half in `python/lsgo` puts the
//! arguments in order and documents them; `_native.pyi` there has this module's types.
#![cfg(feature = "extension")]

mod ask_tell;
mod compiled;
mod group;
mod input;
mod minimize;
mod notices;
mod objective;
mod rows;
mod watch;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        ask_tell::AskTell,
        compiled::{Compiled, benchmark, benchmarks, formula},
        group::{group, groupers},
        minimize::{algorithms, minimize},
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::notices::forward();
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
