//! Conversions to the matrices of faer, nalgebra and ndarray. Dense assembly happens here.

use faer::sparse::{SparseColMat, SymbolicSparseColMat};
use ndarray::ShapeBuilder;
use rayon::prelude::*;

use crate::matrix::Matrix;
use crate::{Error, Result, limits, memory};

const WORK: &str = "the dense matrix";

impl Matrix {
    /// Its buffers, as SciPy's `(indptr, indices, data)`. Every index also fits an `i32`. O(1).
    pub fn into_csc(self) -> (Vec<u32>, Vec<u32>, Vec<f64>) {
        (self.offsets, self.rows, self.values)
    }

    /// faer's sparse matrix, in the same buffers. One pass, in which faer checks the indices.
    pub fn into_faer_sparse(self) -> SparseColMat<u32, f64> {
        let order = self.order();
        let pattern =
            SymbolicSparseColMat::new_checked(order, order, self.offsets, None, self.rows);
        SparseColMat::new(pattern, self.values)
    }

    /// faer's dense matrix: 8·order² bytes, filled in parallel. Fails past [`limits::DENSE_ORDER`].
    pub fn to_faer(&self) -> Result<faer::Mat<f64>> {
        self.check_dense()?;

        let mut dense = faer::Mat::zeros(self.order(), self.order());
        dense
            .par_col_iter_mut()
            .enumerate()
            .for_each(|(index, mut column)| {
                for (row, value) in self.column(index) {
                    column[row] = value;
                }
            });
        Ok(dense)
    }

    /// nalgebra's dense matrix, at the cost and within the limit of [`Self::to_faer`].
    pub fn to_nalgebra(&self) -> Result<nalgebra::DMatrix<f64>> {
        let order = self.order();
        let entries = self.column_major()?;
        Ok(nalgebra::DMatrix::from_vec(order, order, entries))
    }

    /// ndarray's dense array in column-major layout, at the cost and within the limit of [`Self::to_faer`].
    pub fn to_ndarray(&self) -> Result<ndarray::Array2<f64>> {
        let shape = (self.order(), self.order()).f();
        ndarray::Array2::from_shape_vec(shape, self.column_major()?)
            .map_err(|error| Error::Failed(error.to_string()))
    }

    fn column_major(&self) -> Result<Vec<f64>> {
        self.check_dense()?;

        let mut dense = memory::zeroed(self.order() * self.order(), WORK)?;
        dense
            .par_chunks_mut(self.order())
            .enumerate()
            .for_each(|(index, column)| {
                for (row, value) in self.column(index) {
                    column[row] = value;
                }
            });
        Ok(dense)
    }

    fn check_dense(&self) -> Result<()> {
        limits::check_order(
            self.order() as u64,
            limits::DENSE_ORDER,
            "a dense matrix",
            "keep it sparse",
        )?;
        memory::require(8.0 * (self.order() as f64).powi(2), WORK)
    }
}
