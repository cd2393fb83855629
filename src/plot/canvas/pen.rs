//! Shapes and text at pixel positions, drawn by plotters.

use std::collections::BTreeSet;
use std::fmt::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use plotters::coord::Shift;
use plotters::element::{Circle, DashedPathElement, PathElement, Text};
use plotters::prelude::{Color, DrawingArea, FontTransform, IntoFont, SVGBackend};
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::font;
use super::geometry::{Point, Rectangle};
use super::panel::{Raster, Shape};
use super::theme::{Colour, Dash, Stroke};
use crate::{Error, Result};

/// plotters has whole coordinates only. It draws this many times larger, so that curves are smooth.
pub(super) const FINE: f64 = 10.0;
/// plotters divides a font's size by this when it writes SVG.
const FONT_FACTOR: f64 = 1.24;
/// Half a pixel in the finer coordinates. Shorter steps of a line add bytes and nothing to see.
const LEAST_STEP: i32 = 5;

#[derive(Clone, Copy)]
pub(super) enum Align {
    Start,
    Middle,
    End,
    /// Centred, and read from below.
    Upright,
}

pub(super) struct Pen<'a> {
    area: DrawingArea<SVGBackend<'a>, Shift>,
    /// The `<image>` elements, which go under all that plotters draws.
    pub(super) images: String,
    characters: BTreeSet<char>,
}

pub(super) fn failure(cause: impl std::fmt::Display) -> Error {
    Error::Failed(format!("the figure could not be drawn: {cause}"))
}

/// A PNG file of these rows of pixels, with so many to the inch if it is for print.
///
/// resvg's own encoder makes files three times as large.
pub(super) fn encode_png(
    width: u32,
    height: u32,
    per_inch: Option<f32>,
    pixels: impl Iterator<Item = [u8; 3]>,
) -> Result<Vec<u8>> {
    const METRES_PER_INCH: f32 = 0.0254;

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_pixel_dims(per_inch.map(|per_inch| {
        let per_metre = (per_inch / METRES_PER_INCH).round() as u32;
        png::PixelDimensions {
            xppu: per_metre,
            yppu: per_metre,
            unit: png::Unit::Meter,
        }
    }));
    encoder.set_filter(png::FilterType::Up);
    encoder.set_compression(png::Compression::Default);

    let pixels: Vec<[u8; 3]> = pixels.collect();
    let mut writer = encoder.write_header().map_err(failure)?;
    writer
        .write_image_data(pixels.as_flattened())
        .map_err(failure)?;
    writer.finish().map_err(failure)?;
    Ok(bytes)
}

/// A pixel in plotters' finer coordinates.
fn fine(Point { x, y }: Point) -> (i32, i32) {
    ((x * FINE).round() as i32, (y * FINE).round() as i32)
}

impl<'a> Pen<'a> {
    pub(super) fn new(area: DrawingArea<SVGBackend<'a>, Shift>) -> Self {
        Self {
            area,
            images: String::new(),
            characters: BTreeSet::new(),
        }
    }

    pub(super) fn line(&self, points: &[Point], stroke: Stroke) -> Result<()> {
        let mut path: Vec<(i32, i32)> = points.iter().copied().map(fine).collect();
        path.dedup_by(|&mut (x, y), &mut (kept_x, kept_y)| {
            (x - kept_x).abs() < LEAST_STEP && (y - kept_y).abs() < LEAST_STEP
        });

        let style = stroke.colour.stroke_width((stroke.width * FINE) as u32);
        let drawn = match stroke.dash {
            Some(Dash { length, space }) => {
                let length = (length * FINE) as i32;
                let space = (space * FINE) as i32;
                self.area
                    .draw(&DashedPathElement::new(path, length, space, style))
            }
            None => self.area.draw(&PathElement::new(path, style)),
        };
        drawn.map_err(failure)
    }

    pub(super) fn mark(&self, centre: Point, shape: Shape, colour: Colour) -> Result<()> {
        match shape {
            Shape::Dot(radius) => {
                let disc = Circle::new(fine(centre), (radius * FINE) as i32, colour.filled());
                self.area.draw(&disc).map_err(failure)
            }
            Shape::Ring(radius) => {
                let style = colour.stroke_width((1.3 * FINE) as u32);
                let circle = Circle::new(fine(centre), (radius * FINE) as i32, style);
                self.area.draw(&circle).map_err(failure)
            }
            Shape::Cross => {
                let Rectangle {
                    left,
                    top,
                    right,
                    bottom,
                } = Rectangle::around(centre, Shape::CROSS_REACH, Shape::CROSS_REACH);
                let stroke = Stroke::solid(colour, 1.5);
                self.line(&[Point::new(left, top), Point::new(right, bottom)], stroke)?;
                self.line(&[Point::new(left, bottom), Point::new(right, top)], stroke)
            }
        }
    }

    /// Fills the rectangle with these opposite `corners`.
    pub(super) fn fill(&self, corners: [Point; 2], colour: Colour) -> Result<()> {
        let area = Rectangle::between(corners);
        let top_left = fine(Point::new(area.left, area.top));
        let bottom_right = fine(Point::new(area.right, area.bottom));

        let filled = plotters::element::Rectangle::new([top_left, bottom_right], colour.filled());
        self.area.draw(&filled).map_err(failure)
    }

    /// Writes `text`, centred on the height of `at`. plotters escapes it.
    pub(super) fn text(
        &mut self,
        at: Point,
        text: &str,
        size: f64,
        align: Align,
        colour: Colour,
    ) -> Result<()> {
        let (across, turn) = match align {
            Align::Start => (HPos::Left, FontTransform::None),
            Align::Middle => (HPos::Center, FontTransform::None),
            Align::End => (HPos::Right, FontTransform::None),
            Align::Upright => (HPos::Center, FontTransform::Rotate270),
        };
        let style = ("DejaVu Sans, sans-serif", size * FINE * FONT_FACTOR)
            .into_font()
            .transform(turn)
            .color(&colour)
            .pos(Pos::new(across, VPos::Center));

        let text: String = text.chars().map(font::visible).collect();
        self.characters.extend(text.chars());
        self.area
            .draw(&Text::new(text, fine(at), style))
            .map_err(failure)
    }

    /// Places `raster` between its lower left and upper right corners.
    pub(super) fn image(&mut self, raster: &Raster, corners: [Point; 2]) -> Result<()> {
        let size = raster.size as u32;
        let pixels = raster
            .pixels
            .iter()
            .map(|&Colour(red, green, blue)| [red, green, blue]);
        let png = BASE64_STANDARD.encode(encode_png(size, size, None, pixels)?);

        let [(left, bottom), (right, top)] = corners.map(fine);
        let width = right - left;
        let height = bottom - top;
        writeln!(
            self.images,
            "<image x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" \
             preserveAspectRatio=\"none\" image-rendering=\"optimizeSpeed\" \
             xlink:href=\"data:image/png;base64,{png}\"/>"
        )
        .map_err(failure)
    }

    /// The characters used so far that the font lacks.
    pub(super) fn missing_characters(&self) -> String {
        self.characters
            .iter()
            .filter(|&&character| font::lacks(character))
            .collect()
    }

    /// The style sheet that embeds the letters used so far.
    pub(super) fn font_face(&self) -> Result<String> {
        let bytes = font::subset(&self.characters)
            .ok_or_else(|| failure("the font could not be embedded"))?;
        Ok(format!(
            "@font-face{{font-family:'{}';src:url(data:font/ttf;base64,{})}}",
            font::FAMILY,
            BASE64_STANDARD.encode(bytes)
        ))
    }
}
