//! Eigenvalues along one axis: their real parts, their imaginary parts, and their paths in the plane.

use faer::c64;

use super::canvas::theme::{self, BLUE, Colour, GREY, INK, Stroke};
use super::canvas::{Layer, Panel, Point, Scale, Shape, typeset};
use super::curves::{scale_of, vertical_scale};
use super::plane::circle;
use crate::PointKind;
use crate::matrix::ChainKind;
use crate::sweep::branches::{Branches, Stop};

const THIN: f64 = 1.3;
const BOLD: f64 = 3.4;
/// The most branches that the legend names.
const MOST_NAMED: usize = 24;
/// The most eigenvalues at a point that are drawn where they are not followed. More are thinned evenly.
const MOST_DOTS: usize = 256;
/// Branches give the gap together if their levels are this near, relatively.
const SAME_LEVEL: f64 = 1e-9;
/// A path that is shorter than this share of the panel gets no arrow.
const SHORTEST_WITH_ARROW: f64 = 0.03;
/// A line breaks at it.
const NOWHERE: Point = Point::new(f64::NAN, f64::NAN);

/// How each kind of meeting is marked.
pub(super) const MARKS: [(PointKind, &str, Shape); 4] = [
    (PointKind::Crossing, "crossing", Shape::Ring(4.2)),
    (PointKind::JordanBlock, "exceptional point", Shape::Dot(4.0)),
    (
        PointKind::Undecided,
        "meeting of unknown kind",
        Shape::Cross,
    ),
    (PointKind::BlockBreaks, "a block breaks", Shape::Cross),
];

/// Re λ of each branch. Over geometric steps, those of a generator are rates of decay, on a scale that fits them.
pub(super) fn real_parts(branches: &Branches) -> Panel {
    let shows_decay = branches.axis.logarithmic && kind(branches) == Some(ChainKind::Generator);
    let decays = values(branches).map(|value| -value.re);
    let y = match shows_decay {
        true => vertical_scale("−Re λ", &branches.axis, decays.filter(|&decay| decay > 0.0)),
        false => Scale::linear("Re λ", values(branches).map(|value| value.re)).padded(0.06, 0.06),
    };
    let sign = if shows_decay { -1.0 } else { 1.0 };

    let x = scale_of(&branches.axis).padded(0.03, 0.03);
    let mut panel = Panel::new("Real parts", x, y).named("real");
    let view = View::new(branches, move |at, value| Point::new(at, sign * value.re));
    view.draw(&mut panel, true);

    let breaks = branches
        .meetings
        .iter()
        .filter(|meeting| meeting.value.is_none());
    for (index, meeting) in breaks.enumerate() {
        let line = Layer::Vertical(meeting.at, Stroke::solid(GREY, 1.0).dashed());
        match index {
            0 => panel.add_named("the blocks change", line),
            _ => panel.add(line),
        }
    }
    panel
}

pub(super) fn imaginary_parts(branches: &Branches) -> Panel {
    let x = scale_of(&branches.axis).padded(0.03, 0.03);
    let y = Scale::linear("Im λ", values(branches).map(|value| value.im)).padded(0.06, 0.06);
    let mut panel = Panel::new("Imaginary parts", x, y).named("imaginary");
    View::new(branches, |at, value| Point::new(at, value.im)).draw(&mut panel, false);
    panel
}

/// The paths with their directions, and for a transition matrix the unit circle.
pub(super) fn paths(branches: &Branches) -> Panel {
    let is_disc = kind(branches) == Some(ChainKind::Transition);
    let scale = |label, part: fn(c64) -> f64| match is_disc {
        true => Scale::linear(label, [-1.0, 1.0]).padded(0.06, 0.06),
        false => Scale::linear(label, values(branches).map(part)).padded(0.06, 0.06),
    };
    let x = scale("Re λ", |value| value.re);
    let y = scale("Im λ", |value| value.im);
    let title = format!("Paths as {} grows", typeset::name(&branches.axis.name));
    let mut panel = Panel::new(title, x.clone(), y.clone()).named("plane");
    panel.has_equal_scales = is_disc;
    if is_disc {
        panel.add_named("unit circle", circle(1.0, Stroke::solid(GREY, 1.0)));
    }

    let view = View::new(branches, |_, value| Point::new(value.re, value.im));
    view.draw(&mut panel, false);
    for branch in 0..view.count() {
        if let Some(step) = middle_step(&view.line(branch), &x, &y) {
            panel.add(Layer::Arrow(step, colour(branches, branch)));
        }
    }
    panel
}

pub(super) fn are_complex(branches: &Branches) -> bool {
    values(branches).any(|value| value.im != 0.0)
}

/// The kind of chain at the points that are chains.
pub(super) fn kind(branches: &Branches) -> Option<ChainKind> {
    branches.stops.iter().find_map(kind_at)
}

