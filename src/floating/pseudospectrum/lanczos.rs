//! σ_min(zI − A) at eight points at once, by the inverse Lanczos iteration.
//!
//! With the resolvent R = (zI − A)⁻¹, σ_min is 1/√λ for the largest eigenvalue λ of R*R. Lanczos finds
//! that eigenvalue with two triangular solves a step. This is the method of Lui for pseudospectra.

use std::array::from_fn;

use faer::c64;

use crate::floating::resolvent::Resolvent;
use crate::floating::resolvent::lanes::{LANES, Lanes, squared_norms};

/// The Ritz residual at which to stop, relative to the Ritz value. σ is then within half of that.
const RITZ_RESIDUAL: f64 = 2e-3;
/// How much, relatively, the Ritz value may have grown since its residual was last small.
const RITZ_DRIFT: f64 = 0.1 * RITZ_RESIDUAL;
/// The relative width to which bisection brackets the Ritz value.
const RITZ_ACCURACY: f64 = 1e-6;
/// The relative amount by which the first bracket is widened, so that rounding cannot spoil it.
const ROUNDING_MARGIN: f64 = 1e-9;
/// A β this small, relative to the Ritz value, is a breakdown: the Krylov space is invariant.
const BREAKDOWN: f64 = 1e-10;
const MAX_BISECTIONS: usize = 64;
/// The fewest steps. A start that is nearly orthogonal to the top vector looks converged at first.
const LEAST_STEPS: usize = 8;
/// The cap on steps.
pub(super) const MOST_STEPS: usize = 400;

/// The four vectors that one thread reuses.
pub(super) struct Workspace {
    /// The Lanczos vectors q_{k−1}, q_k and q_{k+1}.
    previous: Vec<Lanes>,
    current: Vec<Lanes>,
    next: Vec<Lanes>,
    /// Room for the solves.
    work: Vec<Lanes>,
}

impl Workspace {
    pub(crate) fn new(order: usize) -> Self {
        let zeros = || vec![Lanes::default(); order];
        Self {
            previous: zeros(),
            current: zeros(),
            next: zeros(),
            work: zeros(),
        }
    }
}

/// One run. Its output is `None` in a lane that did not converge.
pub(super) struct Lanczos<'a, R> {
    pub(crate) resolvent: &'a R,
    pub(crate) points: [c64; LANES],
    /// A unit vector.
    pub(crate) start: &'a [c64],
    pub(super) workspace: &'a mut Workspace,
}

impl<R: Resolvent> pulp::WithSimd for Lanczos<'_, R> {
    type Output = [Option<f64>; LANES];

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _simd: S) -> Self::Output {
        let Workspace {
            previous,
            current,
            next,
            work,
        } = self.workspace;
        let inverses = inverse_differences(&self.points, self.resolvent.eigenvalues());

        previous.fill(Lanes::default());
        for (current, start) in current.iter_mut().zip(self.start) {
            *current = Lanes::from_fn(|_| (start.re, start.im));
        }
        next.copy_from_slice(current);

        let mut tridiagonals: [Tridiagonal; LANES] = Default::default();
        let mut beta = [0.0; LANES];

        // At the top of each step, `next` is a copy of q_k.
        for _ in 0..MOST_STEPS {
            // α_k = ‖R·q_k‖².
            self.resolvent.solve(&inverses, next, work);
            let alpha = squared_norms(next);
            self.resolvent.solve_adjoint(&inverses, next, work);

            // β_k·q_{k+1} = R*R·q_k − α_k·q_k − β_{k−1}·q_{k−1}.
            // Dividing it all by α_k keeps the squares of a huge resolvent in range.
            let inverse_alpha = alpha.map(f64::recip);
            let beta_over_alpha = from_fn(|i| beta[i] / alpha[i]);
            for ((next, &current), &previous) in
                next.iter_mut().zip(current.iter()).zip(previous.iter())
            {
                *next = next.scale(inverse_alpha) - current - previous.scale(beta_over_alpha);
            }
            let length = squared_norms(next).map(f64::sqrt);
            beta = from_fn(|i| length[i] * alpha[i]);

            for (i, tridiagonal) in tridiagonals.iter_mut().enumerate() {
                tridiagonal.push(alpha[i], beta[i]);
            }
            if tridiagonals.iter().all(|lane| lane.sigma_min.is_some()) {
                break;
            }

            std::mem::swap(previous, current);
            let inverse_length = length.map(f64::recip);
            for (current, next) in current.iter_mut().zip(next.iter_mut()) {
                *next = next.scale(inverse_length);
                *current = *next;
            }
        }
        tridiagonals.map(|lane| lane.sigma_min)
    }
}

