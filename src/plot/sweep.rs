//! The results of a sweep: curves for one axis, and a heat map or a family of curves for two.

use ndarray::{ArrayD, Axis};

use super::canvas::theme::{self, HALF_PAGE, PAPER, Stroke};
use super::canvas::{ColourBar, Figure, Layer, Panel, Scale, Size, typeset};
use super::curves::{self, Curve, WIDE_RATIO, points_along, scale_of, vertical_scale};
use crate::Result;
use crate::error::bail;
use crate::sweep::{Grid, GridAxis, Point};

/// An axis with at most this many values gives one curve for each.
const MAX_CURVES: usize = 7;
/// The most paths of eigenvalues that are drawn. More are thinned evenly.
const MAX_PATHS: usize = 128;
/// A heat map's levels are rounded to so many shades, which keeps its file small.
const SHADES: f64 = 128.0;

/// What one panel shows of each point.
pub(super) struct Quantity {
    pub(super) title: &'static str,
    pub(super) label: &'static str,
    pub(super) value: fn(&Point) -> Option<f64>,
}

const GAP: Quantity = Quantity {
    title: "Spectral gap",
    label: "gap",
    value: |point| point.gap,
};
const NORMALIZED_GAP: Quantity = Quantity {
    title: "Normalized gap",
    label: "gap / sum of the rates",
    value: |point| point.normalized_gap,
};
const RELAXATION_TIME: Quantity = Quantity {
    title: "Relaxation time",
    label: "1 / gap",
    value: |point| point.relaxation_time,
};
const ABSOLUTE_GAP: Quantity = Quantity {
    title: "Absolute gap",
    label: "1 − second modulus",
    value: |point| point.discrete?.absolute_gap,
};
const TIMESCALE: Quantity = Quantity {
    title: "Timescale",
    label: "−1 / ln(second modulus)",
    value: |point| point.discrete?.timescale,
};
const FRONT_SPEED: Quantity = Quantity {
    title: "Speed of the front",
    label: "new bins per unit of time",
    value: |point| point.front_speed,
};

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

/// Two measures of the gap over a grid of one or two axes, and the speed of the front if the points have it.
///
/// With one axis, points that list their eigenvalues add a panel with their paths. Fails for three axes.
pub fn sweep(grid: &Grid) -> Result<Figure> {
    let points = grid.points();
    let mut panels = Vec::new();
    if points.iter().any(|point| point.no_chain_at.is_none()) {
        for quantity in &gap_quantities(points) {
            panels.push(quantity_panel(grid, quantity)?);
        }
    }
    if FRONT_SPEED.occurs_in(points) {
        panels.push(quantity_panel(grid, &FRONT_SPEED)?);
    }
    if let [axis] = grid.axes()
        && points.iter().any(|point| !point.eigenvalues.is_empty())
    {
        panels.push(eigenvalue_paths(axis, points));
    }

    match panels.len() {
        0 => bail!(
            Input,
            "a matrix that is no chain has no gap to draw; vary one parameter, and give --eigenvalues"
        ),
        3 => Figure::new(&panels, 3, Size::new(230.0, 230.0)),
        count => Figure::new(&panels, count.min(2), HALF_PAGE),
    }
}

pub(super) fn quantity_panel(grid: &Grid, quantity: &Quantity) -> Result<Panel> {
    let values = grid.to_ndarray(quantity.value);
    match grid.axes() {
        [axis] => {
            let curve = Curve {
                name: None,
                values: values.into_iter().collect(),
            };
            Ok(curves::panel(
                quantity.title,
                quantity.label,
                axis,
                &[curve],
            ))
        }
        [first, second] if first.values.len().min(second.values.len()) <= MAX_CURVES => {
            Ok(family_of_curves(quantity, [first, second], &values))
        }
        [first, second] => Ok(heat_map(quantity, [first, second], &values)),
        axes => bail!(
            Input,
            "a plot shows one or two axes, not {}; vary fewer, or leave the plot out",
            axes.len()
        ),
    }
}

