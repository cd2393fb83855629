//! Points, sizes and rectangles.

/// The pixels of the SVG to the inch in print, where labels are then 8 to 9 points high.
pub(super) const PIXELS_PER_INCH: f32 = 104.0;
pub(super) const PIXELS_PER_MILLIMETRE: f64 = PIXELS_PER_INCH as f64 / 25.4;

/// A point in the values of the data, or in pixels. In pixels, y grows downward.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::plot) struct Point {
    pub(in crate::plot) x: f64,
    pub(in crate::plot) y: f64,
}

impl Point {
    pub(in crate::plot) const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// The points of a curve, from its abscissas and its ordinates.
    pub(in crate::plot) fn zip(xs: &[f64], ys: impl IntoIterator<Item = f64>) -> Vec<Self> {
        xs.iter().zip(ys).map(|(&x, y)| Self::new(x, y)).collect()
    }
}

/// The closed path around [0, 1]².
pub(in crate::plot) const UNIT_SQUARE: [Point; 5] = [
    Point::new(0.0, 0.0),
    Point::new(1.0, 0.0),
    Point::new(1.0, 1.0),
    Point::new(0.0, 1.0),
    Point::new(0.0, 0.0),
];

/// A size in pixels.
#[derive(Clone, Copy)]
pub(in crate::plot) struct Size {
    pub(in crate::plot) width: f64,
    pub(in crate::plot) height: f64,
}

impl Size {
    pub(in crate::plot) const fn new(width: f64, height: f64) -> Self {
        Self { width, height }
    }
}

/// A rectangle in pixels.
#[derive(Clone, Copy)]
pub(super) struct Rectangle {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) right: f64,
    pub(super) bottom: f64,
}

impl Rectangle {
    /// The one with these two opposite corners.
    pub(super) fn between([a, b]: [Point; 2]) -> Self {
        Self {
            left: a.x.min(b.x),
            top: a.y.min(b.y),
            right: a.x.max(b.x),
            bottom: a.y.max(b.y),
        }
    }

    pub(super) fn around(centre: Point, half_width: f64, half_height: f64) -> Self {
        Self {
            left: centre.x - half_width,
            top: centre.y - half_height,
            right: centre.x + half_width,
            bottom: centre.y + half_height,
        }
    }

    /// Larger by `room` on each side.
    pub(super) fn grown(self, room: f64) -> Self {
        Self {
            left: self.left - room,
            top: self.top - room,
            right: self.right + room,
            bottom: self.bottom + room,
        }
    }

    pub(super) fn overlaps(&self, other: &Self) -> bool {
        let across = self.left < other.right && other.left < self.right;
        let down = self.top < other.bottom && other.top < self.bottom;
        across && down
    }
}
