//! `hgb jordan`.

use hilbert_galton::floating::{self, Staircase};
use hilbert_galton::formats::{Cell, Column};
use hilbert_galton::structure::{self, Chain, Witness};
use hilbert_galton::{
    Board, Composition, Eigenvalue, Error, Jordan, JordanEvidence, Method, Rational, Result, plot, theory,
};
use serde_json::{Value, json};

use super::eigenvalue_table;
use crate::options::{Input, Source, SourceOptions, first_that_applies, methods};
use crate::output::text::{self, short, yes_or_no};
use crate::output::{Console, Files, OutputOptions, TABLES_AND_NPY, merged};

#[derive(clap::Args)]
pub struct Options {
    /// How to find the blocks [default: sparse, or staircase where that does not apply]
    #[arg(long, value_parser = methods(&[Method::Sparse, Method::Staircase, Method::Formula]))]
    method: Option<Method>,
    /// For the staircase: singular values up to T times the norm count as zero [default: 1e-12]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    tolerance: Option<f64>,
    /// Also find a longest Jordan chain of -y_J. -o then writes its vectors
    #[arg(long, value_name = "J", allow_negative_numbers = true, conflicts_with = "matrix")]
    chain: Option<usize>,
    /// Also give a short exact proof that M_n is not diagonalizable
    #[arg(long, conflicts_with = "matrix")]
    witness: bool,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    output: OutputOptions,
}

pub fn staircase_settings(tolerance: Option<f64>, seed: u64) -> Result<Staircase> {
    let settings = Staircase::default().with_seed(seed);
    tolerance.map_or(Ok(settings), |tolerance| settings.with_tolerance(tolerance))
}

fn compute(source: &Source, method: Method, settings: Staircase) -> Result<Jordan> {
    match (method, source) {
        (Method::Formula, _) => Ok(theory::jordan(source.formula_rates()?)),
        (Method::Staircase, Source::Board(board)) => floating::jordan(board, settings),
        (Method::Staircase, Source::Matrix(matrix)) => floating::jordan_of_matrix(matrix, settings),
        (_, Source::Board(board)) => structure::jordan(board),
        (_, Source::Matrix(_)) => Err(Error::NotApplicable(
            "the sparse method needs exact entries, which a file does not have; use --method staircase".to_owned(),
        )),
    }
}

pub fn run(options: &Options, seed: u64, console: &Console) -> Result<()> {
    let mut files = options.output.check(TABLES_AND_NPY, &options.source.files())?;
    let settings = staircase_settings(options.tolerance, seed)?;
    let Input { subject: source, about, heading } = options.source.source(console)?;
    let board = || {
        source.hilbert_galton().ok_or_else(|| {
            Error::Input("--chain and --witness are for the hilbert-galton model; leave them out".to_owned())
        })
    };
    let chain = options
        .chain
        .map(|j| files.check_rows(source.order()).and_then(|()| structure::chain(board()?, j)))
        .transpose()?;
    let witness = options.witness.then(|| structure::witness(board()?)).transpose()?;
    let jordan = match (options.method, &source) {
        (Some(method), _) => compute(&source, method, settings)?,
        (None, Source::Matrix(_)) => compute(&source, Method::Staircase, settings)?,
        (None, _) => first_that_applies(
            console,
            || compute(&source, Method::Sparse, settings),
            || compute(&source, Method::Staircase, settings),
        )?,
    };
    if options.tolerance.is_some() && jordan.evidence.is_none() {
        console.warn("this method is exact, and has no use for --tolerance; that is for --method staircase");
    }
    let (mut answer, mut more) = (merged(fields(&jordan)?, json!({"inputs": about, "seed": seed}))?, Vec::new());
    if let Some(board) = source.hilbert_galton().filter(|_| jordan.method == Method::Staircase) {
        more.push(compare(&jordan, board, &mut answer, console)?);
    }
    if let Some(witness) = &witness {
        answer["witness"] = json!(witness.as_ref().map(witness_fields));
        more.extend(
            witness.as_ref().map_or(vec!["There is no witness, as M is diagonalizable.".to_owned()], witness_lines),
        );
    }
    match &chain {
        Some(chain) => {
            answer["chain"] = json!(chain);
            more.push(format!(
                "A longest chain of {} has {} vectors; its residual against M is {}.",
                text::number(chain.eigenvalue.to_f64()),
                chain.length,
                short(chain.residual)
            ));
            export_chain(chain, &json!({"inputs": about, "chain": chain}), &mut files)?;
        }
        None => eigenvalue_table::export_answer(&answer, &jordan.eigenvalues, true, &mut files)?,
    }
    files.plot(|| plot::jordan(&jordan))?;
    more.extend(files.commit()?);
    console.answer(&answer, || [vec![heading], lines(&jordan), more].concat())
}

