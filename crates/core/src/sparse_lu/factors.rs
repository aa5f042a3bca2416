//! faer's sparse LU, with the symbolic factorization and the work space kept between uses.

use crate::newton::Failure;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::LuError;
use faer::sparse::linalg::lu::{LuRef, NumericLu, SymbolicLu, factorize_symbolic_lu};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Conj, MatMut, Par};
use nalgebra_sparse::CscMatrix;

pub struct Factors {
    symbolic: SymbolicLu<usize>,
    numeric: NumericLu<usize, f64>,
    memory: MemBuffer,
}

fn view(matrix: &CscMatrix<f64>) -> SparseColMatRef<'_, usize, f64> {
    let (size, (offsets, rows, values)) = (matrix.nrows(), matrix.csc_data());
    let pattern = SymbolicSparseColMatRef::new_checked(size, size, offsets, None, rows);
    SparseColMatRef::new(pattern, values)
}

impl Factors {
    /// Analyses the pattern.
    pub fn new(matrix: &CscMatrix<f64>) -> Result<Self, Failure> {
        let symbolic = factorize_symbolic_lu(view(matrix).symbolic(), Default::default())
            .map_err(|_| Failure::OutOfMemory)?;
        let needed = symbolic
            .factorize_numeric_lu_scratch::<f64>(Par::Seq, Default::default())
            .or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let memory = MemBuffer::try_new(needed).map_err(|_| Failure::OutOfMemory)?;
        Ok(Self { symbolic, numeric: NumericLu::new(), memory })
    }

    /// A pivot that is numerically zero is not reported here: it shows as NaN in the solution.
    pub fn factor(&mut self, matrix: &CscMatrix<f64>) -> Result<(), Failure> {
        if !matrix.values().iter().all(|value| value.is_finite()) {
            return Err(Failure::NonFinite);
        }
        let stack = MemStack::new(&mut self.memory);
        self.symbolic
            .factorize_numeric_lu(
                &mut self.numeric,
                view(matrix),
                Par::Seq,
                stack,
                Default::default(),
            )
            .map(drop)
            .map_err(|error| match error {
                LuError::SymbolicSingular { .. } => Failure::NonFinite,
                LuError::Generic(_) => Failure::OutOfMemory,
            })
    }

    /// Overwrites the right-hand side with the solution. The last `factor` must have succeeded.
    pub fn solve(&mut self, values: &mut [f64]) {
        let size = values.len();
        LuRef::new_unchecked(&self.symbolic, &self.numeric).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(values, size, 1),
            Par::Seq,
            MemStack::new(&mut self.memory),
        );
    }
}
