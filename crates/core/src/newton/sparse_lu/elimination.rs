//! What the orders of elimination have in common.

use faer::sparse::linalg::LuError;
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use nalgebra_sparse::CscMatrix;

pub type Matrix<'a> = SparseColMatRef<'a, usize, f64>;

/// A way to factor matrices of one pattern.
pub trait Elimination {
    fn factor(&mut self, matrix: Matrix) -> Result<(), LuError>;

    /// Overwrites the right-hand side with the solution. The last `factor` must have succeeded.
    fn solve(&mut self, values: &mut [f64]);
}

/// A matrix of nalgebra-sparse, as faer takes it.
pub fn view(matrix: &CscMatrix<f64>) -> Matrix<'_> {
    let (size, (offsets, rows, values)) = (matrix.nrows(), matrix.csc_data());
    let pattern = SymbolicSparseColMatRef::new_checked(size, size, offsets, None, rows);
    SparseColMatRef::new(pattern, values)
}
