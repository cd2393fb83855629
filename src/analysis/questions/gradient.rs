//! The derivative of the gap in each rate or parameter.

use serde::{Serialize, Serializer};

use crate::analysis::routes::gradient;
use crate::analysis::{Remark, Subject};
use crate::answer::TRUSTED_RELATIVE_ERROR;
use crate::error::bail;
use crate::{Result, Spectrum, text};

/// How the gap changes with each rate or parameter. For a transition matrix, that is the absolute gap.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct GapGradient {
    /// Each name with the derivative, if it has one.
    #[serde(rename = "gap_gradient", serialize_with = "by_name")]
    pub derivatives: Vec<(String, Option<f64>)>,
    /// `deflation`, which is exact, or `vectors`.
    #[serde(rename = "gradient_method")]
    pub method: &'static str,
    /// From vectors, an estimate of the largest error.
    #[serde(rename = "gradient_error", skip_serializing_if = "Option::is_none")]
    pub error: Option<f64>,
    /// Why a derivative is missing.
    #[serde(rename = "gradient_reason", skip_serializing_if = "Option::is_none")]
    pub reason: Option<&'static str>,
}

/// An object, or `null` if no derivative exists.
fn by_name<S: Serializer>(
    derivatives: &[(String, Option<f64>)],
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    match derivatives.iter().any(|(_, slope)| slope.is_some()) {
        true => serializer.collect_map(derivatives.iter().map(|(name, slope)| (name, slope))),
        false => serializer.serialize_none(),
    }
}

impl GapGradient {
    pub(super) fn of(subject: &Subject, spectrum: &Spectrum, seed: u64) -> Result<Self> {
        if spectrum.either_gap().is_none() {
            bail!(
                Input,
                "only a chain with two states or more has a gap; leave --gradient out"
            );
        }
        let slopes = gradient::slopes(subject, spectrum, seed)?;
        Ok(Self {
            derivatives: slopes.values,
            method: slopes.method,
            error: slopes.error,
            reason: slopes.reason,
        })
    }

    pub(super) fn note(&self) -> Option<Remark> {
        let missing = self.derivatives.iter().filter(|(_, slope)| slope.is_none());
        let names: Vec<&str> = missing.map(|(name, _)| name.as_str()).collect();
        let message = format!(
            "no derivative of the gap in {}: {}",
            names.join(", "),
            self.reason?
        );
        Some(Remark::new("no_gradient", message))
    }

    pub(super) fn warning(&self) -> Option<Remark> {
        let sizes = self
            .derivatives
            .iter()
            .filter_map(|(_, slope)| slope.map(f64::abs));
        let error = self
            .error
            .filter(|&error| error > TRUSTED_RELATIVE_ERROR * sizes.fold(0.0, f64::max))?;
        let message = format!("the gap's derivatives may be off by {}", text::short(error));
        Some(Remark::new("doubtful_gradient", message))
    }
}
