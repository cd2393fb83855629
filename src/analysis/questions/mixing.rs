//! The distance to stationarity through time, and the mixing time.

use serde::Serialize;

use super::chain_law::{self, state_names};
use crate::analysis::routes::{EigenvalueRoute, laws};
use crate::analysis::{Answer, State, Subject};
use crate::error::bail;
use crate::matrix::ChainKind;
use crate::uniformization::{MIXING_THRESHOLD, MixingCurve, MixingQuestion, Starts};
use crate::{Board, DiscreteGap, Result, Spectrum, Steps, chain, probability, structure, text};

/// A smaller distance is too near the error of a curve to have a time.
const LEAST_EPSILON: f64 = 1e-8;
/// The mixing time is in doubt if the error of a distance may be this share of its level.
const DOUBTFUL_SHARE: f64 = 0.1;

/// Where to start, and when to look.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MixingOptions {
    /// The start. By default all balls are in one bin, and a matrix starts from its first state.
    pub from: Option<State>,
    /// The times, which for a transition matrix are rounded to steps. By default some that span the fall.
    pub times: Option<Steps>,
    /// Whether to take the largest distance over all starts at each time.
    pub worst_start: bool,
    /// The distance that defines the mixing time. By default 1/4.
    pub epsilon: Option<f64>,
}

impl MixingOptions {
    /// The distance that defines the mixing time. Fails if the options do not fit together.
    pub(crate) fn level(&self) -> Result<f64> {
        if self.worst_start && self.from.is_some() {
            bail!(
                Input,
                "the worst start is sought among all states, so no start can be given; leave --from out"
            );
        }
        let level = self.epsilon.unwrap_or(MIXING_THRESHOLD);
        if !(LEAST_EPSILON..1.0).contains(&level) {
            bail!(
                Input,
                "a distance of {level} defines no mixing time; give --epsilon from {LEAST_EPSILON:e} to below 1"
            );
        }
        Ok(level)
    }
}

/// The result of [`mixing`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MixingResult {
    /// `uniformization`, `squaring` or `steps`.
    pub method: &'static str,
    /// Whether time is continuous, or counts steps.
    pub chain: ChainKind,
    /// The spectral gap of a generator, where it is known to six digits.
    pub gap: Option<f64>,
    /// One over the gap.
    pub relaxation_time: Option<f64>,
    /// The same for a transition matrix.
    #[serde(flatten)]
    pub discrete: Option<DiscreteGap>,
    /// The start. Among many, the one that mixes last.
    pub from: State,
    /// Under `worst_start`, the number of starts over which each distance is the largest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub starts: Option<usize>,
    /// Whether those are not all states, so that the worst distances and time may be larger.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub lower_bound: bool,
    /// The times t.
    pub times: Vec<f64>,
    /// The total variation distance at each.
    pub distance: Vec<f64>,
    /// On the board, the chance that the grand coupling takes longer than t, which bounds the distance.
    pub coupling_bound: Option<Vec<f64>>,
    /// The distance that defines the mixing time.
    pub epsilon: f64,
    /// When the distance falls to that.
    pub mixing_time: f64,
    /// The same from the worst of all starts, where that is cheap or was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worst_mixing_time: Option<f64>,
    /// That start.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worst_start: Option<State>,
    /// A bound on the absolute error of each distance.
    pub error_bound: f64,
}

impl MixingResult {
    /// At each time, what the slowest mode alone would leave: exp(−gap·t), or the second modulus to the power t.
    pub fn slowest_mode(&self) -> Option<Vec<f64>> {
        let times = self.times.iter();
        match self.discrete.and_then(|discrete| discrete.second_modulus) {
            Some(modulus) => Some(times.map(|&time| modulus.powf(time)).collect()),
            None => self
                .gap
                .map(|gap| times.map(|time| (-gap * time).exp()).collect()),
        }
    }

    /// What follows "from" in a line or a legend: the state, or which starts the worst is of.
    #[doc(hidden)]
    pub fn start_in_words(&self) -> String {
        match self.starts {
            None => self.from.to_string(),
            Some(starts) if self.lower_bound => format!("the worst of {starts} starts"),
            Some(_) => "the worst start".to_owned(),
        }
    }
}

/// The total variation distance to the stationary law. On the board it has the cost of [`probability::mixing`].
///
/// Fails for a chain with several closed classes or a period, and past some minutes of work.
pub fn mixing(subject: &Subject, options: &MixingOptions) -> Result<Answer<MixingResult>> {
    answer(subject, options, false)
}

