//! The links of the manual, and the pages that the source names.

use std::fs;
use std::path::{Path, PathBuf};

use lsgo_manual::Manual;

/// The files under some paths of the checkout, whose names have one of the `extensions`.
fn files(paths: &[&str], extensions: &[&str]) -> Vec<PathBuf> {
    let mut pending = Vec::from_iter(paths.iter().map(|path| Manual::here().root().join(path)));
    let mut found = Vec::new();
    while let Some(path) = pending.pop() {
        if path.is_dir() && !path.ends_with("target") {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|own| extensions.iter().any(|e| own == *e)) {
            found.push(path);
        }
    }
    found
}

/// A page without its blocks of code.
fn prose(page: &Path) -> String {
    fs::read_to_string(page).unwrap().split("```").step_by(2).collect()
}

/// The files and anchors that a page links to in the checkout.
fn links(page: &Path) -> Vec<(PathBuf, Option<String>)> {
    let text: String = prose(page).split('`').step_by(2).collect();
    let targets = text.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0);
    let link = |target: &str| {
        let (file, anchor) = target.split_once('#').map_or((target, None), |(f, a)| (f, Some(a)));
        let file = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
        (file, anchor.map(str::to_owned))
    };
    targets.filter(|target| !target.contains("://")).map(link).collect()
}

/// Whether a heading has this anchor, as GitHub makes them.
fn has_anchor(page: &Path, anchor: &str) -> bool {
    prose(page).lines().filter(|line| line.starts_with('#')).any(|heading| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|&c| c.is_alphanumeric() || "-_".contains(c)).eq(anchor.chars())
    })
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let pages = files(&["README.md", "CHANGELOG.md", "docs", "data/README.md", "crates"], &["md"]);
    let (mut count, mut broken) = (0, Vec::new());
    for page in &pages {
        for (file, anchor) in links(page) {
            count += 1;
            if !file.exists() || anchor.as_ref().is_some_and(|anchor| !has_anchor(&file, anchor)) {
                broken.push(format!("{}: {} {anchor:?}", page.display(), file.display()));
            }
        }
    }
    assert!(count > 100 && broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_index_lists_every_page() {
    let index = links(&Manual::here().root().join("docs/README.md"));
    for page in files(&["docs/guide", "docs/reference", "docs/results", "docs/research"], &["md"]) {
        assert!(index.iter().any(|(file, _)| *file == page), "{}", page.display());
    }
}

#[test]
fn every_page_that_the_source_names_exists() {
    let sources = ["crates", "examples", "tests", "xtask", "pyproject.toml"];
    for source in files(&sources, &["rs", "py", "toml"]) {
        let text = fs::read_to_string(&source).unwrap();
        let words = text.split(|c: char| !c.is_alphanumeric() && !"/-.".contains(c));
        for word in words.map(|word| word.trim_matches(['.', '/'])) {
            if word.starts_with("docs/") && word.ends_with(".md") {
                assert!(Manual::here().root().join(word).exists(), "{}: {word}", source.display());
            }
        }
    }
}
