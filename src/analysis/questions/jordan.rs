//! The Jordan blocks, and whether the matrix is diagonalizable.

use serde::Serialize;

use super::basis::{self, JordanBasis};
use super::verdict::{minimal_polynomial, verdict};
use crate::analysis::routes::{BlocksRoute, PassedOver};
use crate::analysis::{Answer, Subject};
use crate::error::bail;
use crate::structure::{self, Chain, Witness};
use crate::{Eigenvalue, Jordan, Method, Result, limits, text};

/// Entries rounded to six digits part a double eigenvalue by up to this share of the norm.
const CLOSE_EIGENVALUES: f64 = 1e-3;
/// A Jordan basis with a larger condition leaves its inverse fewer than four digits.
const LARGEST_CONDITION: f64 = 1e12;
/// The most eigenvalues that a warning names.
const PLACES_NAMED: usize = 12;

/// How to find the Jordan blocks, and what else to find.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct JordanOptions {
    /// `sparse`, `modular`, `staircase` or `formula`. By default, the first of the first three that applies.
    pub method: Option<Method>,
    /// For the staircase: singular values up to this times ‖A‖₂ count as zero. By default 1e-12.
    pub tolerance: Option<f64>,
    /// The seed of all random choices.
    pub seed: u64,
    /// On the board: the j of an eigenvalue −y_j, for a longest Jordan chain.
    pub chain: Option<usize>,
    /// On the board: whether to give a short exact proof that M_n is not diagonalizable.
    pub witness: bool,
    /// Whether to find a Jordan basis for the rational eigenvalues. The answer is then exact, or an error.
    pub vectors: bool,
    /// Whether that basis has the chains of the other eigenvalues too, in complex floating point.
    pub complete: bool,
}

/// The result of [`jordan`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct JordanResult {
    /// The eigenvalues with their blocks, and the evidence.
    #[serde(flatten)]
    pub structure: Jordan,
    /// As a product of factors in t. `None` unless the eigenvalues are listed.
    pub minimal_polynomial: Option<String>,
    /// The verdict in one sentence.
    pub verdict: String,
    /// The seed that was used.
    pub seed: u64,
    /// What an exact method makes of the staircase's answer, where that is cheap.
    #[serde(flatten)]
    pub second_opinion: Option<SecondOpinion>,
    /// If it was asked for: the witness, or `None` where M_n is diagonalizable.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<Option<Witness>>,
    /// The chain, if one was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chain: Option<Chain>,
    /// The Jordan basis, if it was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vectors: Option<JordanBasis>,
    /// The methods that were tried first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub passed_over: Vec<PassedOver>,
}

/// An exact answer, found after the staircase's and apart from it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SecondOpinion {
    /// Whether both have the same blocks at the same eigenvalues. `None` if the staircase is undecided.
    /// Where the exact eigenvalues would take long, only their number and the largest blocks are compared.
    pub agrees_with_exact: Option<bool>,
    /// The exact structure.
    #[serde(skip)]
    pub exact: Jordan,
}

impl JordanResult {
    pub(crate) fn new(structure: Jordan, seed: u64) -> Self {
        Self {
            minimal_polynomial: minimal_polynomial(&structure),
            verdict: verdict(&structure),
            structure,
            seed,
            second_opinion: None,
            witness: None,
            chain: None,
            vectors: None,
            passed_over: Vec::new(),
        }
    }
}

/// The Jordan blocks of every eigenvalue. The cost and the limits are the method's.
pub fn jordan(subject: &Subject, options: &JordanOptions) -> Result<Answer<JordanResult>> {
    let route = BlocksRoute::new(options.method, options.tolerance, options.seed)?;

    if options.complete && !options.vectors {
        bail!(
            Input,
            "--complete adds columns to the Jordan basis, which was not asked for; give --vectors too"
        );
    }

    // These have lower limits than the blocks, so they go first.
    let chain = match options.chain {
        Some(j) => Some(structure::chain(subject.board_for("--chain")?, j)?),
        None => None,
    };
    let witness = match options.witness {
        true => Some(structure::witness(subject.board_for("--witness")?)?),
        false => None,
    };

    let found = if options.vectors {
        basis::check_size(subject)?;
        route.find_exactly(subject)?
    } else {
        route.find(subject)?
    };
    let structure = found.structure;
    let mut answer = subject.answer(JordanResult {
        second_opinion: found
            .second_opinion
            .map(|exact| SecondOpinion::new(&structure, exact)),
        vectors: options
            .vectors
            .then(|| basis::basis(subject, &structure, options.complete))
            .transpose()?,
        chain,
        witness,
        passed_over: found.passed_over,
        ..JordanResult::new(structure, options.seed)
    });

    add_remarks(&mut answer, subject, options);
    Ok(answer)
}

