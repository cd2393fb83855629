//! The law of a chain through time, by squaring or by stepping, whichever costs less.
//!
//! Time is counted in moves of the clock Λ: in steps for a transition matrix, and in their mean for a generator.
//! Costs are counted in the multiplications of a sparse product.

use super::Moves;
use super::squaring::{MAX_SQUARES, Squares};
use super::stepping::Stepper;
use crate::error::bail;
use crate::matrix::ChainKind;
use crate::uniformization::{Curve, Question, SHORTEST_CURVE, worst_of};
use crate::{Error, Result, limits};

/// Up to this order, the law from one start is always squared. That is quick, and reaches any time.
const SQUARING_ORDER: usize = 512;
/// A dense product does so many multiplications in the time of one in a sparse product.
const DENSE_SPEED: f64 = 16.0;
/// The products that make the matrix of one unit of time, or that find a crossing from all starts.
const FIXED_PRODUCTS: f64 = 8.0;
/// The fixed cost of one step, as if there were so many more entries.
const STEP_OVERHEAD: f64 = 200.0;
/// After so many relaxation times, nothing is left of the distance.
const LAST_RELAXATION: f64 = 35.0;
/// The share of its work that stepping gets where the gap says it is hopeless. A start may miss the slow mode.
const TRIAL_SHARE: f64 = 0.01;

pub(crate) struct Evolution<'a> {
    moves: &'a Moves,
    /// The law from which distances are taken.
    law: &'a [f64],
    /// The moves in which the slowest mode falls by the factor e. 0 if that is not known.
    relaxation: f64,
    /// How long the last curve took to its level.
    longest: f64,
    squares: Option<Squares<'a>>,
    stepper: Option<Stepper>,
    /// The method of the last curve: `squaring`, `uniformization` or `steps`.
    pub(super) method: &'static str,
}

impl<'a> Evolution<'a> {
    /// The `gap`, absolute for a transition matrix, only predicts costs. It need not be accurate.
    pub(super) fn new(moves: &'a Moves, law: &'a [f64], gap: Option<f64>) -> Self {
        Self {
            moves,
            law,
            relaxation: gap.map_or(0.0, |gap| moves.moves_per_time() / gap),
            longest: 0.0,
            squares: None,
            stepper: None,
            method: "squaring",
        }
    }

    /// The moves after which the `question` is likely to be answered.
    fn horizon(&self, question: &Question<'_>) -> f64 {
        let mut last_time = question.times.iter().copied().fold(0.0, f64::max);
        if self.relaxation > 0.0 {
            last_time = last_time.min(LAST_RELAXATION * self.relaxation);
        }
        last_time
            .max(self.longest)
            .max(-question.level.ln() * self.relaxation)
    }

    fn cost_of_one_step(&self) -> f64 {
        (self.moves.matrix.nonzeros() + self.moves.order()) as f64 + STEP_OVERHEAD
    }

    /// For one start.
    fn cost_of_stepping(&self, question: &Question<'_>) -> f64 {
        (self.horizon(question) + SHORTEST_CURVE) * self.cost_of_one_step()
    }

    fn cost_of_squaring(&self, horizon: f64, starts: usize, question: &Question<'_>) -> f64 {
        let order = self.moves.order() as f64;
        let squares = horizon.max(1.0).log2().min(MAX_SQUARES as f64);
        let for_each_start = 0.5 * squares * question.times.len() as f64 + FIXED_PRODUCTS;
        let columns = (squares + FIXED_PRODUCTS) * order + for_each_start * starts as f64;
        columns * order * order / DENSE_SPEED
    }

    /// From how many starts the `question` can be answered in about so much `work`.
    pub(super) fn affordable_starts(&self, question: &Question<'_>, work: f64) -> usize {
        let order = self.moves.order();
        if self.cost_of_squaring(self.horizon(question), order, question) <= work {
            return order;
        }
        order.min((work / self.cost_of_stepping(question)) as usize)
    }

    /// The largest distance from any of the `starts`, and the start that reaches the level last.
    ///
    /// Fails before the work if both methods would take more than `work`.
    pub(super) fn curve(
        &mut self,
        starts: &[usize],
        question: &Question<'_>,
        work: f64,
    ) -> Result<(Curve, usize)> {
        let horizon = self.horizon(question);
        let stepping = starts.len() as f64 * self.cost_of_stepping(question);
        let squaring = self.cost_of_squaring(horizon, starts.len(), question);
        let is_small = starts.len() == 1 && self.moves.order() <= SQUARING_ORDER;

        let found = if is_small || squaring <= stepping.min(work) {
            self.by_squaring(starts, question, horizon)
        } else {
            // The gap may be unknown, and the chain stiff after all.
            let squaring_at_most = self.cost_of_squaring(f64::MAX, starts.len(), question);
            let allowed = match stepping <= work {
                true => work.min(squaring_at_most.max(2.0 * stepping)),
                false => TRIAL_SHARE * work,
            };
            match self.by_stepping(starts, question, allowed) {
                Err(Error::Limit(_)) if allowed < work && stepping <= work => {
                    self.by_squaring(starts, question, horizon)
                }
                Err(Error::Limit(_)) if stepping > work => bail!(
                    Limit,
                    "the curve needs about {horizon:.1e} moves, past the limit of {:.1e} at this size; give earlier times, or see the timescale in spectrum",
                    limits::MIXING_WORK / self.cost_of_one_step() / starts.len() as f64
                ),
                outcome => outcome,
            }
        }?;
        self.longest = found.0.time_to_level;
        Ok(found)
    }

    fn by_squaring(
        &mut self,
        starts: &[usize],
        question: &Question<'_>,
        horizon: f64,
    ) -> Result<(Curve, usize)> {
        self.method = "squaring";
        let squares = match &mut self.squares {
            Some(squares) => squares,
            empty => empty.insert(Squares::new(self.moves, self.law, horizon)?),
        };
        squares.curve(starts, question)
    }

    fn by_stepping(
        &mut self,
        starts: &[usize],
        question: &Question<'_>,
        work: f64,
    ) -> Result<(Curve, usize)> {
        self.method = match self.moves.chain.kind {
            ChainKind::Generator => "uniformization",
            ChainKind::Transition => "steps",
        };
        let most_moves = work / self.cost_of_one_step() / starts.len() as f64;
        let horizon = self.horizon(question);
        let stepper = match &mut self.stepper {
            Some(stepper) => stepper,
            empty => empty.insert(Stepper::new(self.moves)?),
        };
        worst_of(starts, &self.moves.matrix.progress, |from, progress| {
            let stage = progress.open_ended_stage("mixing", horizon.min(most_moves) as usize);
            stepper.curve(self.law, from, question, most_moves, &stage)
        })
    }
}
