//! Eigenvalues with their multiplicities, and the gap.

use super::canvas::theme::{BLUE, DIGIT_WIDTH, INK, RED, Stroke};
use super::canvas::{Figure, Layer, Panel, Place, Point, Scale, Shape, Size, Tick, typeset};
use crate::{Eigenvalue, Method, Result, Spectrum};

/// Eigenvalues whose sizes span more than this factor get a logarithmic axis.
const WIDE_RATIO: f64 = 300.0;
/// The most eigenvalues that are drawn. More are thinned evenly.
const MAX_STEMS: usize = 4096;
/// The most stems that are labelled with their multiplicity. The highest go first.
const MAX_LABELS: usize = 200;
/// The most eigenvalues for a panel that lists them by name.
const MAX_NAMED: usize = 64;
/// The width of the panels.
const WIDTH: f64 = 680.0;
/// The place of the gap's mark on the vertical axis, which is below the tops of all stems.
const GAP_MARK_PLACE: f64 = 0.045;

/// Each eigenvalue as a stem as high as its multiplicity, with the gap marked.
///
/// Where stems crowd, a second panel sets them apart, in order. The dense solver's eigenvalues, and
/// exact ones that are not all real, are drawn in the complex plane. Those of a transition matrix are
/// drawn in the unit circle.
pub fn spectrum(spectrum: &Spectrum) -> Result<Figure> {
    if let Some(discrete) = &spectrum.discrete {
        return super::plane::unit_disc(spectrum, discrete, &title(spectrum));
    }
    if spectrum.method == Method::Dense {
        let panel = super::rings::plane(spectrum, &[]);
        return Figure::new(&[panel], 1, Size::new(620.0, 320.0));
    }

    if !spectrum.complete
        || spectrum
            .eigenvalues
            .iter()
            .any(|eigenvalue| eigenvalue.im != 0.0)
    {
        return super::plane::plane(spectrum, &title(spectrum));
    }

    let stride = spectrum.eigenvalues.len().div_ceil(MAX_STEMS).max(1);
    let shown: Vec<&Eigenvalue> = spectrum.eigenvalues.iter().step_by(stride).collect();
    let stems = Stems::to_scale(&shown);

    if stems.are_crowded() {
        let to_scale = stems.panel(&title(spectrum), 0, spectrum.gap);
        let in_order =
            Stems::evenly_spaced(&shown).panel("The same, evenly spaced", MAX_LABELS, None);
        Figure::new(&[to_scale, in_order], 1, Size::new(WIDTH, 210.0))
    } else {
        let panel = stems.panel(&title(spectrum), MAX_LABELS, spectrum.gap);
        Figure::new(&[panel], 1, Size::new(WIDTH, 300.0))
    }
}

fn title(spectrum: &Spectrum) -> String {
    let eigenvalues = &spectrum.eigenvalues;
    let order: u64 = eigenvalues
        .iter()
        .map(|eigenvalue| eigenvalue.multiplicity)
        .sum();
    let is_board = eigenvalues
        .iter()
        .any(|eigenvalue| !eigenvalue.names.is_empty());

    let size = if let Some(roots) = &spectrum.roots {
        format!("all {} distinct values", roots.len())
    } else if !spectrum.complete {
        format!("the {order} slowest modes")
    } else if is_board {
        format!("n = {}", order.ilog2() + 1)
    } else {
        format!("order {}", typeset::count(order))
    };
    format!("Spectrum, {size} (method: {})", spectrum.method)
}

/// Eigenvalues along a horizontal axis.
struct Stems<'a> {
    eigenvalues: &'a [&'a Eigenvalue],
    axis: Scale,
    /// Where each stands, in the values of the axis.
    positions: Vec<f64>,
}

/// A multiplicity, written at the top of its stem.
struct Label {
    top: Point,
    text: String,
}

