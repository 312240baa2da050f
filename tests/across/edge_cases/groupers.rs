use lsgo::catalogue::{grouper, groupers};
use lsgo::{Error, Groups, Settings, Stop, group};

use super::for_each;
use super::situations::{PLAIN, SITUATIONS, Situation};

fn groups(name: &str, situation: &Situation, threads: usize) -> Groups {
    let (problem, case) = (situation.problem(), format!("{name}, {}", situation.name));
    let grouping = group(&problem, name).threads(threads).run().unwrap();
    assert!(matches!(grouping.stop, Stop::Finished), "{case}: {}", grouping.stop);
    assert_eq!(grouping.evaluations, problem.calls(), "{case}");
    let cost = grouper(name, &Settings::new()).unwrap().0.cost(situation.dimension);
    assert!(grouping.evaluations <= *cost.end(), "{case}");
    grouping.decomposition.unwrap().groups
}

#[test]
fn every_situation_gives_a_partition() {
    for_each(groupers(), |name| {
        for situation in SITUATIONS {
            assert_eq!(groups(name, situation, 1).dimension(), situation.dimension, "{name}");
        }
    });
}

#[test]
fn threads_do_not_change_the_groups() {
    let situation = Situation::named("NaN in places");
    for_each(groupers(), |name| {
        assert_eq!(groups(name, situation, 3), groups(name, situation, 1), "{name}")
    });
}

#[test]
fn a_method_that_sets_its_own_threshold_does_not_mind_the_scale() {
    let mut entries = groupers();
    entries.retain(|entry| entry.settings.iter().all(|setting| setting.name != "threshold"));
    for_each(entries, |name| {
        for case in ["tiny values", "huge values"] {
            assert_eq!(
                groups(name, Situation::named(case), 1),
                groups(name, &PLAIN, 1),
                "{name}, {case}"
            );
        }
    });
}

#[test]
fn a_small_budget_is_kept_or_refused_before_it_is_spent() {
    for_each(groupers(), |name| {
        let needed = *grouper(name, &Settings::new()).unwrap().0.cost(6).start();
        for budget in [1, 5, 20, 25, 60] {
            let problem = PLAIN.problem();
            match group(&problem, name).budget(budget).run() {
                Ok(grouping) => {
                    assert!(needed <= budget && problem.calls() <= budget, "{name}");
                    assert_eq!(
                        grouping.decomposition.is_none(),
                        matches!(grouping.stop, Stop::Budget)
                    );
                }
                Err(error) => {
                    assert!(matches!(error, Error::Refused(_)) && problem.calls() == 0, "{name}");
                    assert!(error.to_string().contains(&needed.to_string()), "{name}: {error}");
                }
            }
        }
    });
}
