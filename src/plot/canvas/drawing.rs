//! Drawing one panel where the layout has put it.

use super::clip;
use super::font::width;
use super::geometry::{Point, Rectangle, UNIT_SQUARE};
use super::layout::{
    BAR_GAP, BAR_WIDTH, FIRST_ROW, LINE_HEIGHT, PanelLayout, Position, SAMPLE_GAP, SAMPLE_WIDTH,
    TICK_LENGTH,
};
use super::panel::{ColourBar, Layer, Place, Raster, Shape};
use super::pen::{Align, Pen};
use super::theme::{self, Colour, GRID, INK, RULE, SMALL_TEXT, Stroke, TEXT};
use super::ticks::Ticks;
use crate::Result;

/// The space that a label keeps from segments and from other labels.
const CLEARANCE: f64 = 1.0;
/// The space that it keeps from the centre of a mark.
const MARK_CLEARANCE: f64 = 3.5;

/// Draws a panel from the back to the front, and returns the indices of the labels that found no room.
pub(super) fn draw_panel(
    pen: &mut Pen<'_>,
    layout: &PanelLayout<'_>,
    position: Position,
) -> Result<Vec<usize>> {
    let Position { origin, headroom } = position;
    let panel = layout.panel;

    let mut row = origin.y - headroom + FIRST_ROW;
    for line in &layout.caption {
        pen.text(Point::new(origin.x, row), line, TEXT, Align::Start, INK)?;
        row += LINE_HEIGHT;
    }

    let mut drawing = Drawing {
        pen,
        layout,
        origin,
        taken: Vec::new(),
    };
    drawing.legend(row)?;
    if panel.has_grid {
        drawing.grid()?;
    }
    let mut crowded_out = Vec::new();
    for (index, layer) in panel.layers.iter().enumerate() {
        let taken_before = drawing.taken.len();
        drawing.layer(layer)?;
        if matches!(layer, Layer::Label(..)) && drawing.taken.len() == taken_before {
            crowded_out.push(index);
        }
    }
    if panel.has_frame {
        drawing.frame()?;
    }
    drawing.tick_marks()?;
    drawing.tick_texts()?;
    drawing.axis_labels()?;
    if let Some(bar) = &panel.colour_bar {
        drawing.colour_bar(bar)?;
    }
    Ok(crowded_out)
}

struct Drawing<'a, 'svg> {
    pen: &'a mut Pen<'svg>,
    layout: &'a PanelLayout<'a>,
    /// The upper left corner of the data area.
    origin: Point,
    /// What is drawn so far that labels must keep clear of.
    taken: Vec<Rectangle>,
}

impl Drawing<'_, '_> {
    /// The pixel's x at a place on the horizontal axis.
    fn x(&self, across: f64) -> f64 {
        self.origin.x + across * self.layout.size.width
    }

    /// The pixel's y at a place on the vertical axis.
    fn y(&self, up: f64) -> f64 {
        self.origin.y + (1.0 - up) * self.layout.size.height
    }

    fn at(&self, across: f64, up: f64) -> Point {
        Point::new(self.x(across), self.y(up))
    }

    /// Where a point of the data lies on the two axes.
    fn place(&self, point: Point) -> Point {
        let panel = self.layout.panel;
        Point::new(panel.x.place(point.x), panel.y.place(point.y))
    }

    /// The pixel of a point of the data, if it lies in the panel.
    fn pixel(&self, point: Point) -> Option<Point> {
        let place = self.place(point);
        clip::is_inside(place).then(|| self.at(place.x, place.y))
    }

    fn places(&self, points: [Point; 2]) -> [Point; 2] {
        points.map(|point| self.place(point))
    }

    fn pixels(&self, places: [Point; 2]) -> [Point; 2] {
        places.map(|place| self.at(place.x, place.y))
    }

    fn grid(&self) -> Result<()> {
        let stroke = Stroke::solid(GRID, 0.7);
        for tick in &self.layout.x_ticks.major {
            self.pen
                .line(&[self.at(tick.at, 0.0), self.at(tick.at, 1.0)], stroke)?;
        }
        for tick in &self.layout.y_ticks.major {
            self.pen
                .line(&[self.at(0.0, tick.at), self.at(1.0, tick.at)], stroke)?;
        }
        Ok(())
    }

    fn layer(&mut self, layer: &Layer) -> Result<()> {
        match layer {
            Layer::Line(points, stroke) => self.line(points, *stroke),
            Layer::Segments(segments, stroke) => self.segments(segments, *stroke),
            Layer::Marks(points, shape, colour) => self.marks(points, *shape, *colour),
            Layer::Arrow(ends, colour) => self.arrow(*ends, *colour),
            Layer::Label(point, text, place, colour) => self.label(*point, text, *place, *colour),
            Layer::Vertical(x, stroke) => {
                let across = self.layout.panel.x.place(*x);
                match clip::segment([Point::new(across, 0.0), Point::new(across, 1.0)]) {
                    Some(ends) => self.pen.line(&self.pixels(ends), *stroke),
                    None => Ok(()),
                }
            }
            Layer::Box(corners, colour) => match clip::rectangle(self.places(*corners)) {
                Some(part) => self.pen.fill(self.pixels(part), *colour),
                None => Ok(()),
            },
            Layer::Raster(raster) => self.raster(raster),
        }
    }