impl<'a> Stems<'a> {
    /// On a linear axis, unless the eigenvalues span many decades below 0.
    fn to_scale(eigenvalues: &'a [&'a Eigenvalue]) -> Self {
        let values: Vec<f64> = eigenvalues.iter().map(|eigenvalue| eigenvalue.re).collect();
        let nearest = values
            .iter()
            .find(|&&value| value != 0.0)
            .map_or(0.0, |value| -value);
        let furthest = values.last().map_or(0.0, |value| -value);

        if nearest <= 0.0 || furthest <= WIDE_RATIO * nearest {
            let axis = Scale::linear("eigenvalue λ", values.iter().copied()).padded(0.04, 0.04);
            return Self {
                eigenvalues,
                axis,
                positions: values,
            };
        }
        Self::logarithmic(eigenvalues, nearest, furthest)
    }

    /// At −log₁₀(−λ), for −λ from `nearest` to `furthest`. 0 stands apart at the right end.
    fn logarithmic(eigenvalues: &'a [&'a Eigenvalue], nearest: f64, furthest: f64) -> Self {
        let first_decade = nearest.log10().floor();
        let last_decade = furthest.log10().ceil();
        let stride = ((last_decade - first_decade) / 8.0).ceil();
        let position_of_zero = stride - first_decade;

        let mut ticks = vec![Tick::new(position_of_zero, "0".to_owned())];
        for decade in (first_decade as i32..=last_decade as i32).step_by(stride as usize) {
            let text = format!("−{}", typeset::power_of_ten(decade));
            ticks.push(Tick::new(-f64::from(decade), text));
        }
        let label = "eigenvalue λ (logarithmic, with 0 set apart)";
        let axis = Scale::marked(label, -last_decade, position_of_zero, ticks).padded(0.04, 0.04);

        let position = |value: f64| {
            if value == 0.0 {
                position_of_zero
            } else {
                -(-value).log10()
            }
        };
        let positions = eigenvalues
            .iter()
            .map(|eigenvalue| position(eigenvalue.re))
            .collect();
        Self {
            eigenvalues,
            axis,
            positions,
        }
    }

    /// At 0, −1, −2, …, each with its name.
    fn evenly_spaced(eigenvalues: &'a [&'a Eigenvalue]) -> Self {
        let positions: Vec<f64> = (0..eigenvalues.len()).map(|k| -(k as f64)).collect();
        let ticks = positions
            .iter()
            .zip(eigenvalues)
            .map(|(&x, eigenvalue)| Tick::new(x, typeset::eigenvalue(eigenvalue)))
            .collect();
        let axis = Scale::marked("eigenvalue", 0.3 - eigenvalues.len() as f64, 0.7, ticks);
        Self {
            eigenvalues,
            axis,
            positions,
        }
    }

    /// The least distance between two neighbouring stems, in pixels.
    fn least_distance(&self) -> f64 {
        let distance =
            |pair: &[f64]| (self.axis.place(pair[0]) - self.axis.place(pair[1])).abs() * WIDTH;
        self.positions
            .windows(2)
            .map(distance)
            .fold(WIDTH, f64::min)
    }

    /// Whether some stems stand close, and even spacing would help.
    fn are_crowded(&self) -> bool {
        let count = self.eigenvalues.len();
        let close = (0.7 * WIDTH / count as f64).min(12.0);
        count <= MAX_NAMED && self.least_distance() < close
    }

    fn panel(&self, title: &str, most_labels: usize, gap: Option<f64>) -> Panel {
        let multiplicities = self
            .eigenvalues
            .iter()
            .map(|eigenvalue| eigenvalue.multiplicity as f64);
        let tops = Point::zip(&self.positions, multiplicities.clone());

        // Labels are turned upright where they are too wide, and then need more room above the stems.
        let labels = self.labels(&tops, most_labels);
        let most_digits = labels
            .iter()
            .map(|label| label.text.chars().count())
            .max()
            .unwrap_or(0);
        let label_length = DIGIT_WIDTH * most_digits as f64;
        let (place, headroom) = if label_length <= self.least_distance() {
            (Place::Above, 0.14)
        } else {
            (Place::Upright, 0.1 + label_length / 150.0)
        };

        let heights = multiplicities.chain([1.0, 10.0]);
        let y = Scale::logarithmic("algebraic multiplicity", heights).padded(0.14, headroom);
        let mut panel = Panel::new(title, self.axis.clone(), y.clone());
        panel.has_grid = false;

        let floor = y.value(0.0);
        let stalks = tops
            .iter()
            .map(|&top| [Point::new(top.x, floor), top])
            .collect();
        panel.add(Layer::Segments(stalks, Stroke::solid(BLUE, 1.4)));
        panel.add(Layer::Marks(tops, Shape::Dot(3.4), BLUE));
        for label in labels {
            panel.add(Layer::Label(label.top, label.text, place, INK));
        }

        if let Some(gap) = gap {
            let name = format!("gap = {}", typeset::number(gap, 5));
            panel.add_named(name, self.gap_mark(gap, y.value(GAP_MARK_PLACE)));
        }
        panel
    }

    /// The labels of the `most` highest stems, the highest first.
    fn labels(&self, tops: &[Point], most: usize) -> Vec<Label> {
        let mut labels: Vec<Label> = tops
            .iter()
            .zip(self.eigenvalues)
            .map(|(&top, eigenvalue)| Label {
                top,
                text: short_count(eigenvalue.multiplicity),
            })
            .collect();
        labels.sort_by(|a, b| b.top.y.total_cmp(&a.top.y));
        labels.truncate(most);
        labels
    }

    /// A bar between the first two stems, or a cross on the first if the gap is 0.
    fn gap_mark(&self, gap: f64, height: f64) -> Layer {
        let on_stem = |&x: &f64| Point::new(x, height);
        match &self.positions[..] {
            [first, second, ..] if gap > 0.0 => {
                let bar = [on_stem(second), on_stem(first)];
                Layer::Segments(vec![bar], Stroke::solid(RED, 3.0))
            }
            positions => {
                let first = positions.iter().take(1).map(on_stem).collect();
                Layer::Marks(first, Shape::Cross, RED)
            }
        }
    }
}

fn short_count(count: u64) -> String {
    if count < 10_000_000 {
        typeset::count(count)
    } else {
        typeset::number(count as f64, 2)
    }
}