/// One curve over the longer axis for each value of the shorter.
fn family_of_curves(quantity: &Quantity, axes: [&GridAxis; 2], values: &ArrayD<f64>) -> Panel {
    let shorter = usize::from(axes[1].values.len() <= axes[0].values.len());
    let longer = 1 - shorter;
    let parameter = typeset::name(&axes[shorter].name);

    let mut family = Vec::new();
    for (&value, row) in axes[shorter]
        .values
        .iter()
        .zip(values.axis_iter(Axis(shorter)))
    {
        family.push(Curve {
            name: Some(format!("{parameter} = {}", typeset::number(value, 4))),
            values: row.iter().copied().collect(),
        });
    }
    curves::panel(quantity.title, quantity.label, axes[longer], &family)
}

fn heat_map(quantity: &Quantity, axes: [&GridAxis; 2], values: &ArrayD<f64>) -> Panel {
    let [x, y] = axes.map(|axis| {
        let half_cell = 0.5 / (axis.values.len() - 1) as f64;
        scale_of(axis).padded(half_cell, half_cell)
    });
    let columns = Cells::new(axes[0], &x);
    let rows = Cells::new(axes[1], &y);

    let shades = Scale::fitting(quantity.label, values.iter().copied(), WIDE_RATIO);
    let colour = |across: f64, up: f64| {
        let level = shades.place(values[[columns.index_at(across), rows.index_at(up)]]);
        if level.is_finite() {
            theme::shade((level * SHADES).round() / SHADES)
        } else {
            PAPER
        }
    };

    let title = match values.first() {
        Some(&first) if values.iter().all(|&value| value == first) => {
            format!(
                "{}: {} throughout",
                quantity.title,
                typeset::number(first, 5)
            )
        }
        _ => quantity.title.to_owned(),
    };
    let mut panel = Panel::new(title, x, y);
    panel.fill(ColourBar::smooth(shades.clone()), colour);
    panel
}

/// An axis cut into cells, each around one of its values.
struct Cells {
    /// The indices of the values, by their places.
    order: Vec<usize>,
    /// The places halfway between neighbours.
    borders: Vec<f64>,
}

impl Cells {
    fn new(axis: &GridAxis, scale: &Scale) -> Self {
        let place = |index: usize| scale.place(axis.values[index]);
        let mut order: Vec<usize> = (0..axis.values.len()).collect();
        order.sort_by(|&a, &b| place(a).total_cmp(&place(b)));

        let borders = order
            .windows(2)
            .map(|pair| 0.5 * (place(pair[0]) + place(pair[1])))
            .collect();
        Self { order, borders }
    }

    /// The index of the value that is nearest to `place`.
    fn index_at(&self, place: f64) -> usize {
        self.order[self.borders.partition_point(|&border| border < place)]
    }
}

/// −Re λ of each eigenvalue of a generator but the first, which is 0. Of any other matrix, Re λ of each.
fn eigenvalue_paths(axis: &GridAxis, points: &[Point]) -> Panel {
    let count = points
        .iter()
        .map(|point| point.eigenvalues.len())
        .max()
        .unwrap_or(0);
    let is_generator = points
        .iter()
        .any(|point| point.no_chain_at.is_none() && point.discrete.is_none());
    let (first, sign, label, bar_label) = match is_generator {
        true => (1, -1.0, "−Re λ", "place in the spectrum, after 0"),
        false => (0, 1.0, "Re λ", "place in the spectrum, from 0"),
    };
    let shown: Vec<usize> = (first..count).step_by(count.div_ceil(MAX_PATHS)).collect();

    let height = |point: &Point, k: usize| match point.eigenvalues.get(k) {
        Some(&(re, _, _)) => sign * re,
        None => f64::NAN,
    };
    let path = |&k: &usize| points_along(axis, points.iter().map(|point| height(point, k)));
    let paths: Vec<_> = shown.iter().map(path).collect();

    let x = scale_of(axis).padded(0.03, 0.03);
    let y = vertical_scale(label, axis, paths.iter().flatten().map(|point| point.y));
    let shades = Scale::whole(bar_label, [first as f64 - 0.5, count.max(2) as f64 - 0.5]);
    let mut panel = Panel::new("Eigenvalues", x, y);

    // The eigenvalues nearest to 0 come last, and so lie on top.
    for (&k, path) in shown.iter().zip(paths).rev() {
        let colour = theme::shade(shades.place(k as f64));
        panel.add(Layer::Line(path, Stroke::solid(colour, 1.5)));
    }
    panel.colour_bar = Some(ColourBar {
        scale: shades,
        bands: (count - first).clamp(1, ColourBar::SMOOTH),
    });
    panel
}
