//! The one place that chooses methods: which is tried first, and what happens if it does not apply or is in doubt.
//!
//! A single question, a point of a sweep and a section of a report all come through here.

mod blocks;
mod eigenvalues;
mod formulas;
pub(crate) mod gradient;
mod krylov;
pub(crate) mod laws;
pub(crate) mod modes;
mod modular;
mod point;
mod special_points;

use faer::Par;
use serde::Serialize;

pub(crate) use blocks::{BlocksRoute, FoundBlocks};
pub(crate) use eigenvalues::{EigenvalueRoute, FoundEigenvalues};
pub(crate) use formulas::FoundFormulas;
pub(crate) use point::{PointRoute, SweepQuestion};
pub use special_points::PointsEvidence;
pub(crate) use special_points::{FoundPoints, PointsRoute};

use super::Subject;
use crate::error::bail;
use crate::{Error, Method, Rates, Result, floating, limits};

/// Whether a question stands alone, or is one of many.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Effort {
    Alone,
    /// At a point of a sweep, which has one thread, so that its digits do not depend on how many there are.
    AtPoint,
}

impl Effort {
    /// The operations that exact eigenvalues may take in place of doubtful ones.
    fn remedy_work(self) -> f64 {
        match self {
            Self::Alone => limits::REMEDY_WORK,
            Self::AtPoint => limits::POINT_WORK,
        }
    }

    fn threads(self, subject: &Subject) -> Par {
        match self {
            Self::Alone => floating::threads_for(subject.order() as usize),
            Self::AtPoint => Par::Seq,
        }
    }
}

/// A method that was tried first, and did not apply.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PassedOver {
    /// The method.
    pub method: Method,
    /// The check that the matrix failed.
    pub reason: String,
}

/// The outcome of the `requested` method, or else of the first of the `defaults` that applies.
///
/// If that one fails, the message also has the reason why the one before did not apply.
fn first_that_applies<T>(
    requested: Option<Method>,
    defaults: &[Method],
    mut attempt: impl FnMut(Method) -> Result<T>,
) -> Result<(T, Vec<PassedOver>)> {
    let methods = if requested.is_some() {
        requested.as_slice()
    } else {
        defaults
    };
    let mut passed_over: Vec<PassedOver> = Vec::new();

    for (&method, left) in methods.iter().zip((0..methods.len()).rev()) {
        match (attempt(method), passed_over.last()) {
            (Ok(outcome), _) => return Ok((outcome, passed_over)),
            (Err(Error::NotApplicable(reason)), _) if left > 0 => {
                passed_over.push(PassedOver { method, reason });
            }
            (Err(error), Some(before)) => {
                return Err(error.at(format_args!("{}. The next method", before.reason)));
            }
            (Err(error), None) => return Err(error),
        }
    }
    Err(Error::NotApplicable("no method applies".to_owned()))
}

/// Passes a matrix of this `order` on from the dense solver, if that is past its limit and was not `requested`.
fn check_dense_default(requested: Option<Method>, order: u64) -> Result<()> {
    match floating::check_solver_order(order) {
        Err(Error::Limit(reason)) if requested.is_none() => Err(Error::NotApplicable(reason)),
        outcome => outcome,
    }
}

/// The error for a method that answers another question.
fn not_for(question: &str, method: Method) -> Error {
    Error::Input(format!(
        "{method} is no method for {question}; leave the method out"
    ))
}

/// The rates, for the method `formula`.
fn formula_rates(subject: &Subject) -> Result<&Rates> {
    match subject.closed_forms() {
        Some(board) => Ok(board.rates()),
        None => bail!(
            NotApplicable,
            "there are closed forms only for the hilbert-galton model; leave --method out"
        ),
    }
}

/// The `error` of a method that failed or is past its limit, with the `advice` on another one, if there is any.
fn advised(error: Error, advice: impl FnOnce() -> Option<&'static str>) -> Error {
    let with_advice = |message: String| match advice() {
        Some(advice) => format!("{message}; {advice}"),
        None => message,
    };
    match error {
        Error::Limit(message) => Error::Limit(with_advice(message)),
        Error::Failed(message) => Error::Failed(with_advice(message)),
        other => other,
    }
}
