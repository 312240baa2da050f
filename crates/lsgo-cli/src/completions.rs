//! `lsgo completions`.

use clap::builder::PossibleValuesParser;
use clap::{Command, CommandFactory};
use clap_complete::Shell;
use lsgo::catalogue::{self, Entry};

use crate::exit::Exit;
use crate::{Cli, print};

pub(crate) fn run(shell: Shell) -> Result<(), Exit> {
    let mut script = Vec::new();
    let mut command = Cli::command().mut_subcommands(with_names);
    clap_complete::generate(shell, &mut command, "lsgo", &mut script);
    print::text(&String::from_utf8_lossy(&script))
}

/// Offers the catalogue's names. The real parser does not know them, because the library's
/// refusals say more, and a benchmark's name may carry options.
fn with_names(command: Command) -> Command {
    let names = |entries: Vec<Entry>| entries.iter().map(|entry| entry.name.to_owned()).collect();
    command.mut_args(|argument| {
        let names: Vec<String> = match argument.get_id().as_str() {
            "algorithm" => names(catalogue::algorithms()),
            "method" => names(catalogue::groupers()),
            "benchmark" => catalogue::benchmarks().into_iter().map(|entry| entry.name).collect(),
            _ => return argument,
        };
        argument.value_parser(PossibleValuesParser::new(names))
    })
}
