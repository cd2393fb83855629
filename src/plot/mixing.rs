//! The distance to stationarity, beside its bound and beside what the gap suggests.

use super::canvas::theme::{INK, Stroke};
use super::canvas::{Figure, Layer, Panel, Point, Scale, Shape, Size, typeset};
use crate::Result;
use crate::analysis::MixingResult;
use crate::matrix::ChainKind;
use crate::probability::Mixing;
use crate::uniformization::MIXING_THRESHOLD;

pub(super) const LABEL: &str = "total variation distance";
/// The logarithmic scale reaches down to this distance at least.
const HIGHEST_FLOOR: f64 = 1e-3;
/// The most characters of the start that the legend shows.
const LONGEST_START: usize = 28;

/// The distance, the coupling bound and exp(−gap·t), on a linear and on a logarithmic scale.
pub fn mixing(mixing: &Mixing, gap: Option<f64>) -> Result<Figure> {
    let decay = |gap: f64| {
        mixing
            .times
            .iter()
            .map(|time| (-gap * time).exp())
            .collect()
    };
    figure(&Curves {
        is_discrete: false,
        times: &mixing.times,
        distance: &mixing.distance,
        coupling_bound: Some(&mixing.coupling_bound),
        slowest_mode: gap.map(decay),
        start: mixing.from.to_string(),
        epsilon: MIXING_THRESHOLD,
        mixing_time: mixing.mixing_time,
        error_bound: mixing.error_bound,
    })
}

/// What the figure shows of any chain.
pub(super) struct Curves<'a> {
    /// Whether the times are steps.
    pub(super) is_discrete: bool,
    pub(super) times: &'a [f64],
    pub(super) distance: &'a [f64],
    pub(super) coupling_bound: Option<&'a [f64]>,
    pub(super) slowest_mode: Option<Vec<f64>>,
    /// What follows "from" in the legend.
    pub(super) start: String,
    /// The distance that defines the mixing time.
    pub(super) epsilon: f64,
    pub(super) mixing_time: f64,
    pub(super) error_bound: f64,
}

pub(super) fn figure(mixing: &Curves<'_>) -> Result<Figure> {
    // Distances near the error bound have no digits, so they do not stretch the scale.
    let least_trusted = 10.0 * mixing.error_bound;
    let smallest = mixing
        .distance
        .iter()
        .map(|distance| distance.max(least_trusted))
        .fold(1.0, f64::min);
    let floor = (0.1 * smallest).min(HIGHEST_FLOOR);

    let linear = Scale::linear(LABEL, [0.0, 1.0]).padded(0.02, 0.04);
    let logarithmic = Scale::logarithmic(LABEL, [floor, 1.0]).padded(0.0, 0.04);
    let panels = [
        panel("Distance to stationarity", linear, mixing),
        panel("The same, on a log scale", logarithmic, mixing),
    ];
    Figure::new(&panels, 2, Size::new(310.0, 240.0))
}

fn panel(title: &str, y: Scale, mixing: &Curves<'_>) -> Panel {
    let times = mixing.times;
    let mode_name = if mixing.is_discrete {
        "(second modulus)ᵗ"
    } else {
        "exp(−gap·t)"
    };
    let mut panel = Panel::new(
        title,
        Scale::following(time_label(mixing.is_discrete), times),
        y,
    );

    let distance = Point::zip(times, mixing.distance.iter().copied());
    panel.add_named(from(&mixing.start), Layer::Line(distance, Stroke::curve(0)));

    if let Some(bound) = mixing.coupling_bound {
        let bound = Point::zip(times, bound.iter().copied());
        panel.add_named("coupling bound", Layer::Line(bound, Stroke::curve(1)));
    }
    if let Some(mode) = &mixing.slowest_mode {
        let decay = Point::zip(times, mode.iter().copied());
        panel.add_named(mode_name, Layer::Line(decay, Stroke::curve(2)));
    }

    let name = format!("mixing time {}", typeset::number(mixing.mixing_time, 3));
    panel.add_named(name, Layer::Marks(crossing(mixing), Shape::Dot(3.5), INK));
    panel
}

pub(super) fn time_label(is_discrete: bool) -> &'static str {
    if is_discrete { "steps t" } else { "time t" }
}

/// "from" and the `start`, cut if it is long.
pub(super) fn from(start: &str) -> String {
    match start.char_indices().nth(LONGEST_START) {
        Some((cut, _)) => format!("from {}…", &start[..cut]),
        None => format!("from {start}"),
    }
}

/// The point of the curve at the mixing time. A chain that starts mixed has none.
pub(super) fn crossing(mixing: &Curves<'_>) -> Vec<Point> {
    // In steps, the distance has fallen below the threshold by then.
    let is_the_step = |&time: &f64| mixing.is_discrete && time == mixing.mixing_time;
    let step = mixing.times.iter().position(is_the_step);
    let height = step.map_or(mixing.epsilon, |index| mixing.distance[index]);
    Vec::from_iter((mixing.mixing_time > 0.0).then_some(Point::new(mixing.mixing_time, height)))
}

impl<'a> From<&'a MixingResult> for Curves<'a> {
    fn from(result: &'a MixingResult) -> Self {
        Self {
            is_discrete: result.chain == ChainKind::Transition,
            times: &result.times,
            distance: &result.distance,
            coupling_bound: result.coupling_bound.as_deref(),
            slowest_mode: result.slowest_mode(),
            start: result.start_in_words(),
            epsilon: result.epsilon,
            mixing_time: result.mixing_time,
            error_bound: result.error_bound,
        }
    }
}
