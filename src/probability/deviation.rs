//! What the mixing curve asks of a stretch of time, and where in one the distance crosses a level.

use super::stretch::STRETCH_MOVES;

/// How near, absolutely, the distance at a crossing is to the level that was asked for.
const CROSSING_ACCURACY: f64 = 1e-11;
const MAX_CROSSING_STEPS: usize = 100;

/// One end of an interval around a crossing.
#[derive(Clone, Copy)]
struct Endpoint {
    offset: f64,
    /// The distance there, minus the level.
    excess: f64,
}

/// The deviation δ from the stationary law, in a stretch of [`STRETCH_MOVES`] that moves through time.
pub(super) trait Deviation {
    /// What one stretch can add to the error of a distance: the Poisson tails left out, and rounding.
    fn error_bound(&self, n: usize) -> f64;

    /// Computes the P^k·δ. Until then, only the distance at offset 0 is known.
    fn compute_powers(&mut self);

    /// The distance at each of the `offsets`.
    fn distances(&self, offsets: &[f64]) -> Vec<f64>;

    /// Finds δ at the stretch's end, and returns the distance there.
    fn mix_to_the_end(&mut self) -> f64;

    /// Starts the next stretch where [`Self::mix_to_the_end`] left this one.
    fn advance(&mut self);

    /// The distance after a mean of `offset` moves into the stretch.
    fn distance(&self, offset: f64) -> f64 {
        self.distances(&[offset])[0]
    }

    /// The offset at which the distance falls to `level`, given its values at the start and at the end.
    ///
    /// It is regula falsi, with the Illinois rule against an endpoint that never moves.
    fn crossing(&self, level: f64, at_start: f64, at_end: f64) -> f64 {
        let mut kept = Endpoint {
            offset: 0.0,
            excess: at_start - level,
        };
        let mut newest = Endpoint {
            offset: STRETCH_MOVES,
            excess: at_end - level,
        };

        for _ in 0..MAX_CROSSING_STEPS {
            if newest.excess.abs() <= CROSSING_ACCURACY {
                break;
            }
            let offset = (kept.offset * newest.excess - newest.offset * kept.excess)
                / (newest.excess - kept.excess);
            let excess = self.distance(offset) - level;

            if (excess > 0.0) == (newest.excess > 0.0) {
                kept.excess *= 0.5;
            } else {
                kept = newest;
            }
            newest = Endpoint { offset, excess };
        }
        newest.offset
    }
}
