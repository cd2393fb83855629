//! An explicit longest Jordan chain, by back-substitution in the triangular form T = S⁻¹MS.
//!
//! The chain is computed in floating point, and its residual is then measured against M itself.

use dashu_ratio::RBig;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::jordan::groups;
use crate::board::Form;
use crate::error::bail;
use crate::matrix::generator::triangular;
use crate::matrix::{Columns, Generator, Triangular};
use crate::rational::nearest;
use crate::{Board, Model, Rational, Result, limits, memory};

/// The largest residual that a chain may have. Rounding alone leaves about 1e-16.
const LARGEST_RESIDUAL: f64 = 1e-10;
const WORK: &str = "the Jordan chain";

/// Vectors with (M − λ)v_1 = 0 and (M − λ)v_k = v_{k−1}.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Chain {
    /// λ.
    pub eigenvalue: Rational,
    /// The number of vectors.
    pub length: usize,
    /// The largest ‖(M − λ)v_k − v_{k−1}‖ / (‖M‖·‖v_k‖ + ‖v_{k−1}‖), in the 1-norm, against M itself.
    pub residual: f64,
    /// v_1, v_2, …, each indexed by the rank of the state.
    #[serde(skip)]
    pub vectors: Vec<Vec<f64>>,
}

/// A longest Jordan chain of the board's eigenvalue −y_j, for 1 ≤ j < n.
///
/// The staircase, then one pass over the entries and 16·2^(n−1) bytes for each vector. Fails past
/// [`limits::VECTOR_BALLS`], and where the vectors span more than the range of `f64`.
pub fn chain(board: &Board, j: usize) -> Result<Chain> {
    check_request(board, j)?;
    let generator = Generator::of_board(board)?;
    let t = Triangular(&generator);
    let rates = board.rates().x();
    let eigenvalue = -Form::partial_sum(j).evaluate(rates);

    let groups = groups(&t, rates, &board.progress)?;
    let Some(group) = groups.iter().find(|group| group.value == eigenvalue) else {
        bail!(Failed, "-y_{j} is not among the computed eigenvalues");
    };
    let length = group.steps.len();
    let top = group.steps[length - 1].first;

    memory::require(16.0 * (t.order() * (length + 1)) as f64, WORK)?;
    let coordinates = back_substitute(&t, rates, &eigenvalue, top, length)?;
    let vectors = in_states(coordinates, length);

    let residual = residual(&generator.rounded(rates), nearest(&eigenvalue), &vectors);
    if residual > LARGEST_RESIDUAL {
        bail!(
            Failed,
            "the chain's entries span more than f64 can hold; bring the rates nearer to 1, or ask for an exact witness"
        );
    }
    Ok(Chain {
        eigenvalue: Rational(eigenvalue),
        length,
        residual,
        vectors,
    })
}

/// A right and a left eigenvector of the board's `eigenvalue`, in the basis of states.
///
/// The first column of T with that diagonal entry begins a Jordan chain, and the last one ends one.
pub(crate) fn eigenvectors(board: &Board, eigenvalue: &RBig) -> Result<[Vec<f64>; 2]> {
    let generator = Generator::of_board(board)?;
    let t = Triangular(&generator);
    let rates = board.rates().x();
    let mut rounded = RoundedForms::new(rates, eigenvalue);
    let mut scratch = Default::default();
    let mut entries = Vec::new();

    // Each column of the group starts the left vector anew, and the later ones solve yᵀ(T − λ) = 0.
    let mut left: Vec<f64> = memory::zeroed(t.order(), WORK)?;
    let mut group: Option<(usize, usize)> = None;
    for index in 0..t.order() {
        t.column(index, &mut scratch, &mut entries);
        let diagonal = entries.pop_if(|&mut (row, _)| row as usize == index);
        match (
            rounded.less_eigenvalue(diagonal.map_or(Form::ZERO, |(_, form)| form)),
            group,
        ) {
            (None, _) => {
                group = Some((group.map_or(index, |(first, _)| first), index));
                left[index] = 1.0;
            }
            (Some(difference), Some((_, last))) => {
                let later = entries.iter().filter(|&&(row, _)| row as usize >= last);
                let sum: f64 = later
                    .map(|&(row, form)| left[row as usize] * rounded.value(form))
                    .sum();
                left[index] = -sum / difference;
            }
            (Some(_), None) => {}
        }
    }
    let Some((first, last)) = group else {
        bail!(
            Failed,
            "{eigenvalue} is not on the diagonal of the triangular form"
        );
    };
    left[..last].fill(0.0);

    // As a function of the states, it differs by each coordinate between the two states of that basis vector.
    let mut function = vec![0.0; t.order()];
    for index in (0..t.order()).rev() {
        match triangular::states_of(t.order(), index) {
            (plus, None) => function[plus] = left[index],
            (plus, Some(minus)) => function[minus] = function[plus] - left[index],
        }
    }
    let right = back_substitute(&t, rates, eigenvalue, first, 1)?;
    Ok([in_states(right, 1).swap_remove(0), function])
}

