//! faer's sparse LU in its own order, the column approximate minimum degree (COLAMD) of Davis,
//! Gilbert, Larimore and Ng (2004). The analysis and the work space are kept between uses.

use super::elimination::{Elimination, Matrix};
use crate::error::Failure;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::LuError;
use faer::sparse::linalg::lu::{LuRef, NumericLu, SymbolicLu, factorize_symbolic_lu};
use faer::{Conj, MatMut, Par};

pub struct Colamd {
    symbolic: SymbolicLu<usize>,
    numeric: NumericLu<usize, f64>,
    memory: MemBuffer,
}

impl Colamd {
    /// Analyses the pattern.
    pub fn new(matrix: Matrix) -> Result<Self, Failure> {
        let symbolic = factorize_symbolic_lu(matrix.symbolic(), Default::default())
            .map_err(|_| Failure::OutOfMemory)?;
        let needed = symbolic
            .factorize_numeric_lu_scratch::<f64>(Par::Seq, Default::default())
            .or(symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let memory = MemBuffer::try_new(needed).map_err(|_| Failure::OutOfMemory)?;
        Ok(Self { symbolic, numeric: NumericLu::new(), memory })
    }
}

impl Elimination for Colamd {
    fn factor(&mut self, matrix: Matrix) -> Result<(), LuError> {
        let stack = MemStack::new(&mut self.memory);
        self.symbolic
            .factorize_numeric_lu(&mut self.numeric, matrix, Par::Seq, stack, Default::default())
            .map(drop)
    }

    fn solve(&mut self, values: &mut [f64]) {
        let size = values.len();
        LuRef::new_unchecked(&self.symbolic, &self.numeric).solve_in_place_with_conj(
            Conj::No,
            MatMut::from_column_major_slice_mut(values, size, 1),
            Par::Seq,
            MemStack::new(&mut self.memory),
        );
    }
}
