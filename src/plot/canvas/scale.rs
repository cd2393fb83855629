//! Axes: from values to places.

use std::mem::discriminant;

use super::Tick;
use crate::Result;
use crate::error::bail;
use crate::steps::are_geometric;

/// Data that vary by less than this, relative to their size, are drawn as constant.
const FLAT: f64 = 1e-9;
/// Coordinates are clamped to this size, so that the length of a padded axis is finite.
const LARGEST_COORDINATE: f64 = 4e307;
/// The steps between the ticks of a shorter axis would be subnormal.
const SHORTEST_LENGTH: f64 = 1e-306;
/// A constant of at most this size is drawn as 0 would be: a tenth of it is too short an axis.
const SMALLEST_CONSTANT: f64 = 1e-305;

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Linear,
    Whole,
    Logarithmic,
    /// Linear, with these ticks.
    Marked(Vec<Tick>),
}

/// One axis. Its ends are finite and differ, whatever the data.
#[derive(Clone, Debug)]
pub(in crate::plot) struct Scale {
    pub(super) label: String,
    pub(super) kind: Kind,
    /// The coordinates of the two ends: the values, or their decimal logarithms.
    pub(super) start: f64,
    pub(super) end: f64,
    /// Whether the user has set the ends.
    pub(super) is_limited: bool,
}

impl Scale {
    /// The shortest axis that holds the finite `coordinates`, with some room if they are constant.
    fn spanning(label: &str, kind: Kind, coordinates: impl Iterator<Item = f64>) -> Self {
        let finite = coordinates
            .filter(|value| value.is_finite())
            .map(|value| value.clamp(-LARGEST_COORDINATE, LARGEST_COORDINATE));
        let (low, high) = extremes(finite).unwrap_or((0.0, 1.0));

        let length = high - low;
        let size = low.abs().max(high.abs());
        let room = match kind {
            Kind::Logarithmic if length <= FLAT => 0.5,
            Kind::Logarithmic => 0.0,
            _ if length > (FLAT * size).max(SHORTEST_LENGTH) => 0.0,
            Kind::Linear if size > SMALLEST_CONSTANT => 0.1 * size,
            _ => 1.0,
        };

        Self {
            label: label.to_owned(),
            kind,
            start: low - room,
            end: high + room,
            is_limited: false,
        }
    }

    pub(in crate::plot) fn linear(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        Self::spanning(label, Kind::Linear, values.into_iter())
    }

    /// Linear, with ticks at whole numbers only.
    pub(in crate::plot) fn whole(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        Self::spanning(label, Kind::Whole, values.into_iter())
    }

    /// Logarithmic. Values that are not positive, or subnormal, have no place on it.
    pub(in crate::plot) fn logarithmic(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let normal = values.into_iter().filter(|value| value.is_normal());
        Self::spanning(label, Kind::Logarithmic, normal.map(f64::log10))
    }

    /// Logarithmic if the values are positive and span more than the factor `wide`, else linear.
    pub(in crate::plot) fn fitting(
        label: &str,
        values: impl Iterator<Item = f64> + Clone,
        wide: f64,
    ) -> Self {
        let least = values.clone().fold(f64::INFINITY, f64::min);
        let most = values.clone().fold(0.0, f64::max);
        if least > 0.0 && most > wide * least {
            Self::logarithmic(label, values)
        } else {
            Self::linear(label, values)
        }
    }

    /// Logarithmic if the `values` go in geometric steps, else linear.
    pub(in crate::plot) fn following(label: &str, values: &[f64]) -> Self {
        if are_geometric(values.iter().copied()) {
            Self::logarithmic(label, values.iter().copied())
        } else {
            Self::linear(label, values.iter().copied())
        }
    }

    /// From `start` to `end`, which differ, with the given ticks.
    pub(in crate::plot) fn marked(label: &str, start: f64, end: f64, ticks: Vec<Tick>) -> Self {
        Self {
            label: label.to_owned(),
            kind: Kind::Marked(ticks),
            start,
            end,
            is_limited: false,
        }
    }

    /// Longer by these shares of its length, at the start and at the end.
    pub(in crate::plot) fn padded(self, before: f64, after: f64) -> Self {
        let length = self.end - self.start;
        Self {
            start: self.start - before * length,
            end: self.end + after * length,
            ..self
        }
    }

    /// Fails unless an axis can run from `low` to `high`.
    pub(super) fn check_ends(low: f64, high: f64) -> Result<()> {
        let ends = format!("an axis cannot run from {low:?} to {high:?}");
        if !(low.abs() <= LARGEST_COORDINATE && high.abs() <= LARGEST_COORDINATE) {
            bail!(Input, "{ends}; give numbers between -1e307 and 1e307");
        }
        if low >= high {
            bail!(Input, "{ends}; give two different limits, the lower first");
        }
        if high - low <= (FLAT * low.abs().max(high.abs())).max(SHORTEST_LENGTH) {
            bail!(
                Input,
                "{ends}, as its ticks would all read alike; move the limits apart"
            );
        }
        Ok(())
    }

    /// Sets its ends to values that have passed [`Self::check_ends`].
    pub(super) fn limit(&mut self, low: f64, high: f64) -> Result<()> {
        (self.start, self.end) = match self.kind {
            Kind::Marked(_) => bail!(
                Input,
                "this axis has marks of its own and no scale of numbers; leave its limits out"
            ),
            Kind::Logarithmic if low < f64::MIN_POSITIVE => bail!(
                Input,
                "this axis is logarithmic, and has no place for {low:?}; give a larger, positive limit"
            ),
            Kind::Logarithmic => (low.log10(), high.log10()),
            Kind::Linear | Kind::Whole => (low, high),
        };
        if matches!(self.kind, Kind::Whole) && high.floor() <= low.ceil() {
            self.kind = Kind::Linear;
        }
        self.is_limited = true;
        Ok(())
    }

    pub(super) fn is_of_the_kind_of(&self, other: &Self) -> bool {
        discriminant(&self.kind) == discriminant(&other.kind)
    }

    /// Where `value` lies: 0 at the start and 1 at the end. Not finite if it has no place.
    pub(in crate::plot) fn place(&self, value: f64) -> f64 {
        let coordinate = match self.kind {
            Kind::Logarithmic => value.log10(),
            _ => value,
        };
        (coordinate - self.start) / (self.end - self.start)
    }

    /// The value at `place`.
    pub(in crate::plot) fn value(&self, place: f64) -> f64 {
        let coordinate = self.start + place * (self.end - self.start);
        match self.kind {
            Kind::Logarithmic => 10f64.powf(coordinate),
            _ => coordinate,
        }
    }
}

/// The least and the greatest of the `values`, if there are any.
fn extremes(mut values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let first = values.next()?;
    Some(values.fold((first, first), |(low, high), value| {
        (low.min(value), high.max(value))
    }))
}
