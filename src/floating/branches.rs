//! Following each eigenvalue of A(t) along t, so that it keeps its place in the list.
//!
//! Sorting would swap two branches wherever they pass each other. Here each is predicted from its last two values,
//! and the predictions are matched to the eigenvalues. A step is halved while two predicted paths come closer than
//! their errors. At a true crossing that goes on to the cap, and the slopes decide. At an exceptional point
//! branches have no identity, and either choice is made.

use faer::c64;

use super::follower::{distance_from_zero, nearest_places};
use crate::Result;

/// The first slopes come from this share of the first step.
const FIRST_STEP: f64 = 1.0 / 1024.0;
/// Two eigenvalues are told apart when their distance is this many times their errors.
const RESOLUTION: f64 = 100.0;

/// The eigenvalues at one value of the parameter.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub(crate) t: f64,
    pub(crate) values: Vec<c64>,
    /// About how far each may be off. One with an infinite error is carried along, but never shortens a step.
    pub(crate) errors: Vec<f64>,
}

impl Sample {
    /// Whether the eigenvalues `i` and `k` differ by far more than their errors.
    pub(crate) fn tells_apart(&self, i: usize, k: usize) -> bool {
        (self.values[i] - self.values[k]).l1_norm() > RESOLUTION * (self.errors[i] + self.errors[k])
    }

    fn reordered(&self, places: &[usize]) -> Self {
        Self {
            t: self.t,
            values: places.iter().map(|&place| self.values[place]).collect(),
            errors: places.iter().map(|&place| self.errors[place]).collect(),
        }
    }
}

/// The samples at the points of `grid` and at those that were put between them, in the order of the grid.
/// In all of them, place k holds the branch that has it in the first.
///
/// Each step of the grid is halved at most `max_halvings` times over, and takes O(order²) beside `sample_at`.
pub(crate) fn follow(
    grid: &[f64],
    max_halvings: usize,
    sample_at: impl Fn(f64) -> Result<Sample>,
) -> Result<Vec<Sample>> {
    let mut path: Vec<Sample> = Vec::new();
    for &t in grid {
        let sample = sample_at(t)?;
        let Some(last) = path.last() else {
            path.push(sample);
            continue;
        };

        // The samples ahead, the nearest last, each with the halvings that are left to the step up to it.
        let mut ahead = vec![(sample, max_halvings)];
        if path.len() == 1 {
            ahead.push((sample_at(last.t + FIRST_STEP * (t - last.t))?, 0));
        }
        while let Some((next, halvings)) = ahead.pop() {
            let last = &path[path.len() - 1];
            let predicted = predict(&path, next.t);
            let matched = next.reordered(&nearest_places(&predicted, &next.values));
            if halvings == 0 || is_clear(last, &predicted, &matched) {
                path.push(matched);
            } else {
                let middle = sample_at(last.t.midpoint(next.t))?;
                ahead.extend([(next, halvings - 1), (middle, halvings - 1)]);
            }
        }
    }
    Ok(path)
}

/// Each branch at `t`, on the line through its last two values.
fn predict(path: &[Sample], t: f64) -> Vec<c64> {
    let last = &path[path.len() - 1];
    let Some(before) = path.iter().rfind(|sample| sample.t != last.t) else {
        return last.values.clone();
    };
    let steps = (t - last.t) / (last.t - before.t);
    let branch = |k: usize| {
        // The slope of an eigenvalue that has no digits is noise.
        let has_slope = (last.errors[k] + before.errors[k]).is_finite();
        last.values[k] + (last.values[k] - before.values[k]) * if has_slope { steps } else { 0.0 }
    };
    (0..last.values.len()).map(branch).collect()
}

/// Whether no two paths from `last` to `predicted` come closer than what they miss `next` by.
fn is_clear(last: &Sample, predicted: &[c64], next: &Sample) -> bool {
    let miss = |k: usize| (next.values[k] - predicted[k]).norm();
    let misses: Vec<f64> = (0..predicted.len()).map(miss).collect();
    let stay_apart = |i: usize, k: usize| {
        let start = last.values[i] - last.values[k];
        distance_from_zero(start, predicted[i] - predicted[k]) > misses[i] + misses[k]
    };
    let matter = |i: usize, k: usize| last.tells_apart(i, k) && next.tells_apart(i, k);
    (0..predicted.len()).all(|i| (0..i).all(|k| !matter(i, k) || stay_apart(i, k)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn branches_pass_through_crossings_and_turn_at_near_misses() {
        let branches = |t: f64| {
            let avoided = (t - 0.4).hypot(0.01);
            [t.sin(), 1.0 - t * t, 5.0 + avoided, 5.0 - avoided]
        };
        let sorted_sample = |t: f64| {
            let mut values = branches(t);
            values.sort_by(f64::total_cmp);
            Ok(Sample {
                t,
                values: values.map(c64::from).to_vec(),
                errors: vec![1e-15; 4],
            })
        };

        let path = follow(&[0.0, 0.5, 1.0, 1.5], 10, sorted_sample).unwrap();
        assert!(path.len() < 50, "{}", path.len());
        for sample in path {
            let [rising, falling, upper, lower] = branches(sample.t).map(c64::from);
            assert_eq!(sample.values, [rising, falling, lower, upper]);
        }
    }
}
