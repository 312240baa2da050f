//! The commands that the manual shows, run on a small budget.

use crate::support::Folder;

/// Stands in for `lsgo`, and cuts the budget of each `run`.
const THRIFTY: &str = r#"
    lsgo() {
        [ "$1" = run ] || { command lsgo "$@"; return; }
        previous=
        for word; do
            shift
            [ "$word" = --budget ] || [ "$previous" = --budget ] || set -- "$@" "$word"
            previous=$word
        done
        command lsgo "$@" --budget 200
    }
    set -e"#;

#[test]
fn the_commands_work() {
    for page in ["your-objective.md", "command-line.md", "experiments.md"] {
        let path = format!("{}/../../docs/{page}", env!("CARGO_MANIFEST_DIR"));
        let (text, folder) = (std::fs::read_to_string(path).unwrap(), Folder::new());
        let pieces: Vec<&str> = text.split("```").collect();
        let mut scripts = 0;
        for [prose, block] in pieces.as_chunks().0 {
            let (language, code) = block.split_once('\n').unwrap();
            // A block holds a file if the paragraph before it opens with the file's name.
            let caption = prose.trim_end().rsplit("\n\n").next().unwrap();
            if language == "sh" {
                folder.out(&format!("{THRIFTY}\n{code}"));
                scripts += 1;
            } else if let Some(caption) = caption.strip_prefix('`') {
                folder.write(caption.split('`').next().unwrap(), code);
            }
        }
        assert!(scripts >= 4, "{page}");
    }
}
