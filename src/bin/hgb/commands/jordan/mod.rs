//! `hgb jordan`.

mod description;

use hilbert_galton::analysis::{self, JordanBasis, JordanOptions};
use hilbert_galton::formats::{self};
use hilbert_galton::{Eigenvalue, Method, Result};
use serde::Serialize;

use super::matrix;
use crate::options::{SourceOptions, methods};
use crate::output::{Console, OutputOptions, TABLES_AND_NPY};

#[derive(clap::Args)]
pub struct Options {
    /// How to find the blocks [default: the first of sparse, modular and staircase that applies]
    #[arg(long, value_parser = methods(&["sparse", "modular", "staircase", "formula"]))]
    method: Option<Method>,
    /// For the staircase: singular values up to T times the norm count as zero [default: 1e-12]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// Also find a longest Jordan chain of -y_J. -o then writes its vectors
    #[arg(
        long,
        value_name = "J",
        allow_negative_numbers = true,
        conflicts_with = "matrix"
    )]
    chain: Option<usize>,
    /// Also give a short exact proof that M_n is not diagonalizable
    #[arg(long, conflicts_with = "matrix")]
    witness: bool,
    /// Also find P with M P = P J, for the rational eigenvalues. -o then writes it, as a matrix
    #[arg(long, conflicts_with_all = ["chain", "tolerance"])]
    vectors: bool,
    /// Add the irrational and complex eigenvalues to P, in floating point
    #[arg(long, requires = "vectors")]
    complete: bool,
    /// Give the eigenvalues as formulas, with the blocks that they have at all but special values of the rates or parameters
    #[arg(long, conflicts_with_all = ["method", "tolerance", "chain", "witness", "vectors", "plot"])]
    symbolic: bool,
    /// Write P in fractions, as .csv or .tex
    #[arg(long, requires = "vectors")]
    exact: bool,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    output: OutputOptions,
}

/// What the file of P says about it: its rows, and the blocks of J.
#[derive(Serialize)]
struct BasisDescription<'a> {
    vectors: &'a JordanBasis,
    labels: &'a [String],
    eigenvalues: &'a [Eigenvalue],
}

pub fn run(options: &Options, seed: u64, console: &Console) -> Result<()> {
    if options.symbolic {
        return super::formulas::blocks(&options.source, &options.output, seed, console);
    }

    let extensions = match (options.vectors, options.exact) {
        (true, true) => matrix::TEXT_FORMATS,
        (true, false) => matrix::FORMATS,
        (false, _) => TABLES_AND_NPY,
    };
    let mut files = options.output.check(extensions, &options.source.files())?;
    let subject = options.source.subject(console)?;
    if options.chain.is_some() {
        files.check_rows(subject.order())?;
    }

    if let Some(format) = files.matrix_format().filter(|_| options.vectors) {
        format.check_order(subject.order())?;
    }

    let mut asked = JordanOptions::default();
    asked.method = options.method;
    asked.tolerance = options.tolerance;
    asked.seed = seed;
    asked.chain = options.chain;
    asked.witness = options.witness;
    asked.vectors = options.vectors;
    asked.complete = options.complete;
    let answer = analysis::jordan(&subject, &asked)?;

    if let Some((vectors, format)) = answer.vectors.as_ref().zip(files.matrix_format()) {
        let about = answer.with(BasisDescription {
            vectors,
            labels: vectors.labels(),
            eigenvalues: &answer.structure.eigenvalues,
        });
        files.write(&about, |out| {
            formats::write_basis(out, vectors, format, options.exact, &about)
        })?;
    } else if let Some(chain) = &answer.chain {
        files.table(&answer, chain)?;
    } else {
        files.json_or_table(&answer)?;
    }
    files.plot(|| answer.figure())?;
    console.conclude(&answer, files, || description::lines(&answer))
}
