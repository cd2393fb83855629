//! Where on the grid of a sweep the matrix is diagonalizable.

use super::canvas::theme::{BLUE, Colour, GREY, INK, RED};
use super::canvas::{Layer, Panel, Point, Scale, Shape, Tick};
use super::cells::Cells;
use super::curves::scale_of;
use crate::SpecialPoint;
use crate::sweep::{self, Grid};

const TITLE: &str = "Diagonalizable?";
/// From the bottom up.
const ANSWERS: [(Option<bool>, &str, Colour); 3] = [
    (Some(false), "no", RED),
    (None, "undecided", GREY),
    (Some(true), "yes", BLUE),
];

fn has_verdicts(grid: &Grid) -> bool {
    let has_one =
        |point: &sweep::Point| point.diagonalizable.is_some() || point.undecided_because.is_some();
    grid.points().iter().any(has_one)
}

/// The verdict in words, if all points have the same.
pub(super) fn common_verdict(grid: &Grid) -> Option<&'static str> {
    let first = grid.points().first()?.diagonalizable;
    let is_common = grid
        .points()
        .iter()
        .all(|point| point.diagonalizable == first);
    (is_common && has_verdicts(grid)).then_some(match first {
        Some(true) => "diagonalizable at each point of the grid",
        Some(false) => "diagonalizable at no point of the grid",
        None => "the verdict is undecided at each point of the grid",
    })
}

/// Dots at three heights over one axis, or cells in three colours over two. `None` if no verdict was asked for.
///
/// The `special` points of one axis, which its grid may step over, are rings.
pub(super) fn panel(grid: &Grid, special: &[SpecialPoint]) -> Option<Panel> {
    let panel = match grid.axes() {
        _ if !has_verdicts(grid) => return None,
        [axis] => {
            let ticks = (0..)
                .zip(ANSWERS)
                .map(|(height, (_, name, _))| Tick::new(f64::from(height), name.to_owned()));
            let y = Scale::marked("", -0.5, 2.5, ticks.collect());
            let mut panel = Panel::new(TITLE, scale_of(axis).padded(0.03, 0.03), y);
            for (height, (answer, _, colour)) in (0..).zip(ANSWERS) {
                let points = axis.values.iter().zip(grid.points());
                let dots = points
                    .filter(|(_, point)| point.diagonalizable == answer)
                    .map(|(&at, _)| Point::new(at, f64::from(height)));
                panel.add(Layer::Marks(dots.collect(), Shape::Dot(2.8), colour));

                let own = special
                    .iter()
                    .filter(|point| point.outline.diagonalizable == answer);
                let rings: Vec<Point> = own
                    .map(|point| Point::new(point.value, f64::from(height)))
                    .collect();
                if !rings.is_empty() {
                    panel.add(Layer::Marks(rings, Shape::Ring(4.5), colour));
                }
            }
            if !special.is_empty() {
                panel.add_named(
                    "special value",
                    Layer::Marks(Vec::new(), Shape::Ring(4.5), INK),
                );
            }
            panel
        }
        [first, second] => {
            let cells = Cells::new([first, second]);
            let mut panel = cells.panel(TITLE);
            panel.cover(|across, up| {
                let verdict = grid.points()[cells.number_at(across, up)].diagonalizable;
                let answer = ANSWERS.iter().find(|(answer, ..)| *answer == verdict);
                answer.map_or(GREY, |&(_, _, colour)| colour)
            });
            for (answer, name, colour) in ANSWERS {
                if grid
                    .points()
                    .iter()
                    .any(|point| point.diagonalizable == answer)
                {
                    panel.add_named(name, Layer::Marks(Vec::new(), Shape::Dot(4.5), colour));
                }
            }
            panel
        }
        _ => return None,
    };
    Some(panel.named("verdict"))
}
