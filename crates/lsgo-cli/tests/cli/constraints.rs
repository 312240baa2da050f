use crate::support::{Folder, essence};

const FENCES: &str = "--constraint 'sum(i in 0..n, x[i]) <= 2' --constraint 'x[2] = x[3] + 1'";

#[test]
fn a_formula_a_program_and_both_together_give_the_same_run() {
    let folder = Folder::new();
    let run = |problem: &str| folder.json(&format!("lsgo run $BOX --budget 300 --json {problem}"));
    let formula = run(&format!(r#"--formula "$BOWL" {FENCES}"#));
    assert!((formula["best_value"].as_f64().unwrap() - 1.5).abs() < 1e-5, "{formula}");
    assert_eq!(formula["feasible"], true);
    assert_eq!(formula["outputs"]["value"], formula["best_value"]);
    for problem in [
        format!(r#"--command "$SIM {FENCES}" --inequalities 1 --equalities 1 --workers 2"#),
        format!(r#"--command "$SIM" {FENCES}"#),
        r#"--command "$SIM --constraint 'x[2] = x[3] + 1'" --equalities 1 --constraint 'sum(i in 0..n, x[i]) <= 2'"#.to_owned(),
    ] {
        assert_eq!(essence(&run(&problem)), essence(&formula), "{problem}");
    }
}

#[test]
fn the_summary_names_what_binds_and_what_is_violated() {
    let folder = Folder::new();
    let run = format!(r#"lsgo run $BOX --budget 300 --formula "$BOWL" {FENCES} --constraint"#);
    let summary = folder.out(&format!("{run} 'x[0] <= 2'"));
    assert!(
        summary.contains("feasible     yes") && summary.contains("1 of 2 inequalities: 0"),
        "{summary}"
    );

    let ended = folder.sh(&format!("{run} '-x[0] >= 4' --out best.json"));
    let summary = ended.expect(1, "no feasible point was found").out;
    assert!(summary.contains("inequality 1 by 1.00e0"), "{summary}");
    assert_eq!(folder.read_json("best.json")["violation"], 1.0);
}

#[test]
fn a_program_answers_terms_or_residuals_however_they_are_printed() {
    let folder = Folder::new();
    for (flag, line, value) in [("terms", "[3, 4.0D0]", 7.0), ("residuals", "3;\t4", 25.0)] {
        let program = format!("--command \"while read x; do echo '{line}'; done\" --{flag} 2");
        let run = folder.json(&format!("lsgo run $BOX --budget 5 --json {program}"));
        assert_eq!(
            (run["best_value"].as_f64(), run["outputs"][flag][1].as_f64()),
            (Some(value), Some(4.0))
        );
    }
}

#[test]
fn a_row_of_the_wrong_length_is_named_and_loses_nothing() {
    let folder = Folder::new();
    folder.write("sim", "read x; echo 1 -1; read x; echo nan; read x; echo 1 2 3; cat");
    let run = "lsgo run $BOX --command 'sh sim' --out best.json";
    folder
        .sh(&format!("{run} --inequalities 1"))
        .expect(1, "printed 3 numbers, and 2 are expected: a value and 1 inequality");
    assert_eq!(folder.read_json("best.json")["outputs"]["inequalities"][0], -1.0);
    folder.sh(run).expect(1, "printed 2 numbers, and 1 is expected");
    folder.sh(&format!("{run} --equalities 2 --keep-going")).expect(1, "3 are expected");
    for (flags, complaint) in [
        ("--terms 2 --residuals 2", "either --terms or --residuals"),
        ("--terms 0", "at least one term"),
        ("--inequalities 1e7", "more than the limit of 10000000"),
        ("--constraint-tolerance 1", "there are no constraints"),
        ("--equalities 1 --constraint-tolerance -1", "at least 0"),
    ] {
        folder.sh(&format!("{run} {flags}")).expect(2, complaint);
    }
}

#[test]
fn a_report_ranks_infeasible_runs_last_and_gives_their_share() {
    let folder = Folder::new();
    folder.write(
        "plan.toml",
        r#"runs = 2
           budget = 40
           algorithms = ["de", "auto"]
           [[problems]]
           formula = "sum(i in 0..n, x[i]^2)"
           constraints = "x[0] + x[1] = 1"
           dim = 4
           lower = -3
           upper = 3"#,
    );
    folder.out("lsgo experiment plan.toml --out store && lsgo report store --out runs.csv");
    for source in ["store", "runs.csv"] {
        let report = folder.json(&format!("lsgo report {source} --json"));
        let entries = report["problems"][0]["final"].as_array().unwrap().iter();
        let verdicts: Vec<_> =
            entries.map(|e| (e["feasible"].as_f64(), e["leads"].as_bool())).collect();
        assert_eq!(verdicts, [(Some(0.0), Some(false)), (Some(1.0), Some(true))]);
        let text = folder.out(&format!("lsgo report {source}"));
        assert!(
            text.contains("2 runs without a feasible point") && text.contains("100%"),
            "{text}"
        );
    }
}

#[test]
fn a_formula_as_terms_takes_constraints() {
    let run = "lsgo run --dim 200 --lower -5 --upper 5 --budget 600 --json --as-terms \
               --formula 'sum(i in 0..n, (x[i] - 2)^2)' \
               --constraint 'all(i in 0..n//2, x[2*i]^2 + x[2*i+1]^2 <= 2)'";
    let outcome = Folder::new().json(run);
    assert_eq!(outcome["feasible"], true);
    assert!((outcome["best_value"].as_f64().unwrap() - 200.0).abs() < 1e-3, "{outcome}");
    assert_eq!(outcome["outputs"]["terms"].as_array().unwrap().len(), 200);
}
