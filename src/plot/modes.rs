//! The slowest modes over the states.

use faer::c64;

use super::canvas::theme::{GREY, Stroke};
use super::canvas::{Figure, Layer, Panel, Point, Scale, Shape, Size, Tick, typeset};
use crate::analysis::{Mode, Modes};
use crate::{Eigenvalue, Result};

/// The most modes that are drawn, each in a row of its own.
const MAX_MODES: usize = 6;
/// Up to so many states are named on the axis, and marked on the curves.
const MAX_NAMED: usize = 32;
/// A longer name is cut.
const LONGEST_NAME: usize = 12;
/// Of more states than this, only the least and the greatest entry in each run of them is drawn.
const MAX_RUNS: usize = 1000;

/// A row for each mode, with its right vector and its left one. A complex one has both its parts.
pub(super) fn modes(modes: &Modes) -> Result<Figure> {
    let states = states(&modes.labels);
    let mut panels = Vec::new();
    for (number, mode) in (1..).zip(modes.modes.iter().take(MAX_MODES)) {
        let of_all = match modes.modes.len() {
            count if count > MAX_MODES => format!(" of {count}"),
            _ => String::new(),
        };
        let value = typeset::eigenvalue(&Eigenvalue::approximate(mode.re, mode.im, 1));
        let title = format!("Mode {number}{of_all}: λ = {value}");
        panels.push(panel(title, "right vector", &states, &mode.right));
        panels.push(panel(timescale(mode), "left vector", &states, &mode.left));
    }
    Figure::new(&panels, 2, Size::new(300.0, 110.0))
}

fn timescale(mode: &Mode) -> String {
    match mode.timescale {
        Some(Some(time)) => format!("Timescale {}", typeset::number(time, 4)),
        Some(None) => "It does not decay".to_owned(),
        None => String::new(),
    }
}

/// The states, at 1, 2, ….
fn states(labels: &[String]) -> Scale {
    let last = labels.len() as f64;
    if labels.len() > MAX_NAMED {
        return Scale::whole("state, in the order of the matrix", [1.0, last]).padded(0.02, 0.02);
    }

    let tick = |(number, label): (u32, &String)| {
        let mut name = label.clone();
        if let Some((cut, _)) = name.char_indices().nth(LONGEST_NAME) {
            name.replace_range(cut.., "…");
        }
        Tick::new(number.into(), name)
    };
    Scale::marked(
        "state",
        0.5,
        last + 0.5,
        (1..).zip(labels).map(tick).collect(),
    )
}

fn panel(title: String, label: &str, states: &Scale, vector: &[c64]) -> Panel {
    let mut parts = vec![("real part", outline(vector.iter().map(|entry| entry.re)))];
    let is_complex = vector.iter().any(|entry| entry.im != 0.0);
    if is_complex {
        parts.push((
            "imaginary part",
            outline(vector.iter().map(|entry| entry.im)),
        ));
    }

    let heights = parts
        .iter()
        .flat_map(|(_, points)| points)
        .map(|point| point.y);
    let y = Scale::linear(label, heights.chain([0.0])).padded(0.08, 0.08);
    let mut panel = Panel::new(title, states.clone(), y);
    let zero = [0.0, 1.0].map(|place| Point::new(states.value(place), 0.0));
    panel.add(Layer::Line(zero.to_vec(), Stroke::solid(GREY, 0.8)));

    for (index, (name, points)) in parts.into_iter().enumerate() {
        let stroke = Stroke::curve(index).thin();
        if vector.len() <= MAX_NAMED {
            panel.add(Layer::Marks(
                points.clone(),
                Shape::Dot(2.6),
                stroke.colour(),
            ));
        }
        if is_complex {
            panel.add_named(name, Layer::Line(points, stroke));
        } else {
            panel.add(Layer::Line(points, stroke));
        }
    }
    panel
}

/// The `entries` over 1, 2, …. Of very many, the extremes of each run, which cover the same pixels.
fn outline(entries: impl Iterator<Item = f64>) -> Vec<Point> {
    let point = |(number, entry): (u32, f64)| Point::new(number.into(), entry);
    let points: Vec<Point> = (1..).zip(entries).map(point).collect();

    let mut kept = Vec::new();
    for run in points.chunks(points.len().div_ceil(MAX_RUNS).max(1)) {
        kept.extend(run.iter().min_by(|a, b| a.y.total_cmp(&b.y)));
        kept.extend(run.iter().max_by(|a, b| a.y.total_cmp(&b.y)));
    }
    kept.sort_by(|a: &Point, b| a.x.total_cmp(&b.x));
    kept.dedup();
    kept
}
