//! Curves over one axis of a sweep.

use super::canvas::theme::{GREY, INK, Stroke};
use super::canvas::{Layer, Panel, Point, Scale, Shape, typeset};
use crate::sweep::GridAxis;

/// A lone curve with at most this many points shows them.
const MAX_MARKED_POINTS: usize = 25;
/// Positive values that span more than this factor always get a logarithmic scale.
pub(super) const WIDE_RATIO: f64 = 1e3;
/// Over geometric steps, this factor is enough.
const WIDE_RATIO_OVER_GEOMETRIC_STEPS: f64 = 30.0;
/// Curves that are nowhere further apart than this share of the panel's height are drawn as one.
const COINCIDENCE: f64 = 1e-9;

pub(super) struct Curve {
    /// Its name in the legend.
    pub(super) name: Option<String>,
    /// One for each value of the axis.
    pub(super) values: Vec<f64>,
}

/// The `curves` over `axis`. Those that would hide each other are drawn once, under all their names, and
/// in a colour that no single curve has.
pub(super) fn panel(title: &str, label: &str, axis: &GridAxis, curves: &[Curve]) -> Panel {
    let all_values = curves.iter().flat_map(|curve| curve.values.iter().copied());
    let x = scale_of(axis).padded(0.03, 0.03);
    let y = vertical_scale(label, axis, all_values);
    let mut panel = Panel::new(title, x, y.clone());

    let mut shared_colours = [INK, GREY].into_iter().cycle();
    for (index, curve) in curves.iter().enumerate() {
        let is_alike = |other: &Curve| coincide(other, curve, &y);
        if curves[..index].iter().any(is_alike) {
            continue;
        }

        let points = points_along(axis, curve.values.iter().copied());
        let names: Vec<&str> = curves[index..]
            .iter()
            .filter(|other| is_alike(other))
            .filter_map(|other| other.name.as_deref())
            .collect();
        let mut stroke = Stroke::curve(index);
        if names.len() > 1 {
            stroke = stroke.in_colour(shared_colours.next().unwrap_or(INK));
        }
        // Between two sizes there is nothing, so those points always show.
        if (curves.len() == 1 || axis.name == "n") && points.len() <= MAX_MARKED_POINTS {
            panel.add(Layer::Marks(
                points.clone(),
                Shape::Dot(2.8),
                stroke.colour(),
            ));
        }

        let line = Layer::Line(points, stroke);
        match names[..] {
            [] => panel.add(line),
            [first, _, .., last] if names.len() == curves.len() => {
                panel.add_named(format!("{first} to {last}"), line);
            }
            _ => panel.add_named(names.join(", "), line),
        }
    }
    panel
}

fn coincide(first: &Curve, second: &Curve, scale: &Scale) -> bool {
    first.values.iter().zip(&second.values).all(|(&a, &b)| {
        let both_missing = a.is_nan() && b.is_nan();
        both_missing || (scale.place(a) - scale.place(b)).abs() < COINCIDENCE
    })
}

/// The scale for the values of `axis` itself.
pub(super) fn scale_of(axis: &GridAxis) -> Scale {
    let label = typeset::name(&axis.name);
    let values = axis.values.iter().copied();
    match axis.name.as_str() {
        _ if axis.logarithmic => Scale::logarithmic(&label, values),
        "n" | "point" if values.clone().all(|value| value.fract() == 0.0) => {
            Scale::whole(&label, values)
        }
        _ => Scale::linear(&label, values),
    }
}

/// The scale for `values` that are drawn over `axis`.
pub(super) fn vertical_scale(
    label: &str,
    axis: &GridAxis,
    values: impl Iterator<Item = f64> + Clone,
) -> Scale {
    let wide = if axis.logarithmic {
        WIDE_RATIO_OVER_GEOMETRIC_STEPS
    } else {
        WIDE_RATIO
    };
    Scale::fitting(label, values, wide).padded(0.06, 0.06)
}

/// The `values` over `axis`, from the left. Listed points may come in any order.
pub(super) fn points_along(axis: &GridAxis, values: impl IntoIterator<Item = f64>) -> Vec<Point> {
    let mut points = Point::zip(&axis.values, values);
    points.sort_by(|a, b| a.x.total_cmp(&b.x));
    points
}
