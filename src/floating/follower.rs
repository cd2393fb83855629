//! Following each eigenvalue of A(t) along t, so that it keeps its place in the list.
//!
//! Sorting would swap two branches wherever they pass each other. Here each is predicted from its last two values,
//! and the predictions are matched to the eigenvalues. A step is halved while two predicted paths come closer than
//! their errors. At a fork, where two real eigenvalues become a pair or a pair becomes real, branches have no
//! identity: the earlier place gets the greater value.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use faer::c64;

use crate::limits;

/// The first slopes come from this share of the first step.
const FIRST_STEP: f64 = 1.0 / 1024.0;
/// Two eigenvalues are told apart when their distance is this many times their errors.
const RESOLUTION: f64 = 100.0;
/// Two directions count as parallel, or as perpendicular, to within this angle.
const ANGLE_TOLERANCE: f64 = 1e-4;

/// Which steps in t are halved.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Halving {
    /// A longer step always is, as a prediction over it can be right by chance.
    longest_step: f64,
    /// A step over a fork is, until it is no longer than this.
    fork_step: f64,
    /// No shorter step is.
    shortest_step: f64,
    /// Two branches that turn away from each other within this much of t are taken to cross.
    narrowest_miss: f64,
}

impl Halving {
    /// Until the branches are clear, for t from 0 to 1. The `fork_step` only locates forks: 1 leaves them alone.
    pub(crate) fn until_clear(fork_step: f64) -> Self {
        Self {
            longest_step: 1.0 / 15.0,
            fork_step,
            shortest_step: 1e-9,
            narrowest_miss: 1e-7,
        }
    }

    /// Wherever two branches may meet, down to the `shortest_step`.
    pub(crate) fn down_to(shortest_step: f64) -> Self {
        Self {
            longest_step: f64::INFINITY,
            fork_step: shortest_step,
            shortest_step,
            narrowest_miss: 0.0,
        }
    }
}

/// The eigenvalues at one value of the parameter, each as often as its multiplicity.
#[derive(Clone, Debug)]
pub(crate) struct Sample<T = ()> {
    pub(crate) t: f64,
    pub(crate) values: Vec<c64>,
    /// About how far each may be off. One with an infinite error is carried along, but never shortens a step.
    pub(crate) errors: Vec<f64>,
    /// What else the caller knows there.
    pub(crate) about: T,
}

impl<T> Sample<T> {
    /// Whether the eigenvalues `i` and `k` differ by far more than their errors.
    pub(crate) fn tells_apart(&self, i: usize, k: usize) -> bool {
        (self.values[i] - self.values[k]).l1_norm() > RESOLUTION * (self.errors[i] + self.errors[k])
    }

    /// λ_i − λ_k, if they can be told apart.
    pub(crate) fn difference(&self, i: usize, k: usize) -> Option<c64> {
        self.tells_apart(i, k)
            .then(|| self.values[i] - self.values[k])
    }

    /// Puts each value in the place of the prediction that it is nearest to.
    pub(crate) fn match_to(&mut self, predicted: &[c64]) {
        let places = nearest_places(predicted, &self.values);
        self.values = places.iter().map(|&place| self.values[place]).collect();
        self.errors = places.iter().map(|&place| self.errors[place]).collect();
    }

    /// Each branch at `t`, on the line through its values here and in `other`.
    pub(crate) fn line_to(&self, other: &Self, t: f64) -> Vec<c64> {
        let share = (t - self.t) / (other.t - self.t);
        // The slope of an eigenvalue that has no digits is noise.
        let branch = |k: usize| match (self.errors[k] + other.errors[k]).is_finite() {
            true => self.values[k] + (other.values[k] - self.values[k]) * share,
            false => self.values[k],
        };
        (0..self.values.len()).map(branch).collect()
    }
}

/// How the difference of two branches has passed through 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passage {
    /// It has changed its sign.
    Crossing,
    /// Its square has, so it has turned by a right angle.
    Fork,
}

impl Passage {
    /// The passage between these two differences, if there is one.
    pub(crate) fn between(before: c64, after: c64) -> Option<Self> {
        let turn = (after / after.l1_norm()) * (before / before.l1_norm()).conj();
        if turn.re.abs() < ANGLE_TOLERANCE {
            Some(Self::Fork)
        } else if turn.re < 0.0 && turn.im.abs() < ANGLE_TOLERANCE {
            Some(Self::Crossing)
        } else {
            None
        }
    }
}

