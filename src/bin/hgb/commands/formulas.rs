//! `hgb spectrum --symbolic`.

use hilbert_galton::analysis::{self, SymbolicSpectrum};
use hilbert_galton::table::shown;
use hilbert_galton::{Result, text};

use crate::options::SourceOptions;
use crate::output::{Console, OutputOptions, TABLES, layout};

pub fn run(
    source: &SourceOptions,
    output: &OutputOptions,
    seed: u64,
    console: &Console,
) -> Result<()> {
    let mut files = output.check(TABLES, &source.files())?;
    let answer = match source.matrix()? {
        Some(matrix) => analysis::symbolic_spectrum_of_matrix(&matrix, seed, &console.progress())?,
        None => analysis::symbolic_spectrum(&source.model.spec()?, seed, &console.progress())?,
    };

    files.json_or_table(&answer)?;
    console.conclude(&answer, files, || lines(&answer, usize::MAX))
}

/// The title, the first `most` formulas, and how many eigenvalues have none.
pub fn lines(result: &SymbolicSpectrum, most: usize) -> Vec<String> {
    let kind = match &result.parameters[..] {
        [] => "rational".to_owned(),
        names => format!("linear in {}", names.join(", ")),
    };
    let mut lines = vec![format!(
        "Eigenvalues that are {kind} (method: {}, wrong with a chance of at most {})",
        result.method,
        text::short(result.evidence.failure_bound)
    )];

    let most = most.min(result.eigenvalues.len());
    lines.extend(layout::listing(
        &result.eigenvalues,
        &shown::formulas(),
        most,
        0,
    ));
    lines.push(match result.other_degree {
        0 => "These are all the eigenvalues.".to_owned(),
        others => format!("The other {} are not.", text::count(others)),
    });
    lines
}
