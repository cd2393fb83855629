//! How far a solver's eigenvalues lie from the exact ones.
//!
//! Rounding of size ε scatters the eigenvalue of a Jordan block of size k onto a ring of radius about
//! ε^(1/k), while their mean moves by about ε only.

use faer::c64;

use crate::answer::TRUSTED_ERROR;
use crate::error::bail;
use crate::{Eigenvalue, Result, Spectrum};

/// The computed eigenvalues that stand for one exact eigenvalue.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Ring {
    /// The exact eigenvalue.
    pub eigenvalue: Eigenvalue,
    /// The distance to the furthest of them.
    pub error: f64,
    /// The distance to their mean. It is far smaller, unless rings overlap.
    pub mean_error: f64,
    /// Whether the error is more than 1e-9 of the largest eigenvalue.
    pub ill_conditioned: bool,
}

/// Deals the `computed` eigenvalues out to the `exact` ones, by real part and multiplicity.
///
/// Linear time. Fails unless both spectra count the same number of eigenvalues.
pub fn rings(computed: &Spectrum, exact: &Spectrum) -> Result<Vec<Ring>> {
    let order = total_multiplicity(computed);
    let is_listed_singly = order == computed.eigenvalues.len() as u64;
    if order != total_multiplicity(exact) || !is_listed_singly {
        bail!(
            Input,
            "rings need a dense spectrum and an exact one of the same matrix"
        );
    }

    let spectral_radius = largest_modulus(exact.eigenvalues.iter().map(point));
    let mut remaining = computed.eigenvalues.iter().map(point);

    let mut rings = Vec::new();
    for eigenvalue in &exact.eigenvalues {
        let members = remaining.by_ref().take(eigenvalue.multiplicity as usize);
        let offsets: Vec<c64> = members.map(|member| member - point(eigenvalue)).collect();
        let error = largest_modulus(offsets.iter().copied());
        let mean_error = offsets.iter().sum::<c64>().norm() / offsets.len() as f64;

        rings.push(Ring {
            eigenvalue: eigenvalue.clone(),
            error,
            mean_error,
            ill_conditioned: error > TRUSTED_ERROR * spectral_radius,
        });
    }
    Ok(rings)
}

fn total_multiplicity(spectrum: &Spectrum) -> u64 {
    spectrum
        .eigenvalues
        .iter()
        .map(|eigenvalue| eigenvalue.multiplicity)
        .sum()
}

fn point(eigenvalue: &Eigenvalue) -> c64 {
    c64::new(eigenvalue.re, eigenvalue.im)
}

fn largest_modulus(points: impl Iterator<Item = c64>) -> f64 {
    points.map(|z| z.norm()).fold(0.0, f64::max)
}
