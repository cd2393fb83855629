//! The stationary law of any chain, as formulas in its parameters.

use dashu_int::IBig;
use rayon::prelude::*;
use serde::Serialize;

use super::states::Formula;
use crate::analysis::subject::spec_chain::PolynomialChain;
use crate::analysis::{Answer, Spec, State, SymbolicEvidence};
use crate::matrix::{ChainKind, Direction};
use crate::symbolic::{self, LawFormulas, Quotient};
use crate::{Progress, Result};

const WORK: &str = "a symbolic law";
/// A factor of the denominator that has more terms than this, and is not linear, gets a name.
const LONGEST_UNNAMED: usize = 4;

/// The result of [`symbolic_law`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SymbolicLaw {
    /// All but the states.
    #[serde(flatten)]
    pub summary: SymbolicLawSummary,
    /// The states in the order of the matrix, or the one that was asked for.
    pub states: Vec<StateFormula>,
}

/// How a [`SymbolicLaw`] was found, and what its states share.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SymbolicLawSummary {
    /// Always `interpolation`.
    pub method: &'static str,
    /// The parameters that have no value, sorted with `x2` before `x10`.
    pub parameters: Vec<String>,
    /// What the matrix holds.
    pub chain: ChainKind,
    /// Which way it was read.
    pub by: Direction,
    /// The number of its closed classes, where no rate is 0. Each has a law of its own.
    pub closed_classes: usize,
    /// The least common denominator of all the probabilities, as a product.
    pub denominator: String,
    /// The same with the names of its long factors.
    pub short_denominator: String,
    /// Its factors other than a number, the simplest first.
    pub factors: Vec<DenominatorFactor>,
    /// How far to trust this.
    pub evidence: SymbolicEvidence,
}

/// A square-free factor of the common denominator, coprime to the others.
///
/// Unless it is linear, it has no linear factor. It may have others.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DenominatorFactor {
    /// For a long one, what the short expressions call it, such as `Z1`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Its coefficients are coprime integers.
    pub expression: String,
    /// Its power in the denominator.
    pub exponent: usize,
    /// Its total degree.
    pub degree: usize,
    /// The number of its terms.
    pub terms: usize,
}

/// One state of a [`SymbolicLaw`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StateFormula {
    /// The state.
    pub state: State,
    /// Its closed class, counted from 1 in the order of their first states, or `None` if it is transient.
    pub class: Option<usize>,
    /// Its probability within that class, in lowest terms.
    #[serde(flatten)]
    pub formula: Formula,
}

/// The stationary law as rational functions of the parameters that have no value, for all states or for one `state`.
///
/// The entries must be polynomials. The work grows with the number of terms that formulas of their degree could
/// have, and is refused past about a minute. For the board, [`stationary`](super::stationary::stationary) reaches further.
///
/// ```
/// use hilbert_galton::Progress;
/// use hilbert_galton::analysis::{self, MatrixSpec};
/// use hilbert_galton::formats::{self, ReadOptions};
///
/// let moves = "from,to,rate\nup,down,2*a\ndown,up,b\n";
/// let chain = MatrixSpec::from(formats::load_user_matrix_from(moves.as_bytes(), &ReadOptions::default())?);
/// let law = analysis::symbolic_law(&chain.into(), None, &Progress::default())?;
/// assert_eq!(law.states[0].formula.expression, "b/(2*a + b)");
/// # Ok::<(), hilbert_galton::Error>(())
/// ```
pub fn symbolic_law(
    spec: &Spec,
    state: Option<&State>,
    progress: &Progress,
) -> Result<Answer<SymbolicLaw>> {
    let chain = spec.chain(WORK)?;
    let wanted = state.map(|state| chain.index_of(state)).transpose()?;
    let PolynomialChain {
        matrix,
        convention,
        states,
    } = chain;

    let classes = matrix.closed_classes(convention.direction)?.members;
    let law = symbolic::law_formulas(&matrix, convention.direction, &classes, progress)?;
    let spelling = Spelling::new(&law, &matrix.parameters);

    let mut recurrent = vec![None; states.len()];
    let members = (1..)
        .zip(&classes)
        .flat_map(|(class, members)| members.iter().map(move |&index| (index, class)));
    for ((index, class), quotient) in members.zip(&law.probabilities) {
        recurrent[index] = Some((class, quotient));
    }
    let entry = |index: usize| StateFormula {
        state: states[index].clone(),
        class: recurrent[index].map(|(class, _)| class),
        formula: spelling.formula(recurrent[index].map(|(_, quotient)| quotient)),
    };
    let indices = wanted.map_or(0..states.len(), |index| index..index + 1);
    let states = indices.into_par_iter().map(entry).collect();

    let (integer, exponents) = law.denominator();
    let powers: Vec<(usize, usize)> = exponents.into_iter().enumerate().collect();
    let denominator =
        |is_short| product(&integer.clone().into(), spelling.powers(&powers, is_short));
    let summary = SymbolicLawSummary {
        method: "interpolation",
        parameters: matrix.parameters.clone(),
        chain: convention.kind,
        by: convention.direction,
        closed_classes: classes.len(),
        denominator: denominator(false),
        short_denominator: denominator(true),
        evidence: SymbolicEvidence {
            failure_bound: law.failure_bound,
        },
        factors: spelling.factors,
    };
    spec.answer(SymbolicLaw { summary, states })
}

