//! One run of the floating-point method: which computed eigenvalues are one, and with which blocks.
//!
//! Rounding scatters a k-fold eigenvalue into rings, whose mean stays accurate. Each eigenvalue gets a disc:
//! the threshold times its condition number. One whose disc meets no other is simple. For the rest we go down
//! their single-linkage tree, and accept a cluster if the staircase at its mean counts as many eigenvalues
//! as it has. The plan is that of Kågström and Ruhe (1980).

use faer::{Mat, Par, c64};

use super::clusters::Tree;
use super::staircase::Ranks;
use crate::error::bail;
use crate::floating::eigenvalues::sensitivity::condition_numbers;
use crate::floating::schur::{self, Schur};
use crate::progress::Stage;
use crate::text::rounded;
use crate::{Eigenvalue, JordanBlocks, RankDecision, Result};

/// Σ radius/distance over a cluster bounds the threshold times its part of the resolvent. Below
/// this, a point is no eigenvalue of any nearby matrix, and needs no decomposition.
const LEAST_RESOLVENT_BOUND: f64 = 1e-2;
/// A cluster is tried on its own block only if all other eigenvalues lie this many of its radii from its mean.
const ISOLATION: f64 = 2.0;
/// On that block, the singular values of a defective cluster that are dropped must be this far below the threshold.
const DROP_MARGIN: f64 = 10.0;

/// The sizes that a run works with, for a matrix of about size 1.
#[derive(Clone, Copy)]
pub(super) struct Thresholds {
    /// ‖A‖₂.
    pub norm: f64,
    /// Singular values up to this count as zero.
    pub zero: f64,
    /// A singular value from this size on is not rounding that earlier steps have magnified.
    pub clear: f64,
}

/// The computed eigenvalues, each with the radius within which the threshold may move it.
struct Discs {
    centres: Vec<c64>,
    radii: Vec<f64>,
}

impl Discs {
    fn indices(&self) -> std::ops::Range<usize> {
        0..self.centres.len()
    }

    fn distance(&self, i: usize, point: c64) -> f64 {
        (self.centres[i] - point).norm()
    }

    fn meet(&self, i: usize, j: usize) -> bool {
        i != j && self.distance(i, self.centres[j]) <= self.radii[i] + self.radii[j]
    }

    fn holds_another(&self, i: usize) -> bool {
        self.indices()
            .any(|j| i != j && self.distance(i, self.centres[j]) <= self.radii[i])
    }

    /// The mean of a cluster. One that is not wholly on one side of the real axis is its own conjugate.
    fn mean(&self, members: &[usize]) -> c64 {
        let first = self.centres[members[0]];
        let offsets: c64 = members.iter().map(|&i| self.centres[i] - first).sum();
        let mean = first + offsets / members.len() as f64;

        let is_on_the_side = |im: f64| im != 0.0 && (im > 0.0) == (first.im > 0.0);
        if members.iter().all(|&i| is_on_the_side(self.centres[i].im)) {
            mean
        } else {
            mean.re.into()
        }
    }

    /// False if cheap tests show that `members` are not one eigenvalue at `mean` of any nearby matrix.
    fn may_coincide(&self, members: &[usize], mean: c64, thresholds: Thresholds) -> bool {
        let resolvent_bound: f64 = members
            .iter()
            .map(|&i| self.radii[i] / self.distance(i, mean))
            .sum();
        if resolvent_bound < LEAST_RESOLVENT_BOUND {
            return false;
        }

        // The second moment of a ring is as accurate as its mean, and vanishes. This leaves it half the digits.
        let moment: c64 = members
            .iter()
            .map(|&i| (self.centres[i] - mean).powi(2))
            .sum();
        let allowed = (thresholds.zero / thresholds.norm).sqrt() * thresholds.norm.powi(2);
        moment.norm() <= allowed * members.len() as f64
    }

    fn is_isolated(&self, members: &[usize], mean: c64) -> bool {
        let radius = members
            .iter()
            .map(|&i| self.distance(i, mean))
            .fold(0.0, f64::max);
        let near = self
            .indices()
            .filter(|&i| self.distance(i, mean) <= ISOLATION * radius);
        near.count() == members.len()
    }
}

