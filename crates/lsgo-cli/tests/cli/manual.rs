//! The commands that the manual shows, run on a small budget.

use crate::support::Folder;

/// Stands in for `lsgo`, and cuts the budget of each `run` to `$BUDGET`. A plan of the repository is
/// only checked. Cargo's commands do nothing.
const THRIFTY: &str = r#"
    lsgo() {
        case "$1 $2" in
            run*) ;;
            "experiment examples/"*) command lsgo experiment "$2" --out x --dry-run; exit ;;
            *) command lsgo "$@"; return ;;
        esac
        previous=
        for word; do
            shift
            [ "$word" = --budget ] || [ "$previous" = --budget ] || set -- "$@" "$word"
            previous=$word
        done
        command lsgo "$@" --budget $BUDGET
    }
    cargo() { :; }
    [ -e examples ] || ln -s "$ROOT/examples" examples
    set -e"#;

/// Each page, the budget of its runs, and the number of its blocks of commands.
const PAGES: [(&str, u32, usize); 15] = [
    ("README.md", 300, 2),
    ("docs/guide/first-run.md", 200, 6),
    ("docs/guide/programs.md", 200, 1),
    ("docs/guide/variables.md", 200, 1),
    ("docs/guide/constraints.md", 200, 2),
    ("docs/guide/fitting.md", 200, 2),
    ("docs/guide/several-objectives.md", 200, 1),
    ("docs/guide/noise.md", 500, 1),
    ("docs/guide/history.md", 200, 3),
    ("docs/reference/command-line.md", 200, 3),
    ("docs/reference/formulas.md", 200, 2),
    ("docs/research/algorithms.md", 12_000, 1),
    ("docs/research/benchmarks.md", 200, 3),
    ("docs/research/experiments.md", 200, 5),
    ("docs/research/grouping.md", 200, 2),
];

#[test]
fn the_commands_work() {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
    for (page, budget, blocks) in PAGES {
        let path = format!("{root}/{page}");
        let (text, folder) = (std::fs::read_to_string(path).unwrap(), Folder::new());
        let pieces: Vec<&str> = text.split("```").collect();
        let mut scripts = 0;
        for [prose, block] in pieces.as_chunks().0 {
            let (language, code) = block.split_once('\n').unwrap();
            // A block holds a file if the paragraph before it opens with the file's name.
            let caption = prose.trim_end().rsplit("\n\n").next().unwrap();
            if language == "sh" {
                folder.out(&format!("ROOT='{root}' BUDGET={budget}\n{THRIFTY}\n{code}"));
                scripts += 1;
            } else if let Some((name, _)) =
                caption.strip_prefix('`').and_then(|c| c.split_once('`'))
                && !name.contains(' ')
            {
                folder.write(name, code);
            }
        }
        assert!(scripts >= blocks, "{page}");
    }
}
