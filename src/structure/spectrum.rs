//! The eigenvalues of a model, exactly, from deflation.

use std::collections::BTreeMap;

use dashu_ratio::RBig;

use super::deflation::deflate_in_bundles;
use crate::board::Form;
use crate::matrix::Generator;
use crate::{Board, Eigenvalue, Method, Model, Progress, Result, Spectrum};

/// The forms that have one value at the given rates.
#[derive(Default)]
struct Coinciding {
    multiplicity: u64,
    names: Vec<String>,
}

/// Every eigenvalue of M_n with its multiplicity, exactly, by deflation.
///
/// Two passes over the entries, in parallel and in next to no memory. Fails past
/// [`EXACT_BALLS`](crate::limits::EXACT_BALLS), and for a model that deflation does not apply to.
pub fn spectrum(board: &Board) -> Result<Spectrum> {
    let mut by_value: BTreeMap<RBig, Coinciding> = BTreeMap::new();
    for (form, count) in eigenvalue_forms(board.model(), board.n(), &board.progress)? {
        let coinciding = by_value
            .entry(form.evaluate(board.rates().x()))
            .or_default();
        coinciding.multiplicity += count;
        coinciding.names.push(form.name());
    }

    let eigenvalues = by_value
        .into_iter()
        .map(|(value, forms)| Eigenvalue::exactly(value, forms.multiplicity, forms.names))
        .collect();
    Ok(Spectrum::exact(
        Method::Deflation,
        eigenvalues,
        &board.rates().total(),
    ))
}

/// The eigenvalues as forms, which hold for all rates, with their multiplicities. 0 comes first.
pub(crate) fn eigenvalue_forms(
    model: Model,
    n: usize,
    progress: &Progress,
) -> Result<Vec<(Form, u64)>> {
    let found = deflate_in_bundles(&Generator::symbolic(model, n)?, progress)?;
    let mut forms: Vec<(Form, u64)> = found
        .diagonals
        .values()
        .map(|diagonal| (diagonal.value, diagonal.count))
        .collect();
    forms.sort_by(|a, b| b.cmp(a));
    Ok(forms)
}