/// What a run has accepted, in the units of the given matrix.
pub(super) struct Findings<'a> {
    unit: f64,
    stage: &'a Stage<'a>,
    pub eigenvalues: Vec<Eigenvalue>,
    pub decisions: Vec<RankDecision>,
}

impl<'a> Findings<'a> {
    pub fn new(unit: f64, stage: &'a Stage<'a>) -> Self {
        Self {
            unit,
            stage,
            eigenvalues: Vec::new(),
            decisions: Vec::new(),
        }
    }

    /// Accounts for every eigenvalue of `a`, or fails with the reason why it cannot.
    pub fn classify(&mut self, a: &Mat<f64>, thresholds: Thresholds, threads: Par) -> Result<()> {
        let form = Schur::new(a.as_ref(), threads, &|_| ())?;
        let conditions = condition_numbers(&form, threads);
        let discs = Discs {
            centres: form.eigenvalues.values.clone(),
            radii: conditions
                .iter()
                .map(|condition| condition * thresholds.zero)
                .collect(),
        };
        let mut run = Run {
            a,
            form: &form,
            discs: &discs,
            thresholds,
            ranks: Ranks::new(a.nrows(), thresholds.zero, threads),
            findings: self,
        };
        run.classify()
    }

    /// A symmetric matrix is diagonalizable, and the singular values of A − μI are the distances of its
    /// eigenvalues from μ. So eigenvalues within the `threshold` of their mean are one.
    pub fn classify_symmetric(&mut self, a: &Mat<f64>, threshold: f64, threads: Par) -> Result<()> {
        let found = schur::eigenvalues(a.as_ref(), threads, &|_| ())?;
        let mut values: Vec<f64> = found.values.iter().map(|value| value.re).collect();
        values.sort_by(f64::total_cmp);

        let mut start = 0;
        while let Some(&least) = values.get(start) {
            let end = values.partition_point(|&value| value <= least + threshold);
            let offsets: f64 = values[start..end].iter().map(|value| value - least).sum();
            let mean = least + offsets / (end - start) as f64;
            let distance = |value: &f64| (value - mean).abs();
            let neighbours = values[..start].last().into_iter().chain(values.get(end));

            let decision = RankDecision {
                re: mean,
                im: 0.0,
                step: 1,
                nullity: end - start,
                largest_dropped: values[start..end].iter().map(distance).reduce(f64::max),
                smallest_kept: neighbours.map(distance).reduce(f64::min),
            };
            match decision.nullity {
                1 => self.record(mean.into(), &[1]),
                _ => self.accept(mean.into(), vec![decision]),
            }
            start = end;
        }
        Ok(())
    }

    fn accept(&mut self, mean: c64, decisions: Vec<RankDecision>) {
        let weyr: Vec<u64> = decisions
            .iter()
            .map(|decision| decision.nullity as u64)
            .collect();
        self.record(mean, &weyr);

        let unit = self.unit;
        for decision in decisions {
            self.decisions.push(RankDecision {
                re: decision.re * unit,
                im: decision.im * unit,
                largest_dropped: decision.largest_dropped.map(|value| value * unit),
                smallest_kept: decision.smallest_kept.map(|value| value * unit),
                ..decision
            });
        }
    }

    /// Records an eigenvalue of the upper half plane, and its conjugate.
    fn record(&mut self, mean: c64, weyr: &[u64]) {
        let value = mean * self.unit;
        let multiplicity: u64 = weyr.iter().sum();
        let conjugate = (mean.im != 0.0).then(|| value.conj());

        for value in [value].into_iter().chain(conjugate) {
            let eigenvalue = Eigenvalue::approximate(value.re, value.im, multiplicity);
            self.eigenvalues
                .push(eigenvalue.with_blocks(JordanBlocks::from_weyr(weyr)));
            self.stage.advance(multiplicity as usize);
        }
    }
}

