//! The plane of a sweep's two axes, cut into one cell around each point.

use super::canvas::{Panel, Scale};
use super::curves::scale_of;
use crate::sweep::GridAxis;

pub(super) struct Cells {
    columns: Strips,
    rows: Strips,
}

impl Cells {
    pub(super) fn new([first, second]: [&GridAxis; 2]) -> Self {
        Self {
            columns: Strips::new(first),
            rows: Strips::new(second),
        }
    }

    /// An empty panel that the cells fill.
    pub(super) fn panel(&self, title: impl Into<String>) -> Panel {
        Panel::new(title, self.columns.scale.clone(), self.rows.scale.clone())
    }

    /// The number of the point that is nearest to a place in that panel.
    pub(super) fn number_at(&self, across: f64, up: f64) -> usize {
        self.columns.index_at(across) * self.rows.order.len() + self.rows.index_at(up)
    }
}

/// An axis cut into strips, each around one of its values.
struct Strips {
    scale: Scale,
    /// The indices of the values, by their places.
    order: Vec<usize>,
    /// The places halfway between neighbours.
    borders: Vec<f64>,
}

impl Strips {
    fn new(axis: &GridAxis) -> Self {
        let half_strip = 0.5 / (axis.values.len() - 1).max(1) as f64;
        let scale = scale_of(axis).padded(half_strip, half_strip);

        let place = |index: usize| scale.place(axis.values[index]);
        let mut order: Vec<usize> = (0..axis.values.len()).collect();
        order.sort_by(|&a, &b| place(a).total_cmp(&place(b)));

        let borders = order
            .windows(2)
            .map(|pair| 0.5 * (place(pair[0]) + place(pair[1])))
            .collect();
        Self {
            scale,
            order,
            borders,
        }
    }

    /// The index of the value that is nearest to `place`.
    fn index_at(&self, place: f64) -> usize {
        self.order[self.borders.partition_point(|&border| border < place)]
    }
}