/// Holds the staircase's answer against the exact one, after the fact.
fn compare(jordan: &Jordan, board: &Board, answer: &mut Value, console: &Console) -> Result<String> {
    let exact = structure::jordan(board)?;
    let agrees = jordan.agrees_with(&exact);
    answer["agrees_with_exact"] = json!(agrees);
    if agrees == Some(false) {
        let differs = |own: &&Eigenvalue| {
            !jordan
                .eigenvalues
                .iter()
                .any(|found| found.blocks == own.blocks && (found.re - own.re).abs() <= 1e-8 * own.re.abs().max(1.0))
        };
        let places: Vec<String> = exact
            .eigenvalues
            .iter()
            .filter(differs)
            .map(|own| format!("{} has {}", text::name(own), blocks(own)))
            .collect();
        console.warn(&format!(
            "the staircase found a nearby matrix with other blocks; in M itself (size:count) {}",
            places.join("; ")
        ));
    }
    Ok(format!(
        "Agrees with the exact route: {}. Diagonalizable by the exact route: {}.",
        yes_or_no(agrees),
        yes_or_no(exact.diagonalizable)
    ))
}

pub fn fields(jordan: &Jordan) -> Result<Value> {
    merged(jordan, json!({"minimal_polynomial": minimal_polynomial(jordan), "verdict": verdict(jordan)}))
}

/// The verdict in one sentence.
pub fn verdict(jordan: &Jordan) -> String {
    let order: u64 = jordan.eigenvalues.iter().map(|eigenvalue| eigenvalue.multiplicity).sum();
    let eigenvectors: u64 = jordan.eigenvalues.iter().filter_map(|eigenvalue| eigenvalue.geometric_multiplicity).sum();
    let subject = jordan
        .evidence
        .as_ref()
        .map_or("M".to_owned(), |evidence| format!("A matrix within about {} of this one", short(evidence.threshold)));
    match jordan.diagonalizable {
        Some(true) => format!("{subject} is diagonalizable: it has a full set of eigenvectors."),
        Some(false) => format!(
            "{subject} is not diagonalizable: it has {} eigenvectors for {} dimensions.",
            text::count(eigenvectors),
            text::count(order)
        ),
        None => format!(
            "The verdict is undecided: {}.",
            jordan.evidence.as_ref().and_then(|evidence| evidence.undecided_because.as_deref()).unwrap_or("")
        ),
    }
}

fn minimal_polynomial(jordan: &Jordan) -> Option<String> {
    let factor = |eigenvalue: &Eigenvalue| {
        let root = eigenvalue
            .names
            .first()
            .filter(|name| !name.contains("x_"))
            .cloned()
            .unwrap_or_else(|| text::complex(eigenvalue.re, eigenvalue.im));
        let base = match root.strip_prefix('-') {
            _ if root == "0" => "t".to_owned(),
            _ if eigenvalue.im != 0.0 => format!("(t - ({root}))"),
            Some(size) => format!("(t + {size})"),
            None => format!("(t - {root})"),
        };
        if eigenvalue.index() > 1 { format!("{base}^{}", eigenvalue.index()) } else { base }
    };
    jordan.diagonalizable.map(|_| jordan.eigenvalues.iter().map(factor).collect::<Vec<_>>().join(" "))
}

fn blocks(eigenvalue: &Eigenvalue) -> String {
    eigenvalue.blocks.iter().map(|blocks| format!("{}:{}", blocks.size, blocks.count)).collect::<Vec<_>>().join(" ")
}

