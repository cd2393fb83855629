//! The complex eigenvector of a known eigenvalue, by inverse iteration.

use faer::c64;
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::operator::{LinearMap, Side};
use crate::elimination::Factors;
use crate::wide::Scaled;

/// The shift lies this far to the right of the eigenvalue, for a matrix of size 1.
pub(super) const OFFSET: f64 = 1e-14;
/// Each step gains the digits by which the shift is nearer to this eigenvalue than to the next.
const STEPS: usize = 4;
/// A step is undone if it raises the residual by this factor, as it can at a defective eigenvalue.
const SETBACK: f64 = 10.0;
/// A residual below this is never a setback.
const SMALL_RESIDUAL: f64 = 1e-13;

/// xᴴy.
pub(super) fn inner_product(x: &[c64], y: &[c64]) -> c64 {
    x.iter().zip(y).map(|(x, y)| x.conj() * y).sum()
}

/// x ← x − `along`·`direction`.
pub(super) fn project_out(x: &mut [c64], direction: &[c64], along: c64) {
    for (x, direction) in x.iter_mut().zip(direction) {
        *x -= along * direction;
    }
}

/// Scales `x` to length 1, unless it is 0, and returns the length that it had.
pub(super) fn normalize(x: &mut [c64]) -> f64 {
    let length = inner_product(x, x).re.sqrt();
    for entry in x.iter_mut().filter(|_| length > 0.0) {
        *entry /= length;
    }
    length
}

/// A real unit vector.
pub(super) fn random_vector(order: usize, random: &mut ChaCha8Rng) -> Vec<c64> {
    let entry = |_| c64::from(random.random::<f64>() - 0.5);
    let mut vector: Vec<c64> = (0..order).map(entry).collect();
    normalize(&mut vector);
    vector
}

/// ‖Bx − λx‖ for a unit vector `x`, or the same for Bᵀ. Infinite if `x` is none.
pub(super) fn residual(map: &dyn LinearMap, side: Side, value: c64, x: &[c64]) -> f64 {
    let image_of = |part: fn(&c64) -> f64| {
        let mut image = vec![0.0; x.len()];
        map.apply(side, &x.iter().map(part).collect::<Vec<f64>>(), &mut image);
        image
    };
    let images = image_of(|x| x.re).into_iter().zip(image_of(|x| x.im));
    let square = |((re, im), x): ((f64, f64), &c64)| (c64::new(re, im) - value * x).norm_sqr();
    let residual = (images.zip(x).map(square).sum::<f64>() / inner_product(x, x).re).sqrt();
    if residual.is_nan() {
        f64::INFINITY
    } else {
        residual
    }
}

/// One solve with the `factors`, up to a scale. On the way, the entries may span more than `f64` can.
pub(super) fn solve_scaled(factors: &Factors<'_, c64>, side: Side, x: &mut [c64]) {
    let widen = |value: c64| Scaled::new(value, 0);
    let mut wide: Vec<Scaled> = x.iter().copied().map(widen).collect();
    factors.solve(&mut wide, side == Side::Left, widen);

    let largest = wide.iter().map(|entry| entry.exponent).max().unwrap_or(0);
    for (entry, wide) in x.iter_mut().zip(wide) {
        *entry = wide.mantissa * ((wide.exponent - largest) as f64).exp2();
    }
}

/// The unit eigenvector of `value` on this `side`. `solve` multiplies by the inverse at a shift beside it.
pub(super) fn eigenvector(
    map: &dyn LinearMap,
    side: Side,
    value: c64,
    random: &mut ChaCha8Rng,
    solve: impl Fn(&mut [c64]),
) -> Vec<c64> {
    let mut vector = random_vector(map.order(), random);
    let mut kept = vector.clone();
    let mut least = f64::MAX / SETBACK;
    for _ in 0..STEPS {
        solve(&mut vector);
        normalize(&mut vector);
        let residual = residual(map, side, value, &vector);
        if residual <= (SETBACK * least).max(SMALL_RESIDUAL) {
            kept.clone_from(&vector);
            least = least.min(residual);
        }
    }
    kept
}
