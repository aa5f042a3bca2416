//! The discontinuous Galerkin method (Reed and Hill, 1973) with upwind faces, on any mesh.
//! A cell holds the values of a polynomial at its Gauss–Legendre nodes. With the matrix S of
//! `element.rs`, the weight w of a node, and the trace f̂ that flies in from the neighbour,
//!
//! ```text
//! w (T f) = |v| S (f − f̂)     for v > 0, and with the transpose of S for v < 0
//! ```
//!
//! From degree 1 on it keeps the diffusion limit on cells that are many mean free paths wide (Larsen
//! and Morel, Journal of Computational Physics 83, 1989). In this folder w and v are both divided by
//! the largest weight.

mod cells;
mod element;
mod kernels;
mod sweep;
mod two_stream;

pub use cells::Galerkin;

use super::sweep::SweepSolver;
use super::transport::{Preconditioner, Transport, TransportSolver};
use crate::linalg::{Quad, dot};
use crate::model::{Equations, Field, Grid, Species, locate};
use element::Element;
use sweep::CellSweep;
use two_stream::TwoStream;
use wide::f64x2;

impl Transport for Galerkin {
    fn apply(&self, species: &Species, factor: f64, field: &Field, sum: &mut Field) {
        let inflows = self.boundary(species).map(|boundary| boundary.inflows(field));
        for (block, (sums, f)) in sum.blocks_mut().zip(field.blocks()).enumerate() {
            let inflow = inflows.as_ref().map(|inflow| inflow(block, f));
            // The kernel adds w T f.
            sums.iter_mut().zip(&self.weights).for_each(|(sum, &w)| *sum = *sum * f64x2::splat(w));
            (self.kernels.transport)(&self.element, self.speeds[block] * factor, f, inflow, sums);
            sums.iter_mut().zip(&self.weights).for_each(|(sum, &w)| *sum = *sum / f64x2::splat(w));
        }
    }

    fn wall_trace(&self) -> &[f64] {
        &self.element.left
    }

    fn rates(&self, block: usize) -> Quad {
        Quad::new(self.speeds[block], f64x2::ZERO)
    }

    /// In the weak form, S f̂ and the traces make up the flux through each face.
    fn divergence(&self, densities: [&[f64]; 2], walls: Option<[f64; 2]>, result: &mut [f64]) {
        let [currents, exchanges] = densities;
        let Element { size, left, right, .. } = &self.element;
        let traces = |first: usize, face: &[f64]| {
            [currents, exchanges].map(|values| dot(&values[first..][..*size], face))
        };
        let at_wall = |side: usize| walls.unwrap_or_default()[side] / self.unit;
        let flux_after = |cell: usize| {
            let Some(next) = self.upwind(cell, 1) else { return at_wall(1) };
            let (own, next) = (traces(cell * size, right), traces(next * size, left));
            (own[0] + next[0] + (own[1] - next[1])) / 2.0
        };
        let mut inflow = self.upwind(0, 0).map_or(at_wall(0), flux_after);
        for (cell, result) in result.chunks_exact_mut(*size).enumerate() {
            let (first, outflow) = (cell * size, flux_after(cell));
            let jump = outflow - traces(first, right)[0];
            for (a, result) in result.iter_mut().enumerate() {
                let term = |b: usize| self.element.entry(0, a, b) * (currents[first + b] - inflow);
                *result =
                    ((0..*size).map(term).sum::<f64>() + right[a] * jump) / self.weights[first + a];
            }
            inflow = outflow;
        }
    }

    fn for_each_entry(&self, visit: &mut dyn FnMut([usize; 2], [usize; 2], f64)) {
        let (size, nv) = (self.element.size, self.nv);
        for (i, j) in (0..self.weights.len()).flat_map(|i| (0..nv).map(move |j| (i, j))) {
            let ((block, lane), cell, a) = (locate(j, nv), i / size, i % size);
            let (direction, rate) =
                (lane / 2, self.speeds[block].as_array()[lane % 2] / self.weights[i]);
            let (entrance, exit) = self.element.faces(direction);
            for (b, trace) in exit.iter().enumerate() {
                visit([i, j], [i - a + b, j], rate * self.element.entry(direction, a, b));
                if let Some(upwind) = self.upwind(cell, direction) {
                    visit([i, j], [upwind * size + b, j], -rate * entrance[a] * trace);
                }
            }
        }
    }

    fn nodes_per_cell(&self) -> usize {
        self.element.size
    }

    fn solver(&self, grid: &Grid, species: &Species) -> Box<dyn TransportSolver> {
        let sweep = Box::new(CellSweep::new(self.clone()));
        Box::new(SweepSolver::new(sweep, self.wall_trace(), grid, species))
    }

    fn preconditioner(&self, equations: &Equations) -> Box<dyn Preconditioner> {
        Box::new(TwoStream::new(self, equations))
    }

    fn is_monotone(&self) -> bool {
        false
    }

    fn is_high_order(&self) -> bool {
        true
    }

    /// As for the finite volumes, with a node for a cell.
    fn condition(&self, dt: f64) -> f64 {
        let ((least, mean), nodes) = (self.courant_rates, self.weights.len() as f64);
        self.element.size as f64 * (dt * least).min(nodes * nodes).max(dt * mean)
    }

    fn symbol(&self, _: usize, _: f64) -> Option<(f64, f64)> {
        None
    }
}
