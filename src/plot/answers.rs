//! The figure that belongs to each answer of [`crate::analysis`].

use super::Figure;
use crate::Result;
use crate::analysis::{
    Answer, CouplingResult, Inputs, JordanResult, MixingResult, PseudospectrumResult,
    SimulationResult, SpectrumResult, State, StateMoves, StationaryResult,
};
use crate::error::bail;

impl Figure {
    /// The same under a title that names the model or the file.
    #[doc(hidden)]
    pub fn about(self, inputs: &Inputs) -> Result<Self> {
        self.titled(super::title::of(inputs))
    }
}

/// Gives the answer with each of these results its figure.
macro_rules! titled_figures {
    ($($result:ty),*) => {$(
        impl Answer<$result> {
            /// The figure of its result, under a title that names the model or the file.
            pub fn figure(&self) -> Result<Figure> {
                self.result.figure()?.about(&self.inputs)
            }
        }
    )*};
}

titled_figures!(
    CouplingResult,
    JordanResult,
    MixingResult,
    PseudospectrumResult,
    SimulationResult,
    StationaryResult
);

impl Answer<SpectrumResult> {
    /// The figure of its result under a title that names the model or the file, or both spectra if it compares two.
    pub fn figure(&self) -> Result<Figure> {
        let Some(other) = &self.compared else {
            return self.result.figure()?.about(&self.inputs);
        };
        let [own_name, other_name] = [&self.inputs, &other.inputs].map(super::title::name);
        super::spectra::spectra([(&own_name, &self.spectrum), (&other_name, &other.spectrum)])?
            .titled(super::title::values(&self.inputs))
    }
}

impl SpectrumResult {
    /// The eigenvalues, over the exact ones if they have been held against those. Or the modes, if it has any.
    pub fn figure(&self) -> Result<Figure> {
        if let Some(modes) = &self.modes {
            return super::modes::modes(modes);
        }
        match &self.rings {
            Some(rings) => super::rings(&self.spectrum, rings),
            None => super::spectrum(&self.spectrum),
        }
    }
}

impl JordanResult {
    /// The sizes and counts of the blocks.
    pub fn figure(&self) -> Result<Figure> {
        super::jordan(&self.structure)
    }
}

impl PseudospectrumResult {
    /// The contours.
    pub fn figure(&self) -> Result<Figure> {
        super::pseudospectrum(&self.grid)
    }
}

impl StationaryResult {
    /// The marginals of a model, or the probability of each state of a matrix. Fails if they were not asked for.
    pub fn figure(&self) -> Result<Figure> {
        match &self.summary.marginals {
            Some(marginals) => super::marginals(marginals),
            None if self.summary.chain.is_some() => super::law::law(&self.states),
            None => bail!(Input, "the figure shows the marginals; ask for them too"),
        }
    }
}

impl MixingResult {
    /// The distance, its bound, and the decay that the gap suggests.
    pub fn figure(&self) -> Result<Figure> {
        super::mixing::figure(&self.into())
    }
}

impl StateMoves {
    /// The balls in their bins, before and after each move. Fails past 12 balls.
    pub fn figure(&self) -> Result<Figure> {
        super::balls::moves(self)
    }
}

impl CouplingResult {
    /// The law of the coupling time. Fails if it was left out.
    pub fn figure(&self) -> Result<Figure> {
        match &self.law {
            Some(law) => super::coupling(law, self.mean),
            None => bail!(Input, "the figure shows the law; ask for it too"),
        }
    }
}

impl SimulationResult {
    /// The bins through time. It runs the path again.
    pub fn figure(&self) -> Result<Figure> {
        match self.summary.from.clone() {
            State::Balls(start) => super::path(self.path(start)?),
            State::Bins(start) => super::path(self.path(start)?),
            State::Array(start) => super::path(self.path(start)?),
            named => Err(named.is_foreign()),
        }
    }
}
