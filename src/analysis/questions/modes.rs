//! The slowest modes: their timescales, and their vectors by state.

use faer::c64;
use serde::Serialize;

use crate::analysis::Subject;
use crate::analysis::routes::modes::{self, FoundMode};
use crate::error::bail;
use crate::matrix::{ChainKind, ClosedClasses, Components, Direction};
use crate::{Result, Spectrum, limits};

/// Entries below this, relative to the largest, do not decide a sign.
const NEGLIGIBLE: f64 = 1e-9;

/// An eigenvalue λ with vectors x and y, where Ax = λx and yᵀA = λyᵀ.
///
/// Of a chain by columns, x is a measure and y a function; by rows it is the other way round. The measure has
/// the 1-norm 1, and the function the largest entry 1. A measure of one sign on the transient states is scaled
/// to a law on those.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Mode {
    /// The real part of λ.
    pub re: f64,
    /// Its imaginary part.
    pub im: f64,
    /// As in the list of eigenvalues, where a floating-point method has each copy by itself.
    pub multiplicity: u64,
    /// For a chain, the time or the steps in which the mode falls by the factor e. The inner value is `None` if it never falls.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timescale: Option<Option<f64>>,
    /// The larger of ‖Ax − λx‖/‖x‖ and ‖Aᵀy − λy‖/‖y‖.
    pub residual: f64,
    /// x, by state.
    #[serde(skip)]
    pub right: Vec<c64>,
    /// y, by state.
    #[serde(skip)]
    pub left: Vec<c64>,
}

/// The slowest modes. In JSON it is their list.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
#[non_exhaustive]
pub struct Modes {
    /// From the slowest on.
    pub modes: Vec<Mode>,
    /// The name of each state.
    #[serde(skip)]
    pub labels: Vec<String>,
}

/// Refuses a `count` of modes that is out of range, or a model whose vectors would not fit.
pub(super) fn check(subject: &Subject, count: usize) -> Result<()> {
    if !(1..=limits::KRYLOV_COUNT).contains(&count) {
        bail!(
            Input,
            "there cannot be {count} modes; ask for 1 to {}",
            limits::KRYLOV_COUNT
        );
    }
    match subject.model() {
        Some(model) => limits::check_balls(
            model.n(),
            limits::VECTOR_BALLS,
            "the modes",
            "choose a smaller n",
        ),
        None => Ok(()),
    }
}

/// The `count` slowest modes in the `spectrum` of `subject`.
pub(super) fn modes(
    subject: &Subject,
    spectrum: &Spectrum,
    count: usize,
    seed: u64,
) -> Result<Modes> {
    let per_state = 32.0 * count as f64 + 100.0;
    limits::check_memory(per_state * subject.order() as f64, "the modes")?;
    let found = modes::of_spectrum(subject, spectrum, count, seed)?;

    let matrix = subject.stored()?;
    let chain = matrix.chain_or_killed()?;
    let mut direction = chain.map_or(Direction::Columns, |chain| chain.direction);
    if let (Some(by), Some(kind)) = (subject.by, spectrum.chain)
        && matrix.fits_both_ways(kind)?
    {
        direction = by;
    }

    let mut laws = 0;
    let mut is_transient = vec![spectrum.chain.is_some(); matrix.order()];
    if spectrum.chain.is_some() {
        let classes = ClosedClasses::of(&matrix, &Components::of(&matrix)?, direction).members;
        laws = classes.len() as u64;
        for state in classes.into_iter().flatten() {
            is_transient[state] = false;
        }
    }

    let mut modes = Vec::new();
    for FoundMode {
        eigenvalue,
        mut vectors,
    } in found
    {
        let is_law = laws > 0;
        laws = laws.saturating_sub(eigenvalue.multiplicity);
        let rate = |kind| match kind {
            ChainKind::Generator => -eigenvalue.re,
            ChainKind::Transition => -eigenvalue.modulus().ln(),
        };
        let timescale = |kind| {
            Some(rate(kind).recip()).filter(|time| !is_law && time.is_finite() && *time >= 0.0)
        };

        let (measure, function) = match direction {
            Direction::Columns => (&mut vectors.right, &mut vectors.left),
            Direction::Rows => (&mut vectors.left, &mut vectors.right),
        };
        let largest = largest_entry(function);
        divide(function, largest);
        scale_measure(measure, if is_law { &[] } else { &is_transient });
        modes.push(Mode {
            re: eigenvalue.re,
            im: eigenvalue.im,
            multiplicity: eigenvalue.multiplicity,
            timescale: chain.map(|chain| timescale(chain.kind)),
            residual: vectors.residual,
            right: vectors.right,
            left: vectors.left,
        });
    }
    Ok(Modes {
        modes,
        labels: subject.labels(),
    })
}

/// The first entry that is the largest but for rounding, so that a symmetric vector has the same sign in every run.
fn largest_entry(vector: &[c64]) -> c64 {
    let size = vector.iter().map(|entry| entry.norm()).fold(0.0, f64::max);
    let is_largest = |entry: &c64| entry.norm() >= (1.0 - NEGLIGIBLE) * size;
    vector.iter().copied().find(is_largest).unwrap_or(c64::ONE)
}

fn divide(vector: &mut [c64], divisor: c64) {
    for entry in vector {
        // Adding 0 turns −0 into 0.
        *entry = *entry / divisor + c64::ZERO;
    }
}

fn scale_measure(measure: &mut [c64], is_transient: &[bool]) {
    divide(measure, largest_entry(measure));
    let transient = || {
        measure
            .iter()
            .zip(is_transient)
            .filter(|&(_, &is_transient)| is_transient)
    };
    let sum: c64 = transient().map(|(entry, _)| entry).sum();
    let size: f64 = transient().map(|(entry, _)| entry.norm()).sum();

    if size > NEGLIGIBLE && sum.norm() >= (1.0 - NEGLIGIBLE) * size {
        divide(measure, sum);
    } else {
        let size: f64 = measure.iter().map(|entry| entry.norm()).sum();
        divide(measure, size.into());
    }
}