fn kind_at(stop: &Stop) -> Option<ChainKind> {
    match stop.point.discrete {
        Some(_) => Some(ChainKind::Transition),
        None => stop.point.gap.map(|_| ChainKind::Generator),
    }
}

/// The colour of the eigenvalue in this `place`.
pub(super) fn colour(branches: &Branches, place: usize) -> Colour {
    /// Viridis ends in a yellow that is too pale for a line.
    const PALEST: f64 = 0.88;

    let count = branches.stops[0].point.eigenvalues.len();
    if !branches.are_followed {
        BLUE
    } else if branches.names.is_empty() || count <= theme::HUES {
        theme::distinct(place)
    } else {
        theme::shade(PALEST * place as f64 / (count - 1) as f64)
    }
}

fn values(branches: &Branches) -> impl Iterator<Item = c64> + Clone {
    branches.stops.iter().flat_map(values_at)
}

fn values_at(stop: &Stop) -> impl Iterator<Item = c64> + Clone {
    let eigenvalues = stop.point.eigenvalues.iter();
    eigenvalues.map(|&(re, im, _)| c64::new(re, im))
}

fn value(stop: &Stop, branch: usize) -> c64 {
    let (re, im, _) = stop.point.eigenvalues[branch];
    c64::new(re, im)
}

/// Whether the sweep has warned of its eigenvalues.
pub(super) fn is_in_doubt(stop: &Stop) -> bool {
    stop.is_on_grid && (stop.point.has_doubtful_eigenvalues || stop.point.has_guessed_branches)
}

/// The branches, as one panel sees them.
struct View<'a, F> {
    branches: &'a Branches,
    /// The point for a value on the axis and an eigenvalue.
    project: F,
}

impl<'a, F: Fn(f64, c64) -> Point> View<'a, F> {
    fn new(branches: &'a Branches, project: F) -> Self {
        Self { branches, project }
    }

    /// The number of lines.
    fn count(&self) -> usize {
        match self.branches.are_followed {
            true => self.branches.stops[0].point.eigenvalues.len(),
            false => 0,
        }
    }

    fn line(&self, branch: usize) -> Vec<Point> {
        let point = |stop: &Stop| (self.project)(stop.at, value(stop, branch));
        self.branches.stops.iter().map(point).collect()
    }

    /// With `has_pairs_as_one`, conjugates lie on each other, and the lower one is dashed so that both show.
    fn draw(&self, panel: &mut Panel, has_pairs_as_one: bool) {
        let stops = &self.branches.stops;
        if self.count() == 0 || stops.len() == 1 {
            let dots = self.dots(|stop| !is_in_doubt(stop));
            panel.add(Layer::Marks(dots, Shape::Dot(2.2), BLUE));
        } else {
            self.draw_lines(panel, has_pairs_as_one);
        }

        let doubtful = self.dots(is_in_doubt);
        if !doubtful.is_empty() {
            panel.add_named("in doubt", Layer::Marks(doubtful, Shape::Dot(1.5), GREY));
        }
        for (kind, name, shape) in MARKS {
            let meetings = self.branches.meetings.iter();
            let marks: Vec<Point> = meetings
                .filter(|meeting| meeting.kind == kind)
                .filter_map(|meeting| Some((self.project)(meeting.at, meeting.value?)))
                .collect();
            if !marks.is_empty() {
                panel.add_named(name, Layer::Marks(marks, shape, INK));
            }
        }
    }

    fn dots(&self, is_chosen: impl Fn(&Stop) -> bool) -> Vec<Point> {
        let mut dots = Vec::new();
        for stop in self.branches.stops.iter().filter(|stop| is_chosen(stop)) {
            let stride = stop.point.eigenvalues.len().div_ceil(MOST_DOTS).max(1);
            let values = values_at(stop).step_by(stride);
            dots.extend(values.map(|value| (self.project)(stop.at, value)));
        }
        dots
    }

