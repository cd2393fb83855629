//! The spectrum as the spacings between consecutive eigenvalues, for evaluation at many points.

use crate::board::Form;
use crate::error::bail;
use crate::{Model, Progress, Result, structure, theory};

/// The eigenvalues λ_0 ≥ λ_1 ≥ …, each by its spacing λ_{k−1} − λ_k, with λ_{−1} = 0.
///
/// A spacing is a sum of rates. So the order holds at all rates, `f64` adds the spacings without
/// cancellation, and two eigenvalues merge exactly where all rates of their spacing are zero.
#[derive(Clone, Debug)]
pub(super) struct Spacings {
    levels: Vec<Level>,
}

/// One eigenvalue form.
#[derive(Clone, Debug)]
struct Level {
    /// The terms of λ_{k−1} − λ_k.
    spacing: Vec<Term>,
    multiplicity: u64,
    /// Such as `-y_2`.
    name: String,
}

/// `coefficient` times x_j.
#[derive(Clone, Copy, Debug)]
struct Term {
    j: usize,
    coefficient: f64,
}

impl Spacings {
    /// From the deflation of M_n. Fails unless the forms have one order at all rates.
    pub(super) fn by_deflation(model: Model, n: usize, progress: &Progress) -> Result<Self> {
        let mut levels = Vec::new();
        let mut previous = Form::ZERO;

        for (form, multiplicity) in structure::eigenvalue_forms(model, n, progress)? {
            let spacing: Vec<Term> = (previous - form)
                .terms()
                .map(|(j, coefficient)| Term {
                    j,
                    coefficient: coefficient.into(),
                })
                .collect();
            if spacing.iter().any(|term| term.coefficient < 0.0) {
                bail!(
                    NotApplicable,
                    "the order of this model's eigenvalues depends on the rates"
                );
            }
            levels.push(Level {
                spacing,
                multiplicity,
                name: form.name(),
            });
            previous = form;
        }
        Ok(Self { levels })
    }

    /// From the paper's closed form.
    pub(super) fn by_formula(n: usize) -> Self {
        let levels = theory::eigenvalue_steps(n)
            .map(|(rates, multiplicity)| Level {
                name: match rates.clone().last() {
                    Some(j) => format!("-y_{j}"),
                    None => Form::ZERO.name(),
                },
                spacing: rates
                    .map(|j| Term {
                        j,
                        coefficient: 1.0,
                    })
                    .collect(),
                multiplicity,
            })
            .collect();
        Self { levels }
    }

    /// The number of eigenvalue forms.
    pub(super) fn len(&self) -> usize {
        self.levels.len()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = String> {
        self.levels.iter().map(|level| level.name.clone())
    }

    /// The multiplicity of each, where no two merge.
    pub(super) fn multiplicities(&self) -> impl Iterator<Item = u64> {
        self.levels.iter().map(|level| level.multiplicity)
    }

    /// λ_0, λ_1, … at these rates.
    fn values<'a>(&'a self, rates: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        self.levels.iter().scan(0.0, |value, level| {
            for term in &level.spacing {
                *value -= term.coefficient * rates[term.j];
            }
            Some(*value)
        })
    }

    /// Minus the second eigenvalue, counted with multiplicity.
    pub(super) fn gap(&self, rates: &[f64]) -> Option<f64> {
        let first_is_simple = self.levels.first()?.multiplicity == 1;
        let second = self.values(rates).nth(usize::from(first_is_simple))?;
        // Plain negation would turn a gap of 0 into −0.
        Some(0.0 - second)
    }

    /// Each eigenvalue as (re, im, multiplicity). Bit j of `positive` says whether x_j is.
    ///
    /// The first of a run of merged eigenvalues has their whole multiplicity, and the others 0.
    pub(super) fn eigenvalues(&self, rates: &[f64], positive: u128) -> Vec<(f64, f64, u64)> {
        let is_positive = |term: &Term| (positive >> term.j) & 1 == 1;
        let mut eigenvalues: Vec<_> = self.values(rates).map(|value| (value, 0.0, 0)).collect();

        let mut first_of_run = 0;
        for (k, level) in self.levels.iter().enumerate() {
            if level.spacing.iter().any(is_positive) {
                first_of_run = k;
            }
            let (_, _, multiplicity) = &mut eigenvalues[first_of_run];
            *multiplicity += level.multiplicity;
        }
        eigenvalues
    }
}
