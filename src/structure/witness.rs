//! A short exact proof that M_n is not diagonalizable: a generalized eigenvector of rank 2.

use dashu_ratio::RBig;

use super::jordan::groups;
use super::rational_chains::{column, exact_chain, in_states};
use crate::board::Form;
use crate::error::bail;
use crate::matrix::{Columns, ExactVector, Generator, Triangular, add_multiple};
use crate::{Board, Composition, Rational, Result};

/// A vector v with (M − λ)²v = 0 and (M − λ)v ≠ 0, checked in rationals against M.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Witness {
    /// λ.
    pub eigenvalue: Rational,
    /// The nonzero entries of v.
    #[serde(serialize_with = "states_and_values")]
    pub vector: Vec<(Composition, Rational)>,
    /// The nonzero entries of (M − λ)v, which is an eigenvector.
    #[serde(serialize_with = "states_and_values")]
    pub image: Vec<(Composition, Rational)>,
}

fn states_and_values<S: serde::Serializer>(
    entries: &[(Composition, Rational)],
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    #[derive(serde::Serialize)]
    struct Entry<'a> {
        state: &'a Composition,
        exact: &'a Rational,
    }
    serializer.collect_seq(entries.iter().map(|(state, exact)| Entry { state, exact }))
}

/// A witness with a handful of entries, or `None` if M_n is diagonalizable.
///
/// It has the cost and the limits of [`jordan`](super::jordan()).
pub fn witness(board: &Board) -> Result<Option<Witness>> {
    let m = Generator::of_board(board)?;
    let t = Triangular(&m);
    let rates = board.rates().x();

    let groups = groups(&t, rates, &board.progress)?;
    let Some(group) = groups.into_iter().find(|group| group.steps.len() > 1) else {
        return Ok(None);
    };
    let eigenvalue = group.value;
    let mut chain = exact_chain(
        |index| column(&t, rates, index),
        &eigenvalue,
        group.steps[1].first,
        2,
    );
    let vector = in_states(&chain.swap_remove(1), m.order());
    let image = shifted_product(&m, rates, &eigenvalue, &vector);
    let second_image = shifted_product(&m, rates, &eigenvalue, &image);
    if image.is_empty() || !second_image.is_empty() {
        bail!(
            Failed,
            "the witness did not pass its check against the matrix"
        );
    }

    Ok(Some(Witness {
        eigenvalue: Rational(eigenvalue),
        vector: labelled(vector, board.n()),
        image: labelled(image, board.n()),
    }))
}

/// (M − λ)·`vector`.
fn shifted_product(
    m: &Generator<Form>,
    rates: &[RBig],
    eigenvalue: &RBig,
    vector: &ExactVector,
) -> ExactVector {
    let mut image = ExactVector::new();
    add_multiple(&mut image, &-eigenvalue, vector);
    for (&index, weight) in vector {
        add_multiple(&mut image, weight, &column(m, rates, index));
    }
    image
}

/// The entries of `vector`, each with its state of `n` balls.
fn labelled(vector: ExactVector, n: usize) -> Vec<(Composition, Rational)> {
    vector
        .into_iter()
        .map(|(rank, value)| (Composition::of_word(rank as u64, n), Rational(value)))
        .collect()
}