    fn draw_lines(&self, panel: &mut Panel, has_pairs_as_one: bool) {
        let stops = &self.branches.stops;
        let slowest: Vec<Vec<bool>> = stops.windows(2).map(slowest_modes).collect();
        let is_slowest = |step: usize, branch: usize| slowest[step][branch];
        let is_trusted = trusted_steps(stops);

        for (is_bold, is_dashed) in [(false, false), (false, true), (true, false), (true, true)] {
            for branch in 0..self.count() {
                let is_lower = |step: usize| {
                    value(&stops[step], branch).im + value(&stops[step + 1], branch).im < 0.0
                };
                let line = pieces(&self.line(branch), |step| {
                    is_trusted[step]
                        && is_slowest(step, branch) == is_bold
                        && (has_pairs_as_one && is_lower(step)) == is_dashed
                });
                let width = if is_bold { BOLD } else { THIN };
                let stroke = Stroke::solid(colour(self.branches, branch), width);
                if !line.is_empty() {
                    panel.add(Layer::Line(
                        line,
                        if is_dashed { stroke.dashed() } else { stroke },
                    ));
                }
            }
        }

        let mut explain =
            |name: String, stroke| panel.add_named(name, Layer::Line(Vec::new(), stroke));
        let named = (0..self.count()).filter_map(|branch| Some((branch, self.name(branch)?)));
        for (branch, name) in named.take(MOST_NAMED) {
            let is_bold = slowest.iter().all(|step| step[branch]);
            let width = if is_bold { BOLD } else { THIN };
            explain(name, Stroke::solid(colour(self.branches, branch), width));
        }
        if slowest.iter().flatten().any(|&is_slowest| is_slowest) {
            explain("bold: gives the gap".to_owned(), Stroke::solid(INK, BOLD));
        }
        if has_pairs_as_one && are_complex(self.branches) {
            explain(
                "two colours: a complex pair".to_owned(),
                Stroke::solid(INK, THIN).dashed(),
            );
        }
    }

    /// Its form and its multiplicity. A simple branch that is no form has no name.
    fn name(&self, branch: usize) -> Option<String> {
        let (_, _, multiplicity) = self.branches.stops[0].point.eigenvalues[branch];
        let times = typeset::count(multiplicity);
        match self.branches.names.get(branch) {
            Some(name) => Some(format!("{} (×{times})", typeset::name(name))),
            None => (multiplicity > 1).then(|| format!("×{times}")),
        }
    }
}

/// For each step, whether the points of the grid on both sides of it are free of doubt.
fn trusted_steps(stops: &[Stop]) -> Vec<bool> {
    let mut is_trusted = Vec::new();
    let mut start = 0;
    for (end, stop) in stops.iter().enumerate().filter(|(_, stop)| stop.is_on_grid) {
        is_trusted.resize(end, !is_in_doubt(&stops[start]) && !is_in_doubt(stop));
        start = end;
    }
    is_trusted
}

/// For each branch, whether it gives the gap in the middle of a `step`.
fn slowest_modes(step: &[Stop]) -> Vec<bool> {
    let eigenvalues = &step[0].point.eigenvalues;
    let level = |branch: usize| {
        let middle = (value(&step[0], branch) + value(&step[1], branch)) / 2.0;
        match kind_at(&step[0]).and(kind_at(&step[1])) {
            Some(ChainKind::Transition) => middle.norm(),
            Some(_) => middle.re,
            None => f64::NAN,
        }
    };

    // One copy of the eigenvalue with the greatest real part belongs to the law.
    let real_part = |branch: usize| value(&step[0], branch).re + value(&step[1], branch).re;
    let law = (0..eigenvalues.len())
        .rev()
        .max_by(|&a, &b| real_part(a).total_cmp(&real_part(b)));
    let is_mode = |branch: usize| Some(branch) != law || eigenvalues[branch].2 > 1;
    let modes = (0..eigenvalues.len()).filter(|&branch| is_mode(branch));
    let highest = modes.map(level).fold(f64::NEG_INFINITY, f64::max);

    (0..eigenvalues.len())
        .map(|branch| is_mode(branch) && highest - level(branch) <= SAME_LEVEL * highest.abs())
        .collect()
}

/// The steps of a `line` that are chosen, with breaks between them.
fn pieces(line: &[Point], is_chosen: impl Fn(usize) -> bool) -> Vec<Point> {
    let mut points = Vec::new();
    let mut joined_at = None;
    for step in (0..line.len() - 1).filter(|&step| is_chosen(step)) {
        if joined_at != Some(step) {
            points.extend([NOWHERE, line[step]]);
        }
        points.push(line[step + 1]);
        joined_at = Some(step + 1);
    }
    points
}

/// The first half of the step in the middle of a `path`, or of its part off the real axis if that is long enough.
fn middle_step(path: &[Point], x: &Scale, y: &Scale) -> Option<[Point; 2]> {
    let length = |step: &&[Point]| {
        let across = x.place(step[1].x) - x.place(step[0].x);
        across.hypot(y.place(step[1].y) - y.place(step[0].y))
    };
    let middle_of = |steps: Vec<&[Point]>| {
        let whole: f64 = steps.iter().map(length).sum();
        let mut left = whole / 2.0;
        let step = steps.iter().find(|step| {
            left -= length(step);
            left <= 0.0
        });
        let step = step.filter(|_| whole >= SHORTEST_WITH_ARROW)?;
        let middle = Point::new(step[0].x.midpoint(step[1].x), step[0].y.midpoint(step[1].y));
        Some([step[0], middle])
    };

    let complex = path.windows(2).filter(|step| step[0].y != 0.0);
    middle_of(complex.collect()).or_else(|| middle_of(path.windows(2).collect()))
}
