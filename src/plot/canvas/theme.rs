//! Sizes, colours and dashes. Lengths are in pixels of the SVG.

pub(in crate::plot) use plotters::style::RGBColor as Colour;
use plotters::style::colors::colormaps::ViridisRGB;
use plotters::style::{Color, HSLColor};

use super::Size;

/// The data area of each of two panels side by side.
pub(in crate::plot) const HALF_PAGE: Size = Size::new(300.0, 240.0);

pub(super) const LARGE_TEXT: f64 = 14.0;
pub(super) const TEXT: f64 = 13.0;
pub(super) const SMALL_TEXT: f64 = 11.5;
/// The width of a digit in small text.
pub(in crate::plot) const DIGIT_WIDTH: f64 = 7.4;

pub(in crate::plot) const INK: Colour = Colour(25, 25, 25);
pub(in crate::plot) const GREY: Colour = Colour(120, 120, 120);
pub(in crate::plot) const PAPER: Colour = Colour(255, 255, 255);
pub(super) const GRID: Colour = Colour(230, 230, 230);

// The palette of Okabe and Ito, which readers with any common colour blindness can tell apart.
pub(in crate::plot) const BLUE: Colour = Colour(0, 114, 178);
pub(in crate::plot) const RED: Colour = Colour(213, 94, 0);
const PALETTE: [Colour; 7] = [
    BLUE,
    RED,
    Colour(0, 158, 115),
    Colour(204, 121, 167),
    Colour(230, 159, 0),
    Colour(86, 180, 233),
    INK,
];

/// With these, curves differ in black and white too.
const DASHES: [Option<Dash>; 4] = [None, dash(7.0, 4.0), dash(2.0, 3.0), dash(13.0, 4.0)];

/// Frames, ticks and dividing lines.
pub(in crate::plot) const RULE: Stroke = Stroke::solid(INK, 0.9);

/// The lengths of a dash and of the space after it.
#[derive(Clone, Copy)]
pub(super) struct Dash {
    pub(super) length: f64,
    pub(super) space: f64,
}

const fn dash(length: f64, space: f64) -> Option<Dash> {
    Some(Dash { length, space })
}

/// How a line is drawn.
#[derive(Clone, Copy)]
pub(in crate::plot) struct Stroke {
    pub(super) colour: Colour,
    pub(super) width: f64,
    pub(super) dash: Option<Dash>,
}

impl Stroke {
    pub(in crate::plot) const fn solid(colour: Colour, width: f64) -> Self {
        Self {
            colour,
            width,
            dash: None,
        }
    }

    pub(in crate::plot) const fn colour(self) -> Colour {
        self.colour
    }

    /// The same for a line that only guides the eye.
    pub(in crate::plot) const fn thin(self) -> Self {
        Self { width: 1.0, ..self }
    }

    pub(in crate::plot) const fn in_colour(self, colour: Colour) -> Self {
        Self { colour, ..self }
    }

    /// With dashes as long as their spaces, so that a line under it shows as much.
    pub(in crate::plot) const fn dashed(self) -> Self {
        Self {
            dash: dash(6.0, 6.0),
            ..self
        }
    }

    /// The stroke of curve number `index` in a panel.
    pub(in crate::plot) fn curve(index: usize) -> Self {
        Self {
            colour: PALETTE[index % PALETTE.len()],
            width: 1.9,
            dash: DASHES[index % DASHES.len()],
        }
    }
}

/// The colours of the palette, apart from ink.
pub(in crate::plot) const HUES: usize = PALETTE.len() - 1;

/// A colour for each `index`: those of the palette, and then hues that are a golden angle apart.
pub(in crate::plot) fn distinct(index: usize) -> Colour {
    const GOLDEN_TURN: f64 = 0.381_966;
    if index < HUES {
        return PALETTE[index];
    }
    let lightness = [0.32, 0.46][index % 2];
    let (red, green, blue) = HSLColor((index as f64 * GOLDEN_TURN).fract(), 0.62, lightness).rgb();
    Colour(red, green, blue)
}

/// The colour of a `level` from 0 to 1. Viridis grows evenly in lightness.
pub(in crate::plot) fn shade(level: f64) -> Colour {
    let level = if level.is_nan() {
        0.0
    } else {
        level.clamp(0.0, 1.0)
    };
    ViridisRGB::get_color(level)
}
