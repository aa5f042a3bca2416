//! What the search for decay modes needs: solves with the linearized equations, and small eigenproblems.

use crate::Problem;
use kinreact_core as solver;
use wasm_bindgen::prelude::*;

/// See [`solver::Linearization`]. Each method says whether it succeeded.
#[wasm_bindgen]
pub struct Linearization(solver::Linearization);

#[wasm_bindgen]
impl Linearization {
    /// Nothing if the problem has none.
    pub fn of(problem: &Problem) -> Option<Linearization> {
        solver::Linearization::new(&problem.borrowed(), problem.space).ok().map(Self)
    }

    /// See [`solver::Linearization::factor`].
    pub fn factor(&mut self, dt: f64) -> bool {
        self.0.factor(dt).is_ok()
    }

    /// See [`solver::Linearization::solve`].
    pub fn solve(&mut self, values: &mut [f64]) -> bool {
        self.0.solve(values).is_ok()
    }

    /// See [`solver::Linearization::apply`].
    pub fn apply(&self, values: &mut [f64]) -> bool {
        self.0.apply(values).is_ok()
    }
}

/// A namespace for [`solver::eigensystem`].
#[wasm_bindgen]
pub struct Dense;

#[wasm_bindgen]
impl Dense {
    /// The eigenvalues' real parts, their imaginary parts and the vectors in a row. Nothing if it fails.
    pub fn eigensystem(entries: Vec<f64>) -> Option<Vec<f64>> {
        let solver::Eigensystem { mut real, imaginary, vectors, .. } =
            solver::eigensystem(entries, true).ok()?;
        real.extend_from_slice(&imaginary);
        real.extend_from_slice(&vectors);
        Some(real)
    }
}