struct Run<'a, 'b> {
    a: &'a Mat<f64>,
    form: &'a Schur,
    discs: &'a Discs,
    thresholds: Thresholds,
    ranks: Ranks,
    findings: &'a mut Findings<'b>,
}

impl Run<'_, '_> {
    fn classify(&mut self) -> Result<()> {
        let discs = self.discs;
        let is_crowded = |&i: &usize| discs.indices().any(|j| discs.meet(i, j));
        let (crowded, mut singles): (Vec<usize>, Vec<usize>) =
            discs.indices().partition(is_crowded);
        let mut confirmed = Vec::new();

        // Each cluster is accepted, or split into smaller ones. The lower half plane mirrors the upper.
        let tree = Tree::new(&discs.centres, &crowded);
        let mut pending = Vec::from_iter((!crowded.is_empty()).then(|| tree.root()));
        while let Some(cluster) = pending.pop() {
            let members = tree.members(cluster.clone());
            let mean = discs.mean(members);
            match *members {
                [single] if mean.im >= 0.0 && discs.holds_another(single) => {
                    self.confirm_simple(single)?;
                    confirmed.push(single);
                }
                [single] => singles.push(single),
                _ if mean.im < 0.0 => {}
                _ => match self.examine(members, mean)? {
                    Some(decisions) => self.findings.accept(mean, decisions),
                    None => pending.extend(tree.split(cluster)),
                },
            }
        }

        // An accepted cluster has counted all the eigenvalues at its mean, so its discs no longer matter.
        for &single in singles
            .iter()
            .filter(|&&single| discs.centres[single].im >= 0.0)
        {
            if singles
                .iter()
                .chain(&confirmed)
                .any(|&other| discs.meet(single, other))
            {
                self.confirm_simple(single)?;
            } else {
                self.findings.record(discs.centres[single], &[1]);
            }
        }
        Ok(())
    }

    /// The rank decisions that show `members` to be one eigenvalue, if there are such.
    fn examine(&mut self, members: &[usize], mean: c64) -> Result<Option<Vec<RankDecision>>> {
        if !self.discs.may_coincide(members, mean, self.thresholds) {
            return Ok(None);
        }
        if let Some(decisions) = self.examine_own_block(members, mean)? {
            return Ok(Some(decisions));
        }
        self.ranks.staircase(self.a.as_ref(), mean, members.len())
    }

    /// The staircase on the cluster's own block of the Schur form. That is far quicker, but parting the block
    /// from the rest magnifies rounding. So it counts only if no decision is a close call.
    fn examine_own_block(
        &mut self,
        members: &[usize],
        mean: c64,
    ) -> Result<Option<Vec<RankDecision>>> {
        if members.len() == self.a.nrows() || !self.discs.is_isolated(members, mean) {
            return Ok(None);
        }
        let Some(block) = self.form.block_of(members) else {
            return Ok(None);
        };

        let Thresholds { zero, clear, .. } = self.thresholds;
        let is_firm = |decision: &RankDecision| {
            let is_semisimple = decision.nullity == members.len();
            let margin = if is_semisimple { 1.0 } else { DROP_MARGIN };
            decision.smallest_kept.is_none_or(|kept| kept >= clear)
                && decision
                    .largest_dropped
                    .is_none_or(|dropped| margin * dropped <= zero)
        };
        let decisions = self.ranks.staircase(block.as_ref(), mean, members.len())?;
        Ok(decisions.filter(|decisions| decisions.iter().all(is_firm)))
    }

    /// Accepts an eigenvalue whose disc is not apart, if the staircase finds it simple. Fails otherwise.
    fn confirm_simple(&mut self, single: usize) -> Result<()> {
        let centre = self.discs.centres[single];
        let Some(decisions) = self.ranks.staircase(self.a.as_ref(), centre, 1)? else {
            let value = centre * self.findings.unit;
            bail!(
                Failed,
                "the eigenvalue with real part {} and imaginary part {} is neither simple nor part of a cluster at this tolerance",
                rounded(value.re, 6),
                rounded(value.im, 6)
            );
        };
        self.findings.accept(centre, decisions);
        Ok(())
    }
}
