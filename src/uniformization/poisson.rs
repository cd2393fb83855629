//! Poisson weights, for uniformization.
//!
//! As in the method of Fox and Glynn, they are built outward from the mode and normalized at the end.

/// The mass that a set of weights may leave out on either side.
pub(crate) const TAIL: f64 = 1e-14;

/// The probabilities of the counts `first`, `first` + 1, ….
pub(crate) struct Poisson {
    pub(crate) first: usize,
    pub(crate) weights: Vec<f64>,
}

impl Poisson {
    /// The weights of the Poisson law with this `mean`: about 8·√mean on each side of the mode.
    pub(crate) fn new(mean: f64) -> Self {
        let mode = mean as usize;
        let below = one_side((1..=mode).rev().map(|count| count as f64 / mean));
        let above = one_side((mode + 1..2 * mode + 64).map(|count| mean / count as f64));
        let first = mode - below.len();

        let mut weights = below;
        weights.reverse();
        weights.push(1.0);
        weights.extend(above);

        let sum: f64 = weights.iter().sum();
        for weight in &mut weights {
            *weight /= sum;
        }
        Self { first, weights }
    }

    /// One past the largest count that has a weight.
    pub(crate) fn end(&self) -> usize {
        self.first + self.weights.len()
    }
}

/// The weights on one side of the mode, relative to its own, from the `ratios` of each to the one before.
///
/// The ratios fall, so a geometric series bounds what is left. The side ends where that is [`TAIL`].
fn one_side(ratios: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut weights = Vec::new();
    let mut weight = 1.0;
    let mut sum = 1.0;

    for ratio in ratios {
        if weight * ratio <= TAIL * sum * (1.0 - ratio) {
            break;
        }
        weight *= ratio;
        sum += weight;
        weights.push(weight);
    }
    weights
}
