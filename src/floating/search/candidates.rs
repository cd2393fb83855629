//! The pairs of branches that may meet within one step.

use faer::c64;

use crate::floating::follower::Sample;

/// The difference of two branches turns by 90° at an exceptional point, and by 180° at a crossing. A pair is
/// examined if the cosine of its turn is below this.
const LARGEST_COSINE: f64 = 0.5;
/// A pair meets at an end of the step, if at all, when its distance there is this share of that at the other.
const SHARE_AT_AN_END: f64 = 1e-4;

/// Some eigenvalues at one value of t.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cluster {
    pub t: f64,
    pub mean: c64,
    /// Σ((λ − mean)/unit)², which is smooth in t where the eigenvalues themselves are not.
    pub spread: c64,
}

impl Cluster {
    pub fn of(t: f64, values: &[c64], members: &[usize], unit: f64) -> Self {
        let own = || members.iter().map(|&member| values[member]);
        let mean = own().sum::<c64>() / members.len() as f64;
        Self {
            t,
            mean,
            spread: own().map(|value| ((value - mean) / unit).powi(2)).sum(),
        }
    }
}

/// Two branches, each with the eigenvalues that are always equal to it.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    /// An end of the step at which they are well apart.
    pub start: Cluster,
    pub end: Cluster,
    /// Whether they cannot be told apart at `end`.
    pub meets_at_end: bool,
    /// The number of eigenvalues.
    pub size: usize,
    /// Their distance at `start`. Lengths are squared in this unit, to stay within range.
    pub unit: f64,
    /// How far rounding moves them, where they are apart.
    pub error: f64,
}

impl Candidate {
    pub fn real_part(&self) -> f64 {
        self.start.mean.re
    }
}

/// Those in the upper half plane, between two consecutive samples of a path.
pub(super) fn candidates(first: &Sample, second: &Sample) -> Vec<Candidate> {
    let at_first = towards(second, first)
        .into_iter()
        .filter(|own| own.meets_at_end);
    at_first.chain(towards(first, second)).collect()
}

fn towards(start: &Sample, end: &Sample) -> Vec<Candidate> {
    let twins = twins(start);
    let mut found = Vec::new();
    for (index, own) in twins.iter().enumerate() {
        let with = |other: &Vec<usize>| candidate(start, end, own, other);
        found.extend(twins[..index].iter().filter_map(with));
    }
    found
}

/// The well-conditioned branches, in groups that cannot be told apart.
fn twins(sample: &Sample) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for branch in (0..sample.values.len()).filter(|&k| sample.errors[k].is_finite()) {
        let is_twin = |group: &&mut Vec<usize>| !sample.tells_apart(group[0], branch);
        match groups.iter_mut().find(is_twin) {
            Some(group) => group.push(branch),
            None => groups.push(vec![branch]),
        }
    }
    groups
}

fn candidate(start: &Sample, end: &Sample, own: &[usize], other: &[usize]) -> Option<Candidate> {
    let (i, k) = (own[0], other[0]);
    let difference = |sample: &Sample| sample.values[i] - sample.values[k];
    let turn = difference(end).fdiv(difference(start));
    let unit = difference(start).norm();

    // Twins may part at an exceptional point, so that only the spread of them all shows it.
    let members = [own, other].concat();
    let [first, last] = [start, end].map(|at| Cluster::of(at.t, &at.values, &members, unit));
    let growth = last.spread.fdiv(first.spread);

    let error = |sample: &Sample| {
        members
            .iter()
            .map(|&k| sample.errors[k])
            .fold(0.0, f64::max)
    };
    let meets_at_end = growth.norm().sqrt() <= SHARE_AT_AN_END && !end.tells_apart(i, k);
    let turns = growth.re < 0.0 || turn.re < LARGEST_COSINE * turn.norm();
    let is_upper = first.mean.im + last.mean.im >= -error(start);

    (is_upper && (meets_at_end || turns && error(end).is_finite())).then(|| Candidate {
        start: first,
        end: last,
        meets_at_end,
        size: members.len(),
        unit,
        error: error(start).min(error(end)),
    })
}
