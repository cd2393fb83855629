//! Exact eigenvalues in the complex plane, with the multiple ones set apart.

use super::canvas::theme::{BLUE, GREY, INK, RED, Stroke};
use super::canvas::{Figure, Layer, Panel, Place, Point, Scale, Shape, Size, typeset};
use crate::{DiscreteGap, Eigenvalue, Result, Spectrum};

/// The most multiplicities that are written beside their marks.
const MAX_LABELS: usize = 12;
/// So many multiple eigenvalues are named in the legend instead, where no other mark can crowd them out.
const MAX_IN_LEGEND: usize = 3;
/// Up to so many simple eigenvalues get large dots.
const MAX_LARGE_DOTS: usize = 30;

pub(super) fn plane(spectrum: &Spectrum, title: &str) -> Result<Figure> {
    let eigenvalues = &spectrum.listed();
    let x = Scale::linear("Re λ", eigenvalues.iter().map(|value| value.re)).padded(0.04, 0.04);
    let y = Scale::linear("Im λ", eigenvalues.iter().map(|value| value.im)).padded(0.08, 0.08);
    let mut panel = Panel::new(title, x, y);

    if let Some(gap) = spectrum.gap {
        let name = format!("Re λ = −gap = {}", typeset::number(-gap, 5));
        panel.add_named(name, panel.vertical_line(-gap, Stroke::solid(GREY, 1.0)));
    }
    add_eigenvalues(&mut panel, eigenvalues);
    Figure::new(&[panel], 1, Size::new(620.0, 360.0))
}

/// The eigenvalues of a transition matrix, with the unit circle and the circle of the second modulus.
pub(super) fn unit_disc(
    spectrum: &Spectrum,
    discrete: &DiscreteGap,
    title: &str,
) -> Result<Figure> {
    let scale = |label| Scale::linear(label, [-1.0, 1.0]).padded(0.06, 0.06);
    let mut panel = Panel::new(title, scale("Re λ"), scale("Im λ"));
    panel.has_equal_scales = true;

    panel.add_named("unit circle", circle(1.0, Stroke::solid(GREY, 1.0)));
    if let Some(modulus) = discrete.second_modulus {
        let name = format!("second modulus {}", typeset::number(modulus, 5));
        panel.add_named(name, circle(modulus, Stroke::curve(2)));
    }
    add_eigenvalues(&mut panel, &spectrum.listed());
    Figure::new(&[panel], 1, Size::new(400.0, 400.0))
}

pub(super) fn circle(radius: f64, stroke: Stroke) -> Layer {
    let at_degree = |degree: u16| {
        let (sine, cosine) = f64::from(degree).to_radians().sin_cos();
        Point::new(radius * cosine, radius * sine)
    };
    Layer::Line((0..=360).map(at_degree).collect(), stroke)
}

/// A dot for each simple eigenvalue, and a cross with its multiplicity for each other one.
pub(super) fn add_eigenvalues(panel: &mut Panel, eigenvalues: &[Eigenvalue]) {
    let point = |eigenvalue: &Eigenvalue| Point::new(eigenvalue.re, eigenvalue.im);
    let (simple, mut multiple): (Vec<&Eigenvalue>, Vec<&Eigenvalue>) = eigenvalues
        .iter()
        .partition(|eigenvalue| eigenvalue.multiplicity == 1);

    if !simple.is_empty() {
        let name = if multiple.is_empty() {
            "eigenvalue"
        } else {
            "simple"
        };
        let radius = if simple.len() <= MAX_LARGE_DOTS {
            3.6
        } else {
            2.4
        };
        let marks = simple.into_iter().map(point).collect();
        panel.add_named(name, Layer::Marks(marks, Shape::Dot(radius), BLUE));
    }
    if multiple.is_empty() {
        return;
    }

    multiple.sort_by_key(|eigenvalue| std::cmp::Reverse(eigenvalue.multiplicity));
    let crosses = Layer::Marks(
        multiple.iter().copied().map(point).collect(),
        Shape::Cross,
        RED,
    );
    if multiple.len() <= MAX_IN_LEGEND {
        let named = |value: &&Eigenvalue| {
            format!(
                "{} ({} times)",
                typeset::eigenvalue(value),
                typeset::count(value.multiplicity)
            )
        };
        let names: Vec<String> = multiple.iter().map(named).collect();
        return panel.add_named(names.join(", "), crosses);
    }

    panel.add_named("multiple, with its multiplicity", crosses);
    for eigenvalue in multiple.into_iter().take(MAX_LABELS) {
        let count = typeset::count(eigenvalue.multiplicity);
        panel.add(Layer::Label(point(eigenvalue), count, Place::Above, INK));
    }
}