/// 1/(z − d) for each eigenvalue d, with one point z in each lane.
#[inline(always)]
fn inverse_differences(points: &[c64; LANES], eigenvalues: &[c64]) -> Vec<Lanes> {
    let at_eigenvalue = |d: &c64| {
        Lanes::from_fn(|i| {
            let inverse = (points[i] - d).inv();
            (inverse.re, inverse.im)
        })
    };
    eigenvalues.iter().map(at_eigenvalue).collect()
}

/// The symmetric tridiagonal Lanczos matrix T of one lane.
#[derive(Default)]
struct Tridiagonal {
    rows: Vec<Row>,
    /// The off-diagonal entry of the row to come.
    next_off_diagonal: f64,
    /// The largest eigenvalue of T, from below.
    ritz_value: f64,
    /// The Ritz value when its residual was last small.
    converged_value: f64,
    /// The result, once there is one.
    sigma_min: Option<f64>,
}

#[derive(Clone, Copy)]
struct Row {
    diagonal: f64,
    /// The entry to the left of the diagonal.
    off_diagonal: f64,
}

impl Tridiagonal {
    /// Adds the row of one Lanczos step, and sets `sigma_min` if the iteration can stop.
    fn push(&mut self, alpha: f64, beta: f64) {
        if self.sigma_min.is_some() {
            return;
        }
        if !(alpha + beta).is_finite() {
            // The resolvent overflowed: z is an eigenvalue, or σ is below 1e-150.
            self.sigma_min = Some(0.0);
            return;
        }

        let row = Row {
            diagonal: alpha,
            off_diagonal: self.next_off_diagonal,
        };
        self.rows.push(row);
        let (low, high) = self.bracket_ritz_value(row);
        self.ritz_value = low;
        self.next_off_diagonal = beta;

        // The residual of a Ritz pair is β times the last entry of its eigenvector of T.
        let residual = beta * self.last_component(high * (1.0 + RITZ_ACCURACY));
        if residual <= RITZ_RESIDUAL * self.ritz_value {
            self.converged_value = self.ritz_value;
        }

        let has_converged = self.ritz_value <= self.converged_value * (1.0 + RITZ_DRIFT);
        let has_broken_down = beta <= BREAKDOWN * self.ritz_value;
        if (has_converged && self.rows.len() >= LEAST_STEPS) || has_broken_down {
            self.sigma_min = Some(self.ritz_value.sqrt().recip());
        }
    }

    /// Bounds from below and above on the largest eigenvalue, by bisection, after `new_row` was added.
    fn bracket_ritz_value(&self, new_row: Row) -> (f64, f64) {
        // By Weyl's inequality, the new off-diagonal entry can add no more than itself.
        let mut low = self.ritz_value.max(new_row.diagonal);
        let mut high = (low + new_row.off_diagonal) * (1.0 + ROUNDING_MARGIN);

        for _ in 0..MAX_BISECTIONS {
            if high - low <= RITZ_ACCURACY * high {
                break;
            }
            let middle = 0.5 * (low + high);
            if self.is_above_spectrum(middle) {
                high = middle;
            } else {
                low = middle;
            }
        }
        (low, high)
    }

    /// By Sylvester's law of inertia.
    fn is_above_spectrum(&self, shift: f64) -> bool {
        self.pivots(shift).all(|pivot| pivot > 0.0)
    }

    /// The diagonal of D in shift·I − T = L·D·Lᵀ.
    fn pivots(&self, shift: f64) -> impl Iterator<Item = f64> {
        self.rows.iter().scan(1.0, move |pivot, row| {
            *pivot = shift - row.diagonal - row.off_diagonal * (row.off_diagonal / *pivot);
            Some(*pivot)
        })
    }

    /// The last entry of the top unit eigenvector, by a step of inverse iteration from all ones.
    fn last_component(&self, shift: f64) -> f64 {
        let pivots: Vec<f64> = self.pivots(shift).collect();
        let order = pivots.len();

        // Forward substitution with L. The ones are scaled by the shift, to keep x in range.
        let mut x = vec![shift; order];
        for i in 1..order {
            x[i] += self.rows[i].off_diagonal / pivots[i - 1] * x[i - 1];
        }

        // Back substitution with D·Lᵀ.
        let mut from_below = 0.0;
        for i in (0..order).rev() {
            x[i] = (x[i] + from_below) / pivots[i];
            from_below = self.rows[i].off_diagonal * x[i];
        }

        let norm = x.iter().map(|x| x * x).sum::<f64>().sqrt();
        x[order - 1] / norm
    }
}
