//! The LU factors of the Jacobian, in the order of elimination that suits the grid.

use super::colamd::Colamd;
use super::cyclic_reduction::CyclicReduction;
use super::elimination::{Elimination, view};
use crate::error::Failure;
use crate::newton::step::Step;
use faer::sparse::linalg::LuError;
use nalgebra_sparse::CscMatrix;

/// The factors fill in as nx (nv + 8)² times the nodes of a cell, and must stay within wasm32's memory.
const MAX_FILL: u64 = 10_000_000;

pub struct Factors(Box<dyn Elimination>);

impl Factors {
    pub fn fit(step: &Step) -> bool {
        let grid = &step.equations.grid;
        (grid.nx * step.transport.nodes_per_cell()) as u64 * (grid.nv as u64 + 8).pow(2) <= MAX_FILL
    }

    /// Cyclic reduction ends on a dense block of 2 nx unknowns. COLAMD moves a dense front of 4 nv
    /// unknowns along x.
    pub fn new(step: &Step, matrix: &CscMatrix<f64>) -> Result<Self, Failure> {
        let grid = &step.equations.grid;
        Ok(Self(if grid.nx <= 4 * grid.nv {
            Box::new(CyclicReduction::new(step)?)
        } else {
            Box::new(Colamd::new(view(matrix))?)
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
