//! The smallest singular value of zI − M on a grid.

use serde::ser::{SerializeMap, Serializer};

use crate::Result;
use crate::analysis::{Answer, Subject};
use crate::floating::{self, Pseudospectrum, Window};

/// What Lanczos's stopping rule leaves of the relative error, with a margin.
const RELATIVE_ACCURACY: f64 = 0.01;

/// How a pseudospectrum was found, and how far to trust it.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct PseudospectrumSummary {
    /// The seed of the vector from which Lanczos started.
    pub seed: u64,
    /// `triangular` or `schur`.
    pub method: &'static str,
    /// The relative error of a value above the noise floor, at most.
    pub relative_accuracy: f64,
    /// Smaller values only say "small".
    pub noise_floor: f64,
}

/// The result of [`pseudospectrum`].
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct PseudospectrumResult {
    /// All but the grid.
    #[serde(flatten)]
    pub summary: PseudospectrumSummary,
    /// The grid and its values.
    #[serde(flatten, serialize_with = "axes_and_values")]
    pub grid: Pseudospectrum,
}

/// σ_min(zI − M) in `window`, at the cost of [`floating::pseudospectrum`].
pub fn pseudospectrum(subject: &Subject, window: &Window) -> Result<Answer<PseudospectrumResult>> {
    let grid = match subject.model() {
        Some(board) => floating::pseudospectrum(board, window)?,
        None => floating::pseudospectrum_of_matrix(&*subject.stored()?, window)?,
    };
    let summary = PseudospectrumSummary {
        seed: window.seed,
        method: grid.method,
        relative_accuracy: RELATIVE_ACCURACY,
        noise_floor: grid.noise_floor,
    };
    Ok(subject.answer(PseudospectrumResult { summary, grid }))
}

fn axes_and_values<S: Serializer>(
    grid: &Pseudospectrum,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    let rows: Vec<Vec<f64>> = grid
        .sigma_min
        .rows()
        .into_iter()
        .map(|row| row.to_vec())
        .collect();
    let mut map = serializer.serialize_map(None)?;
    map.serialize_entry("re", &grid.re)?;
    map.serialize_entry("im", &grid.im)?;
    map.serialize_entry("sigma_min", &rows)?;
    map.end()
}
