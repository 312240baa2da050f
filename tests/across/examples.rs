//! The example in Rust, on a small budget. The Python tests run the other.

#[path = "../../examples/cluster.rs"]
#[expect(dead_code, reason = "its `main` is not called here")]
mod cluster;

#[test]
fn a_pair_at_rest_has_one_unit_of_binding_energy() {
    let at_rest = 2.0_f64.powf(1.0 / 6.0);
    assert!((cluster::energy(&[0.0, 0.0, 0.0, 0.0, at_rest, 0.0]) + 1.0).abs() < 1e-12);
}

/// In a regular tetrahedron, all six pairs are at rest.
#[test]
fn four_atoms_form_a_tetrahedron() {
    let outcome = cluster::relax(4, 20_000).unwrap();
    assert!((outcome.best_value + 6.0).abs() < 1e-6, "{}", outcome.best_value);
}
