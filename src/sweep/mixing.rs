//! A mixing curve for each value of one variable.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};
use serde_json::json;

use super::place::Place;
use super::request::SweepInputs;
use super::{GridAxis, Request, grid, varied};
use crate::analysis::{self, MixingResult, Remark};
use crate::error::bail;
use crate::{Result, limits, text};

/// The result of [`mixing_curves`]. Its `Serialize` is the JSON of `hgb mixing --vary`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct MixingCurves {
    pub(crate) inputs: SweepInputs,
    /// Reasons why a curve may mislead.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<Remark>,
    /// What else is worth knowing.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<Remark>,
    /// What is varied.
    #[serde(skip)]
    pub axis: GridAxis,
    /// One for each value of the axis.
    pub curves: Vec<MixingCurve>,
}

/// One curve of several.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MixingCurve {
    /// The varied name, with its value here.
    pub varied: (String, f64),
    /// The answer of [`analysis::mixing`] there.
    pub mixing: MixingResult,
}

impl Serialize for MixingCurve {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Keys<'a> {
            #[serde(flatten)]
            varied: BTreeMap<&'a str, serde_json::Value>,
            #[serde(flatten)]
            mixing: &'a MixingResult,
        }

        let value = match self.varied {
            (ref name, n) if name == "n" && n == (n as u64) as f64 => (n as u64).into(),
            (_, value) => value.into(),
        };
        let keys = Keys {
            varied: [(self.varied.0.as_str(), value)].into(),
            mixing: &self.mixing,
        };
        keys.serialize(serializer)
    }
}

impl MixingCurves {
    /// Its inputs and remarks, with `about` for its curves: what the file beside its table says.
    #[doc(hidden)]
    pub fn described(&self, about: &serde_json::Value) -> serde_json::Value {
        json!({"inputs": self.inputs, "warnings": self.warnings, "notes": self.notes, "curves": about})
    }
}

/// The distance to stationarity through time, at each value of the one axis of `request`.
///
/// Each curve is that of [`analysis::mixing`] with the options of [`Request::mixing`], at its cost. Fails if any of them does.
pub fn mixing_curves(mut request: Request) -> Result<MixingCurves> {
    request.quantities = vec!["mixing_time".to_owned()];
    let inputs = request.inputs()?;
    let notes = request.notes();
    let plan = request.into_plan()?;
    let family = varied::of_plan(&plan, None)?;

    let axis = match &plan.axes[..] {
        [axis] if axis.names().len() == 1 => axis,
        _ => bail!(
            Input,
            "mixing curves vary one name only; for several, use hgb sweep, which gives the mixing time at each point"
        ),
    };
    let count = axis.count();
    if count > limits::MIXING_CURVES {
        bail!(
            Limit,
            "{count} curves are past the limit of {}; give fewer values, or sweep the mixing time",
            limits::MIXING_CURVES
        );
    }

    let mut found = MixingCurves {
        inputs,
        warnings: Vec::new(),
        notes,
        axis: grid::grid_axis(axis, count),
        curves: Vec::new(),
    };
    let name = found.axis.name.clone();
    for number in 0..count {
        plan.progress.report("mixing curves", number, count);
        let place = Place {
            axes: &plan.axes,
            count,
            number,
        };
        let value = found.axis.values[number as usize];
        let at = format!("at {name} = {}", text::number(value));

        let subject = family.subject(&plan, place);
        let answer = subject.and_then(|subject| analysis::mixing(&subject, &plan.mixing));
        let answer = answer.map_err(|error| error.at(&at))?;
        check_name(&name, &answer.result)?;

        let placed = |remark: &Remark| Remark::new(remark.kind, format!("{at}: {remark}"));
        found.warnings.extend(answer.warnings.iter().map(placed));
        found.notes.extend(answer.notes.iter().map(placed));
        found.curves.push(MixingCurve {
            varied: (name.clone(), value),
            mixing: answer.result,
        });
    }
    Ok(found)
}

/// Fails if a parameter's `name` would stand twice among the keys or the columns of its `curve`.
fn check_name(name: &str, curve: &MixingResult) -> Result<()> {
    let keys = serde_json::to_value(curve).unwrap_or_default();
    if name == "time" || keys.get(name).is_some() {
        bail!(
            Input,
            "the parameter {name} has the name of a result; rename it in the matrix"
        );
    }
    Ok(())
}
