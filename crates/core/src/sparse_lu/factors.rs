//! The LU factors of the Jacobian, in the order of elimination that suits the grid.

use super::general::General;
use super::rings::Rings;
use crate::newton::Failure;
use crate::scheme::Scheme;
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

pub fn view(matrix: &CscMatrix<f64>) -> Matrix<'_> {
    let (size, (offsets, rows, values)) = (matrix.nrows(), matrix.csc_data());
    let pattern = SymbolicSparseColMatRef::new_checked(size, size, offsets, None, rows);
    SparseColMatRef::new(pattern, values)
}

pub struct Factors(Box<dyn Elimination + Send + Sync>);

impl Factors {
    /// `Rings` ends on a dense block of 2 nx unknowns, and `General` sweeps a front of 4 nv along x.
    pub fn new(scheme: &Scheme, matrix: &CscMatrix<f64>) -> Result<Self, Failure> {
        Ok(Self(if scheme.nx <= 4 * scheme.nv {
            Box::new(Rings::new(scheme)?)
        } else {
            Box::new(General::new(view(matrix))?)
        }))
    }

    /// A pivot that is numerically zero is not reported here: it shows as NaN in the solution.
    pub fn factor(&mut self, matrix: &CscMatrix<f64>) -> Result<(), Failure> {
        if !matrix.values().iter().all(|value| value.is_finite()) {
            return Err(Failure::NonFinite);
        }
        self.0.factor(view(matrix)).map_err(|error| match error {
            LuError::SymbolicSingular { .. } => Failure::NonFinite,
            LuError::Generic(_) => Failure::OutOfMemory,
        })
    }

    /// See [`Elimination::solve`].
    pub fn solve(&mut self, values: &mut [f64]) {
        self.0.solve(values);
    }
}
