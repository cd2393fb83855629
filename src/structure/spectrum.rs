//! Eigenvalues from deflation.

use std::collections::BTreeMap;

use dashu_ratio::RBig;

use super::deflation::{Diagonal, deflate};
use crate::board::Form;
use crate::error::bail;
use crate::matrix::{Generator, Matrix, Scalar};
use crate::{Board, Eigenvalue, Method, Model, Progress, Result, Spectrum, SpectrumEvidence, memory};

/// Every eigenvalue of M_n with its multiplicity, exactly, by deflation.
///
/// Two passes over the entries, in parallel and in next to no memory. Fails past
/// [`EXACT_BALLS`](crate::limits::EXACT_BALLS), and for a model that deflation does not apply to.
pub fn spectrum(board: &Board) -> Result<Spectrum> {
    let mut merged: BTreeMap<RBig, (u64, Vec<String>)> = BTreeMap::new();
    for (form, count) in eigenvalue_forms(board.model(), board.n(), &board.progress)? {
        let (multiplicity, names) = merged.entry(form.evaluate(board.rates().x())).or_default();
        *multiplicity += count;
        names.push(form.name());
    }
    let eigenvalues = merged.into_iter().map(|(value, (count, names))| Eigenvalue::exactly(value, count, names));
    Ok(Spectrum::exact(Method::Deflation, eigenvalues.collect(), &board.rates().total()))
}

/// The eigenvalues as forms, which hold for all rates, with their multiplicities. 0 comes first.
pub(crate) fn eigenvalue_forms(model: Model, n: usize, progress: &Progress) -> Result<Vec<(Form, u64)>> {
    let found = deflate(&Generator::symbolic(model, n)?, progress)?;
    let mut forms: Vec<(Form, u64)> =
        found.diagonals.values().map(|diagonal| (diagonal.value, diagonal.count)).collect();
    forms.sort_by(|a, b| b.cmp(a));
    Ok(forms)
}

/// Every eigenvalue of a stored matrix, by deflation in floating point.
///
/// Entries within 32ε of the largest that went into them count as zero, and values that close as
/// one eigenvalue. Two passes. Fails for a matrix that does not pass the checks at every level.
pub fn spectrum_of_matrix(matrix: &Matrix) -> Result<Spectrum> {
    if matrix.order() > 1 && matrix.unit() > f64::MAX / 8.0 / matrix.order() as f64 {
        bail!(NotApplicable, "deflation does not apply: sums of entries this near to 1.8e308 overflow");
    }
    // At worst all eigenvalues differ, and each nonzero column brings one.
    memory::require(64.0 * matrix.order().min(matrix.nonzeros()) as f64, "deflation")?;
    let found = deflate(matrix, &matrix.progress)?;
    memory::require(256.0 * found.diagonals.len() as f64, "the list of eigenvalues")?;
    let mut diagonals: Vec<Diagonal<f64>> = found.diagonals.into_values().collect();
    diagonals.sort_by(|a, b| a.value.total_cmp(&b.value));
    let evidence = SpectrumEvidence {
        largest_dropped: Some(found.largest_dropped),
        resolution: Some(f64::ROUNDING * diagonals.iter().fold(0.0, |scale, diagonal| diagonal.scale.max(scale))),
        ..SpectrumEvidence::default()
    };
    Ok(Spectrum::approximate(
        Method::Deflation,
        merge_close(&diagonals),
        matrix.generator_direction()?.is_some(),
        evidence,
    ))
}

/// Merges runs of ascending values that are within rounding of the run's first. A run stands for
/// its value of least scale, which rounding has touched least.
fn merge_close(mut diagonals: &[Diagonal<f64>]) -> Vec<Eigenvalue> {
    let mut eigenvalues = Vec::new();
    while let Some(first) = diagonals.first() {
        let close = |next: &&Diagonal<f64>| next.value - first.value <= f64::ROUNDING * first.scale.max(next.scale);
        let run;
        (run, diagonals) = diagonals.split_at(diagonals.iter().take_while(close).count().max(1));
        let best = run.iter().min_by(|a, b| a.scale.total_cmp(&b.scale).then(b.count.cmp(&a.count))).unwrap_or(first);
        let value = if best.value.abs() <= f64::ROUNDING * best.scale { 0.0 } else { best.value };
        eigenvalues.push(Eigenvalue::approximate(value, 0.0, run.iter().map(|diagonal| diagonal.count).sum()));
    }
    eigenvalues
}
