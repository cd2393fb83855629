//! What every method returns: eigenvalues, Jordan blocks, and the evidence for them.

mod gap_error;
mod jordan;
mod special_point;
mod spectrum;

use std::fmt;
use std::str::FromStr;

use dashu_ratio::RBig;
use serde::Serialize;

pub(crate) use gap_error::{Contours, Distances};
pub(crate) use jordan::same_structure;
pub use jordan::{Jordan, JordanEvidence, RankDecision};
pub use special_point::{Meeting, Outline, PointKind, SpecialPoint};
pub use spectrum::{DiscreteGap, Spectrum, SpectrumEvidence};
pub(crate) use spectrum::{TRUSTED_ERROR, TRUSTED_RELATIVE_ERROR};

use crate::error::{bail, quoted};
use crate::rational::nearest;
use crate::{Error, Rational, Result};

/// How a result was obtained.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// The f/g step, repeated and checked at each level.
    Deflation,
    /// A dense floating-point eigenvalue solver.
    Dense,
    /// The exact triangular form and the sparse staircase.
    Sparse,
    /// Ranks from singular values, in floating point.
    Staircase,
    /// The closed forms.
    Formula,
    /// Invariant factors modulo random primes, and certified roots.
    Modular,
    /// A few eigenvalues of a large sparse matrix, by the Krylov–Schur method on it and on its transpose.
    Krylov,
}

impl Method {
    const ALL: &[Self] = &[
        Self::Deflation,
        Self::Dense,
        Self::Sparse,
        Self::Staircase,
        Self::Formula,
        Self::Modular,
        Self::Krylov,
    ];
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let names: Vec<String> = Self::ALL.iter().map(Self::to_string).collect();
        match names.iter().position(|name| name == text) {
            Some(index) => Ok(Self::ALL[index]),
            None => bail!(
                Input,
                "{} is not a method; choose from {}",
                quoted(text),
                names.join(", ")
            ),
        }
    }
}

/// The Jordan blocks of one size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct JordanBlocks {
    /// The order of each block.
    pub size: usize,
    /// How many such blocks there are.
    pub count: u64,
}

impl JordanBlocks {
    /// The blocks, largest first, where `weyr[k]` of them are larger than k.
    pub(crate) fn from_weyr(weyr: &[u64]) -> Vec<Self> {
        let mut blocks = Vec::new();
        let mut larger = 0;
        for (k, &at_least) in weyr.iter().enumerate().rev() {
            if at_least > larger {
                blocks.push(Self {
                    size: k + 1,
                    count: at_least - larger,
                });
            }
            larger = at_least;
        }
        blocks
    }
}

/// One eigenvalue.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Eigenvalue {
    /// The real part.
    pub re: f64,
    /// The imaginary part.
    pub im: f64,
    /// The algebraic multiplicity.
    pub multiplicity: u64,
    /// The exact value, where the method is exact and the eigenvalue rational.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exact: Option<Rational>,
    /// Under the modular method: the disc of this radius about `re` and `im` holds it. The inner value is
    /// `None` where `re` and `im` come from the dense solver.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub radius: Option<Option<f64>>,
    /// Its names in terms of the rates, such as `-y_2`. Zero rates give one eigenvalue several.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<String>,
    /// Its Jordan blocks, largest first. Empty in a [`Spectrum`].
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub blocks: Vec<JordanBlocks>,
    /// The number of its blocks, which is that of independent eigenvectors. `None` in a [`Spectrum`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub geometric_multiplicity: Option<u64>,
}

impl Eigenvalue {
    pub(crate) fn approximate(re: f64, im: f64, multiplicity: u64) -> Self {
        // Adding 0 turns −0 into 0.
        Self {
            re: re + 0.0,
            im: im + 0.0,
            multiplicity,
            exact: None,
            radius: None,
            names: Vec::new(),
            blocks: Vec::new(),
            geometric_multiplicity: None,
        }
    }

    pub(crate) fn exactly(value: RBig, multiplicity: u64, names: Vec<String>) -> Self {
        let rounded = Self::approximate(nearest(&value), 0.0, multiplicity);
        Self {
            exact: Some(Rational(value)),
            names,
            ..rounded
        }
    }

    pub(crate) fn with_blocks(self, blocks: Vec<JordanBlocks>) -> Self {
        Self {
            geometric_multiplicity: Some(blocks.iter().map(|blocks| blocks.count).sum()),
            blocks,
            ..self
        }
    }

    pub(crate) fn modulus(&self) -> f64 {
        self.re.hypot(self.im)
    }

    /// The size of its largest block: its exponent in the minimal polynomial. 0 in a [`Spectrum`].
    pub fn index(&self) -> usize {
        self.blocks.first().map_or(0, |blocks| blocks.size)
    }
}

/// A root of the minimal polynomial: an eigenvalue whose multiplicity is not known.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Root {
    /// The real part.
    pub re: f64,
    /// The imaginary part.
    pub im: f64,
    /// The exact value, where it is rational.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exact: Option<Rational>,
    /// The disc of this radius about `re` and `im` holds it.
    pub radius: f64,
    /// The size of its largest Jordan block.
    pub largest_block: usize,
}

impl Root {
    pub(crate) fn of(eigenvalue: &Eigenvalue) -> Self {
        Self {
            re: eigenvalue.re,
            im: eigenvalue.im,
            exact: eigenvalue.exact.clone(),
            radius: eigenvalue.radius.flatten().unwrap_or(0.0),
            largest_block: eigenvalue.index(),
        }
    }

    /// As an eigenvalue that is counted once.
    pub(crate) fn once(&self) -> Eigenvalue {
        Eigenvalue {
            exact: self.exact.clone(),
            radius: Some(Some(self.radius)),
            ..Eigenvalue::approximate(self.re, self.im, 1)
        }
    }
}

/// Sorts from the largest real part down, and then from the largest imaginary part.
fn sort(eigenvalues: &mut [Eigenvalue]) {
    eigenvalues.sort_by(|a, b| {
        let by_parts = b.re.total_cmp(&a.re).then(b.im.total_cmp(&a.im));
        by_parts.then_with(|| b.exact.cmp(&a.exact))
    });
}
