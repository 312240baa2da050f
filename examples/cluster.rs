//! The shape of a cluster of atoms that attract and repel each other by the Lennard-Jones potential.
//!
//! ```text
//! cargo run --release --example cluster -- 38 > cluster.xyz
//! ```
//!
//! Every atom feels every other, and the number of local minima grows exponentially with their
//! number. The output is an XYZ file, which molecule viewers open.

use lsgo::{Bounds, Error, Outcome};

/// The energy of atoms at `[x, y, z, x, y, z, …]`, in units of one pair's binding energy.
pub(crate) fn energy(coordinates: &[f64]) -> f64 {
    let (atoms, _) = coordinates.as_chunks::<3>();
    let mut energy = 0.0;
    for (index, a) in atoms.iter().enumerate() {
        for b in &atoms[..index] {
            let squared_distance: f64 = a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum();
            let attraction = 1.0 / (squared_distance * squared_distance * squared_distance);
            energy += 4.0 * attraction * (attraction - 1.0);
        }
    }
    energy
}

/// Looks for the arrangement of lowest energy, in a box with room to spare.
pub(crate) fn relax(atoms: usize, budget: u64) -> Result<Outcome, Error> {
    let half_side = 0.8 * (atoms as f64).cbrt();
    let bounds = Bounds::uniform(3 * atoms, -half_side, half_side)?;
    lsgo::minimize(energy, bounds).budget(budget).run()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let atoms: u16 = std::env::args().nth(1).map_or(Ok(13), |count| count.parse())?;
    let outcome = relax(atoms.into(), 30_000 * u64::from(atoms))?;
    println!("{atoms}\nenergy {}", outcome.best_value);
    for [x, y, z] in outcome.best_point.as_chunks().0 {
        println!("Ar {x:10.6} {y:10.6} {z:10.6}");
    }
    Ok(())
}