impl SecondOpinion {
    fn new(found: &Jordan, exact: Jordan) -> Self {
        let counts_agree = found.complete.then(|| found.has_counts_of(&exact));
        Self {
            agrees_with_exact: found.agrees_with(&exact).or(counts_agree),
            exact,
        }
    }
}

fn add_remarks(answer: &mut Answer<JordanResult>, subject: &Subject, options: &JordanOptions) {
    let method = answer.structure.method;
    if options.tolerance.is_some() && method != Method::Staircase {
        let message =
            "this method is exact, and has no use for --tolerance; that is for --method staircase";
        answer.warn("unused_tolerance", message);
    }
    if let Some(message) = disagreement(answer) {
        answer.warn("nearby_matrix", message);
    }

    if let Some(evidence) = &answer.structure.dense_evidence {
        let message = "all eigenvalues are proved simple; their values are the dense solver's, as exact ones would take long";
        if evidence.ill_conditioned == Some(true) {
            answer.warn(
                "ill_conditioned",
                format!("{message}, and some are too ill-conditioned to trust"),
            );
        } else {
            answer.note("dense_values", message);
        }
    }
    if let Some(message) = other_method(answer, subject) {
        answer.note("other_method", message);
    }

    let condition = answer.vectors.as_ref().and_then(|basis| basis.condition);
    if let Some(condition) = condition.filter(|&condition| condition > LARGEST_CONDITION) {
        let message = format!(
            "the basis P has the condition number {}, so its inverse in floating point has few digits or none",
            text::short(condition)
        );
        answer.warn("ill_conditioned", message);
    }

    let is_irrational = |eigenvalue: &Eigenvalue| eigenvalue.exact.is_none();
    if options.vectors
        && !options.complete
        && answer.structure.eigenvalues.iter().any(is_irrational)
    {
        answer.note(
            "left_out",
            "the vectors are those of the rational eigenvalues only; --complete adds the others",
        );
    }
}

/// Where the other of the two methods for any matrix would tell the user more.
fn other_method(result: &JordanResult, subject: &Subject) -> Option<&'static str> {
    let found = &result.structure;
    let has_failed = |method| {
        subject.is_as_written()
            && result
                .passed_over
                .iter()
                .any(|passed| passed.method == method)
    };
    match found.method {
        Method::Staircase if found.diagonalizable.is_none() && !has_failed(Method::Modular) => {
            Some("--method modular decides it exactly, for the entries as they are written")
        }
        Method::Modular
            if subject.given().is_none() || subject.order() > limits::STAIRCASE_ORDER as u64 =>
        {
            None
        }
        Method::Modular if !subject.is_as_written() || has_close_eigenvalues(found) => Some(
            "this is about the digits as written; if they are rounded, --method staircase finds the blocks of a nearby matrix",
        ),
        _ => None,
    }
}

/// Whether two distinct eigenvalues are so close that rounding of the entries may have parted them.
fn has_close_eigenvalues(found: &Jordan) -> bool {
    let norm = found
        .evidence
        .as_ref()
        .map_or(0.0, |evidence| evidence.norm);
    let reach = CLOSE_EIGENVALUES * norm;

    // They are sorted by their real parts, so a conjugate may stand between two that are close.
    let has_close_follower = |(index, first): (usize, &Eigenvalue)| {
        let later = found.eigenvalues[index + 1..].iter();
        let mut in_reach = later.take_while(|second| first.re - second.re < reach);
        in_reach.any(|second| (first.re - second.re).hypot(first.im - second.im) < reach)
    };
    found.dense_evidence.is_none() && found.eigenvalues.iter().enumerate().any(has_close_follower)
}

/// Where the exact blocks differ from the staircase's, if they do.
fn disagreement(result: &JordanResult) -> Option<String> {
    let opinion = result.second_opinion.as_ref()?;
    if opinion.agrees_with_exact != Some(false) {
        return None;
    }
    if !opinion.exact.complete {
        return Some(format!(
            "the staircase found a nearby matrix with other blocks. {}",
            verdict(&opinion.exact)
        ));
    }

    let place = |own: &Eigenvalue| {
        let name = if own.names.is_empty() {
            text::complex(own.re, own.im)
        } else {
            text::name(own)
        };
        format!("{name} has {}", text::blocks(own))
    };
    let unmatched = opinion.exact.unmatched_in(&result.structure);
    let mut places: Vec<String> = unmatched
        .iter()
        .copied()
        .take(PLACES_NAMED)
        .map(place)
        .collect();
    if unmatched.len() > PLACES_NAMED {
        places.push("...".to_owned());
    }
    Some(format!(
        "the staircase found a nearby matrix with other blocks; in M itself (size:count) {}",
        places.join("; ")
    ))
}
