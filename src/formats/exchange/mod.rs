//! The formats in which programs exchange matrices: Matrix Market, NumPy and workbooks.

pub(super) mod market;
pub(super) mod market_header;
pub(super) mod npy;
pub(super) mod npz;
pub(super) mod snapshot;
pub(super) mod workbook;
