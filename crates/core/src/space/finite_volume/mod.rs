//! The finite volumes of the paper's section 3, on any mesh. With the flux F and the
//! width h[i] of cell i,
//!
//! ```text
//! h[i] (T f)[i] = F[i+½] − F[i−½] = l (f[i] − f[i−1]) + u (f[i] − f[i+1])
//! ```
//!
//! The *rates* are l = a + v/2 and u = a − v/2, where a is the viscosity of the flux. They are the
//! same in every cell. At a wall the flux is upwind. In this folder h, l and u are all divided by the largest width.

mod diffusion;
mod flux;
mod residual;
mod solver;
mod stencil;
mod sweep;
mod tridiagonal;

pub use flux::Flux;
pub use stencil::FiniteVolume;

use super::sweep::SweepSolver;
use super::transport::{Preconditioner, Transport, TransportSolver};
use crate::linalg::Quad;
use crate::model::{Equations, Field, Grid, Species, locate};
use diffusion::Diffusion;
use solver::TridiagonalSolver;
use std::f64::consts::PI;
use sweep::ThomasSweep;
use wide::f64x2;

impl Transport for FiniteVolume {
    fn apply(&self, species: &Species, factor: f64, field: &Field, sum: &mut Field) {
        let inflows = self.boundary(species).map(|boundary| boundary.inflows(field));
        for (block, (sums, f)) in sum.blocks_mut().zip(field.blocks()).enumerate() {
            let inflow = inflows.as_ref().map(|inflow| inflow(block, f));
            self.for_each_outflow(block, factor, f, inflow, |i, net| {
                sums[i] += net / f64x2::splat(self.widths[i]);
            });
        }
    }

    fn wall_trace(&self) -> &[f64] {
        &[1.0]
    }

    fn rates(&self, block: usize) -> Quad {
        self.rates[block]
    }

    fn divergence(&self, densities: [&[f64]; 2], walls: Option<[f64; 2]>, result: &mut [f64]) {
        let ([currents, exchanges], last) = (densities, self.widths.len() - 1);
        let flux = |i: usize, next: usize| {
            (currents[i] + currents[next] + (exchanges[i] - exchanges[next])) / 2.0
        };
        let [mut inflow, end] =
            walls.map_or([flux(last, 0); 2], |walls| walls.map(|current| current / self.unit));
        for (i, (result, width)) in result.iter_mut().zip(&self.widths).enumerate() {
            let outflow = if i == last { end } else { flux(i, i + 1) };
            (*result, inflow) = ((outflow - inflow) / width, outflow);
        }
    }

    fn for_each_entry(&self, visit: &mut dyn FnMut([usize; 2], [usize; 2], f64)) {
        let (nx, nv) = (self.widths.len(), self.nv);
        for (i, j) in (0..nx).flat_map(|i| (0..nv).map(move |j| (i, j))) {
            let (block, lane) = locate(j, nv);
            let (l, u) = (self.rates[block].lane(lane), self.rates[block].mirrored().lane(lane));
            let entries = match i {
                0 if self.has_walls => [l.max(u), 0.0, -u],
                _ if self.has_walls && i == nx - 1 => [l.max(u), -l, 0.0],
                _ => [l + u, -l, -u],
            };
            for (node, value) in [i, (i + nx - 1) % nx, (i + 1) % nx].into_iter().zip(entries) {
                if value != 0.0 {
                    visit([i, j], [node, j], value / self.widths[i]);
                }
            }
        }
    }

    fn nodes_per_cell(&self) -> usize {
        1
    }

    fn solver(&self, grid: &Grid, species: &Species) -> Box<dyn TransportSolver> {
        if self.has_walls {
            let sweep = Box::new(ThomasSweep::new(self.clone()));
            return Box::new(SweepSolver::new(sweep, self.wall_trace(), grid, species));
        }
        let (l, u) = self.fastest;
        let skew = (-l * u / self.least_width / self.least_width).max(0.0);
        Box::new(TridiagonalSolver::new(self.widths.len(), &self.rates, skew))
    }

    fn preconditioner(&self, equations: &Equations) -> Box<dyn Preconditioner> {
        Box::new(Diffusion::new(equations, &self.rates))
    }

    fn is_monotone(&self) -> bool {
        self.fastest.1 >= 0.0
    }

    fn is_high_order(&self) -> bool {
        false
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
