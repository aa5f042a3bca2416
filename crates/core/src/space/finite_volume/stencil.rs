//! The widths of the cells and the rates of the flux, from which T f is formed.

use super::flux::Flux;
use crate::error::InvalidInput;
use crate::linalg::{Quad, largest};
use crate::model::{Equations, Inflow, locate};
use wide::f64x2;

#[derive(Clone)]
pub struct FiniteVolume {
    pub(super) flux: Flux,
    pub(super) nv: usize,
    pub(super) has_walls: bool,
    /// The largest width.
    pub(super) unit: f64,
    /// h for each cell, and the least and the mean of them.
    pub(super) widths: Vec<f64>,
    pub(super) least_width: f64,
    pub(super) mean_width: f64,
    /// l for each block. Reversing v swaps l and u, so the mirror image is u.
    pub(super) rates: Vec<Quad>,
    /// l and u at the largest velocity.
    pub(super) fastest: (f64, f64),
}

impl FiniteVolume {
    pub fn new(equations: &Equations, flux: Flux) -> Result<Self, InvalidInput> {
        let (grid, flux) = (&equations.grid, flux.over(equations.epsilon));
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
        let has_walls = equations.has_walls();
        Ok(Self { flux, nv, has_walls, unit, widths, least_width, mean_width, rates, fastest })
    }

    pub(super) fn is_uniform(&self) -> bool {
        self.least_width == 1.0
    }

    /// Calls `receive(i, factor · h (T f)[i])` for the cells of a block. On a torus there is no `inflow`.
    #[inline(always)]
    pub(super) fn for_each_outflow(
        &self,
        block: usize,
        factor: f64,
        f: &[Quad],
        inflow: Option<Inflow>,
        mut receive: impl FnMut(usize, Quad),
    ) {
        let (l, last) = (self.rates[block] * f64x2::splat(factor), f.len() - 1);
        // The terms of the two outer faces.
        let (mut behind, beyond) = match inflow {
            None => (l * (f[0] - f[last]), l.mirrored() * (f[last] - f[0])),
            Some(Inflow { value, remainder }) => {
                let outermost = Quad::new(f[0].right, f[last].left);
                let gaps = ((outermost - value) - remainder) * (l.right - l.left);
                (Quad::new(gaps.right, f64x2::ZERO), Quad::new(f64x2::ZERO, gaps.left))
            }
        };
        for (i, pair) in f.windows(2).enumerate() {
            let rise = pair[1] - pair[0];
            receive(i, behind - l.mirrored() * rise);
            behind = l * rise;
        }
        receive(last, behind + beyond);
    }
}
