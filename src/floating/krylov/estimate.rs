//! The error of each eigenvalue, from the runs on B and on Bᵀ.
//!
//! For a simple eigenvalue with unit vectors x and y, it is the larger residual over |yᵀx|, or the
//! difference of the two runs if that is more. For a cluster or a conjugate pair, x and y become
//! orthonormal bases X and Y, and |yᵀx| the least singular value of YᵀX.

use std::ops::Range;

use faer::{Mat, Par, c64};

use super::iteration::PartialSchur;
use super::operator::Operator;
use super::request::{Extremal, Request, Wanted};
use crate::Result;
use crate::error::bail;
use crate::floating::dense::{product, singular_values};
use crate::floating::schur::SchurVectors;

/// Ritz values within this distance, relative to ‖B‖, form a cluster. Rounding parts a double eigenvalue by less.
const CLUSTER_WIDTH: f64 = 1e-7;
/// What rounding adds to each residual, relative to ‖B‖: that of the entries, and that of the products.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// The factor on a first-order error, and on the difference of the runs.
const MARGIN: f64 = 4.0;
/// Past this error relative to ‖B‖, first-order theory is not believed at all.
const FIRST_ORDER_RANGE: f64 = 1e-5;
/// The cap on doublings of a radius, which is enough to go from rounding to past ‖B‖.
const MAX_DOUBLINGS: usize = 64;

/// The wanted eigenvalues of the `listed` run in the units of A, with the errors that the `other` run shows.
pub(super) fn extremal(
    operator: &Operator<'_>,
    listed: &PartialSchur,
    other: &PartialSchur,
    request: &Request,
) -> Result<Extremal> {
    let comparison = Comparison::new(listed, other, request.wanted, operator.input_error);
    let norm = operator.pattern.norm_bound();
    let mut extremal = Extremal {
        products: listed.products + other.products,
        converged: listed.converged && other.converged,
        ..Extremal::empty()
    };

    for estimate in comparison.estimates(request.count)? {
        let value = estimate.value * operator.unit;
        if !value.is_finite() {
            bail!(
                Limit,
                "an eigenvalue is past the range of f64, 1.8e308; rescale the matrix"
            );
        }
        let certain = (value.re.hypot(value.im) + norm).min(f64::MAX);
        let residual = (estimate.residual * operator.unit).min(f64::MAX);
        let condition = estimate.condition.min(f64::MAX);

        extremal.push(value, certain.min(estimate.error * operator.unit));
        extremal.residual = extremal.residual.max(residual);
        extremal.largest_condition = extremal.largest_condition.max(condition);
    }
    Ok(extremal)
}

/// An eigenvalue of B with its evidence.
struct Estimate {
    value: c64,
    /// Infinite where nothing is known.
    error: f64,
    residual: f64,
    condition: f64,
}

/// The two runs, side by side.
struct Comparison<'a> {
    listed: &'a PartialSchur,
    other: &'a PartialSchur,
    wanted: Wanted,
    /// The inner products of the Schur vectors of `other` with those of `listed`.
    overlaps: Mat<f64>,
    norm: f64,
    /// How far B may be from the matrix that was meant.
    uncertainty: f64,
}

impl<'a> Comparison<'a> {
    fn new(
        listed: &'a PartialSchur,
        other: &'a PartialSchur,
        wanted: Wanted,
        input_error: f64,
    ) -> Self {
        let x = listed.basis.leading(listed.values.len());
        let y = other.basis.leading(other.values.len());
        let norm = listed.norm.max(other.norm);
        Self {
            listed,
            other,
            wanted,
            overlaps: product(y.transpose(), x, Par::Seq),
            norm,
            uncertainty: ROUNDING * norm + input_error,
        }
    }

    /// The first `count` eigenvalues in the wanted order, and one more to complete a pair.
    fn estimates(&self, count: usize) -> Result<Vec<Estimate>> {
        let key = |value| self.wanted.key(value);
        let rivals = self.wanted.ranking(&self.other.values);
        let frontier = self.listed.frontier.max(self.other.frontier);
        let mut estimates: Vec<Estimate> = Vec::new();

        for (rank, index) in self
            .wanted
            .ranking(&self.listed.values)
            .into_iter()
            .enumerate()
        {
            let value = self.listed.values[index];
            if rank >= count && value.im >= 0.0 {
                break;
            }
            let mut estimate = self.estimate(value)?;

            // The rank is in doubt if the other run has more values ahead, or if one ahead may belong behind.
            if let Some(&rival) = rivals.get(rank) {
                let lead = key(self.other.values[rival]) - key(value);
                estimate.error = estimate.error.max(MARGIN * lead);
            }
            for ahead in &estimates {
                let overlap = key(value) - (key(ahead.value) - ahead.error);
                estimate.error = estimate.error.max(overlap);
            }

            if key(value) <= frontier || estimate.error > FIRST_ORDER_RANGE * self.norm {
                estimate.error = f64::INFINITY;
            }
            estimates.push(estimate);
        }
        Ok(estimates)
    }