fn lines(jordan: &Jordan) -> Vec<String> {
    let row = |eigenvalue: &Eigenvalue| {
        [
            eigenvalue_table::cells(eigenvalue),
            vec![text::count(eigenvalue.geometric_multiplicity.unwrap_or(0)), blocks(eigenvalue)],
        ]
        .concat()
    };
    let rows = text::abridged(&jordan.eigenvalues, 56, 7, row);
    let is_whole = rows.len() == jordan.eigenvalues.len();
    let mut lines = vec![format!(
        "Jordan structure (method: {}){}",
        jordan.method,
        if is_whole { "" } else { "; --json and -o list all of it" }
    )];
    if !rows.is_empty() {
        lines.extend(text::table(
            "<>>>><",
            &["eigenvalue", "value", "exact", "algebraic", "geometric", "blocks (size:count)"],
            rows,
        ));
    }
    lines.extend(
        minimal_polynomial(jordan).filter(|_| is_whole).map(|polynomial| format!("Minimal polynomial: {polynomial}")),
    );
    lines.extend(jordan.evidence.iter().flat_map(evidence_lines));
    lines.push(verdict(jordan));
    lines
}

fn evidence_lines(evidence: &JordanEvidence) -> Vec<String> {
    let shown = |value: Option<f64>| value.map_or("-".to_owned(), short);
    let rows = text::abridged(&evidence.decisions, 70, 9, |decision| {
        vec![
            text::complex(decision.re, decision.im),
            decision.step.to_string(),
            decision.nullity.to_string(),
            shown(decision.largest_dropped),
            shown(decision.smallest_kept),
        ]
    });
    let threshold = format!(
        "Tolerance {} of the norm {}: singular values up to {} count as zero.",
        short(evidence.tolerance),
        short(evidence.norm),
        short(evidence.threshold)
    );
    let decisions = if rows.is_empty() {
        Vec::new()
    } else {
        text::table(">", &["cluster at", "step", "nullity", "largest dropped", "smallest kept"], rows)
    };
    [vec![threshold], decisions].concat()
}

fn witness_fields(witness: &Witness) -> Value {
    let entries = |vector: &[(Composition, Rational)]| {
        vector.iter().map(|(state, value)| json!({"state": state, "exact": value})).collect::<Vec<_>>()
    };
    json!({"eigenvalue": witness.eigenvalue, "vector": entries(&witness.vector), "image": entries(&witness.image)})
}

fn witness_lines(witness: &Witness) -> Vec<String> {
    let mut states: Vec<Composition> = witness.vector.iter().chain(&witness.image).map(|entry| entry.0).collect();
    states.sort();
    states.dedup();
    let entry = |vector: &[(Composition, Rational)], state: Composition| {
        vector.iter().find(|entry| entry.0 == state).map_or("0".to_owned(), |entry| entry.1.to_string())
    };
    let rows = states
        .into_iter()
        .map(|state| vec![state.to_string(), entry(&witness.vector, state), entry(&witness.image, state)]);
    let claim = format!(
        "Witness, checked in rationals: with t = {}, (M - t)^2 v = 0 and (M - t) v is not 0.",
        witness.eigenvalue
    );
    [vec![claim], text::table("<>", &["state", "v", "(M - t) v"], rows)].concat()
}

fn export_chain(chain: &Chain, about: &Value, files: &mut Files) -> Result<()> {
    let order = chain.vectors[0].len();
    let columns =
        [Column::text("state")].into_iter().chain((1..=chain.length).map(|k| Column::number(format!("v{k}"))));
    files.table((about, "rows"), columns.collect(), order as u64, |emit| {
        (0..order).try_for_each(|rank| {
            let state =
                Composition::from_rank(order.ilog2() as usize + 1, rank as u64).map_err(std::io::Error::other)?;
            emit(
                &[Cell::State(&state)]
                    .into_iter()
                    .chain(chain.vectors.iter().map(|vector| Cell::Real(vector[rank] + 0.0)))
                    .collect::<Vec<_>>(),
            )
        })
    })
}
