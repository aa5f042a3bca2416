//! The finite volumes of the paper's section 3, on any mesh of the torus. With the flux F and the
//! width h[i] of cell i,
//!
//! ```text
//! h[i] (T f)[i] = F[i+½] − F[i−½] = l (f[i] − f[i−1]) + u (f[i] − f[i+1])
//! ```
//!
//! The *rates* are l = a + v/2 and u = a − v/2, where a is the viscosity of the flux. They are the
//! same in every cell. In this folder h, l and u are all divided by the largest width.

mod diffusion;
mod flux;
mod residual;
mod solver;
mod tridiagonal;

pub use flux::Flux;

use super::transport::{Preconditioner, Transport, TransportSolver};
use crate::error::InvalidInput;
use crate::linalg::{Quad, largest};
use crate::model::{Equations, Field, Grid, locate};
use diffusion::Diffusion;
use solver::TridiagonalSolver;
use std::f64::consts::PI;
use wide::f64x2;

pub struct FiniteVolume {
    flux: Flux,
    nv: usize,
    /// The largest width.
    unit: f64,
    /// h for each cell, and the least and the mean of them.
    widths: Vec<f64>,
    least_width: f64,
    mean_width: f64,
    /// l for each block. Reversing v swaps l and u, so the mirror image is u.
    rates: Vec<Quad>,
    /// l and u at the largest velocity.
    fastest: (f64, f64),
}

impl FiniteVolume {
    pub fn new(grid: &Grid, flux: Flux) -> Result<Self, InvalidInput> {
        flux.check()?;
        let (nv, unit) = (grid.nv, largest(grid.x_weights.iter().copied()));
        let rate = |v: f64| if v == 0.0 { 0.0 } else { (flux.viscosity(v.abs()) + v / 2.0) / unit };
        let velocities = grid.speeds.iter().map(|&speeds| Quad::new(speeds, -speeds).to_array());
        let rates: Vec<_> = velocities.map(|v| Quad::from_array(v.map(rate))).collect();
        let (block, lane) = locate(nv - 1, nv);
        let fastest = (rates[block].lane(lane), rates[block].mirrored().lane(lane));
        let widths = grid.row_weights.clone();
        let least_width = widths.iter().copied().fold(1.0, f64::min);
        let mean_width = widths.iter().sum::<f64>() / grid.nx as f64;
        Ok(Self { flux, nv, unit, widths, least_width, mean_width, rates, fastest })
    }

    fn is_uniform(&self) -> bool {
        self.least_width == 1.0
    }
}

impl Transport for FiniteVolume {
    fn apply(&self, factor: f64, field: &Field, sum: &mut Field) {
        let nx = self.widths.len();
        for ((sums, f), &rates) in sum.blocks_mut().zip(field.blocks()).zip(&self.rates) {
            let l = rates * f64x2::splat(factor);
            for (i, (sum, &width)) in sums.iter_mut().zip(&self.widths).enumerate() {
                let (behind, ahead) = (f[i] - f[(i + nx - 1) % nx], f[i] - f[(i + 1) % nx]);
                *sum += (l * behind + l.mirrored() * ahead) / f64x2::splat(width);
            }
        }
    }

    fn rates(&self, block: usize) -> Quad {
        self.rates[block]
    }

    fn divergence(&self, currents: &[f64], exchanges: &[f64], result: &mut [f64]) {
        let nx = self.widths.len();
        let flux_after = |i: usize| {
            let next = if i + 1 == nx { 0 } else { i + 1 };
            (currents[i] + currents[next] + (exchanges[i] - exchanges[next])) / 2.0
        };
        let mut inflow = flux_after(nx - 1);
        for (i, (result, width)) in result.iter_mut().zip(&self.widths).enumerate() {
            let outflow = flux_after(i);
            (*result, inflow) = ((outflow - inflow) / width, outflow);
        }
    }

    fn for_each_entry(&self, visit: &mut dyn FnMut([usize; 2], [usize; 2], f64)) {
        let (nx, nv) = (self.widths.len(), self.nv);
        for (i, j) in (0..nx).flat_map(|i| (0..nv).map(move |j| (i, j))) {
            let (block, lane) = locate(j, nv);
            let (l, u) = (self.rates[block].lane(lane), self.rates[block].mirrored().lane(lane));
            for (node, value) in [(i, l + u), ((i + nx - 1) % nx, -l), ((i + 1) % nx, -u)] {
                if value != 0.0 {
                    visit([i, j], [node, j], value / self.widths[i]);
                }
            }
        }
    }

    fn nodes_per_cell(&self) -> usize {
        1
    }

    fn solver(&self) -> Box<dyn TransportSolver> {
        let (l, u) = self.fastest;
        let skew = (-l * u / self.least_width / self.least_width).max(0.0);
        Box::new(TridiagonalSolver::new(self.widths.len(), &self.rates, skew, self.is_uniform()))
    }

    fn preconditioner(&self, equations: &Equations) -> Box<dyn Preconditioner> {
        Box::new(Diffusion::new(equations, &self.rates))
    }

    fn is_monotone(&self) -> bool {
        self.fastest.1 >= 0.0
    }

    /// The Courant number of the narrowest cell. Narrow cells are held by their neighbours, which
    /// bounds their share by the nx² of a second difference; the mean cell bounds it from below.
    fn condition(&self, dt: f64) -> f64 {
        let ((l, u), nx) = (self.fastest, self.widths.len() as f64);
        let distance = dt * (l + u.abs());
        (distance / self.least_width).min(nx * nx).max(distance / self.mean_width)
    }

    /// With θ = 2πk/nx, d = 4a sin²(θ/2) / Δx and ω = v sin θ / Δx.
    fn symbol(&self, k: usize, speed: f64) -> Option<(f64, f64)> {
        let (flux, nx, dx) = (self.flux, self.widths.len(), self.unit);
        let k = (k % nx).min(nx - k % nx);
        let sine = |n: usize| (PI * n as f64 / nx as f64).sin();
        // Reflected about π/2, sin θ keeps its digits near the checkerboard, and vanishes on it.
        let (half, full) = (sine(k), sine((2 * k).min(nx - 2 * k)));
        let symbol = (4.0 * flux.viscosity(speed) * half * half / dx, speed * full / dx);
        self.is_uniform().then_some(symbol)
    }
}