/// The same with no times, and no worst start unless that is asked for.
pub(crate) fn mixing_time(subject: &Subject, options: &MixingOptions) -> Result<MixingResult> {
    Ok(answer(subject, options, true)?.result)
}

fn answer(
    subject: &Subject,
    options: &MixingOptions,
    is_time_alone: bool,
) -> Result<Answer<MixingResult>> {
    let level = options.level()?;
    let from = match &options.from {
        Some(State::Bins(_) | State::Array(_)) => bail!(
            Input,
            "mixing is for the chain Y; start from a composition of n"
        ),
        Some(state) => state.clone(),
        None => subject.default_start()?,
    };
    let question = MixingQuestion {
        starts: match options.worst_start {
            true => Starts::Worst,
            false => Starts::One(subject.index_of(&from)?),
        },
        times: options.times.as_ref(),
        level,
        is_time_alone,
    };
    let mut answer = match subject.closed_forms() {
        Some(board) => on_the_board(subject, board, &question)?,
        None => of_any_chain(subject, &question)?,
    };

    if let Some(starts) = answer.starts.filter(|_| answer.lower_bound) {
        let message = format!(
            "trying all {} starts would take too long, so only {starts} were tried; the distances and the mixing time are lower bounds",
            subject.order()
        );
        answer.warn("lower_bound", message);
    }
    if answer.error_bound > DOUBTFUL_SHARE * level {
        let error = text::short(answer.error_bound);
        let message = format!(
            "a distance may be off by {error}, so the mixing time is in doubt; raise --epsilon"
        );
        answer.warn("doubtful_mixing_time", message);
    }
    Ok(answer)
}

fn result(
    subject: &Subject,
    question: &MixingQuestion<'_>,
    curve: MixingCurve,
    chain: ChainKind,
    spectrum: Option<&Spectrum>,
) -> MixingResult {
    let name = state_names(subject);
    let starts = (question.starts == Starts::Worst).then_some(curve.starts);
    MixingResult {
        method: curve.method,
        chain,
        gap: spectrum.and_then(|spectrum| spectrum.gap),
        relaxation_time: spectrum.and_then(|spectrum| spectrum.relaxation_time),
        discrete: spectrum.and_then(|spectrum| spectrum.discrete),
        from: name(curve.from),
        starts,
        lower_bound: starts.is_some_and(|starts| (starts as u64) < subject.order()),
        times: curve.times,
        distance: curve.distance,
        coupling_bound: curve.coupling_bound,
        epsilon: question.level,
        mixing_time: curve.mixing_time,
        worst_mixing_time: curve.worst.map(|worst| worst.mixing_time),
        worst_start: curve.worst.map(|worst| name(worst.start)),
        error_bound: curve.error_bound,
    }
}

fn on_the_board(
    subject: &Subject,
    board: &Board,
    question: &MixingQuestion<'_>,
) -> Result<Answer<MixingResult>> {
    let curve = probability::mixing_curve(board, question)?;

    // The triangular form has the eigenvalues on its diagonal, and is quicker than deflation.
    let triangular = structure::jordan(board)?;
    let spectrum = Spectrum::exact(
        triangular.method,
        triangular.eigenvalues,
        &board.rates().total(),
    );
    Ok(subject.answer(result(
        subject,
        question,
        curve,
        ChainKind::Generator,
        Some(&spectrum),
    )))
}

fn of_any_chain(subject: &Subject, question: &MixingQuestion<'_>) -> Result<Answer<MixingResult>> {
    let moves = subject.moves()?;
    moves.check_mixing()?;
    let law = laws::law(subject, &moves)?;

    // Even a doubtful gap tells what the curve will cost.
    let spectrum = EigenvalueRoute::for_gap_alone()
        .find(subject)
        .ok()
        .map(|found| found.spectrum);
    let gap = spectrum.as_ref().and_then(Spectrum::either_gap);
    let curve = chain::mixing(&moves, &law, gap, question)?;

    let spectrum = spectrum.filter(|spectrum| !spectrum.has_doubtful_gap());
    let mut answer = subject.answer(result(
        subject,
        question,
        curve,
        moves.chain.kind,
        spectrum.as_ref(),
    ));
    chain_law::note_misses(&mut answer, subject, &moves)?;
    chain_law::note_slowing(&mut answer, &moves);
    if spectrum.is_none() {
        answer.note("doubtful_gap", "the gap is left out, as no quick method vouches for six digits of it; spectrum says more");
    }
    Ok(answer)
}
