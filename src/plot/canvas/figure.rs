//! A finished figure, and its three formats.

use plotters::prelude::{IntoDrawingArea, SVGBackend};
use resvg::{tiny_skia, usvg};

use super::drawing::draw_panel;
use super::geometry::Size;
use super::layout::PageLayout;
use super::panel::Panel;
use super::pen::{FINE, Pen, encode_png, failure};
use crate::error::quoted;
use crate::{Result, memory};

/// The pixels of a PNG for each of the SVG. That is 250 to the inch.
const PNG_DENSITY: f32 = 2.4;
/// The SVG's pixels to the inch in a PDF, where labels are then 8 to 9 points high.
const PDF_DENSITY: f32 = 104.0;

/// A figure. It holds its font, so it looks the same on every machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Figure {
    svg: String,
    /// The characters of its text that the font lacks.
    missing: String,
}

impl Figure {
    /// Lays out the `panels` in rows of `columns`, each with a data area of `size`.
    pub(in crate::plot) fn new(panels: &[Panel], columns: usize, size: Size) -> Result<Self> {
        let page = PageLayout::new(panels, columns, size);
        let Size { width, height } = page.size();
        let fine_width = (width * FINE) as u32;
        let fine_height = (height * FINE) as u32;

        let mut drawn = String::new();
        let backend = SVGBackend::with_string(&mut drawn, (fine_width, fine_height));
        let mut pen = Pen::new(backend.into_drawing_area());
        for ((index, layout), letter) in page.panels.iter().enumerate().zip('a'..) {
            let prefix = if panels.len() > 1 {
                format!("({letter}) ")
            } else {
                String::new()
            };
            draw_panel(&mut pen, layout, page.position(index), &prefix)?;
        }

        let head = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {fine_width} {fine_height}\" stroke-linejoin=\"round\">\n<style>{}</style>\n\
             <rect width=\"{fine_width}\" height=\"{fine_height}\" fill=\"#fff\"/>\n{}",
            pen.font_face()?,
            pen.images
        );
        let missing = pen.missing_characters();
        drop(pen);

        // The first line is plotters' own opening tag, which knows nothing of the finer coordinates.
        let (_, body) = drawn.split_once('\n').unwrap_or_default();
        let body = body.replace(" opacity=\"1\"", "");
        Ok(Self {
            svg: head + &body,
            missing,
        })
    }

    /// The SVG document. Its text stays text.
    pub fn svg(&self) -> &str {
        &self.svg
    }

    /// The warning that goes with a PNG or a PDF, if the font lacks some of its characters.
    ///
    /// An SVG needs none, as its viewer looks for them in other fonts.
    pub fn glyph_warning(&self) -> Option<String> {
        (!self.missing.is_empty()).then(|| {
            format!(
                "the figure's font lacks the characters {}, so a PNG or a PDF cannot show them; write the figure as .svg, or rename the labels",
                quoted(&self.missing)
            )
        })
    }

    /// A PNG file, about 1800 pixels wide. It states its resolution, and so prints as large as the PDF.
    ///
    /// Some tens of milliseconds.
    pub fn to_png(&self) -> Result<Vec<u8>> {
        let tree = self.tree()?;
        let width = (tree.size().width() * PNG_DENSITY).ceil() as u32;
        let height = (tree.size().height() * PNG_DENSITY).ceil() as u32;
        memory::require(16.0 * f64::from(width * height), "the PNG")?;

        let mut pixmap =
            tiny_skia::Pixmap::new(width, height).ok_or_else(|| failure("it has no area"))?;
        pixmap.fill(tiny_skia::Color::WHITE);
        let magnification = tiny_skia::Transform::from_scale(PNG_DENSITY, PNG_DENSITY);
        resvg::render(&tree, magnification, &mut pixmap.as_mut());

        let pixels = pixmap
            .pixels()
            .iter()
            .map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]);
        encode_png(width, height, Some(PNG_DENSITY * PDF_DENSITY), pixels)
    }

    /// A one-page PDF file with vector shapes and an embedded font. Some tens of milliseconds.
    pub fn to_pdf(&self) -> Result<Vec<u8>> {
        let conversion = svg2pdf::ConversionOptions::default();
        let page = svg2pdf::PageOptions { dpi: PDF_DENSITY };
        svg2pdf::to_pdf(&self.tree()?, conversion, page).map_err(failure)
    }

    fn tree(&self) -> Result<usvg::Tree> {
        let mut options = usvg::Options::default();
        options
            .fontdb_mut()
            .load_font_data(dejavu::sans::regular().to_vec());
        usvg::Tree::from_str(&self.svg, &options).map_err(failure)
    }
}