/// Refuses a board that has no eigenvalue −y_j, or that is too large.
fn check_request(board: &Board, j: usize) -> Result<()> {
    let n = board.n();
    if board.model() != Model::HilbertGalton {
        bail!(
            Input,
            "a chain belongs to an eigenvalue -y_J, which only the hilbert-galton model has"
        );
    }
    if !(1..n).contains(&j) {
        bail!(
            Input,
            "there is no chain {j}: the eigenvalues are -y_J for 0 < J < n, and n is {n}"
        );
    }
    limits::check_balls(
        n,
        limits::VECTOR_BALLS,
        "a Jordan chain",
        "choose a smaller n, or ask for a witness",
    )
}

/// The chain that ends in basis vector `top`, with the `length` coordinates of each row side by side.
///
/// Going up through the columns, row i holds s_k = Σ_{j>i} T_ij v_k[j] when its turn comes. Then
/// (T_ii − λ) v_k[i] + s_k = v_{k−1}[i] gives v_{k−1}[i] inside λ's group, and v_k[i] outside it.
fn back_substitute<C: Columns<Scalar = Form>>(
    t: &C,
    rates: &[RBig],
    eigenvalue: &RBig,
    top: usize,
    length: usize,
) -> Result<Vec<f64>> {
    let mut chain: Vec<f64> = memory::zeroed(t.order() * length, WORK)?;
    let top_coordinate = centring_scale(nearest(eigenvalue), length);
    let mut rounded = RoundedForms::new(rates, eigenvalue);
    let mut scratch = C::Scratch::default();
    let mut entries = Vec::new();

    for index in (0..=top).rev() {
        let (above, own) = chain[..(index + 1) * length].split_at_mut(index * length);
        if index < top && own.iter().all(|&sum| sum == 0.0) {
            continue;
        }
        t.column(index, &mut scratch, &mut entries);

        // The sums in this row become its coordinates.
        let diagonal = entries
            .pop_if(|&mut (row, _)| row as usize == index)
            .map_or(Form::ZERO, |(_, form)| form);
        if let Some(difference) = rounded.less_eigenvalue(diagonal) {
            let mut previous = 0.0;
            for value in own.iter_mut() {
                *value = (previous - *value) / difference;
                previous = *value;
            }
        } else {
            own.rotate_left(1);
            own[length - 1] = if index == top { top_coordinate } else { 0.0 };
        }

        // They enter the sums of the rows above.
        for &(row, form) in entries.iter().filter(|&&(row, _)| (row as usize) < index) {
            let value = rounded.value(form);
            let sums = &mut above[row as usize * length..][..length];
            for (sum, coordinate) in sums.iter_mut().zip(&*own) {
                *sum += value * coordinate;
            }
        }
    }
    Ok(chain)
}

