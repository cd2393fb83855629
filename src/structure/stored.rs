//! The eigenvalues of a stored matrix, from deflation in floating point, with bounds on their errors.
//!
//! What deflation drops is a backward error: its eigenvalues are those of a neighbour. In a Jordan block of
//! size k, an entry δ moves them by about δ^(1/k). So they are accurate to rounding only if a second run, in
//! integers, shows that the entries as written leave nothing to drop. They are then taken from that run, as a
//! floating-point value is only as accurate as the largest entry that went into it.

use super::decimals::Decimals;
use super::deflation::{Deflated, Diagonal, deflate};
use super::merging::{Merged, merge};
use crate::answer::{Contours, Distances, TRUSTED_ERROR};
use crate::error::bail;
use crate::matrix::{ClosedClasses, Components, Matrix, Scalar};
use crate::{Eigenvalue, Method, Result, Spectrum, SpectrumEvidence, memory};

/// Every eigenvalue of a stored matrix, by deflation in floating point.
///
/// Entries within 32ε of the largest that went into them count as zero, and values that close as one
/// eigenvalue. The evidence bounds what that may have changed. Short decimals that leave nothing to drop give
/// their eigenvalues to the last digit. A few passes over the entries. Fails unless
/// the matrix or its transpose passes the checks at every level.
pub fn spectrum_of_matrix(matrix: &Matrix) -> Result<Spectrum> {
    let Runs { found, exact } = deflate_either_way(matrix)?;
    memory::require(
        320.0 * found.diagonals.len() as f64,
        "the list of eigenvalues",
    )?;
    let scales = found.diagonals.values().map(|diagonal| diagonal.scale);
    let resolution = f64::ROUNDING * scales.fold(0.0, f64::max);
    let is_exact = exact.is_some();
    let merged = merge(exact.unwrap_or_else(|| found.diagonals.into_values().collect()));
    let sizes = merged.eigenvalues.iter().map(|merged| merged.value.abs());
    let rounding = f64::EPSILON * sizes.fold(0.0, f64::max);

    let chain = matrix.chain()?;
    let evidence = SpectrumEvidence::default().with_misses(&matrix.misses(chain)?);
    let neighbour = (!is_exact || evidence.largest_miss.is_some()).then(|| {
        let miss = evidence.largest_miss.unwrap_or(0.0);
        Neighbour::new(matrix, &merged.eigenvalues, found.norm_dropped, miss)
    });
    let is_sensitive =
        |neighbour: &Neighbour<'_>| neighbour.largest_error() > TRUSTED_ERROR * neighbour.norm;
    let evidence = SpectrumEvidence {
        largest_dropped: Some(found.largest_dropped),
        resolution: Some(resolution),
        eigenvalue_error: Some(
            neighbour
                .as_ref()
                .map_or(rounding, Neighbour::largest_error),
        ),
        ill_conditioned: Some(merged.is_ambiguous || neighbour.as_ref().is_some_and(is_sensitive)),
        ..evidence
    };

    let eigenvalues = merged
        .eigenvalues
        .iter()
        .map(|merged| Eigenvalue::approximate(merged.value, 0.0, merged.count))
        .collect();
    let spectrum = Spectrum::approximate(
        Method::Deflation,
        eigenvalues,
        chain.map(|chain| chain.kind),
        evidence,
    );
    let Some(chain) = chain else {
        return Ok(spectrum);
    };

    let contours = Contours::of(chain.kind);
    let error = |mode: &Eigenvalue| match (&neighbour, contours) {
        (Some(neighbour), _) => neighbour.level_error(contours, contours.level(mode.re.into())),
        (None, Contours::Lines) => f64::EPSILON * mode.re.abs(),
        (None, Contours::Circles) => 2.0 * rounding,
    };
    let gap_error = spectrum.slowest_mode().map(error);
    let spectrum = spectrum.with_gap_error(gap_error);
    if spectrum.gap > Some(resolution) {
        return Ok(spectrum);
    }

    let classes = ClosedClasses::of(matrix, &Components::of(matrix)?, chain.direction);
    spectrum.with_classes(&classes, matrix)
}

/// What the two runs of deflation found.
struct Runs {
    /// The run in floating point.
    found: Deflated<f64>,
    /// The diagonal values of the run in integers, if the entries as written leave nothing to drop.
    exact: Option<Vec<Diagonal<f64>>>,
}

