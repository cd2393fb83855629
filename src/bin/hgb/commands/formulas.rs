//! Answers in formulas: `hgb spectrum --symbolic`, `hgb spectrum --polynomial` and `hgb jordan --symbolic`.

use hilbert_galton::analysis::{self, SymbolicEvidence, SymbolicJordan, SymbolicSpectrum};
use hilbert_galton::formats::{self, TableFormat};
use hilbert_galton::table::{Tabular, shown};
use hilbert_galton::{Method, Result, text};

use crate::options::SourceOptions;
use crate::output::{Console, OutputOptions, TABLES, layout};

pub fn eigenvalues(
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

pub fn polynomial(
    source: &SourceOptions,
    is_symbolic: bool,
    output: &OutputOptions,
    seed: u64,
    console: &Console,
) -> Result<()> {
    let mut files = output.check(TABLES, &source.files())?;
    let answer = match is_symbolic {
        true => analysis::symbolic_polynomial(&source.spec()?, seed, &console.progress())?,
        false => analysis::characteristic_polynomial(&source.subject(console)?, seed)?,
    };

    if files.table_format() == Some(TableFormat::Latex) {
        let about = answer.with(answer.table().about);
        files.write(&about, |out| {
            formats::write_polynomial(out, &answer, &about)
        })?;
    } else {
        files.json_or_table(&answer)?;
    }
    let title = format!(
        "Characteristic polynomial in {} {}",
        answer.variable,
        provenance(answer.method, &answer.evidence)
    );
    console.conclude(&answer, files, || {
        vec![title, answer.characteristic_polynomial.clone()]
    })
}

pub fn blocks(
    source: &SourceOptions,
    output: &OutputOptions,
    seed: u64,
    console: &Console,
) -> Result<()> {
    let mut files = output.check(TABLES, &source.files())?;
    let answer = analysis::symbolic_jordan(&source.spec()?, seed, &console.progress())?;
    files.json_or_table(&answer)?;
    console.conclude(&answer, files, || lines_of_blocks(&answer))
}

/// The method, and the chance of a wrong answer if it has one.
fn provenance(method: Method, evidence: &SymbolicEvidence) -> String {
    match method {
        Method::Modular => format!(
            "(method: {method}, wrong with a chance of at most {})",
            text::short(evidence.failure_bound)
        ),
        _ => format!("(method: {method})"),
    }
}

fn kind(parameters: &[String]) -> String {
    match parameters {
        [] => "rational".to_owned(),
        names => format!("linear in {}", names.join(", ")),
    }
}

/// The title, the first `most` formulas, and what the other eigenvalues are.
pub fn lines(result: &SymbolicSpectrum, most: usize) -> Vec<String> {
    let mut lines = vec![format!(
        "Eigenvalues that are {} {}",
        kind(&result.parameters),
        provenance(result.method, &result.evidence)
    )];

    let most = most.min(result.eigenvalues.len());
    lines.extend(layout::listing(
        &result.eigenvalues,
        &shown::formulas(),
        most,
        0,
    ));
    lines.push(
        match (text::count(result.other_degree), &result.other_factor) {
            _ if result.other_degree == 0 => "These are all the eigenvalues.".to_owned(),
            (others, Some(factor)) => {
                format!(
                    "The other {others} are not. They are the roots in {} of {factor}",
                    result.variable
                )
            }
            (others, None) => format!(
                "The other {others} are not. Their polynomial is long; hgb spectrum --symbolic --polynomial gives it."
            ),
        },
    );
    lines
}

fn lines_of_blocks(result: &SymbolicJordan) -> Vec<String> {
    let mut lines = vec![format!(
        "Jordan structure in general position {}",
        provenance(result.method, &result.evidence)
    )];
    lines.extend(layout::listing(
        &result.eigenvalues,
        &shown::generic_blocks(),
        result.eigenvalues.len(),
        0,
    ));
    lines.extend(result.other_eigenvalues.iter().map(|others| {
        format!(
            "Eigenvalues that are not {}: {}, each with the blocks {}.",
            kind(&result.parameters),
            others.count,
            text::block_sizes(&others.blocks)
        )
    }));
    lines.push(result.verdict.clone());
    lines
}
