//! The finite volumes of the paper's section 3, on a torus:
//!
//! ```text
//! (T f)[i] = (F[i+½] − F[i−½]) / Δx = l (f[i] − f[i−1]) + u (f[i] − f[i+1])
//! ```
//!
//! The *rates* are l = (a + v/2) / Δx and u = (a − v/2) / Δx, where a is the viscosity of the flux F.

mod diffusion;
mod flux;
mod residual;
mod solver;
mod tridiagonal;

pub use flux::Flux;

use super::transport::{Preconditioner, Transport, TransportEquation, TransportSolver};
use crate::error::InvalidInput;
use crate::linalg::Quad;
use crate::model::{Equations, Field, Grid, locate};
use diffusion::Diffusion;
use residual::Residuals;
use solver::TridiagonalSolver;
use std::f64::consts::PI;
use wide::f64x2;

pub struct FiniteVolume {
    flux: Flux,
    nx: usize,
    nv: usize,
    dx: f64,
    /// l for each block. Reversing v swaps l and u, so the mirror image is u.
    rates: Vec<Quad>,
    /// l and u at the largest velocity.
    fastest: (f64, f64),
}

impl FiniteVolume {
    pub fn new(grid: &Grid, flux: Flux) -> Result<Self, InvalidInput> {
        flux.check()?;
        let Grid { nx, nv, dx, .. } = *grid;
        let rate = |v: f64| if v == 0.0 { 0.0 } else { (flux.viscosity(v.abs()) + v / 2.0) / dx };
        let velocities = grid.speeds.iter().map(|&speeds| Quad::new(speeds, -speeds).to_array());
        let rates: Vec<_> = velocities.map(|v| Quad::from_array(v.map(rate))).collect();
        let (block, lane) = locate(nv - 1, nv);
        let fastest = (rates[block].lane(lane), rates[block].mirrored().lane(lane));
        Ok(Self { flux, nx, nv, dx, rates, fastest })
    }
}

impl Transport for FiniteVolume {
    fn residual(&self, equation: &TransportEquation, field: &Field, residual: &mut Field) {
        for (block, (out, current)) in residual.blocks_mut().zip(field.blocks()).enumerate() {
            let rates = self.rates[block] * f64x2::splat(equation.dt);
            let residuals = Residuals::of_iterate(equation, block, rates, current);
            out.iter_mut().enumerate().for_each(|(i, slot)| *slot = residuals.at(i));
        }
    }

    fn for_each_entry(&self, visit: &mut dyn FnMut([usize; 2], [usize; 2], f64)) {
        let Self { nx, nv, .. } = *self;
        for (i, j) in (0..nx).flat_map(|i| (0..nv).map(move |j| (i, j))) {
            let (block, lane) = locate(j, nv);
            let (l, u) = (self.rates[block].lane(lane), self.rates[block].mirrored().lane(lane));
            for (node, value) in [(i, l + u), ((i + nx - 1) % nx, -l), ((i + 1) % nx, -u)] {
                if value != 0.0 {
                    visit([i, j], [node, j], value);
                }
            }
        }
    }

    /// Every other cell goes first, then every other of the rest, and so on.
    fn reduction_round(&self, node: usize) -> u32 {
        (node + 1).trailing_zeros()
    }

    fn solver(&self) -> Box<dyn TransportSolver> {
        let (l, u) = self.fastest;
        Box::new(TridiagonalSolver::new(self.nx, &self.rates, (-l * u).max(0.0)))
    }

    fn preconditioner(&self, equations: &Equations) -> Box<dyn Preconditioner> {
        Box::new(Diffusion::new(equations, &self.rates))
    }

    fn is_monotone(&self) -> bool {
        self.fastest.1 >= 0.0
    }

    /// The Courant number.
    fn condition(&self, dt: f64) -> f64 {
        let (l, u) = self.fastest;
        dt * (l + u.abs())
    }

    /// With θ = 2πk/nx, d = 4a sin²(θ/2) / Δx and ω = v sin θ / Δx.
    fn symbol(&self, k: usize, speed: f64) -> (f64, f64) {
        let Self { flux, nx, dx, .. } = *self;
        let k = (k % nx).min(nx - k % nx);
        let sine = |n: usize| (PI * n as f64 / nx as f64).sin();
        // Reflected about π/2, sin θ keeps its digits near the checkerboard, and vanishes on it.
        let (half, full) = (sine(k), sine((2 * k).min(nx - 2 * k)));
        (4.0 * flux.viscosity(speed) * half * half / dx, speed * full / dx)
    }
}
