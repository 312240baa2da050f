use lsgo_core::terms::ExactSum;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn sum_of(terms: &[f64]) -> ExactSum {
    let mut sum = ExactSum::new();
    terms.iter().for_each(|&term| sum.add(term));
    sum
}

/// Whole numbers that both a float and an `i128` hold exactly, so the latter is an oracle.
fn whole_numbers() -> impl Strategy<Value = Vec<i128>> {
    let number = (-(1_i128 << 53)..1 << 53, 0..53, 0..65).prop_map(|(m, cut, up)| m >> cut << up);
    prop::collection::vec(number, 0..20)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_way_to_a_total_rounds_correctly(
        kept in whole_numbers(),
        removed in whole_numbers(),
        added in whole_numbers(),
        exponent in -1000..880,
    ) {
        let scaled = |number: &i128| *number as f64 * 2_f64.powi(exponent);
        let expected = scaled(&kept.iter().chain(&added).sum());
        let [kept, removed, added] = [kept, removed, added].map(|v| v.iter().map(scaled).collect::<Vec<_>>());
        let after = [&kept[..], &added].concat();
        prop_assert_eq!(ExactSum::of(&after), expected);
        prop_assert_eq!(sum_of(&after).total(), expected);
        prop_assert_eq!(sum_of(&[&removed[..], &kept].concat()).total_with(&removed, &added), expected);
    }
}

#[test]
fn the_ends_of_the_range_and_ties_are_right() {
    let (tiny, half_ulp) = (f64::from_bits(1), f64::EPSILON / 2.0);
    assert_eq!(ExactSum::of(&[tiny, tiny, 1.0, -1.0]), 2.0 * tiny);
    assert_eq!(ExactSum::of(&[f64::MAX, f64::MAX, -f64::MAX]), f64::MAX);
    assert_eq!(ExactSum::of(&[f64::MAX, f64::MAX]), f64::INFINITY);
    assert_eq!(ExactSum::of(&[1.0, half_ulp]), 1.0);
    assert_eq!(ExactSum::of(&[1.0, half_ulp, tiny]), 1.0 + f64::EPSILON);
}

#[test]
fn terms_that_are_not_finite_can_be_taken_out() {
    let mut sum = sum_of(&[2.0, f64::NAN, f64::INFINITY]);
    assert!(sum.total().is_nan());
    assert_eq!(sum.total_with(&[f64::NAN], &[]), f64::INFINITY);
    assert_eq!(sum.total_with(&[f64::NAN, f64::INFINITY], &[1.0]), 3.0);
}

/// Long lists take the vector paths; adding one term at a time takes only the limbs.
#[test]
fn long_lists_agree_with_the_limbs() {
    let mut rng = lsgo_core::Rng::new(1);
    for case in 0..600 {
        let decades = [0.0, 3.0, 40.0, 300.0][case % 4];
        let mut terms: Vec<f64> = (0..rng.below(700) + 1)
            .map(|_| rng.uniform() * 10f64.powf(rng.between(-decades, decades)))
            .collect();
        // One term that a sample would miss.
        let place = rng.below(terms.len());
        terms[place] *= [1.0, 0.0, 4e3, 1e5, 1e9][case % 5];
        let by_limbs = |terms: &[f64]| {
            let mut sum = ExactSum::new();
            terms.iter().for_each(|&term| sum.add(term));
            sum.total()
        };
        assert_eq!(ExactSum::of_non_negative(&terms), by_limbs(&terms));

        terms.iter_mut().filter(|_| rng.chance(0.5)).for_each(|term| *term = -*term);
        let (first, second) = terms.split_at(place);
        let mut sum = ExactSum::new();
        sum.swap(&[], first);
        assert_eq!(ExactSum::of(&terms), by_limbs(&terms));
        assert_eq!(sum.total_with(first, second), by_limbs(second));
    }
}