/// The power of two for the last vector that centres a chain in the range of `f64`. Each link
/// multiplies by about a rate, and so by about |λ|.
fn centring_scale(eigenvalue: f64, length: usize) -> f64 {
    let bits_per_link = eigenvalue.abs().max(f64::MIN_POSITIVE).log2();
    let bits = bits_per_link * (length - 1) as f64;
    (-bits / 2.0).round().exp2()
}

/// The values of forms, each computed exactly and rounded once.
struct RoundedForms<'a> {
    rates: &'a [RBig],
    eigenvalue: &'a RBig,
    values: FxHashMap<Form, f64>,
    differences: FxHashMap<Form, Option<f64>>,
}

impl<'a> RoundedForms<'a> {
    fn new(rates: &'a [RBig], eigenvalue: &'a RBig) -> Self {
        Self {
            rates,
            eigenvalue,
            values: FxHashMap::default(),
            differences: FxHashMap::default(),
        }
    }

    #[inline]
    fn value(&mut self, form: Form) -> f64 {
        let round = || nearest(&form.evaluate(self.rates));
        *self.values.entry(form).or_insert_with(round)
    }

    /// The value less λ, or `None` if that is exactly zero.
    #[inline]
    fn less_eigenvalue(&mut self, form: Form) -> Option<f64> {
        *self.differences.entry(form).or_insert_with(|| {
            let difference = form.evaluate(self.rates) - self.eigenvalue;
            (!difference.is_zero()).then(|| nearest(&difference))
        })
    }
}

/// The `length` vectors whose coordinates in the basis S lie side by side, in the basis of states.
fn in_states(coordinates: Vec<f64>, length: usize) -> Vec<Vec<f64>> {
    let vector = |k: usize| {
        let own: Vec<f64> = coordinates.chunks(length).map(|row| row[k]).collect();
        let mut states = vec![0.0; own.len()];
        triangular::apply(&own, &mut states);
        states
    };
    (0..length).into_par_iter().map(vector).collect()
}

/// The scaled residual of the chain, or infinity if a vector overflowed or vanished.
fn residual(m: &Generator<f64>, eigenvalue: f64, vectors: &[Vec<f64>]) -> f64 {
    let of_link = |k: usize| {
        let previous = vectors[..k].last().map(Vec::as_slice);
        link_residual(m, eigenvalue, &vectors[k], previous)
    };
    (0..vectors.len())
        .into_par_iter()
        .map(of_link)
        .reduce(|| 0.0, f64::max)
}

/// ‖(M − λ)v − previous‖ / (‖M‖·‖v‖ + ‖previous‖). An eigenvector has no previous vector.
fn link_residual(
    m: &Generator<f64>,
    eigenvalue: f64,
    vector: &[f64],
    previous: Option<&[f64]>,
) -> f64 {
    let mut defect: Vec<f64> = match previous {
        Some(previous) => previous.iter().map(|value| -value).collect(),
        None => vec![0.0; m.order()],
    };
    let previous_norm = one_norm(&defect);

    let mut m_norm: f64 = 0.0;
    let mut scratch = Vec::new();
    let mut entries = Vec::new();
    for (index, &weight) in vector.iter().enumerate() {
        m.column(index, &mut scratch, &mut entries);
        m_norm = m_norm.max(entries.iter().map(|(_, value)| value.abs()).sum());

        defect[index] -= eigenvalue * weight;
        for &(row, value) in &entries {
            defect[row as usize] += value * weight;
        }
    }

    let vector_norm = one_norm(vector);
    let defect_norm = one_norm(&defect);
    let scale = m_norm * vector_norm + previous_norm;
    if !(vector_norm.is_normal() && scale.is_finite() && defect_norm.is_finite()) {
        f64::INFINITY
    } else if defect_norm == 0.0 {
        0.0
    } else {
        defect_norm / scale
    }
}

fn one_norm(vector: &[f64]) -> f64 {
    vector.iter().map(|value| value.abs()).sum()
}
