//! When a falling distance reaches a level.

/// How near, absolutely, the distance at a crossing is to the level that was asked for.
const CROSSING_ACCURACY: f64 = 1e-11;
const MAX_CROSSING_STEPS: usize = 100;

/// One end of an interval around a crossing.
#[derive(Clone, Copy)]
struct Endpoint {
    time: f64,
    /// The distance there, minus the level.
    excess: f64,
}

/// The time up to `length` at which `excess`, the distance less a level, falls to 0. `at_ends` has its two outer values.
///
/// If time `is_discrete`, it is the first whole time at which the level is reached, by bisection. Else it is
/// regula falsi, with the Illinois rule against an endpoint that never moves.
pub(crate) fn crossing(
    length: f64,
    at_ends: [f64; 2],
    is_discrete: bool,
    excess: impl Fn(f64) -> f64,
) -> f64 {
    let mut kept = Endpoint {
        time: 0.0,
        excess: at_ends[0],
    };
    let mut newest = Endpoint {
        time: length,
        excess: at_ends[1],
    };

    while is_discrete && newest.time - kept.time > 1.0 {
        let middle = (0.5 * (kept.time + newest.time)).floor();
        if excess(middle) > 0.0 {
            kept.time = middle;
        } else {
            newest.time = middle;
        }
    }

    for _ in 0..MAX_CROSSING_STEPS {
        if is_discrete || newest.excess.abs() <= CROSSING_ACCURACY {
            break;
        }
        let time =
            (kept.time * newest.excess - newest.time * kept.excess) / (newest.excess - kept.excess);
        let excess = excess(time);

        if (excess > 0.0) == (newest.excess > 0.0) {
            kept.excess *= 0.5;
        } else {
            kept = newest;
        }
        newest = Endpoint { time, excess };
    }
    newest.time
}
