//! The distance to stationarity through time, and the mixing time.

use serde::Serialize;

use super::chain_law;
use crate::analysis::routes::{EigenvalueRoute, laws};
use crate::analysis::{Answer, State, Subject};
use crate::error::bail;
use crate::matrix::ChainKind;
use crate::{Board, DiscreteGap, Result, Spectrum, Steps, chain, probability, structure};

/// Where to start, and when to look.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MixingOptions {
    /// The start. By default all balls are in one bin, and a matrix starts from its first state.
    pub from: Option<State>,
    /// The times, which for a transition matrix are rounded to steps. By default some that span the fall.
    pub times: Option<Steps>,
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
    /// The start.
    pub from: State,
    /// The times t.
    pub times: Vec<f64>,
    /// The total variation distance at each.
    pub distance: Vec<f64>,
    /// On the board, the chance that the grand coupling takes longer than t, which bounds the distance.
    pub coupling_bound: Option<Vec<f64>>,
    /// When the distance falls to 1/4.
    pub mixing_time: f64,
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
}

/// The total variation distance to the stationary law. On the board it has the cost of [`probability::mixing`].
///
/// Fails for a chain with several closed classes or a period, and past some minutes of work.
pub fn mixing(subject: &Subject, options: &MixingOptions) -> Result<Answer<MixingResult>> {
    let from = match &options.from {
        Some(state) => state.clone(),
        None => subject.default_start()?,
    };
    match subject.closed_forms() {
        Some(board) => Ok(subject.answer(on_the_board(board, from, options.times.as_ref())?)),
        None => of_any_chain(subject, from, options.times.as_ref()),
    }
}

fn on_the_board(board: &Board, from: State, times: Option<&Steps>) -> Result<MixingResult> {
    let State::Balls(start) = from else {
        bail!(
            Input,
            "mixing is for the chain Y; start from a composition of n"
        );
    };

    let curve = probability::mixing(board, start, times)?;

    // The triangular form has the eigenvalues on its diagonal, and is quicker than deflation.
    let triangular = structure::jordan(board)?;
    let spectrum = Spectrum::exact(
        triangular.method,
        triangular.eigenvalues,
        &board.rates().total(),
    );
    Ok(MixingResult {
        method: "uniformization",
        chain: ChainKind::Generator,
        gap: spectrum.gap,
        relaxation_time: spectrum.relaxation_time,
        discrete: None,
        from,
        times: curve.times,
        distance: curve.distance,
        coupling_bound: Some(curve.coupling_bound),
        mixing_time: curve.mixing_time,
        error_bound: curve.error_bound,
    })
}

fn of_any_chain(
    subject: &Subject,
    from: State,
    times: Option<&Steps>,
) -> Result<Answer<MixingResult>> {
    let start = subject.index_of(&from)?;
    let moves = subject.moves()?;
    moves.check_mixing()?;
    let law = laws::law(subject, &moves)?;
    let curve = chain::mixing(&moves, &law, start, times)?;

    let spectrum = EigenvalueRoute::for_gap_alone()
        .find(subject)
        .ok()
        .map(|found| found.spectrum);
    let spectrum = spectrum.filter(|spectrum| !spectrum.has_doubtful_gap());
    let mut answer = subject.answer(MixingResult {
        method: curve.method,
        chain: moves.chain.kind,
        gap: spectrum.as_ref().and_then(|spectrum| spectrum.gap),
        relaxation_time: spectrum
            .as_ref()
            .and_then(|spectrum| spectrum.relaxation_time),
        discrete: spectrum.as_ref().and_then(|spectrum| spectrum.discrete),
        from,
        times: curve.times,
        distance: curve.distance,
        coupling_bound: None,
        mixing_time: curve.mixing_time,
        error_bound: curve.error_bound,
    });

    chain_law::note_misses(&mut answer, subject, &moves)?;
    if spectrum.is_none() {
        answer.note("doubtful_gap", "the gap is left out, as no quick method vouches for six digits of it; spectrum says more");
    }
    Ok(answer)
}
