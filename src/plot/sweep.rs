//! One quantity of a sweep: curves for one axis, and a heat map or a family of curves for two.

use ndarray::{ArrayD, Axis};

use super::canvas::theme::{self, GREY, PAPER};
use super::canvas::{self, ColourBar, Layer, Panel, Scale, Shape, typeset};
use super::cells::Cells;
use super::curves::{self, Curve, WIDE_RATIO};
use crate::Result;
use crate::error::bail;
use crate::sweep::{Grid, GridAxis, Plan, Point};

/// An axis with at most this many values gives one curve for each.
const MAX_CURVES: usize = 7;
/// A heat map's levels are rounded to so many shades, which keeps its file small.
const SHADES: f64 = 128.0;

/// What one panel shows of each point.
pub(super) struct Quantity {
    /// The name of its panel.
    pub(super) name: &'static str,
    /// Whether it is in doubt where the gap is.
    pub(super) is_of_the_gap: bool,
    pub(super) title: &'static str,
    pub(super) label: &'static str,
    pub(super) value: fn(&Point) -> Option<f64>,
}

const GAP: Quantity = Quantity {
    name: "gap",
    is_of_the_gap: true,
    title: "Spectral gap",
    label: "gap",
    value: |point| point.gap,
};
const NORMALIZED_GAP: Quantity = Quantity {
    name: "normalized-gap",
    is_of_the_gap: true,
    title: "Normalized gap",
    label: "gap / sum of the rates",
    value: |point| point.normalized_gap,
};
const RELAXATION_TIME: Quantity = Quantity {
    name: "relaxation-time",
    is_of_the_gap: true,
    title: "Relaxation time",
    label: "1 / gap",
    value: |point| point.relaxation_time,
};
const ABSOLUTE_GAP: Quantity = Quantity {
    name: "gap",
    is_of_the_gap: true,
    title: "Absolute gap",
    label: "1 − second modulus",
    value: |point| point.discrete?.absolute_gap,
};
const TIMESCALE: Quantity = Quantity {
    name: "timescale",
    is_of_the_gap: true,
    title: "Timescale",
    label: "−1 / ln(second modulus)",
    value: |point| point.discrete?.timescale,
};
const FRONT_SPEED: Quantity = Quantity {
    name: "front-speed",
    is_of_the_gap: false,
    title: "Speed of the front",
    label: "new bins per unit of time",
    value: |point| point.front_speed,
};
const MIXING_TIME: Quantity = Quantity {
    name: "mixing-time",
    is_of_the_gap: false,
    title: "Mixing time",
    label: "mixing time",
    value: |point| point.mixing_time,
};
const DECAY_RATE: Quantity = Quantity {
    name: "decay-rate",
    is_of_the_gap: false,
    title: "Decay rate",
    label: "decay rate",
    value: |point| point.decay_rate,
};
/// Those that a sweep computes on request.
const OPTIONAL: [Quantity; 3] = [FRONT_SPEED, MIXING_TIME, DECAY_RATE];

impl Quantity {
    fn occurs_in(&self, points: &[Point]) -> bool {
        points.iter().any(|point| (self.value)(point).is_some())
    }
}

/// The two measures of the gap that these `points` have: those of a model, a generator or a transition matrix.
pub(super) fn gap_quantities(points: &[Point]) -> [Quantity; 2] {
    if ABSOLUTE_GAP.occurs_in(points) {
        [ABSOLUTE_GAP, TIMESCALE]
    } else if RELAXATION_TIME.occurs_in(points) && !NORMALIZED_GAP.occurs_in(points) {
        [GAP, RELAXATION_TIME]
    } else {
        [GAP, NORMALIZED_GAP]
    }
}

/// All that these `points` have, from the two measures of the gap on.
pub(super) fn quantities(points: &[Point]) -> Vec<Quantity> {
    let mut quantities = Vec::new();
    if points.iter().any(|point| point.no_chain_at.is_none()) {
        quantities.extend(gap_quantities(points));
    }
    quantities.extend(OPTIONAL.into_iter().filter(|own| own.occurs_in(points)));
    quantities
}

