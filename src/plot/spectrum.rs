//! Eigenvalues with their multiplicities, and the gap.

use super::canvas::theme::{BLUE, INK, RED, Stroke};
use super::canvas::{Figure, Layer, Panel, Place, Scale, Shape, typeset};
use crate::{Eigenvalue, Method, Result, Spectrum};

/// Eigenvalues whose sizes span more than this factor get a logarithmic axis.
const WIDE: f64 = 300.0;
/// The most eigenvalues that are drawn. More are thinned evenly.
const MOST_STEMS: usize = 4096;

/// Each eigenvalue as a stem as high as its multiplicity, with the gap marked.
///
/// The dense solver's eigenvalues are drawn in the complex plane.
pub fn spectrum(spectrum: &Spectrum) -> Result<Figure> {
    if spectrum.method == Method::Dense {
        return Figure::new(&[super::rings::plane(spectrum, &[])], 1, (620.0, 320.0));
    }
    let all = &spectrum.eigenvalues;
    let shown: Vec<&Eigenvalue> = all.iter().step_by(all.len().div_ceil(MOST_STEMS).max(1)).collect();
    let (x, places) = real_axis(&shown);
    let tops: Vec<(f64, f64)> =
        places.iter().zip(&shown).map(|(&x, eigenvalue)| (x, eigenvalue.multiplicity as f64)).collect();
    let y =
        Scale::logarithmic("algebraic multiplicity", tops.iter().map(|top| top.1).chain([1.0, 10.0])).padded(0.14, 0.1);
    let (floor, bracket) = (y.value(0.0), y.value(0.05));
    let order: u64 = all.iter().map(|eigenvalue| eigenvalue.multiplicity).sum();
    let mut panel =
        Panel::new(format!("Spectrum, order {} (method: {})", typeset::count(order), spectrum.method), x, y);
    panel.has_grid = false;
    panel.add(Layer::Segments(tops.iter().map(|&top| [(top.0, floor), top]).collect(), Stroke::solid(BLUE, 1.4)));
    panel.add_named("eigenvalue, with its multiplicity", Layer::Marks(tops.clone(), Shape::Dot(3.4), BLUE));
    if let Some(gap) = spectrum.gap {
        let span = places.get(1).filter(|_| gap > 0.0).map(|&second| [(second, bracket), (places[0], bracket)]);
        panel.add_named(
            format!("gap = {}", typeset::number(gap, 5)),
            Layer::Segments(Vec::from_iter(span), Stroke::solid(RED, 3.0)),
        );
    }
    let mut by_height: Vec<usize> = (0..shown.len()).collect();
    by_height.sort_by_key(|&at| std::cmp::Reverse(shown[at].multiplicity));
    for at in by_height.into_iter().take(200) {
        let count = shown[at].multiplicity;
        let text = if count < 10_000_000 { typeset::count(count) } else { typeset::number(count as f64, 2) };
        panel.add(Layer::Label(tops[at], text, Place::Above, INK));
    }
    Figure::new(&[panel], 1, (680.0, 300.0))
}

/// The axis, and each eigenvalue's place on it. If they span many decades below 0, the axis is
/// logarithmic in −λ, and 0 stands apart at its right end.
fn real_axis(eigenvalues: &[&Eigenvalue]) -> (Scale, Vec<f64>) {
    let values: Vec<f64> = eigenvalues.iter().map(|eigenvalue| eigenvalue.re).collect();
    let (nearest, furthest) = (
        values.iter().find(|&&value| value != 0.0).map_or(0.0, |value| -value),
        values.last().map_or(0.0, |value| -value),
    );
    if nearest <= 0.0 || furthest <= WIDE * nearest {
        return (Scale::linear("eigenvalue λ", values.iter().copied()).padded(0.04, 0.04), values);
    }
    let (first, last) = (nearest.log10().floor(), furthest.log10().ceil());
    let stride = ((last - first) / 8.0).ceil();
    let zero = stride - first;
    let decades = (first as i32..=last as i32)
        .step_by(stride as usize)
        .map(|decade| (-f64::from(decade), format!("−{}", typeset::power_of_ten(decade))));
    let ticks = [(zero, "0".to_owned())].into_iter().chain(decades).collect();
    let places = values.iter().map(|&value| if value == 0.0 { zero } else { -(-value).log10() }).collect();
    (Scale::marked("eigenvalue λ (logarithmic, with 0 set apart)", -last, zero, ticks).padded(0.04, 0.04), places)
}