/// Deflates the matrix, or else its transpose.
fn deflate_either_way(matrix: &Matrix) -> Result<Runs> {
    let order = matrix.order();
    if order > 1 && matrix.unit() > f64::MAX / 8.0 / order as f64 {
        bail!(
            NotApplicable,
            "deflation does not apply: sums of entries this near to 1.8e308 overflow"
        );
    }
    // At worst all eigenvalues differ, and each nonzero column brings one.
    memory::require(320.0 * order.min(matrix.nonzeros()) as f64, "deflation")?;

    let attempt = |source: &Matrix| {
        let found = deflate(source, &matrix.progress)?;
        let exact = deflate_in_integers(source);
        Ok(Runs { found, exact })
    };
    match attempt(matrix) {
        // Generators are often written by rows, and transposing keeps the eigenvalues.
        Err(refusal) if order.is_power_of_two() => attempt(&matrix.transposed()?).or(Err(refusal)),
        outcome => outcome,
    }
}

fn deflate_in_integers(matrix: &Matrix) -> Option<Vec<Diagonal<f64>>> {
    let integers = Decimals::of(matrix)?;
    let found = deflate(&integers, &matrix.progress).ok()?;
    let diagonals = found.diagonals.values();
    Some(diagonals.map(|exact| integers.rounded(exact)).collect())
}

/// The matrix whose eigenvalues deflation found. In an orthonormal basis it is D + N, where D is diagonal
/// and N is strictly block triangular, with one block for each level.
struct Neighbour<'a> {
    eigenvalues: &'a [Merged],
    levels: usize,
    /// A bound on ‖N‖₂.
    norm: f64,
    /// A bound on its distance from the given matrix.
    distance: f64,
}

impl<'a> Neighbour<'a> {
    /// `dropped` is the norm of the entries that were taken for zero, and `miss` the largest miss of a chain's sums.
    fn new(matrix: &Matrix, eigenvalues: &'a [Merged], dropped: f64, miss: f64) -> Self {
        let levels = matrix.order().ilog2() as usize + 1;
        let norm = matrix.norm_bound();
        // Half of this covers the arithmetic and the merging. A dense matrix may drop more than the other half.
        let allowance = levels as f64 * f64::ROUNDING * norm;
        Self {
            eigenvalues,
            levels,
            norm: 2.0 * norm,
            distance: allowance.max(2.0 * dropped) + miss,
        }
    }

    /// By the Neumann series, ‖(z − D − N)⁻¹‖ ≤ (Π(1 + ‖N‖/dₗ) − 1)/‖N‖, where dₗ is the distance from z
    /// to the eigenvalues of level l. This is the largest value of that product less 1 that rules z out.
    fn resolvent_limit(&self) -> f64 {
        self.norm / self.distance
    }

    /// No eigenvalue of the given matrix is further than this from one of these.
    ///
    /// It starts from Henrici's bound (1962), in which all dₗ are equal. That is far too large where the levels
    /// have different eigenvalues.
    fn largest_error(&self) -> f64 {
        const MAX_HALVINGS: usize = 60;
        /// With more eigenvalues, their distances take too long.
        const MAX_EIGENVALUES: usize = 256;

        let mut radius = self.norm / (self.resolvent_limit().ln_1p() / self.levels as f64).exp_m1();
        if self.eigenvalues.len() <= MAX_EIGENVALUES {
            for _ in 0..MAX_HALVINGS {
                if !self
                    .eigenvalues
                    .iter()
                    .all(|merged| self.is_clear_around(merged.value, 0.5 * radius))
                {
                    break;
                }
                radius *= 0.5;
            }
        }
        radius
    }

    /// Whether all points past `radius` from the eigenvalue `centre`, and nearer to it than to any other, are ruled
    /// out. Such a point is at least half as far from another eigenvalue as `centre` is.
    fn is_clear_around(&self, centre: f64, radius: f64) -> bool {
        self.is_ruled_out(|value| radius.max(0.5 * (value - centre).abs()))
    }

    /// Whether a point is ruled out that is at least this `distance` from each eigenvalue.
    fn is_ruled_out(&self, distance: impl Fn(f64) -> f64) -> bool {
        let factor = |level: usize| {
            let own = self
                .eigenvalues
                .iter()
                .filter(|merged| merged.levels >> level & 1 == 1);
            let nearest = own
                .map(|merged| distance(merged.value))
                .fold(f64::INFINITY, f64::min);
            1.0 + self.norm / nearest
        };
        (0..self.levels).map(factor).product::<f64>() - 1.0 < self.resolvent_limit()
    }

    fn is_contour_clear(&self, contours: Contours, at: f64) -> bool {
        self.is_ruled_out(|value| (contours.level(value.into()) - at).abs())
    }

    fn level_error(&self, contours: Contours, at: f64) -> f64 {
        let distances = Distances {
            least: self.distance,
            likely: self.largest_error(),
            most: at.abs() + 0.5 * self.norm,
        };
        contours.level_error(at, &distances, |at| self.is_contour_clear(contours, at))
    }
}
