//! The inverse of σI − B, as a map on which the Krylov–Schur iteration can run.

use faer::{ColRef, c64};
use rand::rngs::ChaCha8Rng;

use super::inverse_iteration;
use super::iteration::PartialSchur;
use super::operator::{LinearMap, Side};
use crate::elimination::Factors;
use crate::matrix::unit_of;

/// The steps of inverse iteration for the first eigenvector. Each gains the digits of the gap over the margin.
const PERRON_STEPS: usize = 4;

/// (σI − B)⁻¹, scaled to about size 1.
///
/// In a closed block the first eigenvalue is projected out. Its inverse is so large that it would drown the others.
pub(super) struct Inverse<'a> {
    factors: Factors<'a, f64>,
    order: usize,
    /// The unit right and left vectors of that eigenvalue.
    perron: Option<[Vec<f64>; 2]>,
    /// Their inner product.
    overlap: f64,
    scale: f64,
}

/// What a run on the inverse has settled.
pub(super) struct Settled {
    /// σ − λ for each eigenvalue.
    pub(super) offsets: Vec<c64>,
    pub(super) vectors: Vec<Vec<f64>>,
    /// There is no other within this distance of σ.
    pub(super) radius: f64,
    pub(super) solves: u64,
}

impl<'a> Inverse<'a> {
    pub(super) fn new(
        factors: Factors<'a, f64>,
        order: usize,
        is_closed: bool,
        random: &mut ChaCha8Rng,
    ) -> Self {
        let mut inverse = Self {
            factors,
            order,
            perron: None,
            overlap: 1.0,
            scale: 1.0,
        };
        if is_closed {
            let perron =
                |side| (0..PERRON_STEPS).fold(vec![1.0; order], |x, _| inverse.step(side, &x).0);
            let [right, left] = [Side::Right, Side::Left].map(perron);
            inverse.overlap = dot(&right, &left);
            inverse.perron = Some([right, left]);
        }

        let start = inverse_iteration::random_vector(order, random);
        let start: Vec<f64> = start.iter().map(|entry| entry.re).collect();
        let (smoothed, _) = inverse.step(Side::Right, &start);
        let (_, growth) = inverse.step(Side::Right, &smoothed);
        inverse.scale = unit_of(growth).recip();
        inverse
    }

    /// The direction of the image of `x`, and its length.
    fn step(&self, side: Side, x: &[f64]) -> (Vec<f64>, f64) {
        let mut image = vec![0.0; self.order];
        self.apply(side, x, &mut image);
        let length = ColRef::from_slice(&image).norm_l2();
        for entry in &mut image {
            *entry /= length;
        }
        (image, length)
    }

    fn deflate(&self, side: Side, x: &mut [f64]) {
        if let Some(perron) = &self.perron {
            let along = dot(&perron[side.opposite() as usize], x) / self.overlap;
            for (entry, own) in x.iter_mut().zip(&perron[side as usize]) {
                *entry -= along * own;
            }
        }
    }

    /// One more solve clears each vector of the fast modes, which weigh little for the inverse and much for B.
    pub(super) fn settled(&self, side: Side, run: &PartialSchur) -> Settled {
        let values = run
            .values
            .iter()
            .take_while(|value| value.norm() > run.frontier);
        let mut offsets: Vec<c64> = values.map(|value| value.inv() * self.scale).collect();
        let cleared = |index| self.step(side, run.basis.vector(index)).0;
        let mut vectors: Vec<Vec<f64>> = (0..offsets.len()).map(cleared).collect();

        let furthest = offsets
            .iter()
            .map(|offset| offset.norm())
            .fold(0.0, f64::max);
        let is_whole = offsets.len() == run.values.len();
        let radius = if is_whole {
            furthest.max(self.scale / run.frontier)
        } else {
            furthest
        };
        if let Some(perron) = &self.perron {
            offsets.insert(0, c64::ZERO);
            vectors.insert(0, perron[side as usize].clone());
        }
        Settled {
            solves: run.products + vectors.len() as u64,
            offsets,
            vectors,
            radius,
        }
    }
}

impl LinearMap for Inverse<'_> {
    fn order(&self) -> usize {
        self.order
    }

    fn apply(&self, side: Side, x: &[f64], image: &mut [f64]) {
        for (entry, x) in image.iter_mut().zip(x) {
            *entry = self.scale * x;
        }
        self.deflate(side, image);
        self.factors
            .solve(image, side == Side::Left, |factor| factor);
        self.deflate(side, image);
    }
}

fn dot(x: &[f64], y: &[f64]) -> f64 {
    ColRef::from_slice(x).transpose() * ColRef::from_slice(y)
}
