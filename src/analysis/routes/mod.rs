//! Which method is tried first, and what happens if it does not apply.

pub(crate) mod krylov;
pub(crate) mod modular;

use serde::Serialize;

use crate::{Error, Method, Result, floating};

/// The methods for eigenvalues, in the order in which they are tried.
pub(crate) const FOR_EIGENVALUES: &[Method] = &[Method::Deflation, Method::Dense, Method::Krylov];
/// The methods for Jordan blocks, in that order.
pub(crate) const FOR_BLOCKS: &[Method] = &[Method::Sparse, Method::Modular, Method::Staircase];

/// The same where a tolerance is given, which asks for the staircase wherever the board's own route does not apply.
pub(crate) const FOR_BLOCKS_WITH_TOLERANCE: &[Method] = &[Method::Sparse, Method::Staircase];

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
pub(crate) fn first_that_applies<T>(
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
pub(crate) fn check_dense_default(requested: Option<Method>, order: u64) -> Result<()> {
    match floating::check_solver_order(order) {
        Err(Error::Limit(reason)) if requested.is_none() => Err(Error::NotApplicable(reason)),
        outcome => outcome,
    }
}

/// The error for a method that answers another question.
pub(super) fn not_for(question: &str, method: Method) -> Error {
    Error::Input(format!(
        "{method} is no method for {question}; leave the method out"
    ))
}
