//! What all figures are made of: panels with scales and layers, in one theme.
//!
//! plotters draws every shape and label as SVG, and resvg and svg2pdf convert that. Scales and ticks
//! are our own, because plotters' axes hang or panic on constant, empty and extreme data.

mod clip;
mod drawing;
mod export;
mod figure;
mod font;
mod geometry;
mod layout;
mod panel;
mod pen;
mod scale;
mod scene;
mod style;
pub(super) mod theme;
mod ticks;
pub(super) mod typeset;

pub use figure::Figure;
pub(super) use geometry::{Point, Size, UNIT_SQUARE};
pub(super) use panel::{ColourBar, Layer, Panel, Place, Raster, Shape};
pub(super) use scale::Scale;
pub use style::{Limits, PageSize, Style};
pub(super) use ticks::Tick;
