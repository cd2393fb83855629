//! A value of a parameter at which eigenvalues meet or a Jordan block breaks.

use dashu_ratio::RBig;
use serde::Serialize;

use crate::Rational;
use crate::rational::nearest;

/// The outline of a Jordan structure, as far as it is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Outline {
    /// The verdict. It is `true` just where the two counts are equal.
    pub diagonalizable: Option<bool>,
    /// How many eigenvalues there are, without multiplicity.
    pub distinct_eigenvalues: Option<usize>,
    /// The sum of the sizes of their largest blocks.
    pub minimal_polynomial_degree: Option<usize>,
}

impl Outline {
    pub(crate) fn of_counts(distinct_eigenvalues: usize, minimal_degree: usize) -> Self {
        Self {
            diagonalizable: Some(distinct_eigenvalues == minimal_degree),
            distinct_eigenvalues: Some(distinct_eigenvalues),
            minimal_polynomial_degree: Some(minimal_degree),
        }
    }

    /// By how much the degree of the minimal polynomial exceeds the number of its roots.
    fn excess(&self) -> Option<usize> {
        Some(self.minimal_polynomial_degree? - self.distinct_eigenvalues?)
    }
}

/// What happens at a [`SpecialPoint`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PointKind {
    /// Eigenvalues meet, and form a longer Jordan block: an exceptional point.
    JordanBlock,
    /// Eigenvalues meet, and the minimal polynomial loses at least as many degrees as roots.
    Crossing,
    /// No eigenvalues meet, but the largest block of one breaks into shorter ones.
    BlockBreaks,
    /// Eigenvalues meet, and floating point cannot tell a crossing from a Jordan block.
    Undecided,
}

impl std::fmt::Display for PointKind {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(match self {
            Self::JordanBlock => "Jordan block",
            Self::Crossing => "crossing",
            Self::BlockBreaks => "a block breaks",
            Self::Undecided => "undecided",
        })
    }
}

/// A value at which there are fewer distinct eigenvalues than in general, or a lower minimal polynomial.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SpecialPoint {
    /// From an exact method, the `f64` nearest to it.
    pub value: f64,
    /// The value as a fraction, where the method is exact and the value rational.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exact: Option<Rational>,
    /// How far `value` can be from it: a bound from an exact method, and an estimate from a search.
    pub error: f64,
    /// What happens there.
    pub kind: PointKind,
    /// The structure there.
    #[serde(flatten)]
    pub outline: Outline,
    /// Where eigenvalues meet, from the largest real part down. `None` if that would take long to find.
    pub eigenvalues: Option<Vec<Meeting>>,
}

impl SpecialPoint {
    /// A point between `low` and `high`, which round to the same `f64`, in a family that is otherwise `generic`.
    pub(crate) fn between(low: &RBig, high: &RBig, outline: Outline, generic: Outline) -> Self {
        let value = nearest(low);
        let error = RBig::try_from(value).map_or(f64::INFINITY, |rounded| {
            match (high - &rounded).max(rounded - low) {
                distance if distance.is_zero() => 0.0,
                distance => nearest(&distance).next_up(),
            }
        });
        let kind = if outline.distinct_eigenvalues == generic.distinct_eigenvalues {
            PointKind::BlockBreaks
        } else if outline.excess() > generic.excess() {
            PointKind::JordanBlock
        } else {
            PointKind::Crossing
        };
        Self {
            value,
            exact: (low == high).then(|| Rational(low.clone())),
            error,
            kind,
            outline,
            eigenvalues: None,
        }
    }

    pub(crate) fn with_meetings(self, mut meetings: Option<Vec<Meeting>>) -> Self {
        if let Some(meetings) = &mut meetings {
            meetings.sort_by(|a, b| b.re.total_cmp(&a.re).then(b.im.total_cmp(&a.im)));
        }
        Self {
            eigenvalues: meetings,
            ..self
        }
    }
}

/// An eigenvalue at a [`SpecialPoint`], in which several meet that are distinct beside it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Meeting {
    /// The real part.
    pub re: f64,
    /// The imaginary part.
    pub im: f64,
    /// The exact value, where both it and the point are known to be rational.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exact: Option<Rational>,
    /// How many meet in it.
    pub branches: usize,
}

impl Meeting {
    pub(crate) fn new(re: f64, im: f64, branches: usize) -> Self {
        // Adding 0 turns −0 into 0.
        Self {
            re: re + 0.0,
            im: im + 0.0,
            exact: None,
            branches,
        }
    }
}
