//! The elimination of Grassmann, Taksar and Heyman in fractions, on sparse columns.

use std::collections::{BTreeMap, BTreeSet};

use dashu_ratio::RBig;

use super::Moves;
use crate::error::bail;
use crate::rational::bits;
use crate::{Rational, Result, limits};

/// The fixed cost of an operation, as if the fractions were so many words longer.
const OVERHEAD_WORDS: f64 = 16.0;

/// The law of each closed class of `moves`, whose matrix has the exact `entries` (row, column, value).
pub(crate) fn exact_law(
    moves: &Moves,
    entries: impl Iterator<Item = (usize, usize, RBig)>,
) -> Result<Vec<Rational>> {
    let order = moves.order();
    let mut graph = Graph {
        out_of: vec![BTreeMap::new(); order],
        into: vec![BTreeSet::new(); order],
        work: 0.0,
    };

    let mut is_recurrent = vec![false; order];
    for &state in moves.classes.members.iter().flatten() {
        is_recurrent[state] = true;
    }
    for (row, column, rate) in
        entries.filter(|(row, column, rate)| row != column && !rate.is_zero())
    {
        let source = moves.chain.direction.line(row, column);
        if is_recurrent[source] {
            graph.add(source, row + column - source, rate)?;
        }
    }

    let stage = moves.matrix.progress.stage("exact law", order);
    let mut law = vec![RBig::ZERO; order];
    for members in &moves.classes.members {
        let mut leaving = Vec::new();
        for &state in members[1..].iter().rev() {
            leaving.push(graph.take_out(state)?);
            stage.advance(1);
        }
        graph.put_back(members, leaving, &mut law)?;
    }
    Ok(law.into_iter().map(Rational).collect())
}

struct Graph {
    /// For each state, the rate of the move to each other one.
    out_of: Vec<BTreeMap<usize, RBig>>,
    /// For each state, the sources of those moves.
    into: Vec<BTreeSet<usize>>,
    work: f64,
}

impl Graph {
    fn add(&mut self, source: usize, target: usize, rate: RBig) -> Result<()> {
        self.count(&rate)?;
        *self.out_of[source].entry(target).or_default() += rate;
        self.into[target].insert(source);
        Ok(())
    }

    fn count(&mut self, result: &RBig) -> Result<()> {
        self.work += (bits(result) as f64 / 64.0 + OVERHEAD_WORDS).powi(2);
        if self.work > limits::FRACTION_WORK {
            bail!(
                Limit,
                "the fractions of this law are past the limit of {:e} operations; leave --exact out",
                limits::FRACTION_WORK
            );
        }
        Ok(())
    }

    /// Makes the moves through `state`, the last of those left, direct. Returns the rate at which it is left.
    fn take_out(&mut self, state: usize) -> Result<RBig> {
        let onward: Vec<(usize, RBig)> = self.out_of[state]
            .range(..state)
            .map(|(&target, rate)| (target, rate.clone()))
            .collect();
        let leaving = onward.iter().fold(RBig::ZERO, |sum, (_, rate)| sum + rate);

        let sources: Vec<usize> = self.into[state].range(..state).copied().collect();
        for source in sources {
            let share = &self.out_of[source][&state] / &leaving;
            for (target, rate) in onward.iter().filter(|(target, _)| *target != source) {
                self.add(source, *target, &share * rate)?;
            }
        }
        Ok(leaving)
    }

    /// Fills in the `law` of a class. `leaving` has the rates from [`Self::take_out`], the last state's first.
    fn put_back(&mut self, members: &[usize], leaving: Vec<RBig>, law: &mut [RBig]) -> Result<()> {
        law[members[0]] = RBig::ONE;
        let mut total = RBig::ONE;
        for (&state, leaving) in members[1..].iter().zip(leaving.into_iter().rev()) {
            let flows = self.into[state]
                .range(..state)
                .map(|&source| &law[source] * &self.out_of[source][&state]);
            law[state] = flows.fold(RBig::ZERO, |sum, flow| sum + flow) / leaving;
            total += &law[state];
            self.count(&total)?;
        }

        for &state in members {
            law[state] /= &total;
        }
        Ok(())
    }
}