    /// The evidence that `value` is near an eigenvalue.
    fn estimate(&self, value: c64) -> Result<Estimate> {
        let partners = self.other.values.iter().copied();
        let partner = partners
            .min_by(|&a, &b| (a - value).norm().total_cmp(&(b - value).norm()))
            .unwrap_or(value);

        let width = CLUSTER_WIDTH * self.norm;
        let own = Cluster::around(value, width, self.listed);
        let other = Cluster::around(partner, width, self.other);
        let residual = own.residual.max(other.residual);
        let condition = self.least_cosine(&own, &other)?.recip();

        let perturbation = MARGIN * condition * (residual + self.uncertainty);
        let radius = own.radius(value, perturbation);
        let difference = MARGIN * (value - partner).norm();
        Ok(Estimate {
            value,
            error: radius.max(difference) + self.wanted.tie_width(value),
            residual,
            condition,
        })
    }

    /// The cosine of the largest angle between the smaller subspace and the larger.
    ///
    /// Their dimensions differ where only one run has found a second copy of a multiple eigenvalue.
    fn least_cosine(&self, own: &Cluster, other: &Cluster) -> Result<f64> {
        let with_own = product(self.overlaps.as_ref(), own.q.as_ref(), Par::Seq);
        let mut cosines = product(other.q.transpose(), with_own.as_ref(), Par::Seq);

        let smaller = cosines.nrows().min(cosines.ncols());
        let larger = cosines.nrows().max(cosines.ncols());
        cosines.resize_with(larger, larger, |_, _| 0.0);
        Ok(singular_values(cosines.as_ref(), Par::Seq)?[smaller - 1])
    }
}

/// The invariant subspace of some Ritz values and their conjugates.
struct Cluster {
    /// An orthonormal basis, in the coordinates of the run's Schur vectors.
    q: Mat<f64>,
    values: Vec<c64>,
    /// Henrici's departure from normality of B on the subspace.
    departure: f64,
    /// A bound on the residual of each unit vector in the subspace.
    residual: f64,
}

impl Cluster {
    /// The values within `width` of `center`, which is one of them. If those cannot be parted from the rest, all.
    fn around(center: c64, width: f64, run: &PartialSchur) -> Self {
        let mut form = SchurVectors::of_triangular(run.t.as_ref());
        let upper = c64::new(center.re, center.im.abs());
        let is_near = |block: &Range<usize>| (run.values[block.start] - upper).norm() <= width;
        let members: Vec<_> = form.blocks().into_iter().filter(is_near).collect();
        let size = form.lead_with(&members).unwrap_or(run.values.len());

        let q = form.q().subcols(0, size).to_owned();
        let rows = q.row_iter().zip(&run.residuals);
        Self {
            residual: rows.map(|(row, residual)| row.norm_l2() * residual).sum(),
            values: form.eigenvalues()[..size].to_vec(),
            departure: departure(&form, size),
            q,
        }
    }

    /// How far a `perturbation` of B on the subspace can move `value`.
    ///
    /// No eigenvalue crosses a circle on which the resolvent is below 1/`perturbation`.
    fn radius(&self, value: c64, perturbation: f64) -> f64 {
        let mut radius = perturbation;
        for _ in 0..MAX_DOUBLINGS {
            if self.resolvent_bound(value, radius) <= perturbation.recip() {
                return radius;
            }
            radius *= 2.0;
        }
        f64::INFINITY
    }

    /// Σ νᵏ/(d₀⋯dₖ) bounds the resolvent on a circle, for the departure ν and the ascending distances d of the values.
    ///
    /// A value near the circle counts as one at its center. The margin allows for that.
    fn resolvent_bound(&self, center: c64, radius: f64) -> f64 {
        let distance = |value: &c64| ((value - center).norm() - radius).max(radius);
        let mut distances: Vec<f64> = self.values.iter().map(distance).collect();
        distances.sort_by(f64::total_cmp);

        let mut sum = 0.0;
        let mut term = 1.0;
        for distance in distances {
            term /= distance;
            sum += term;
            term *= self.departure;
        }
        sum
    }
}

/// The Frobenius norm above the diagonal of a complex Schur form, for the first `size` rows and columns.
fn departure(form: &SchurVectors, size: usize) -> f64 {
    let t = form.t();
    let mut squares = 0.0;
    for block in form.blocks().into_iter().filter(|block| block.end <= size) {
        let first = block.start;
        squares += t.submatrix(0, first, first, block.len()).squared_norm_l2();
        if block.len() == 2 {
            squares += (t[(first, first + 1)] + t[(first + 1, first)]).powi(2);
        }
    }
    squares.sqrt()
}
