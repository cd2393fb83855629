//! The grid of a pseudospectrum, and where it lies if the user does not say.

use faer::c64;

use crate::error::bail;
use crate::floating::eigenvalues::sensitivity::resolvent_norms;
use crate::floating::resolvent::Resolvent;
use crate::floating::resolvent::lanes::LANES;
use crate::{Result, Steps, limits};

/// The margin around the eigenvalues, relative to their extent.
const MARGIN: f64 = 0.15;
/// Eigenvalues that spread over this share of the norm set the window by themselves.
const WIDE_SPECTRUM: f64 = 0.1;
/// The least height of the window above the real axis, relative to its width.
const LEAST_HEIGHT: f64 = 0.3;
/// At the window's edge, σ_min should be this many times the rounding, so that there are contours to see.
const EDGE_CLEARANCE: f64 = 1e6;
/// Each wider margin that is tried, over the one before.
const WIDENING: f64 = 4.0;

/// The default steps on each side of the centre, for a solve that costs up to `work`.
struct Resolution {
    work: usize,
    across: i32,
    up: i32,
}

const RESOLUTIONS: [Resolution; 3] = [
    Resolution {
        work: 1 << 18,
        across: 80,
        up: 50,
    },
    Resolution {
        work: 1 << 23,
        across: 40,
        up: 25,
    },
    Resolution {
        work: usize::MAX,
        across: 20,
        up: 12,
    },
];

/// Where to evaluate a pseudospectrum. A range that is left out is fitted to the eigenvalues.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Window {
    /// The real parts.
    pub re: Option<Steps>,
    /// The imaginary parts.
    pub im: Option<Steps>,
    /// The seed of the vector from which Lanczos starts.
    pub seed: u64,
}

/// A triangular form stands for A/`unit`, and `norm` and `rounding` are in its units.
pub(crate) struct Scales {
    pub unit: f64,
    pub norm: f64,
    pub rounding: f64,
    /// The rough cost of a solve, which sets the size of the default grid.
    pub work: usize,
}

/// The smallest rectangle that holds the eigenvalues. It is symmetric about the real axis.
struct Hull {
    left: f64,
    right: f64,
    top: f64,
}

impl Hull {
    fn of(eigenvalues: &[c64]) -> Self {
        let real_parts = || eigenvalues.iter().map(|z| z.re);
        Self {
            left: real_parts().fold(f64::INFINITY, f64::min),
            right: real_parts().fold(f64::NEG_INFINITY, f64::max),
            top: eigenvalues.iter().map(|z| z.im).fold(0.0, f64::max),
        }
    }

    /// The norm of a badly scaled matrix says nothing of its eigenvalues. So the margin goes by their size,
    /// and grows only while the edge of the window is still lost in rounding.
    fn margin(&self, form: &impl Resolvent, scales: &Scales) -> f64 {
        let extent = (self.right - self.left).max(2.0 * self.top);
        if extent > WIDE_SPECTRUM * scales.norm {
            return MARGIN * extent;
        }

        let widest = (0.5 * scales.norm).max(0.5);
        let size = extent.max(self.left.abs()).max(self.right.abs());
        let margins: [f64; LANES] =
            std::array::from_fn(|k| MARGIN * size * WIDENING.powi(k as i32));
        let edges = margins.map(|margin| c64::new(self.right + margin, self.top + margin));
        let norms = resolvent_norms(form, edges);
        (0..LANES)
            .find(|&k| norms[k] * EDGE_CLEARANCE * scales.rounding < 1.0)
            .map_or(widest, |k| margins[k].min(widest))
    }
}

impl Window {
    pub(crate) fn check(&self) -> Result<()> {
        let count = |steps: &Option<Steps>, half: i32| {
            steps.as_ref().map_or(2 * half as u64 + 1, Steps::count)
        };
        let across = count(&self.re, RESOLUTIONS[0].across);
        let up = count(&self.im, RESOLUTIONS[0].up);
        if across.saturating_mul(up) > limits::GRID_POINTS as u64 {
            bail!(
                Limit,
                "a grid of {across} by {up} is past the limit of {} points; give smaller counts",
                limits::GRID_POINTS
            );
        }
        Ok(())
    }

    /// The real and the imaginary parts. By default they frame the eigenvalues with a margin.
    pub(super) fn axes(
        &self,
        form: &impl Resolvent,
        scales: &Scales,
    ) -> Result<(Vec<f64>, Vec<f64>)> {
        let hull = Hull::of(form.eigenvalues());
        let margin = hull.margin(form, scales);
        let centre = 0.5 * (hull.left + hull.right);
        let half_width = 0.5 * (hull.right - hull.left) + margin;
        let height =
            (hull.top + margin).max(LEAST_HEIGHT * (hull.right - hull.left + 2.0 * margin));
        let resolution = &RESOLUTIONS[RESOLUTIONS.partition_point(|size| size.work < scales.work)];

        let re = match &self.re {
            Some(steps) => steps.values()?,
            None => around(centre, half_width, resolution.across, scales.unit),
        };
        let im = match &self.im {
            Some(steps) => steps.values()?,
            None => around(0.0, height, resolution.up, scales.unit),
        };
        Ok((re, im))
    }
}

/// Even `steps` from `centre` to `reach` on each side of it, all times `unit`.
fn around(centre: f64, reach: f64, steps: i32, unit: f64) -> Vec<f64> {
    (-steps..=steps)
        .map(|i| centre + reach * f64::from(i) / f64::from(steps))
        .map(|value| (value * unit).clamp(f64::MIN, f64::MAX))
        .collect()
}
