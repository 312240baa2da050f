//! Other people's results, and what other people's tools get from ours.

use std::fs;

use lsgo_experiment::Format;
use serde_json::{Value, json};
use tempfile::tempdir;

use crate::files;
use crate::reports::{json, of_csv};

const HEADER: &str = "problem,algorithm,best_value\n";

#[test]
fn a_missing_value_is_a_run_without_one() {
    let rows = "problem,algorithm,seed,best_value,seconds\np,a,NA,NA,NA\np,a,NA,,1\np,a,3,#N/A,\np,b,1,2,3";
    let figures = json(&of_csv(rows).unwrap());
    let [a, b] = [0, 1].map(|place| &figures["problems"][0]["final"][place]);
    assert!(a["runs"] == 3 && a["median"].is_null() && b["leads"] == true, "{figures}");
    assert_eq!(figures["notes"][0], "Ranked last: 3 runs without a valid value.");
}

#[test]
fn names_that_look_the_same_are_one_or_noted() {
    let figures = json(&of_csv(format!("{HEADER}p,fast DE,1\np,fast\u{a0}D\u{200b}E,2")).unwrap());
    assert_eq!(figures["problems"][0]["final"][0]["runs"], 2);
    for twin in ["CC\u{2013}DE", "\u{421}\u{421}-DE"] {
        let figures = json(&of_csv(format!("{HEADER}p,CC-DE,1\np,{twin},2")).unwrap());
        assert!(figures["notes"].to_string().contains("spelt differently"), "{figures}");
    }
}

#[test]
fn small_tables_get_exact_p_values() {
    let row = |(problem, run)| format!("f{problem},a,1.{run}\nf{problem},b,2.{run}\n");
    let rows: String =
        (0..4).flat_map(|problem| (0..3).map(move |run| (problem, run))).map(row).collect();
    let figures = json(&of_csv(HEADER.to_owned() + &rows).unwrap());
    assert_eq!(figures["friedman_p"], 0.125);
    assert!((figures["problems"][0]["kruskal_wallis_p"].as_f64().unwrap() - 0.1).abs() < 1e-12);
}

#[test]
fn values_under_a_floor_are_equal() {
    let rows: String = (1..=6).map(|run| format!("p,a,{run}e-13\np,b,{run}e-25\n")).collect();
    let report = of_csv(HEADER.to_owned() + &rows).unwrap();
    assert_eq!(json(&report)["ranking"][1]["wins"], 1);
    assert!(report.render(Format::Text).contains("--floor"));
    let figures = json(&report.with_floor(1e-8).unwrap());
    assert!(figures["ranking"][1]["ties"] == 1 && figures["ranking"][1]["mean_rank"] == 1.5);
    assert_eq!(figures["problems"][0]["final"][1]["best"], 1e-25);
}

#[test]
fn latex_has_the_text_of_other_scripts_in_tables_that_fit() {
    let name = |place| format!("Дифференциальная эволюция с адаптацией {place}");
    let rows: String = (0..12).map(|place| format!("Ωmega 球,{},{place}\n", name(place))).collect();
    let latex = of_csv(HEADER.to_owned() + &rows).unwrap().render(Format::Latex);
    let (preamble, body) = latex.split_once(r"\begin{document}").unwrap();
    assert!(preamble.contains("[T2A,T1]") && preamble.contains("Character{7403}"), "{preamble}");
    assert!(body.contains(r"\selectfont эволюция}") && body.contains(r"$\Omega$mega 球"));
    assert!(!body.contains("(U+") && body.contains(r"эволюция} {\fontencoding"));
    // The table of a problem's runs has nine more columns, so there the names wrap.
    assert!(
        body.lines().rfind(|line| line.contains(r"\begin{longtable}")).unwrap().contains("p{0.")
    );
}

#[test]
fn iohanalyzer_gets_one_id_for_a_function_and_only_what_it_can_load() {
    let rows = "problem,algorithm,dimension,evaluations,best_value
        bowl,a,10,5,1\nbowl,a,20,5,2\nbowl,a,70000,5,3\nridge,a,10,5,4\nbowl,b,10,5,nan\nridge,b,10,5,6";
    let folder = tempdir().unwrap();
    of_csv(rows).unwrap().export_iohanalyzer(folder.path()).unwrap();
    let index = |path: &str| -> Value {
        serde_json::from_str(&fs::read_to_string(folder.path().join(path)).unwrap()).unwrap()
    };
    let bowl = index("1-a/IOHprofiler_f1_bowl.json");
    let sizes: Vec<_> =
        bowl["scenarios"].as_array().unwrap().iter().map(|s| &s["dimension"]).collect();
    assert_eq!(json!([bowl["function_name"], sizes]), json!(["bowl", [10, 20]]));
    assert_eq!(index("2-b/IOHprofiler_f2_ridge.json")["function_id"], 2);
    let data = fs::read_to_string(folder.path().join("1-a/data_f1_bowl/IOHprofiler_f1_DIM20.dat"));
    assert_eq!(data.unwrap(), "evaluations raw_y\n1 inf\n5 2e0\n");
    assert_eq!(files(&folder.path().join("2-b")).len(), 2);
}
