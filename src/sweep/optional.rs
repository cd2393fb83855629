//! The quantities that a sweep computes only on request.
//!
//! Each is one entry here, and one field of [`Point`]. The command's flag, the Python keyword and the column follow.

use super::Point;
use crate::analysis::questions::mixing;
use crate::analysis::routes::{laws, modes};
use crate::analysis::{MixingOptions, Subject};
use crate::error::{bail, quoted};
use crate::{Error, Result};

/// A number that each point of a sweep can have, on request.
#[derive(Debug)]
#[non_exhaustive]
pub struct OptionalQuantity {
    /// The name of its column, such as `front_speed`.
    pub name: &'static str,
    /// What it is, in a few words.
    pub description: &'static str,
    /// Whether only a model has it.
    needs_model: bool,
    /// Computes it for the subject at a point, and keeps it there.
    pub(super) compute: fn(&Subject, &MixingOptions, &mut Point) -> Result<()>,
    pub(super) value: fn(&Point) -> Option<f64>,
}

impl OptionalQuantity {
    /// All of them, in the order of their columns.
    pub const ALL: &[Self] = &[
        Self {
            name: "front_speed",
            description: "the speed of a model's front",
            needs_model: true,
            compute: front_speed,
            value: |point| point.front_speed,
        },
        Self {
            name: "mixing_time",
            description: "the mixing time",
            needs_model: false,
            compute: mixing_time,
            value: |point| point.mixing_time,
        },
        Self {
            name: "decay_rate",
            description: "the decay rate of an absorbed or killed chain",
            needs_model: false,
            compute: decay_rate,
            value: |point| point.decay_rate,
        },
    ];

    /// Those with these `names`, in the order of their columns.
    pub(super) fn named(names: &[String]) -> Result<Vec<&'static Self>> {
        if let Some(unknown) = names
            .iter()
            .find(|&name| Self::ALL.iter().all(|own| own.name != name))
        {
            let known: Vec<&str> = Self::ALL.iter().map(|own| own.name).collect();
            bail!(
                Input,
                "{} is no quantity of a sweep; choose from {}",
                quoted(unknown),
                known.join(", ")
            );
        }
        Ok(Self::ALL
            .iter()
            .filter(|own| names.iter().any(|name| name == own.name))
            .collect())
    }

    /// Fails unless the points of a sweep have it, which may be those of a model.
    pub(super) fn check(&self, is_model: bool) -> Result<()> {
        if self.needs_model && !is_model {
            bail!(
                Input,
                "{} is not for a matrix; leave --{} out",
                self.description,
                self.name.replace('_', "-")
            );
        }
        Ok(())
    }
}

fn front_speed(subject: &Subject, _: &MixingOptions, point: &mut Point) -> Result<()> {
    point.front_speed = match laws::front_speed(subject) {
        // Without a unique law, there is no one speed.
        Err(Error::Input(_)) => None,
        outcome => Some(outcome?),
    };
    Ok(())
}

fn mixing_time(subject: &Subject, options: &MixingOptions, point: &mut Point) -> Result<()> {
    if let Some(from) = &options.from {
        subject.index_of(from)?;
    }
    match mixing::mixing_time(subject, options) {
        Ok(found) => {
            point.mixing_time = Some(found.mixing_time);
            point.has_tried_some_starts = found.lower_bound;
        }
        // A sweep goes on through chains that never mix, or take too long to.
        Err(Error::Input(reason) | Error::Limit(reason) | Error::Failed(reason)) => {
            point.no_mixing_because = Some(reason)
        }
        Err(error) => return Err(error),
    }
    Ok(())
}

fn decay_rate(subject: &Subject, _: &MixingOptions, point: &mut Point) -> Result<()> {
    match modes::decay(subject) {
        Ok(None) => {}
        Ok(Some(decay)) => {
            point.decay_rate = Some(decay.rate);
            point.has_doubtful_decay_rate = decay.is_doubtful();
        }
        Err(Error::Input(_) | Error::Limit(_) | Error::Failed(_)) => {
            point.has_doubtful_decay_rate = true
        }
        Err(error) => return Err(error),
    }
    Ok(())
}