/// A factor as text, and its exponent.
type Power<'a> = (&'a str, usize);

/// Writes the formulas of a law as SymPy reads them.
struct Spelling<'a> {
    parameters: &'a [String],
    factors: Vec<DenominatorFactor>,
}

impl<'a> Spelling<'a> {
    fn new(law: &LawFormulas, parameters: &'a [String]) -> Self {
        let mut stem = "Z".to_owned();
        while parameters.iter().any(|name| name.starts_with(&stem)) {
            stem.push('Z');
        }
        let mut names = (1..).map(|number| format!("{stem}{number}"));

        let (_, exponents) = law.denominator();
        let mut factors = Vec::new();
        for (factor, exponent) in law.factors.iter().zip(exponents) {
            let is_long = factor.degree() > 1 && factor.terms().len() > LONGEST_UNNAMED;
            factors.push(DenominatorFactor {
                name: is_long.then(|| names.next()).flatten(),
                expression: factor.spell(parameters),
                exponent,
                degree: factor.degree(),
                terms: factor.terms().len(),
            });
        }
        Self {
            parameters,
            factors,
        }
    }

    /// From the pairs (index of a factor, exponent).
    fn powers(&self, pairs: &[(usize, usize)], is_short: bool) -> Vec<Power<'_>> {
        let power = |&(index, exponent): &(usize, usize)| {
            let factor = &self.factors[index];
            let name = factor.name.as_deref().filter(|_| is_short);
            (name.unwrap_or(&factor.expression), exponent)
        };
        pairs.iter().map(power).collect()
    }

    /// A transient state has no `quotient`.
    fn formula(&self, quotient: Option<&Quotient>) -> Formula {
        let Some(Quotient { above, below }) = quotient else {
            return Formula {
                expression: "0".to_owned(),
                short_expression: "0".to_owned(),
            };
        };

        let texts: Vec<String> = (above.powers.iter())
            .map(|(factor, _)| factor.spell(self.parameters))
            .collect();
        let exponents = above.powers.iter().map(|&(_, exponent)| exponent);
        let powers = texts.iter().map(String::as_str).zip(exponents).collect();
        let numerator = product(above.constant.numerator(), powers);

        let integer = IBig::from(above.constant.denominator().clone());
        let parts = below.len() + usize::from(!integer.is_one());
        let spelled = |is_short| {
            let denominator = product(&integer, self.powers(below, is_short));
            match parts {
                0 => numerator.clone(),
                1 => format!("{numerator}/{denominator}"),
                _ => format!("{numerator}/({denominator})"),
            }
        };
        Formula {
            expression: spelled(false),
            short_expression: spelled(true),
        }
    }
}

/// Such as `-2*a*(a + b)**3`. A sum always has its brackets.
fn product(integer: &IBig, powers: Vec<Power<'_>>) -> String {
    let power = |(text, exponent): Power<'_>| match (text.contains(' '), exponent) {
        (false, 1) => text.to_owned(),
        (false, _) => format!("{text}**{exponent}"),
        (true, 1) => format!("({text})"),
        (true, _) => format!("({text})**{exponent}"),
    };
    let factors: Vec<String> = powers.into_iter().map(power).collect();
    let factors = factors.join("*");
    match i8::try_from(integer) {
        _ if factors.is_empty() => integer.to_string(),
        Ok(1) => factors,
        Ok(-1) => format!("-{factors}"),
        _ => format!("{integer}*{factors}"),
    }
}
