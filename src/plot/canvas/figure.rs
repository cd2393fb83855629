//! A finished figure, and its three formats.

use std::fmt;
use std::sync::Arc;

use plotters::prelude::{IntoDrawingArea, SVGBackend};
use resvg::{tiny_skia, usvg};

use super::clip;
use super::drawing::draw_panel;
use super::geometry::{PIXELS_PER_INCH, PIXELS_PER_MILLIMETRE, Point, Size};
use super::layout::{LINE_HEIGHT, PageLayout};
use super::panel::Panel;
use super::pen::{Align, FINE, Pen, encode_png, failure};
use super::scene::{Arrangement, Scene};
use super::style::Style;
use super::theme::{INK, LARGE_TEXT};
use crate::error::quoted;
use crate::{Result, memory};

/// The pixels of a PNG for each of the SVG. That is 250 to the inch.
const PNG_DENSITY: f32 = 2.4;

/// A figure. It holds its font, so it looks the same on every machine.
#[derive(Clone)]
pub struct Figure {
    svg: String,
    /// The characters of its text that the font lacks.
    missing: String,
    scene: Arc<Scene>,
    size: Size,
    /// For each panel, the indices of the labels that found no room.
    crowded_out: Vec<Vec<usize>>,
}

impl PartialEq for Figure {
    fn eq(&self, other: &Self) -> bool {
        self.svg == other.svg
    }
}

impl Eq for Figure {}

impl fmt::Debug for Figure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Figure")
            .field("svg", &self.svg)
            .finish_non_exhaustive()
    }
}

impl Figure {
    /// Lays out the `panels` in rows of `columns`, each with a data area of `size`.
    pub(in crate::plot) fn new(panels: &[Panel], columns: usize, size: Size) -> Result<Self> {
        Self::draw(Scene {
            title: None,
            panels: panels.to_vec(),
            spare: Vec::new(),
            arrangement: None,
            columns,
            data_size: size,
            page: None,
        })
    }

    /// The `panels`, with `spare` ones that the user may choose instead.
    pub(in crate::plot) fn choosing(
        panels: Vec<Panel>,
        spare: Vec<Panel>,
        arrangement: Arrangement,
    ) -> Result<Self> {
        let (columns, data_size) = arrangement(&panels);
        Self::draw(Scene {
            title: None,
            panels,
            spare,
            arrangement: Some(arrangement),
            columns,
            data_size,
            page: None,
        })
    }

    /// The same with `title` above its panels, which keep their own.
    pub(in crate::plot) fn titled(self, title: String) -> Result<Self> {
        Self::draw(Scene {
            title: Some(title).filter(|title| !title.is_empty()),
            ..Arc::unwrap_or_clone(self.scene)
        })
    }

    /// The same with the user's title, labels, limits or size.
    ///
    /// Fails for a limit that has no place on its axis, and for a size that leaves no room for the data.
    ///
    /// ```
    /// use hilbert_galton::{Board, Rates, plot, structure};
    ///
    /// let spectrum = structure::spectrum(&Board::new(Rates::parse("uniform", 8)?))?;
    /// let mut style = plot::Style::default();
    /// style.title = Some("Eight balls".to_owned());
    /// style.xlim = Some(plot::Limits::new(-5.5, 0.5)?);
    /// style.size = Some("120x70".parse()?);
    /// assert!(plot::spectrum(&spectrum)?.styled(&style)?.svg().contains("120mm"));
    /// # Ok::<(), hilbert_galton::Error>(())
    /// ```
    pub fn styled(self, style: &Style) -> Result<Self> {
        if *style == Style::default() {
            return Ok(self);
        }
        let mut scene = Arc::unwrap_or_clone(self.scene);
        style.apply(&mut scene)?;
        Self::draw(scene)
    }

    fn draw(mut scene: Scene) -> Result<Self> {
        let page = PageLayout::new(&scene)?;
        let size = page.size();
        let Size { width, height } = size;
        let fine_width = (width * FINE) as u32;
        let fine_height = (height * FINE) as u32;

        let mut drawn = String::new();
        let backend = SVGBackend::with_string(&mut drawn, (fine_width, fine_height));
        let mut pen = Pen::new(backend.into_drawing_area());
        for (row, line) in page.title.iter().enumerate() {
            let Point { x, y } = page.title_start();
            let start = Point::new(x, y + LINE_HEIGHT * row as f64);
            pen.text(start, line, LARGE_TEXT, Align::Start, INK)?;
        }
        let mut crowded_out = Vec::new();
        for (index, layout) in page.panels.iter().enumerate() {
            crowded_out.push(draw_panel(&mut pen, layout, page.position(index))?);
        }

        let [width, height] = [width, height].map(|pixels| match scene.page {
            Some(_) => format!("{}mm", (pixels / PIXELS_PER_MILLIMETRE) as f32),
            None => pixels.to_string(),
        });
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
        scene.columns = page.columns;
        Ok(Self {
            svg: head + &body,
            missing,
            scene: Arc::new(scene),
            size,
            crowded_out,
        })
    }

    /// Its panels, with their axes and their layers in the values of the data, for another library to draw.
    ///
    /// Widths and radii are in 1/104 inch. Like the look of figures, the keys may change in any release.
    #[doc(hidden)]
    pub fn layers(&self) -> serde_json::Value {
        super::export::scene(&self.scene, self.size, &self.crowded_out)
    }

    /// The size of the whole, in pixels.
    pub(in crate::plot) fn size(&self) -> Size {
        self.size
    }

    /// The map from the data of its first panel to its pixels. A point outside that panel has none.
    pub(in crate::plot) fn locator(&self) -> Result<impl Fn(Point) -> Option<Point>> {
        let page = PageLayout::new(&self.scene)?;
        let origin = page.position(0).origin;
        let Size { width, height } = page.panels[0].size;
        let Panel { x, y, .. } = &self.scene.panels[0];
        Ok(move |point: Point| {
            let place = Point::new(x.place(point.x), y.place(point.y));
            let pixel = Point::new(
                origin.x + place.x * width,
                origin.y + (1.0 - place.y) * height,
            );
            clip::is_inside(place).then_some(pixel)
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

    /// A PNG file, with 250 pixels to the inch. It states that, and so prints as large as the PDF.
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
        encode_png(width, height, Some(PNG_DENSITY * PIXELS_PER_INCH), pixels)
    }

    /// A one-page PDF file with vector shapes and an embedded font. Some tens of milliseconds.
    pub fn to_pdf(&self) -> Result<Vec<u8>> {
        let conversion = svg2pdf::ConversionOptions::default();
        let page = svg2pdf::PageOptions {
            dpi: PIXELS_PER_INCH,
        };
        svg2pdf::to_pdf(&self.tree()?, conversion, page).map_err(failure)
    }

    fn tree(&self) -> Result<usvg::Tree> {
        let mut options = usvg::Options {
            dpi: PIXELS_PER_INCH,
            ..usvg::Options::default()
        };
        options
            .fontdb_mut()
            .load_font_data(dejavu::sans::regular().to_vec());
        usvg::Tree::from_str(&self.svg, &options).map_err(failure)
    }
}
