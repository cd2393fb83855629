//! Two spectra in one complex plane.

use std::cmp::Reverse;

use super::canvas::theme::Stroke;
use super::canvas::{Figure, Layer, Panel, Place, Point, Scale, Shape, Size, typeset};
use crate::{Eigenvalue, Result, Spectrum};

/// The most multiplicities of one spectrum that are written. The highest go first.
const MAX_LABELS: usize = 24;
/// More eigenvalues than this get smaller dots.
const MAX_LARGE_DOTS: usize = 200;

/// Two spectra, each with its name, on the same axes, with their gaps and their multiplicities.
///
/// The one with fewer distinct eigenvalues is drawn as rings, so that an eigenvalue of both shows as a dot in a ring.
pub(super) fn spectra(named: [(&str, &Spectrum); 2]) -> Result<Figure> {
    let listed = named.map(|(_, spectrum)| spectrum.listed());
    let all = || listed.iter().flat_map(|eigenvalues| eigenvalues.iter());
    let x = Scale::linear("Re λ", all().map(|value| value.re)).padded(0.04, 0.04);
    let y = Scale::linear("Im λ", all().map(|value| value.im)).padded(0.08, 0.08);
    let mut panel = Panel::new("Eigenvalues and their multiplicities", x, y);

    let ringed = usize::from(listed[1].len() < listed[0].len());
    let mut labels = Vec::new();
    for (index, (name, spectrum)) in named.into_iter().enumerate() {
        let eigenvalues = &listed[index];
        let colour = Stroke::curve(index).colour();
        let (shape, place) = match eigenvalues.len() {
            _ if index == ringed => (Shape::Ring(5.0), Place::Above),
            ..=MAX_LARGE_DOTS => (Shape::Dot(2.4), Place::Below),
            _ => (Shape::Dot(1.5), Place::Below),
        };

        let part = match (spectrum.complete, &spectrum.roots) {
            (true, _) => "",
            (false, Some(_)) => ", without multiplicities",
            (false, None) => ", slowest modes only",
        };
        let marks = Layer::Marks(eigenvalues.iter().map(point).collect(), shape, colour);
        panel.add_named(format!("{name} ({}{part})", spectrum.method), marks);

        for eigenvalue in most_repeated(eigenvalues) {
            let count = typeset::count(eigenvalue.multiplicity);
            labels.push(Layer::Label(point(eigenvalue), count, place, colour));
        }
    }

    for (index, (_, spectrum)) in named.into_iter().enumerate() {
        if let Some(gap) = spectrum.gap {
            let name = format!("gap {}", typeset::number(gap, 4));
            panel.add_named(name, Layer::Vertical(-gap, Stroke::curve(index).thin()));
        }
    }

    // They come last, so that they keep clear of the marks of both.
    for label in labels {
        panel.add(label);
    }
    Figure::new(&[panel], 1, Size::new(620.0, 340.0))
}

fn point(eigenvalue: &Eigenvalue) -> Point {
    Point::new(eigenvalue.re, eigenvalue.im)
}

fn most_repeated(eigenvalues: &[Eigenvalue]) -> Vec<&Eigenvalue> {
    let mut multiple: Vec<&Eigenvalue> = eigenvalues
        .iter()
        .filter(|value| value.multiplicity > 1)
        .collect();
    multiple.sort_by_key(|value| Reverse(value.multiplicity));
    multiple.truncate(MAX_LABELS);
    multiple
}
