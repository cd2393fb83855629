//! The characteristic polynomial, exactly, as a product that SymPy reads.

use serde::Serialize;

use super::symbolic::{SymbolicEvidence, by_size_at_ones};
use crate::analysis::routes::FoundFormulas;
use crate::analysis::{Answer, Spec, Subject};
use crate::symbolic::Factor;
use crate::{Method, Progress, Result, text};

/// det(z − M), as its linear factors and the square-free parts of what they leave.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CharacteristicPolynomial {
    /// `sparse` on the board, and else `modular`.
    pub method: Method,
    /// The parameters that have no value, sorted with `x2` before `x10`.
    pub parameters: Vec<String>,
    /// `z`, with `_` added for as long as that is a parameter.
    pub variable: String,
    /// Such as `z*(z + 2*a)**2*(z**2 + (1 + a)*z + 3)`.
    pub characteristic_polynomial: String,
    /// Its factors, the linear ones first. No two have a root in common, and the others need not be irreducible.
    pub factors: Vec<PolynomialFactor>,
    /// How far to trust this.
    pub evidence: SymbolicEvidence,
}

/// A monic factor of a [`CharacteristicPolynomial`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PolynomialFactor {
    /// Such as `z + 2*a`.
    pub expression: String,
    /// Its degree in the variable.
    pub degree: usize,
    /// The power to which it divides.
    pub multiplicity: u64,
}

/// The characteristic polynomial of the entries as they are written.
///
/// O(order³) for each prime that its coefficients need, and fails past about a minute. On the board it costs one
/// call of [`jordan`](super::jordan::jordan).
pub fn characteristic_polynomial(
    subject: &Subject,
    seed: u64,
) -> Result<Answer<CharacteristicPolynomial>> {
    let mut answer = subject.answer(described(&FoundFormulas::factors_of(subject, seed)?));
    if !subject.is_as_written() {
        let message =
            "the entries look rounded, and this is the polynomial of their digits as written";
        answer.note("as_written", message);
    }
    Ok(answer)
}

/// The same in the parameters that have no value. What the linear factors leave takes that work for each of its terms.
pub fn symbolic_polynomial(
    spec: &Spec,
    seed: u64,
    progress: &Progress,
) -> Result<Answer<CharacteristicPolynomial>> {
    spec.answer(described(&FoundFormulas::with_factors(
        spec, seed, progress,
    )?))
}

fn described(found: &FoundFormulas) -> CharacteristicPolynomial {
    let variable = found.variable();
    let linear = by_size_at_ones(found).into_iter().map(|index| {
        let (form, multiplicity) = &found.linear.forms[index];
        (Factor::of_root(form), *multiplicity)
    });
    let others =
        (found.other_factors.iter()).map(|factor| (factor.clone(), factor.exponent as u64));

    let factor = |(factor, multiplicity): (Factor, u64)| PolynomialFactor {
        expression: factor.spell(&variable, &found.parameters),
        degree: factor.degree(),
        multiplicity,
    };
    let factors: Vec<PolynomialFactor> = linear.chain(others).map(factor).collect();
    let powers = factors
        .iter()
        .map(|own| (own.expression.as_str(), own.multiplicity));

    CharacteristicPolynomial {
        method: found.method,
        parameters: found.parameters.clone(),
        characteristic_polynomial: text::product(powers),
        variable,
        factors,
        evidence: SymbolicEvidence {
            failure_bound: found.linear.failure_bound,
        },
    }
}