    fn raster(&mut self, raster: &Raster) -> Result<()> {
        let whole = self.places(raster.corners);
        let Some(part) = clip::rectangle(whole) else {
            return Ok(());
        };
        let corners = self.pixels(part);
        if part == whole {
            self.pen.image(raster, corners)
        } else {
            self.pen.image(&raster.cropped(whole, part), corners)
        }
    }

    fn line(&self, points: &[Point], stroke: Stroke) -> Result<()> {
        let places: Vec<Point> = points.iter().map(|&point| self.place(point)).collect();

        for piece in clip::line(&places) {
            let path: Vec<Point> = piece.iter().map(|at| self.at(at.x, at.y)).collect();
            let first = path[0];
            if path.iter().all(|&pixel| pixel == first) {
                self.pen.mark(first, Shape::Dot(3.0), stroke.colour)?;
            } else {
                self.pen.line(&path, stroke)?;
            }
        }
        Ok(())
    }

    fn arrow(&self, [from, to]: [Point; 2], colour: Colour) -> Result<()> {
        const BARB_LENGTH: f64 = 11.0;
        const BARB_ANGLE: f64 = 0.6;

        let Some(tip) = self.pixel(to) else {
            return Ok(());
        };
        let [tail, _] = self.pixels(self.places([from, to]));
        let backward = (tail.y - tip.y).atan2(tail.x - tip.x);
        let barb = |turn: f64| {
            let (sine, cosine) = (backward + turn).sin_cos();
            Point::new(tip.x + BARB_LENGTH * cosine, tip.y + BARB_LENGTH * sine)
        };
        let head = [barb(BARB_ANGLE), tip, barb(-BARB_ANGLE)];
        self.pen.line(&head, Stroke::solid(colour, 2.2))
    }

    fn segments(&mut self, segments: &[[Point; 2]], stroke: Stroke) -> Result<()> {
        for &segment in segments {
            if let Some(part) = clip::segment(self.places(segment)) {
                let ends = self.pixels(part);
                self.taken.push(Rectangle::between(ends).grown(CLEARANCE));
                self.pen.line(&ends, stroke)?;
            }
        }
        Ok(())
    }

    fn marks(&mut self, points: &[Point], shape: Shape, colour: Colour) -> Result<()> {
        for &point in points {
            if let Some(pixel) = self.pixel(point) {
                self.taken
                    .push(Rectangle::around(pixel, MARK_CLEARANCE, MARK_CLEARANCE));
                self.pen.mark(pixel, shape, colour)?;
            }
        }
        Ok(())
    }

    /// Writes a label, if it stays inside the panel and clear of all that is taken.
    fn label(&mut self, point: Point, text: &str, place: Place, colour: Colour) -> Result<()> {
        let Some(Point { x, y }) = self.pixel(point) else {
            return Ok(());
        };

        let half_length = 0.5 * width(text, SMALL_TEXT);
        let centre = match place {
            Place::On => Point::new(x, y),
            Place::Above => Point::new(x, y - 12.5),
            Place::Below => Point::new(x, y + 14.0),
            Place::Upright => Point::new(x, y - 8.0 - half_length),
        };
        let (outline, align) = match place {
            Place::On | Place::Above | Place::Below => {
                (Rectangle::around(centre, half_length, 4.5), Align::Middle)
            }
            Place::Upright => (Rectangle::around(centre, 5.2, half_length), Align::Upright),
        };

        let room = outline.grown(CLEARANCE);
        let is_inside = room.left >= self.x(0.0)
            && room.right <= self.x(1.0)
            && room.top >= self.y(1.0)
            && centre.y <= self.y(0.0);
        if !is_inside || self.taken.iter().any(|other| room.overlaps(other)) {
            return Ok(());
        }
        self.taken.push(room);

        // A vertical line breaks for the label.
        let panel = self.layout.panel;
        let strikes_through = |layer: &Layer| match layer {
            Layer::Vertical(at, _) => {
                (room.left..=room.right).contains(&self.x(panel.x.place(*at)))
            }
            _ => false,
        };
        if panel.layers.iter().any(strikes_through) {
            let blank = room.grown(CLEARANCE);
            let corners = [
                Point::new(blank.left, blank.top),
                Point::new(blank.right, blank.bottom),
            ];
            self.pen.fill(corners, theme::PAPER)?;
        }
        self.pen.text(centre, text, SMALL_TEXT, align, colour)
    }