/// The branches, as far as they have been followed.
#[derive(Debug)]
pub(crate) struct Follower<T> {
    last: Sample<T>,
    /// The one before it, at a smaller t.
    before: Option<Sample<T>>,
    /// For each branch, the size of its second divided difference over the last three samples.
    bends: Vec<f64>,
    halving: Halving,
}

/// The way to one more point of a grid.
pub(crate) struct Stretch<T> {
    /// The samples that were put before that point.
    pub(crate) between: Vec<Sample<T>>,
    pub(crate) end: Sample<T>,
    /// Whether some step had to be taken before it was clear.
    pub(crate) is_guessed: bool,
}

impl<T: Clone> Follower<T> {
    /// Branches in the order of `first`.
    pub(crate) fn new(first: Sample<T>, halving: Halving) -> Self {
        Self {
            bends: vec![0.0; first.values.len()],
            last: first,
            before: None,
            halving,
        }
    }

    /// Goes on to `target`, which has as many values, and no smaller t.
    ///
    /// It calls `sample_at` at most [`limits::BRANCH_STEPS`] times, and each step takes O(order²) beside that.
    pub(crate) fn advance(
        &mut self,
        target: Sample<T>,
        sample_at: impl Fn(f64) -> Option<Sample<T>>,
    ) -> Stretch<T> {
        let mut between = Vec::new();
        if self.before.is_none()
            && target.t > self.last.t
            && let Some(mut near) = sample_at(self.last.t + FIRST_STEP * (target.t - self.last.t))
        {
            near.match_to(&self.last.values);
            between.push(self.accept(near));
        }

        // The samples ahead, the nearest last.
        let mut ahead = vec![target];
        let mut is_guessed = false;
        while let Some(mut next) = ahead.pop() {
            let predicted = self.predict(next.t);
            next.match_to(&predicted);

            if next.t - self.last.t > self.halving.shortest_step
                && !self.is_clear(&predicted, &next)
            {
                let may_halve = between.len() + ahead.len() < limits::BRANCH_STEPS;
                let middle = may_halve.then(|| sample_at(self.last.t.midpoint(next.t)));
                if let Some(middle) = middle.flatten() {
                    ahead.extend([next, middle]);
                    continue;
                }
                is_guessed = true;
            }
            between.push(self.accept(next));
        }

        between.pop();
        Stretch {
            between,
            end: self.last.clone(),
            is_guessed,
        }
    }

    fn accept(&mut self, mut next: Sample<T>) -> Sample<T> {
        for (i, k) in pairs(next.values.len()) {
            if let Some((before, after)) = self.differences(&next, i, k)
                && after.re + after.im < 0.0
                && Passage::between(before, after) == Some(Passage::Fork)
            {
                next.values.swap(i, k);
                next.errors.swap(i, k);
            }
        }

        if next.t > self.last.t && self.before.is_some() {
            let reach = self.reach(next.t);
            let misses = misses(&self.predict(next.t), &next);
            self.bends = misses.into_iter().map(|miss| miss / reach).collect();
        }
        let last = std::mem::replace(&mut self.last, next.clone());
        if last.t < next.t {
            self.before = Some(last);
        }
        next
    }

    fn predict(&self, t: f64) -> Vec<c64> {
        match &self.before {
            Some(before) => self.last.line_to(before, t),
            None => self.last.values.clone(),
        }
    }

    /// What a branch of bend 1 misses its prediction at `t` by.
    fn reach(&self, t: f64) -> f64 {
        (t - self.last.t) * (t - self.before.as_ref().unwrap_or(&self.last).t)
    }

    /// λ_i − λ_k where it was last seen, and in `next`. `None` if they cannot be told apart.
    fn differences(&self, next: &Sample<T>, i: usize, k: usize) -> Option<(c64, c64)> {
        let earlier = || self.before.as_ref()?.difference(i, k);
        let before = self.last.difference(i, k).or_else(earlier)?;
        Some((before, next.difference(i, k)?))
    }

