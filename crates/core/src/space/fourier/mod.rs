//! The Fourier (pseudo-spectral) method, on the centres of equal cells of a torus.
//!
//! Transport is diagonal on the modes, and so is solved exactly: see [`Shift`]. Products are formed
//! at the nodes: see [`Collocation`]. Nothing is inverted, so the method serves the exponential
//! steps and not Newton's iteration.

mod collocation;
mod modes;
mod nodes;
mod shift;

pub use collocation::Collocation;
pub use modes::{Both, Norm};
pub use shift::Shift;

use crate::error::{InvalidInput, require};
use crate::model::{Equations, Grid};
use std::f64::consts::TAU;

pub fn check(equations: &Equations) -> Result<(), InvalidInput> {
    require(equations.is_homogeneous(), "modes need a torus and constant rates")?;
    let weights = &equations.grid.row_weights;
    require(weights.iter().all(|&weight| weight == 1.0), "the mesh must be uniform")
}

/// The wavenumber of mode `k`.
pub fn wavenumber(grid: &Grid, k: usize) -> f64 {
    TAU * k as f64 / grid.length
}
