use lsgo::{AskTell, Outcome, catalogue, minimize};

use crate::support::{Walk, bowl, cube, essence};

fn answer(search: &mut AskTell) -> bool {
    let Some(points) = search.ask() else { return false };
    let values: Vec<f64> = points.rows().into_iter().map(|x| bowl(&x.to_vec())).collect();
    search.tell(&values).unwrap();
    true
}

fn five_at_a_time() -> AskTell {
    AskTell::new(cube(3), |run| run.custom_algorithm("walk", &Walk { variant: 0 }).budget(10))
        .unwrap()
}

#[test]
fn every_algorithm_gives_what_it_gives_with_a_closure() {
    for name in catalogue::algorithms().into_iter().map(|entry| entry.name) {
        let direct = minimize(bowl, cube(6)).algorithm(name).budget(400).run();
        let asked = AskTell::new(cube(6), move |run| run.algorithm(name).budget(400));
        let asked = asked.and_then(|mut search| {
            while answer(&mut search) {}
            search.finish()
        });
        let show = |result: Result<Outcome, lsgo::Error>| {
            result.as_ref().map(essence).map_err(ToString::to_string)
        };
        assert_eq!(show(asked), show(direct), "{name}");
    }
}

#[test]
fn finishing_early_keeps_what_was_told() {
    let mut search = five_at_a_time();
    answer(&mut search);
    let outcome = search.finish().unwrap();
    assert_eq!((outcome.stop.name(), outcome.evaluations), ("interrupted", 5));
    assert_eq!(outcome.best_value, bowl(&outcome.best_point));
}

#[test]
fn a_wrong_tell_is_refused_and_costs_nothing() {
    let mut search = five_at_a_time();
    let asked = search.ask().unwrap().to_owned();
    assert_eq!(search.tell(&[1.0]).unwrap_err().to_string(), "got 1 values for 5 points");
    assert_eq!(search.ask().unwrap(), asked);
    while answer(&mut search) {}
    assert!(search.tell(&[1.0]).unwrap_err().to_string().contains("the run is over"));
    assert_eq!(search.finish().unwrap().stop.name(), "budget");
}