    /// Whether no two branches can have been confused on the way to `next`.
    fn is_clear(&self, predicted: &[c64], next: &Sample<T>) -> bool {
        let step = next.t - self.last.t;
        if step > self.halving.longest_step {
            return false;
        }
        let misses = misses(predicted, next);
        let reach = self.reach(next.t);

        pairs(predicted.len()).all(|(i, k)| {
            let Some((before, after)) = self.differences(next, i, k) else {
                return true;
            };
            let miss = misses[i] + misses[k];
            let expected = predicted[i] - predicted[k];
            let nearest = match self.last.difference(i, k) {
                Some(start) => distance_from_zero(start, expected),
                None => expected.l1_norm(),
            };
            // A wrong match can hide the miss, so the bends so far count too.
            if nearest > miss.max((self.bends[i] + self.bends[k]) * reach) {
                return true;
            }

            match Passage::between(before, after) {
                Some(Passage::Fork) => step <= self.halving.fork_step,
                Some(Passage::Crossing) => {
                    // Branches that miss each other by g bend by g²/2d at a distance d, so g² ≤ 2·miss·d.
                    let distance = before.l1_norm().min(after.l1_norm());
                    let slope = (after - before).l1_norm() / step;
                    (2.0 * miss).sqrt() * distance.sqrt() <= self.halving.narrowest_miss * slope
                }
                None => false,
            }
        })
    }
}

fn misses<T>(predicted: &[c64], found: &Sample<T>) -> Vec<f64> {
    let pairs = predicted.iter().zip(&found.values);
    pairs
        .map(|(prediction, value)| (value - prediction).l1_norm())
        .collect()
}

/// Each (i, k) with i < k < `count`.
pub(crate) fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |i| (i + 1..count).map(move |k| (i, k)))
}

/// For each prediction, the place of its value. The nearest pairs are matched first.
fn nearest_places(predicted: &[c64], values: &[c64]) -> Vec<usize> {
    let count = values.len();
    let mut places = vec![None; count];
    let mut is_taken = vec![false; count];

    // A branch proposes to its nearest free value, and the proposals are taken from the nearest on. The bits of a
    // number that is not negative have its order.
    let proposal = |branch: usize, is_taken: &[bool]| {
        let distance = |place: usize| (predicted[branch] - values[place]).l1_norm().to_bits();
        let free = (0..count).filter(|&place| !is_taken[place]);
        let nearest = free.map(|place| (distance(place), branch, place)).min();
        nearest.map(Reverse)
    };
    let mut proposals: BinaryHeap<_> = (0..count)
        .filter_map(|branch| proposal(branch, &is_taken))
        .collect();

    while let Some(Reverse((distance, branch, place))) = proposals.pop() {
        if !is_taken[place] {
            places[branch] = Some(place);
            is_taken[place] = true;
            continue;
        }
        let again = proposal(branch, &is_taken);
        match again {
            // Another copy of a multiple eigenvalue is as near, so nothing can come before it.
            Some(Reverse((same, _, copy))) if same == distance => {
                places[branch] = Some(copy);
                is_taken[copy] = true;
            }
            _ => proposals.extend(again),
        }
    }
    places.into_iter().flatten().collect()
}

/// The distance from 0 to the segment between `start` and `end`. `start` is not 0.
fn distance_from_zero(start: c64, end: c64) -> f64 {
    let unit = start.l1_norm();
    let from = start / unit;
    let step = end / unit - from;
    let share = -(from * step.conj()).re / step.norm_sqr();
    let share = if share > 0.0 { share.min(1.0) } else { 0.0 };
    (from + step * share).l1_norm() * unit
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
            Sample {
                t,
                values: values.map(c64::from).to_vec(),
                errors: vec![1e-15; 4],
                about: (),
            }
        };

        let mut follower = Follower::new(sorted_sample(0.0), Halving::down_to(5e-4));
        let mut path = Vec::new();
        for t in [0.5, 1.0, 1.5] {
            let stretch = follower.advance(sorted_sample(t), |t| Some(sorted_sample(t)));
            path.extend(stretch.between);
            path.push(stretch.end);
        }

        assert!(path.len() < 50, "{}", path.len());
        for sample in path {
            let [rising, falling, upper, lower] = branches(sample.t).map(c64::from);
            assert_eq!(sample.values, [rising, falling, lower, upper]);
        }
    }
}
