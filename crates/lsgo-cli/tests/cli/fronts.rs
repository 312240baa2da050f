//! Several objectives.

use crate::support::{Folder, essence};

const TWO: &str = "--dim 2 --lower 0 --upper 1 --budget 300 -q";

#[test]
fn formulas_give_a_table_a_plot_and_a_page() {
    let folder = Folder::new();
    let run = format!(
        "lsgo run {TWO} --objective 'x[0] + x[1]' --objective 'min(x[0], 2)' --constraint 'x[0] <= 0.5' --maximize 'min(x[0], 2)'"
    );
    let text = folder
        .out(&format!("{run} --front f.csv --front-size 5 --plot f.svg --out f.json --journal j"));
    assert!(text.contains("5 points") && text.contains("maximised"), "{text}");
    let (table, front) = (folder.read("f.csv"), &folder.read_json("f.json")["front"]);
    assert!(table.starts_with("objective[0],objective[1],compromise,x[0],x[1]\n"));
    assert_eq!(table.lines().count(), 6);
    assert!((front["values"][4][1].as_f64().unwrap() - 0.5).abs() < 1e-3, "{front}");
    assert_eq!(folder.read("f.svg").matches("<circle").count(), 6);
    folder.out("lsgo report j --out page.html");
    assert!(folder.read("page.html").contains("is a compromise"));
}

#[test]
fn a_program_gives_objectives_or_outputs_to_make_them_of() {
    let folder = Folder::new();
    let run = format!(
        "lsgo run {TWO} --json --command 'lsgo eval --dim 2 --objective x[0] --objective x[0]-x[1]'"
    );
    let counted = folder.json(&format!("{run} --objectives 2 --maximize 1 --front f.csv"));
    let named = folder.json(&format!(
        "{run} --output a --output b --objective a --objective b --maximize b --journal j"
    ));
    assert_eq!(counted["front"], named["front"]);
    assert_eq!(named["named_outputs"]["a"], named["best_value"]);
    let run = run.replace("300", "1");
    let past = folder.json(&format!("{run} --objectives 2 --maximize 1 --past f.csv"));
    assert!(past["front"]["hypervolume"].as_f64() >= counted["front"]["hypervolume"].as_f64());
}

#[test]
fn maximize_still_goes_before_a_benchmark_and_mistakes_are_named() {
    let folder = Folder::new();
    let run = folder.json("lsgo run --maximize classic/sphere --dim 2 --budget 9 --json");
    assert_eq!(run["maximize"], true);
    folder.write("plan.toml", "algorithms = ['de']\nproblems = ['zdt/f1']\n");
    for (command, complaint) in [
        ("run zdt/f1 --maximize cost", "`cost` is no objective"),
        ("run zdt/f1 --algorithm sansde", "is for one objective"),
        ("run zdt/f1 --noise 0.1", "is for one objective"),
        ("run dtlz/f2:objectives=11", "from 2 to 10"),
        ("run classic/sphere --front f.csv", "for several objectives"),
        ("group zdt/f1", "for one objective"),
        ("experiment plan.toml --out x", "`de` is for one objective"),
    ] {
        folder.sh(&format!("lsgo {command}")).expect(2, complaint);
    }
}

/// The fixtures are of one run, and never change.
#[test]
fn a_stored_result_and_its_journal_still_serve() {
    let folder = Folder::new();
    folder.write("old.json", include_str!("../fixtures/run-1-front.json"));
    folder.write("j", include_str!("../fixtures/journal-3-front.txt"));
    let run = "lsgo run --dim 2 --lower 0 --upper 1 --objective 'x[0]' --objective 'x[0] - x[1]' --maximize 1 --constraint 'x[0] <= 0.8' --algorithm nsga2 --json";
    let old = folder.read_json("old.json");
    let resumed = folder.json(&format!("{run} --budget 12 --journal j"));
    assert_eq!((&resumed["resumed"], &resumed["diverged"]), (&12.into(), &false.into()));
    assert_eq!(essence(&resumed), essence(&old));
    assert!(old.as_object().unwrap().keys().all(|key| resumed.get(key).is_some()), "{resumed}");
    for (key, value) in old["front"].as_object().unwrap() {
        assert_eq!(resumed["front"][key], *value, "{key}");
    }
    let started = folder.json(&format!("{run} --budget 1 --x0 old.json"));
    assert_eq!(started["front"]["x"][0], old["best_point"]);
    let past = folder.json(&format!("{run} --budget 1 --past j"));
    let values = |run: &serde_json::Value| -> Vec<[f64; 2]> {
        serde_json::from_value(run["front"]["values"].clone()).unwrap()
    };
    let is_covered = |a: &[f64; 2]| values(&past).iter().any(|b| b[0] <= a[0] && b[1] >= a[1]);
    assert!(values(&old).iter().all(is_covered), "{past}");
    assert!(folder.out("lsgo report j").contains("is a compromise"));
}
