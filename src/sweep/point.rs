//! The results at one point of a sweep.

use crate::analysis::routes::FoundBlocks;
use crate::{DiscreteGap, Method, Spectrum};

/// The results at one point.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The varied values, in the order of [`Sweep::names`](super::Sweep::names).
    pub inputs: Vec<f64>,
    /// The gap. `None` for n = 1, and where the modular method gives only the verdict.
    pub gap: Option<f64>,
    /// The gap over the sum of the rates. `None` also where all rates are zero.
    pub normalized_gap: Option<f64>,
    /// One over the gap. `None` also where the gap is 0.
    pub relaxation_time: Option<f64>,
    /// The verdict. `None` if it was not asked for, or is undecided.
    pub diagonalizable: Option<bool>,
    /// If asked for, each eigenvalue as (re, im, multiplicity), from the largest down. Where zero rates
    /// merge some, the first has their whole multiplicity and the others 0, so each keeps its place.
    /// With [`Request::track`](super::Request::track), each place holds one branch instead.
    pub eigenvalues: Vec<(f64, f64, u64)>,
    /// Under the dense and the Krylov method, the largest condition number of an eigenvalue.
    pub condition: Option<f64>,
    /// A bound on the gap's absolute error, unless it comes from a model's exact forms.
    pub gap_error: Option<f64>,
    /// Whether that leaves the gap fewer than six digits.
    pub has_doubtful_gap: bool,
    /// Whether a decided verdict of the staircase is that of an exact method, where that is cheap to find.
    pub agrees_with_exact: Option<bool>,
    /// Under the modular method, the most that the chance of a wrong answer can be.
    pub failure_bound: Option<f64>,
    /// Where the point is a transition matrix, what stands for its gap.
    pub discrete: Option<DiscreteGap>,
    /// If asked for, the mean rate at which new bins open. `None` also where the law is not unique.
    pub front_speed: Option<f64>,
    /// If asked for, the mixing time. `None` also where the chain never mixes, or that is past the limits.
    pub mixing_time: Option<f64>,
    pub(crate) no_mixing_because: Option<String>,
    /// Whether the mixing time is a lower bound, as not all starts were tried.
    pub(crate) has_tried_some_starts: bool,
    /// If asked for, the decay rate. `None` also where the chain is neither killed nor has transient states.
    pub decay_rate: Option<f64>,
    /// Whether it has too few digits, or could not be found.
    pub(crate) has_doubtful_decay_rate: bool,
    /// The method of its eigenvalues, where that is not the sweep's own, as that one was in doubt here, or is dearer.
    pub other_method: Option<Method>,
    /// Why the verdict is undecided, if it was asked for and is.
    pub undecided_because: Option<String>,
    /// Whether the verdict is the staircase's, and so about a matrix within its tolerance.
    pub is_about_nearby_matrix: bool,
    pub(crate) has_doubtful_eigenvalues: bool,
    /// Whether the branches could not be followed all the way from the point before.
    pub(crate) has_guessed_branches: bool,
    /// If the matrix is no Markov chain at this point, the number of the point.
    pub(crate) no_chain_at: Option<u64>,
}

impl Point {
    /// Takes the gap, and the eigenvalues if it `lists_eigenvalues`, in a sweep that has this `method`.
    pub(super) fn take_spectrum(
        &mut self,
        spectrum: &Spectrum,
        method: Method,
        lists_eigenvalues: bool,
    ) {
        self.gap = spectrum.gap;
        self.normalized_gap = spectrum.normalized_gap;
        self.relaxation_time = spectrum.relaxation_time;
        self.discrete = spectrum.discrete;
        self.has_doubtful_gap = spectrum.has_doubtful_gap();

        self.other_method = Some(spectrum.method).filter(|&own| own != method);

        if let Some(evidence) = &spectrum.evidence {
            self.condition = evidence.largest_condition;
            self.gap_error = evidence.gap_error;
            self.failure_bound = evidence.failure_bound;
        }
        if lists_eigenvalues {
            let listed = spectrum.listed();
            self.eigenvalues = listed
                .iter()
                .map(|value| (value.re, value.im, value.multiplicity))
                .collect();
            self.has_doubtful_eigenvalues = spectrum.has_doubtful_eigenvalues();
        }
    }

    pub(super) fn take_verdict(&mut self, found: &FoundBlocks) {
        self.diagonalizable = found.structure.diagonalizable;
        self.is_about_nearby_matrix = found.structure.method == Method::Staircase;
        let exact = found
            .second_opinion
            .as_ref()
            .and_then(|exact| exact.diagonalizable);
        self.agrees_with_exact = self
            .diagonalizable
            .zip(exact)
            .map(|(own, exact)| own == exact);

        if let Some(evidence) = &found.structure.evidence {
            self.undecided_because = evidence.undecided_because.clone();
            let bounds = self.failure_bound.into_iter().chain(evidence.failure_bound);
            self.failure_bound = bounds.reduce(f64::max);
        }
    }

    /// The keys that its JSON has beside the columns of the sweep, only where they apply.
    #[doc(hidden)]
    pub fn remarks(&self) -> impl Iterator<Item = (&'static str, String)> {
        let method = self
            .other_method
            .map(|method| ("method", method.to_string()));
        let reason = self
            .undecided_because
            .clone()
            .map(|reason| ("undecided_because", reason));
        method.into_iter().chain(reason)
    }
}
