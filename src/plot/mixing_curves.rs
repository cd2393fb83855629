//! Mixing curves on the same axes, and their mixing times against what is varied.

use super::canvas::theme::{self, HALF_PAGE, Stroke};
use super::canvas::{ColourBar, Figure, Layer, Panel, Point, Scale, Shape, Size, typeset};
use super::curves::{self, Curve};
use super::mixing::{LABEL, crossing, from, time_label};
use crate::Result;
use crate::analysis::State;
use crate::matrix::ChainKind;
use crate::sweep::MixingCurves;

/// So many curves are named in a legend. More are told apart by their shades.
const MAX_NAMED: usize = 7;

impl MixingCurves {
    /// The curves, each with a dot at its mixing time. Past seven of them, a second panel has those times.
    pub fn figure(&self) -> Result<Figure> {
        let figure = if self.curves.len() <= MAX_NAMED {
            Figure::new(&[self.distances()], 1, Size::new(520.0, 300.0))
        } else {
            Figure::new(&[self.distances(), self.mixing_times()], 2, HALF_PAGE)
        };
        figure?.titled(super::title::of_sweep(&self.inputs))
    }

    fn distances(&self) -> Panel {
        let first = &self.curves[0].mixing;
        let label = time_label(first.chain == ChainKind::Transition);
        let all = self.curves.iter().map(|curve| &curve.mixing);
        let x = if all.clone().all(|own| own.times == first.times) {
            Scale::following(label, &first.times)
        } else {
            Scale::linear(label, all.flat_map(|own| own.times.iter().copied()))
        };
        let y = Scale::linear(LABEL, [0.0, 1.0]).padded(0.02, 0.04);
        let mut panel = Panel::new(format!("Distance {}", self.start()), x, y);

        let is_named = self.curves.len() <= MAX_NAMED;
        let shades = curves::scale_of(&self.axis).padded(0.0, 0.04);
        for (index, curve) in self.curves.iter().enumerate() {
            let (name, value) = &curve.varied;
            let mixing = &curve.mixing;
            let points = Point::zip(&mixing.times, mixing.distance.iter().copied());

            let stroke = match is_named {
                true => Stroke::curve(index),
                false => Stroke::solid(theme::shade(shades.place(*value)), 1.4),
            };
            if is_named {
                let name = format!("{} = {}", typeset::name(name), typeset::number(*value, 4));
                panel.add_named(name, Layer::Line(points, stroke));
            } else {
                panel.add(Layer::Line(points, stroke));
            }
            panel.add(Layer::Marks(
                crossing(&mixing.into()),
                Shape::Dot(3.2),
                stroke.colour(),
            ));
        }

        let name = format!(
            "mixing time, at distance {}",
            typeset::number(first.epsilon, 3)
        );
        panel.add_named(name, Layer::Marks(Vec::new(), Shape::Dot(3.2), theme::INK));
        panel.colour_bar = (!is_named).then(|| ColourBar::smooth(shades));
        panel
    }

    fn mixing_times(&self) -> Panel {
        let curve = Curve {
            name: None,
            values: self
                .curves
                .iter()
                .map(|curve| curve.mixing.mixing_time)
                .collect(),
        };
        let is_bound = self.curves.iter().any(|curve| curve.mixing.lower_bound);
        let label = if is_bound {
            "mixing time, at least"
        } else {
            "mixing time"
        };
        curves::panel("Mixing time", label, &self.axis, &[curve])
    }

    /// Where the curves start, in words that hold for all.
    fn start(&self) -> String {
        let all = || self.curves.iter().map(|curve| &curve.mixing);
        let first = &self.curves[0].mixing;
        if all().all(|own| own.start_in_words() == first.start_in_words()) {
            return from(&first.start_in_words());
        }
        from(match (first.starts, &first.from) {
            (Some(_), _) => "the worst start tried",
            (None, State::Balls(_)) => "all balls in one bin",
            (None, _) => "the first state",
        })
    }
}
