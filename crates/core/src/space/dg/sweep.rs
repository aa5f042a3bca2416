//! The sweeps of the discontinuous Galerkin method, by the kernels of its degree.

use super::cells::Galerkin;
use crate::linalg::Quad;
use crate::model::Inflow;
use crate::space::sweep::Sweep;
use wide::f64x2;

pub struct CellSweep {
    method: Galerkin,
    /// The step that was factored, and for each block the inverses of its cells.
    dt: f64,
    inverses: Vec<Vec<f64x2>>,
}

impl CellSweep {
    pub fn new(method: Galerkin) -> Self {
        let blank = || vec![f64x2::ZERO; method.weights.len() * method.element.size];
        Self { dt: 0.0, inverses: method.speeds.iter().map(|_| blank()).collect(), method }
    }
}

impl Sweep for CellSweep {
    fn transport(
        &self,
        block: usize,
        factor: f64,
        f: &[Quad],
        inflow: Option<Inflow>,
        sums: &mut [Quad],
    ) {
        let Galerkin { element, kernels, speeds, .. } = &self.method;
        (kernels.transport)(element, speeds[block] * factor, f, inflow, sums);
    }

    fn factor(&mut self, block: usize, dt: f64, diagonal: &[f64]) -> f64x2 {
        let Galerkin { element, kernels, speeds, .. } = &self.method;
        self.dt = dt;
        (kernels.factor)(element, speeds[block] * dt, diagonal, &mut self.inverses[block]);
        speeds[block] * dt
    }

    fn solve(&self, block: usize, values: &mut [Quad]) {
        let Galerkin { element, kernels, speeds, .. } = &self.method;
        (kernels.sweep)(element, speeds[block] * self.dt, &self.inverses[block], values);
    }
}
