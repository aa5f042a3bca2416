//! The sweeps of the discontinuous Galerkin method, by the kernels of its degree.

use super::cells::Galerkin;
use super::kernels::Factors;
use crate::linalg::Quad;
use crate::space::closure::Passage;
use crate::space::sweep::Sweep;

pub struct CellSweep {
    method: Galerkin,
    factors: Vec<Factors>,
}

impl CellSweep {
    pub fn new(method: Galerkin) -> Self {
        let blank = || Factors::new(method.weights.len(), method.element.size);
        Self { factors: method.speeds.iter().map(|_| blank()).collect(), method }
    }
}

impl Sweep for CellSweep {
    fn transport(
        &self,
        block: usize,
        factor: f64,
        f: &[Quad],
        inflow: Option<Quad>,
        sums: &mut [Quad],
    ) {
        let Galerkin { element, kernels, speeds, .. } = &self.method;
        (kernels.transport)(element, speeds[block] * factor, f, inflow, sums);
    }

    fn factor(&mut self, block: usize, dt: f64, diagonal: &[f64]) -> Passage {
        let Galerkin { element, kernels, speeds, .. } = &self.method;
        (kernels.factor)(element, speeds[block] * dt, diagonal, &mut self.factors[block])
    }

    fn start(&mut self, block: usize, values: &mut [Quad]) -> Quad {
        (self.method.kernels.start)(&self.method.element, &mut self.factors[block], values)
    }

    fn finish(&mut self, block: usize, inflow: Quad, values: &mut [Quad]) {
        (self.method.kernels.finish)(&mut self.factors[block], inflow, values);
    }
}
