use crate::support::{Ended, Folder, essence, eventually};

/// Runs `simulator`, a shell script, with some more flags.
fn simulate(folder: &Folder, simulator: &str, flags: &str) -> Ended {
    folder.write("sim.sh", simulator);
    folder.sh(&format!("lsgo run --command 'sh sim.sh' $BOX --budget 12 --out best.json {flags}"))
}

/// A simulator that answers 9, 8 and 7, and does `then` with its fourth point.
fn after_three(then: &str) -> String {
    format!("for value in 9 8 7; do read point; echo $value; done; read point; {then}")
}

#[test]
fn a_program_gives_what_its_formula_gives_with_any_number_of_workers() {
    let folder = Folder::new();
    let run = |problem: &str, budget| {
        folder.json(&format!("lsgo run {problem} $BOX --budget {budget} --json"))
    };
    let formula = run(r#"--formula "$BOWL""#, 600);
    for workers in [1, 2, 7] {
        assert_eq!(
            essence(&run(&format!(r#"--command "$SIM" --workers {workers}"#), 600)),
            essence(&formula)
        );
    }
    let one_shot = run(r#"--command "cat | $SIM" --one-shot --workers 2"#, 20);
    assert_eq!(essence(&one_shot), essence(&run(r#"--formula "$BOWL""#, 20)));
}

#[test]
fn workers_run_at_once_and_know_their_numbers() {
    let meet = "touch $LSGO_WORKER; until [ -e 0 -a -e 1 -a -e 2 ]; do sleep 0.01; done; eval $SIM";
    simulate(&Folder::new(), meet, "--algorithm de --workers 3 --eval-timeout 30s").expect(0, "");
}

#[test]
fn answers_may_be_spelt_as_any_language_prints_them() {
    let folder = Folder::new();
    folder.write("answers", "nan\n-nan\nNaN\ninf\nInfinity\n 3.5D+01 \n+2.\r\n1E-3\n");
    let sim = "exec 3< answers; while read point; do read answer <&3; echo; echo \"$answer\"; done";
    folder.write("sim.sh", sim);
    let values = folder.out("seq 8 | lsgo eval --command 'sh sim.sh' --dim 1");
    assert_eq!(values, "nan\nnan\nnan\ninf\ninf\n35\n2\n0.001\n");
    assert_eq!(folder.out("echo 1 | lsgo eval --command 'printf 5' --one-shot --dim 1"), "5\n");
}

#[test]
fn a_fault_stops_the_run_with_its_cause_and_the_best_point() {
    for (fault, flags, complaints) in [
        ("echo mesh failed >&2; exit 3", "", &["exit status: 3", "mesh failed", "last input"][..]),
        ("echo FATAL; echo bad mesh; exit 4", "", &["FATAL", "bad mesh"]),
        ("sleep 600 & exit 5", "", &["exit status: 5"]),
        ("kill -s KILL $$", "", &["the program failed"]),
        ("exit 0", "", &["without giving a value"]),
        ("echo Solving...; cat > /dev/null", "", &["`Solving...`, which is no number"]),
        ("echo 1,5", "", &["`1,5`, which is no number"]),
        (r"printf '1\n2\n'; cat > /dev/null", "", &["`2` after its value"]),
        (r"yes | tr -d '\n'", "", &["yyy…`, which is no number"]),
        ("echo stuck >&2; sleep 600", "--eval-timeout 2s", &["timed out after 2s", "stuck"]),
        // A read from the terminal stops the whole process group like this.
        ("kill -s TTIN 0; sleep 600", "--eval-timeout 2s", &["timed out after 2s"]),
        ("kill -s STOP 0", "--eval-timeout 2s", &["timed out after 2s"]),
    ] {
        let folder = Folder::new();
        let ended = simulate(&folder, &after_three(fault), flags);
        let ended = complaints.iter().fold(ended, |ended, complaint| ended.expect(1, complaint));
        assert!(
            ended.out.contains("best value   7\n") && ended.out.contains("best point"),
            "{ended:?}"
        );
        let saved = folder.read_json("best.json");
        assert!(
            saved["best_value"] == 7.0 && saved["evaluations"] == 3 && saved["stop"] == "failed"
        );
    }
}

#[test]
fn a_misread_protocol_gets_a_hint() {
    for (simulator, flags, hint) in [
        ("cat > /dev/null; echo 1", "--eval-timeout 200ms", "flush"),
        ("read point; echo 1", "", "--one-shot"),
        ("echo 1; exit 9", "--one-shot", "exit status: 9"),
        ("echo 1; echo done", "--one-shot", "`done` after its value"),
        ("./no-such-simulator", "--keep-going", "not found"),
    ] {
        simulate(&Folder::new(), simulator, flags).expect(1, hint);
    }
}

#[test]
fn a_flaky_program_can_keep_going() {
    for fault in ["exit 3", "echo oops"] {
        let folder = Folder::new();
        simulate(&folder, &after_three(fault), "--algorithm de --keep-going --journal j")
            .expect(0, "counts as failed");
        assert_eq!(folder.read("j").matches(" NaN ").count(), 3);
        assert!(folder.read_json("best.json")["best_value"] == 7.0);
    }
}

#[test]
fn a_program_that_a_scheduler_ends_first_leaves_no_failure_in_the_journal() {
    let folder = Folder::new();
    // The first copy is ended on its second point. The next is still at that point when lsgo is.
    let first = "read point; echo 5; read point; touch ended; kill -s TERM $$";
    let script = format!(
        "[ -e ended ] || {{ {first}; }}; [ -e hung ] || {{ touch hung; sleep 600; }}; eval $SIM"
    );
    folder.write("sim.sh", &script);
    let run = "exec lsgo run --command 'sh sim.sh' $BOX --budget 9 --keep-going --journal j --json";
    let running = folder.start(run);
    eventually("the point is tried again", || folder.path("hung").exists());
    running.signal("TERM");
    running.wait().expect(130, "");
    assert_eq!(folder.json(run)["resumed"], 1);
    assert!(!folder.read("j").contains(" NaN "));
}

#[test]
fn full_pipes_block_nothing() {
    let folder = Folder::new();
    let chatty = "while read point; do head -c 200000 /dev/zero >&2; echo 1; done";
    simulate(&folder, chatty, "").expect(0, "");
    let deaf = "lsgo run --command 'sleep 600' --dim 5e4 --lower 0 --upper 1 --eval-timeout 200ms";
    folder.sh(deaf).expect(1, "timed out");
}

#[test]
fn a_program_may_tidy_up_when_its_input_ends() {
    let folder = Folder::new();
    simulate(&folder, "eval $SIM; echo bye; echo saved > log", "").expect(0, "");
    assert_eq!(folder.read("log"), "saved\n");
}

#[test]
fn a_silent_program_gets_a_hint_and_does_not_outlast_the_time_limit() {
    simulate(&Folder::new(), "sleep 600", "--time-limit 3s").expect(1, "flush");
}

#[test]
#[cfg(target_os = "linux")]
fn no_descendant_outlives_the_run_however_it_ends() {
    let brood = "trap '' INT TERM HUP; sleep 600 & child=$!; setsid sleep 600 & loner=$!
        orphan=$(sleep 600 > /dev/null & echo $!); echo $$ $child $loner $orphan > pids";
    for (signal, then, code) in [
        (None, "while read point; do echo 1; done; sleep 600".to_owned(), 0),
        (None, after_three("echo oops; sleep 600"), 1),
        (Some("INT"), after_three("touch hung; sleep 600"), 130),
        (Some("KILL"), after_three("touch hung; sleep 600"), -9),
    ] {
        let folder = Folder::new();
        folder.write("sim.sh", &format!("{brood}; {then}"));
        let running = folder.start("exec lsgo run --command 'sh sim.sh' $BOX --budget 9");
        if let Some(signal) = signal {
            eventually("the program hangs", || folder.path("hung").exists());
            running.signal(signal);
        }
        running.wait().expect(code, "");
        let pids = folder.read("pids");
        assert_eq!(pids.split_whitespace().count(), 4);
        for pid in pids.split_whitespace() {
            let stat = || std::fs::read_to_string(format!("/proc/{pid}/stat"));
            eventually("all have ended", || stat().ok().is_none_or(|stat| stat.contains(") Z ")));
        }
    }
}
