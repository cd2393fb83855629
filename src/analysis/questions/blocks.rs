//! The four blocks in the f/g basis.

use serde::ser::{SerializeMap, Serializer};

use crate::Result;
use crate::analysis::{Answer, MatrixOptions, MatrixView, Subject};
use crate::matrix::Basis;
use crate::structure::{self, Blocks};

/// The JSON has the entries of M′ up to this order.
const LARGEST_LISTED: usize = 16;

/// What to give beside the measures of the blocks.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BlocksOptions {
    /// Whether to give M′ itself at any order. Up to order 16 it is always given.
    pub form: bool,
    /// Whether to give its entries as sums of rates too.
    pub symbolic: bool,
}

/// The result of [`blocks`].
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct BlocksResult {
    /// `tiles`.
    pub method: &'static str,
    /// The largest entries of the blocks that should vanish.
    #[serde(flatten)]
    pub measures: Blocks,
    /// M′.
    #[serde(flatten, serialize_with = "labels_and_rows")]
    pub form: Option<MatrixView>,
}

/// Changes to the f/g basis, and measures the blocks. One pass over the entries.
pub fn blocks(subject: &Subject, options: &BlocksOptions) -> Result<Answer<BlocksResult>> {
    let measures = match subject.model() {
        Some(board) => structure::blocks(board)?,
        None => structure::blocks_of_matrix(&*subject.stored()?)?,
    };

    let mut form = None;
    if options.form || measures.order <= LARGEST_LISTED {
        let options = MatrixOptions {
            basis: Basis::Fg,
            symbolic: options.symbolic,
        };
        form = Some(crate::analysis::matrix(subject, &options)?.result);
    }

    Ok(subject.answer(BlocksResult {
        method: "tiles",
        measures,
        form,
    }))
}

fn labels_and_rows<S: Serializer>(
    form: &Option<MatrixView>,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    let listed = form
        .as_ref()
        .filter(|view| view.numbers.order() <= LARGEST_LISTED);
    let mut map = serializer.serialize_map(None)?;
    map.serialize_entry("labels", &listed.map(MatrixView::labels))?;
    map.serialize_entry("rows", &listed.map(MatrixView::rows))?;
    map.end()
}