    fn frame(&self) -> Result<()> {
        let outline = UNIT_SQUARE.map(|corner| self.at(corner.x, corner.y));
        self.pen.line(&outline, RULE)
    }

    fn tick_marks(&self) -> Result<()> {
        for (place, length) in places_and_lengths(&self.layout.x_ticks) {
            let foot = self.at(place, 0.0);
            self.pen
                .line(&[foot, Point::new(foot.x, foot.y + length)], RULE)?;
        }
        for (place, length) in places_and_lengths(&self.layout.y_ticks) {
            let foot = self.at(0.0, place);
            self.pen
                .line(&[foot, Point::new(foot.x - length, foot.y)], RULE)?;
        }
        Ok(())
    }

    fn tick_texts(&mut self) -> Result<()> {
        for tick in &self.layout.x_ticks.major {
            let below = Point::new(self.x(tick.at), self.y(0.0) + 15.0);
            self.pen
                .text(below, &tick.text, SMALL_TEXT, Align::Middle, INK)?;
        }
        for tick in &self.layout.y_ticks.major {
            let beside = Point::new(self.x(0.0) - TICK_LENGTH - 3.5, self.y(tick.at) + 1.0);
            self.pen
                .text(beside, &tick.text, SMALL_TEXT, Align::End, INK)?;
        }
        Ok(())
    }

    fn axis_labels(&mut self) -> Result<()> {
        let PanelLayout {
            x_ticks, y_ticks, ..
        } = self.layout;

        let bottom_edge = self.y(0.0) + self.layout.axis_depth();
        let below = Point::new(self.x(0.5), bottom_edge - 14.0);
        self.pen
            .text(below, &x_ticks.label, TEXT, Align::Middle, INK)?;

        let beside = Point::new(self.x(0.0) - y_ticks.widest_text() - 21.0, self.y(0.5));
        self.pen
            .text(beside, &y_ticks.label, TEXT, Align::Upright, INK)
    }

    fn legend(&mut self, first_row: f64) -> Result<()> {
        let panel = self.layout.panel;
        for (entry, slot) in panel.legend.iter().zip(&self.layout.legend) {
            let x = self.origin.x + slot.indent;
            let y = first_row + LINE_HEIGHT * slot.row as f64;

            match &panel.layers[entry.layer] {
                Layer::Line(_, stroke)
                | Layer::Vertical(_, stroke)
                | Layer::Segments(_, stroke) => {
                    let sample = [Point::new(x, y), Point::new(x + SAMPLE_WIDTH, y)];
                    self.pen.line(&sample, *stroke)?;
                }
                Layer::Marks(_, shape, colour) => {
                    let sample = Point::new(x + 0.75 * SAMPLE_WIDTH, y);
                    self.pen.mark(sample, *shape, *colour)?;
                }
                Layer::Arrow(..) | Layer::Box(..) | Layer::Label(..) | Layer::Raster(_) => {}
            }

            let start = Point::new(x + SAMPLE_WIDTH + SAMPLE_GAP, y + 1.0);
            self.pen
                .text(start, &entry.name, SMALL_TEXT, Align::Start, INK)?;
        }
        Ok(())
    }

    fn colour_bar(&mut self, bar: &ColourBar) -> Result<()> {
        let left = self.x(1.0) + BAR_GAP;
        let right = left + BAR_WIDTH;

        // Each band reaches to the top, under the later ones, so that no seam shows between them.
        let top_right = Point::new(right, self.y(1.0));
        for band in 0..bar.bands {
            let bottom_left = Point::new(left, self.y(band as f64 / bar.bands as f64));
            let colour = theme::shade((band as f64 + 0.5) / bar.bands as f64);
            self.pen.fill([bottom_left, top_right], colour)?;
        }
        let outline =
            UNIT_SQUARE.map(|corner| Point::new(left + corner.x * BAR_WIDTH, self.y(corner.y)));
        self.pen.line(&outline, RULE)?;

        let ticks = &self.layout.bar_ticks;
        let tick_end = right + TICK_LENGTH;
        for tick in &ticks.major {
            let y = self.y(tick.at);
            self.pen
                .line(&[Point::new(right, y), Point::new(tick_end, y)], RULE)?;
            let start = Point::new(tick_end + 3.0, y + 1.0);
            self.pen
                .text(start, &tick.text, SMALL_TEXT, Align::Start, INK)?;
        }

        let beside = Point::new(tick_end + ticks.widest_text() + 17.0, self.y(0.5));
        self.pen
            .text(beside, &ticks.label, TEXT, Align::Upright, INK)
    }
}

/// The marks of the major ticks, and then those of the minor ones, half as long.
fn places_and_lengths(ticks: &Ticks) -> impl Iterator<Item = (f64, f64)> {
    let major = ticks.major.iter().map(|tick| (tick.at, TICK_LENGTH));
    let minor = ticks.minor.iter().map(|&place| (place, 0.5 * TICK_LENGTH));
    major.chain(minor)
}
