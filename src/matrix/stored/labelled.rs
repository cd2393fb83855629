//! A user's matrix, with the names of its states.

use crate::matrix::Matrix;

/// A matrix, and what its file says about its states.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LabelledMatrix {
    /// Its columns are in the order of its rows.
    pub matrix: Matrix,
    /// A name for each state, no two alike, if the file has them.
    pub labels: Option<Vec<String>>,
    /// The file was a list of moves, so the chain runs by columns whatever its rows sum to.
    pub(crate) is_list_of_moves: bool,
}

impl From<Matrix> for LabelledMatrix {
    fn from(matrix: Matrix) -> Self {
        Self {
            matrix,
            labels: None,
            is_list_of_moves: false,
        }
    }
}
