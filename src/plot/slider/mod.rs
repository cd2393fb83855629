//! A sweep as one page, on which a slider moves the eigenvalues.
//!
//! The library draws both figures and works out every position. The page's script only shows one frame of those.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

use super::branches::{self, is_in_doubt};
use super::canvas::theme::Colour;
use super::canvas::{Figure, Panel, Point, Size, Style, typeset};
use super::panels::title_of;
use super::sweep::{gap_quantities, quantity_panel};
use crate::error::bail;
use crate::sweep::Run;
use crate::sweep::branches::{Branches, Stop};
use crate::{Result, limits, text};

/// The data area of each figure. With its labels, it fits a phone.
const DATA_SIZE: Size = Size::new(320.0, 320.0);

/// What the script shows.
#[derive(Serialize)]
struct Show<'a> {
    parameter: String,
    gap_name: &'a str,
    /// For each place among the eigenvalues.
    colours: Vec<String>,
    names: Vec<String>,
    frames: Vec<Frame>,
}

/// One position of the slider.
#[derive(Serialize)]
struct Frame {
    at: f64,
    gap: Option<f64>,
    /// The pixel of the gap on its curve.
    on_curve: Option<[f32; 2]>,
    eigenvalues: Vec<Dot>,
    /// What kinds of meetings there are here.
    meetings: Vec<&'static str>,
    remarks: Vec<&'static str>,
}

/// Its real and imaginary parts, its multiplicity, its place, and its pixel. As a list, it keeps the page small.
type Dot = (f64, f64, u64, usize, Option<[f32; 2]>);

impl Run {
    /// Fails unless [`Self::page`] can show this sweep in this `style`, and so can be called before the work.
    pub fn check_page(&self, style: &Style) -> Result<()> {
        let eigenvalues = self.sweep().eigenvalue_count() as u64;
        let Some(points) = self.drawn_along_one_axis().filter(|_| eigenvalues > 0) else {
            bail!(
                Input,
                "the page with a slider shows the eigenvalues along one axis; vary one parameter, and give --eigenvalues"
            );
        };
        if points * eigenvalues > limits::PAGE_EIGENVALUES {
            bail!(
                Limit,
                "{points} points of {eigenvalues} eigenvalues are past the limit of a page, {} eigenvalues in all; give fewer points",
                text::count(limits::PAGE_EIGENVALUES)
            );
        }
        if style.panels.is_some() {
            bail!(
                Input,
                "the page always has the plane and one curve; leave --panels out"
            );
        }
        style.check()
    }

    /// One self-contained HTML page, with a slider along the sweep's one axis.
    ///
    /// The `style` gives the title of the page, and changes the figure of the complex plane.
    pub fn page(&mut self, style: &Style) -> Result<String> {
        self.check_page(style)?;
        let grid = self.grid()?;
        let Some(branches) = self.branches(&grid) else {
            bail!(Input, "no point of this sweep has eigenvalues to show");
        };

        let [gap, _] = gap_quantities(grid.points());
        let curve = match branches::kind(&branches) {
            Some(_) => quantity_panel(&branches.as_grid(), &gap)?,
            None => branches::real_parts(&branches),
        };
        let alone = |panel: Panel| Figure::new(&[panel], 1, DATA_SIZE);
        let curve = alone(curve)?;
        let plane = alone(branches::paths(&branches))?.styled(&Style {
            title: None,
            panels: None,
            ..style.clone()
        })?;

        let on_curve = curve.locator()?;
        let in_plane = plane.locator()?;
        let frame = |stop: &Stop| {
            let meetings = meetings_at(&branches, stop);
            let gap = (gap.value)(&stop.point);
            (stop.is_on_grid || !meetings.is_empty()).then(|| Frame {
                at: stop.at,
                gap,
                on_curve: gap
                    .and_then(|gap| on_curve(Point::new(stop.at, gap)))
                    .map(rounded),
                eigenvalues: dots(stop, &in_plane),
                meetings,
                remarks: remarks(stop),
            })
        };
        let places = branches
            .stops
            .iter()
            .map(|stop| stop.point.eigenvalues.len());
        let colour = |place| {
            let Colour(red, green, blue) = branches::colour(&branches, place);
            format!("#{red:02x}{green:02x}{blue:02x}")
        };
        let show = Show {
            parameter: typeset::name(&branches.axis.name),
            gap_name: gap.title,
            colours: (0..places.max().unwrap_or(0)).map(colour).collect(),
            names: branches
                .names
                .iter()
                .map(|name| typeset::name(name))
                .collect(),
            frames: branches.stops.iter().filter_map(frame).collect(),
        };

        let title = style.title.clone().unwrap_or_else(|| title_of(self, &grid));
        let data = serde_json::to_string(&show).map_err(std::io::Error::from)?;
        Ok(format!(
            include_str!("page.html"),
            title = text::escape_html(&title),
            css = include_str!("page.css"),
            plane = backdrop(&plane),
            curve = backdrop(&curve),
            // No text in the data can then end its element.
            data = data.replace('<', "\\u003c"),
            script = include_str!("page.js"),
        ))
    }
}

/// An SVG element with `figure` as its picture, and a group over it for what moves.
fn backdrop(figure: &Figure) -> String {
    let Size { width, height } = figure.size();
    format!(
        "<svg viewBox=\"0 0 {width} {height}\"><image width=\"{width}\" height=\"{height}\" \
         href=\"data:image/svg+xml;base64,{}\"/><g></g></svg>",
        BASE64_STANDARD.encode(figure.svg())
    )
}

fn rounded(pixel: Point) -> [f32; 2] {
    [pixel.x, pixel.y].map(|coordinate| (coordinate * 10.0).round() as f32 / 10.0)
}

/// The distinct eigenvalues at a `stop`.
fn dots(stop: &Stop, pixel: impl Fn(Point) -> Option<Point>) -> Vec<Dot> {
    let mut dots: Vec<Dot> = Vec::new();
    for (place, &(re, im, multiplicity)) in stop.point.eigenvalues.iter().enumerate() {
        match dots.iter_mut().find(|(x, y, ..)| (*x, *y) == (re, im)) {
            Some((_, _, total, ..)) => *total += multiplicity,
            None => dots.push((
                re,
                im,
                multiplicity,
                place,
                pixel(Point::new(re, im)).map(rounded),
            )),
        }
    }
    dots
}

fn meetings_at(branches: &Branches, stop: &Stop) -> Vec<&'static str> {
    let occurs = |kind| {
        let mut meetings = branches.meetings.iter();
        meetings.any(|meeting| meeting.at == stop.at && meeting.kind == kind)
    };
    let kinds = branches::MARKS.iter().filter(|(kind, ..)| occurs(*kind));
    kinds.map(|&(_, name, _)| name).collect()
}

fn remarks(stop: &Stop) -> Vec<&'static str> {
    let verdict = stop.point.diagonalizable.map(|verdict| match verdict {
        true => "diagonalizable",
        false => "not diagonalizable",
    });
    let doubts = [
        is_in_doubt(stop).then_some("the eigenvalues are in doubt"),
        (stop.is_on_grid && stop.point.has_doubtful_gap).then_some("the gap is in doubt"),
    ];
    doubts.into_iter().chain([verdict]).flatten().collect()
}
