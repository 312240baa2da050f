//! The built command, as a user runs it. The mock simulators need a POSIX shell.
#![cfg(unix)]

mod choices;
mod constraints;
mod eval;
mod experiment;
mod fronts;
mod group;
mod history;
mod journal;
mod manual;
mod mistakes;
mod program;
mod run;
mod simulators;
mod support;
mod transform;
mod variables;
mod vectors;
