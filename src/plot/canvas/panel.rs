//! What a panel shows, in the values of its data.

use super::theme::{Colour, Stroke};
use super::{Point, Scale};

/// The pixels along each side of a raster that covers a whole panel.
const FILL_PIXELS: usize = 480;

#[derive(Clone, Copy)]
pub(in crate::plot) enum Shape {
    /// A disc of this radius.
    Dot(f64),
    /// A circle of this radius, through which other marks show.
    Ring(f64),
    Cross,
}

impl Shape {
    /// How far a cross reaches from its centre, across and up.
    pub(super) const CROSS_REACH: f64 = 3.5;
}

/// Where a label stands beside its point.
#[derive(Clone, Copy)]
pub(in crate::plot) enum Place {
    On,
    Above,
    Below,
    /// Above, and turned to be read from below.
    Upright,
}

/// A picture that covers a rectangle of the data, stored as an image so that the file stays small.
#[derive(Clone)]
pub(in crate::plot) struct Raster {
    pub(super) corners: [Point; 2],
    pub(super) size: usize,
    /// The rows from the top.
    pub(super) pixels: Vec<Colour>,
}

impl Raster {
    /// `size` × `size` pixels between the lower left and upper right `corners`. `colour` gets the
    /// place of a pixel's centre within them, from 0 to 1, across and up.
    pub(in crate::plot) fn new(
        corners: [Point; 2],
        size: usize,
        colour: impl Fn(f64, f64) -> Colour,
    ) -> Self {
        let centre = |pixel: usize| (pixel as f64 + 0.5) / size as f64;

        let mut pixels = Vec::with_capacity(size * size);
        for row in 0..size {
            for column in 0..size {
                pixels.push(colour(centre(column), 1.0 - centre(row)));
            }
        }
        Self {
            corners,
            size,
            pixels,
        }
    }

    /// The `part` of it, where `whole` has its own corners in the same coordinates.
    pub(super) fn cropped(&self, whole: [Point; 2], part: [Point; 2]) -> Self {
        let pixel = |share: f64, coordinate: fn(Point) -> f64| {
            let [start, end] = whole.map(coordinate);
            let [from, to] = part.map(coordinate);
            let place = (from + share * (to - from) - start) / (end - start);
            ((place * self.size as f64) as usize).min(self.size - 1)
        };
        Self::new(part, FILL_PIXELS, |across, up| {
            let row = self.size - 1 - pixel(up, |corner| corner.y);
            self.pixels[row * self.size + pixel(across, |corner| corner.x)]
        })
    }
}

#[derive(Clone)]
pub(in crate::plot) enum Layer {
    /// It breaks at points that have no place, and a lone point shows as a dot.
    Line(Vec<Point>, Stroke),
    /// The line at this x, from the bottom of the panel to its top.
    Vertical(f64, Stroke),
    /// Separate straight pieces. Labels keep clear of them.
    Segments(Vec<[Point; 2]>, Stroke),
    /// Labels keep clear of them.
    Marks(Vec<Point>, Shape, Colour),
    /// The head of an arrow from the first point to the second.
    Arrow([Point; 2], Colour),
    /// A filled rectangle between two corners.
    Box([Point; 2], Colour),
    /// It is left out if it would touch a label, mark or segment before it.
    Label(Point, String, Place, Colour),
    Raster(Raster),
}

/// What the shades of a panel mean.
#[derive(Clone)]
pub(in crate::plot) struct ColourBar {
    pub(in crate::plot) scale: Scale,
    /// How many bands of one colour it has.
    pub(in crate::plot) bands: usize,
}

impl ColourBar {
    /// With so many bands, the bar looks continuous.
    pub(in crate::plot) const SMOOTH: usize = 64;

    pub(in crate::plot) fn smooth(scale: Scale) -> Self {
        Self {
            scale,
            bands: Self::SMOOTH,
        }
    }
}

#[derive(Clone)]
pub(super) struct LegendEntry {
    /// The index of the layer that it names.
    pub(super) layer: usize,
    pub(super) name: String,
}

#[derive(Clone)]
pub(in crate::plot) struct Panel {
    /// What the user may choose it by. It may be empty.
    pub(in crate::plot) name: &'static str,
    pub(super) title: String,
    pub(super) x: Scale,
    pub(super) y: Scale,
    pub(super) layers: Vec<Layer>,
    pub(super) legend: Vec<LegendEntry>,
    pub(in crate::plot) colour_bar: Option<ColourBar>,
    pub(in crate::plot) has_frame: bool,
    pub(in crate::plot) has_grid: bool,
    /// Whether a unit is as long on both axes, so that a circle is round.
    pub(in crate::plot) has_equal_scales: bool,
}

impl Panel {
    pub(in crate::plot) fn new(title: impl Into<String>, x: Scale, y: Scale) -> Self {
        Self {
            name: "",
            title: title.into(),
            x,
            y,
            layers: Vec::new(),
            legend: Vec::new(),
            colour_bar: None,
            has_frame: true,
            has_grid: true,
            has_equal_scales: false,
        }
    }

    pub(in crate::plot) fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    pub(in crate::plot) fn add(&mut self, layer: Layer) {
        self.layers.push(layer);
    }

    /// Adds a layer with an entry in the legend, which stands above the panel and so never on data.
    pub(in crate::plot) fn add_named(&mut self, name: impl Into<String>, layer: Layer) {
        self.legend.push(LegendEntry {
            layer: self.layers.len(),
            name: name.into(),
        });
        self.add(layer);
    }

    /// Covers the whole panel with a [`Raster`].
    pub(in crate::plot) fn cover(&mut self, colour: impl Fn(f64, f64) -> Colour) {
        let corners = [0.0, 1.0].map(|place| Point::new(self.x.value(place), self.y.value(place)));
        self.add(Layer::Raster(Raster::new(corners, FILL_PIXELS, colour)));
        self.has_grid = false;
    }

    /// The same, with a bar that explains the colours.
    pub(in crate::plot) fn fill(
        &mut self,
        colour_bar: ColourBar,
        colour: impl Fn(f64, f64) -> Colour,
    ) {
        self.cover(colour);
        self.colour_bar = Some(colour_bar);
    }

    /// The line at `x` from the bottom of the panel to its top.
    pub(in crate::plot) fn vertical_line(&self, x: f64, stroke: Stroke) -> Layer {
        Layer::Vertical(x, stroke)
    }

    /// Whether its width and height must stay in proportion. The user's limits come first.
    pub(super) fn keeps_its_shape(&self) -> bool {
        self.has_equal_scales && !self.x.is_limited && !self.y.is_limited
    }
}
