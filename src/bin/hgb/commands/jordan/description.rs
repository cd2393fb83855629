//! A Jordan structure, its evidence and its witness, in words.

use std::collections::BTreeSet;

use hilbert_galton::analysis::{JordanBasis, JordanResult};
use hilbert_galton::structure::Witness;
use hilbert_galton::table::shown;
use hilbert_galton::text::{self, short, yes_or_no};
use hilbert_galton::{Composition, Jordan, JordanEvidence, RankDecision, Rational};

use crate::output::layout;

/// Of a long list of eigenvalues, so many are printed from its start, and from its end.
const FIRST_ROWS: usize = 56;
const LAST_ROWS: usize = 7;

pub fn lines(result: &JordanResult) -> Vec<String> {
    let mut lines = structure_lines(result);
    if let Some(evidence) = &result.structure.evidence {
        lines.extend(evidence_lines(evidence));
    }
    lines.push(result.verdict.clone());
    if result.structure.diagonalizable.is_none() {
        lines.push("Another --tolerance may decide it. It should lie above the relative error of the entries.".to_owned());
    }

    if let Some(opinion) = &result.second_opinion {
        lines.push(format!(
            "Agrees with the exact route: {}. Diagonalizable by the exact route: {}.",
            yes_or_no(opinion.agrees_with_exact),
            yes_or_no(opinion.exact.diagonalizable)
        ));
    }
    match &result.witness {
        Some(Some(witness)) => lines.extend(witness_lines(witness)),
        Some(None) => lines.push("There is no witness, as M is diagonalizable.".to_owned()),
        None => {}
    }
    if let Some(chain) = &result.chain {
        lines.push(format!(
            "A longest chain of {} has {} vectors; its residual against M is {}.",
            text::number(chain.eigenvalue.to_f64()),
            chain.length,
            short(chain.residual)
        ));
    }
    lines.extend(result.vectors.as_ref().map(basis_line));
    lines
}

fn basis_line(basis: &JordanBasis) -> String {
    if basis.count == 0 {
        return "No eigenvalue is rational, so P has no columns without --complete.".to_owned();
    }
    let mut line = format!(
        "Vectors in P, which -o writes: {}. Their residual against M is {}.",
        text::count(basis.count as u64),
        short(basis.residual)
    );
    if let Some(condition) = basis.condition {
        line += &format!(" The condition of P is {}.", short(condition));
    }
    line
}

fn structure_lines(result: &JordanResult) -> Vec<String> {
    let eigenvalues = &result.structure.eigenvalues;
    let roots = result.structure.roots.as_deref().unwrap_or_default();
    let is_whole = eigenvalues.len() + roots.len() <= FIRST_ROWS + LAST_ROWS + 1;

    let mut title = format!("Jordan structure (method: {})", result.structure.method);
    if !is_whole {
        title += "; --json and -o list all of it";
    }

    let mut lines = vec![title];
    lines.extend(layout::listing(
        eigenvalues,
        &shown::blocks(),
        FIRST_ROWS,
        LAST_ROWS,
    ));
    lines.extend(layout::listing(
        roots,
        &shown::roots(),
        FIRST_ROWS,
        LAST_ROWS,
    ));
    match &result.minimal_polynomial {
        Some(polynomial) if is_whole && polynomial.len() <= shown::LONGEST_POLYNOMIAL => {
            lines.push(format!("Minimal polynomial: {polynomial}"));
        }
        _ => lines.extend(counts_line(&result.structure)),
    }
    lines
}

fn counts_line(jordan: &Jordan) -> Option<String> {
    let mut line = format!(
        "{} distinct eigenvalues, and a minimal polynomial of degree {}.",
        text::count(jordan.distinct_eigenvalues? as u64),
        text::count(jordan.minimal_polynomial_degree? as u64)
    );
    if jordan.roots.is_some() {
        line += " Their multiplicities are past the limits.";
    } else if !jordan.complete {
        line += " They are not listed, as that is past the limits.";
    }
    Some(line)
}

fn evidence_lines(evidence: &JordanEvidence) -> Vec<String> {
    match evidence.failure_bound {
        Some(0.0) => return vec!["This is proved.".to_owned()],
        Some(bound) => {
            return vec![format!(
                "The chance that the random primes mislead is at most {}.",
                short(bound)
            )];
        }
        None => {}
    }

    let mut lines = vec![format!(
        "Tolerance {}, times the norm {}: singular values up to {} count as zero.",
        short(evidence.tolerance),
        short(evidence.norm),
        short(evidence.threshold)
    )];

    let shown = |value: Option<f64>| value.map_or("-".to_owned(), short);
    let row = |decision: &RankDecision| {
        vec![
            text::complex(decision.re, decision.im),
            decision.step.to_string(),
            decision.nullity.to_string(),
            shown(decision.largest_dropped),
            shown(decision.smallest_kept),
        ]
    };
    if !evidence.decisions.is_empty() {
        let header = [
            "cluster at",
            "step",
            "nullity",
            "largest dropped",
            "smallest kept",
        ];
        lines.extend(layout::table(
            ">",
            &header,
            layout::abridged(&evidence.decisions, 70, 9, row),
        ));
    }
    lines
}

fn witness_lines(witness: &Witness) -> Vec<String> {
    let entries = witness.vector.iter().chain(&witness.image);
    let states: BTreeSet<Composition> = entries.map(|&(state, _)| state).collect();
    let entry = |vector: &[(Composition, Rational)], state: Composition| {
        let found = vector.iter().find(|&&(own, _)| own == state);
        found.map_or("0".to_owned(), |(_, value)| value.to_string())
    };
    let row = |state: Composition| {
        vec![
            state.to_string(),
            entry(&witness.vector, state),
            entry(&witness.image, state),
        ]
    };

    let mut lines = vec![format!(
        "Witness, checked in rationals: with t = {}, (M - t)^2 v = 0 and (M - t) v is not 0.",
        witness.eigenvalue
    )];
    lines.extend(layout::table(
        "<>",
        &["state", "v", "(M - t) v"],
        states.into_iter().map(row),
    ));
    lines
}
