//! The worst of many starts.

use super::deviation::Curve;
use crate::{Progress, Result};

/// Times that differ by less than this, relatively, are equal but for rounding.
const TIE: f64 = 1e-9;
/// Where all starts are too many, no fewer than this are tried.
const FEWEST_STARTS: usize = 4;
/// And no more than this.
const MOST_STARTS: usize = 64;

/// The index of the first of the longest `times`.
pub(crate) fn slowest(times: &[f64]) -> usize {
    let longest = times.iter().copied().fold(0.0, f64::max);
    let is_longest = |&time: &f64| time >= (1.0 - TIE) * longest;
    times.iter().position(is_longest).unwrap_or(0)
}

/// The largest distance at each time among the curves from the `starts`, and the start that reaches the level last.
pub(crate) fn worst_of(
    starts: &[usize],
    progress: &Progress,
    curve_from: impl Fn(usize, &Progress) -> Result<Curve>,
) -> Result<(Curve, usize)> {
    if let [only] = *starts {
        return Ok((curve_from(only, progress)?, only));
    }

    let stage = progress.stage("mixing from each start", starts.len());
    let muted = progress.muted();
    let mut distance = Vec::new();
    let mut error_bound: f64 = 0.0;
    let mut times = Vec::new();
    for &start in starts {
        let curve = curve_from(start, &muted)?;
        distance.resize(curve.distance.len(), 0.0);
        for (largest, own) in distance.iter_mut().zip(curve.distance) {
            *largest = own.max(*largest);
        }
        error_bound = error_bound.max(curve.error_bound);
        times.push(curve.time_to_level);
        stage.advance(1);
    }

    let last = slowest(&times);
    let curve = Curve {
        distance,
        time_to_level: times[last],
        error_bound,
    };
    Ok((curve, starts[last]))
}

/// All states if that many are `affordable`. Else the first, the last, the least likely under `law`, and some between.
pub(crate) fn starts_to_try(law: &[f64], affordable: usize) -> Vec<usize> {
    let order = law.len();
    if affordable.max(FEWEST_STARTS) >= order {
        return (0..order).collect();
    }
    let intervals = affordable.clamp(FEWEST_STARTS, MOST_STARTS) - 2;
    let mut starts: Vec<usize> = (0..=intervals)
        .map(|k| k * (order - 1) / intervals)
        .collect();
    starts.extend((0..order).min_by(|&a, &b| law[a].total_cmp(&law[b])));
    starts.sort_unstable();
    starts.dedup();
    starts
}