/// The names of all quantities that the points of `plan` may turn out to have.
pub(super) fn possible_names(plan: &Plan) -> Vec<&'static str> {
    let mut names = vec![GAP.name, NORMALIZED_GAP.name];
    if plan.matrix.is_some() || plan.family.is_some() {
        names.extend([RELAXATION_TIME.name, TIMESCALE.name]);
    }

    // A panel has the name of its column, with hyphens.
    let is_asked = |name: &&str| {
        let column = name.replace('-', "_");
        plan.optional.iter().any(|own| own.name == column)
    };
    names.extend(OPTIONAL.map(|own| own.name).into_iter().filter(is_asked));
    names
}

pub(super) fn quantity_panel(grid: &Grid, quantity: &Quantity) -> Result<Panel> {
    let values = grid.to_ndarray(quantity.value);
    let is_in_doubt = |point: &Point| quantity.is_of_the_gap && point.has_doubtful_gap;

    let (mut panel, along) = match grid.axes() {
        [axis] => {
            let curve = Curve {
                name: None,
                values: values.into_iter().collect(),
            };
            (
                curves::panel(quantity.title, quantity.label, axis, &[curve]),
                axis,
            )
        }
        [first, second] if first.values.len().min(second.values.len()) <= MAX_CURVES => {
            let family = usize::from(second.values.len() <= first.values.len());
            (
                family_of_curves(quantity, [first, second], family, &values),
                &grid.axes()[1 - family],
            )
        }
        [first, second] => {
            let cells = Cells::new([first, second]);
            return Ok(heat_map(quantity, &cells, grid.points(), is_in_doubt).named(quantity.name));
        }
        axes => bail!(
            Input,
            "a plot shows one or two axes, not {}; vary fewer, or leave the plot out",
            axes.len()
        ),
    };

    // The last axis changes fastest.
    let stride = match grid.axes() {
        [first, second] if first.name == along.name => second.values.len(),
        _ => 1,
    };
    let mut doubtful = Vec::new();
    for (number, point) in grid.points().iter().enumerate() {
        let at = along.values[number / stride % along.values.len()];
        let value = (quantity.value)(point).filter(|_| is_in_doubt(point));
        doubtful.extend(value.map(|value| canvas::Point::new(at, value)));
    }
    if !doubtful.is_empty() {
        panel.add_named("in doubt", Layer::Marks(doubtful, Shape::Cross, GREY));
    }
    Ok(panel.named(quantity.name))
}

/// One curve over the other axis for each value of axis number `family`.
fn family_of_curves(
    quantity: &Quantity,
    axes: [&GridAxis; 2],
    family: usize,
    values: &ArrayD<f64>,
) -> Panel {
    let parameter = typeset::name(&axes[family].name);

    let mut curves = Vec::new();
    for (&value, row) in axes[family]
        .values
        .iter()
        .zip(values.axis_iter(Axis(family)))
    {
        curves.push(Curve {
            name: Some(format!("{parameter} = {}", typeset::number(value, 4))),
            values: row.iter().copied().collect(),
        });
    }
    curves::panel(quantity.title, quantity.label, axes[1 - family], &curves)
}

fn heat_map(
    quantity: &Quantity,
    cells: &Cells,
    points: &[Point],
    is_in_doubt: impl Fn(&Point) -> bool,
) -> Panel {
    let value = |point: &Point| (quantity.value)(point).unwrap_or(f64::NAN);
    let shades = Scale::fitting(quantity.label, points.iter().map(value), WIDE_RATIO);
    let colour = |across: f64, up: f64| {
        let point = &points[cells.number_at(across, up)];
        let level = shades.place(value(point));
        if is_in_doubt(point) {
            GREY
        } else if level.is_finite() {
            theme::shade((level * SHADES).round() / SHADES)
        } else {
            PAPER
        }
    };

    let title = match points.first().map(value) {
        Some(first) if points.iter().all(|point| value(point) == first) => {
            format!(
                "{}: {} throughout",
                quantity.title,
                typeset::number(first, 5)
            )
        }
        _ => quantity.title.to_owned(),
    };
    let mut panel = cells.panel(title);
    panel.fill(ColourBar::smooth(shades.clone()), colour);
    if points.iter().any(&is_in_doubt) {
        panel.add_named("in doubt", Layer::Marks(Vec::new(), Shape::Dot(4.5), GREY));
    }
    panel
}
