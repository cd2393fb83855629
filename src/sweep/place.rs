//! Where a point stands on the axes of a sweep.

use dashu_ratio::RBig;

use super::Axis;

/// The point with this `number` among the `count` that the `axes` span. The first axis changes slowest.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub(super) axes: &'a [Axis],
    pub(super) count: u64,
    pub(super) number: u64,
}

impl Place<'_> {
    /// For each variable: its axis, the index on that, and its column there.
    fn coordinates(&self) -> impl Iterator<Item = (&Axis, u64, usize)> {
        let mut stride = self.count;
        self.axes.iter().flat_map(move |axis| {
            stride /= axis.count();
            let index = self.number / stride % axis.count();
            (0..axis.variables.len()).map(move |column| (axis, index, column))
        })
    }

    /// The varied values.
    pub(super) fn values(&self) -> Vec<f64> {
        self.coordinates()
            .map(|(axis, index, column)| axis.value(index, column))
            .collect()
    }

    /// The same as fractions.
    pub(super) fn exact_values(&self) -> Vec<RBig> {
        self.coordinates()
            .map(|(axis, index, column)| axis.exact_value(index, column))
            .collect()
    }
}
