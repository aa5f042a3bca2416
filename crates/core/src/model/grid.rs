//! The grid, with its velocities in the layout of the state.
//!
//! Velocities are grouped in blocks of four, ±v for two neighbouring speeds. When nv/2 is odd, the
//! last block has two spare lanes, in which everything is zero and stays zero.

use crate::error::{InvalidInput, require};
use wide::f64x2;

/// Keeps every index within 32 bits and the structured solver within wasm32's memory.
const MAX_NODES: usize = 1 << 24;

pub fn check_shape(nx: usize, nv: usize) -> Result<(), InvalidInput> {
    require(nx >= 3, "nx must be at least 3")?;
    require(nv >= 2 && nv.is_multiple_of(2), "nv must be even and at least 2")?;
    require(nx.saturating_mul(nv) <= MAX_NODES, "the grid has too many cells")
}

/// The block and the lane that hold velocity `j`.
pub fn locate(j: usize, nv: usize) -> (usize, usize) {
    let (speed, direction) = if j >= nv / 2 { (j - nv / 2, 0) } else { (nv / 2 - 1 - j, 2) };
    (speed / 2, direction + speed % 2)
}

/// An even function of v, at the two speeds of each block.
pub fn by_block(values: &[f64]) -> Vec<f64x2> {
    let pair = |speeds: &[f64]| [speeds[0], speeds.get(1).copied().unwrap_or(0.0)];
    values[values.len() / 2..].chunks(2).map(pair).map(f64x2::from_array).collect()
}

#[derive(Debug)]
pub struct Grid {
    pub nx: usize,
    pub nv: usize,
    pub dx: f64,
    pub dv: f64,
    /// The two speeds of each block.
    pub speeds: Vec<f64x2>,
}

impl Grid {
    pub fn new(nx: usize, nv: usize, length: f64, v_max: f64) -> Self {
        let (dx, dv) = (length / nx as f64, 2.0 * v_max / nv as f64);
        let v: Vec<_> = (0..nv).map(|j| (j as f64 + 0.5 - (nv / 2) as f64) * dv).collect();
        Self { nx, nv, dx, dv, speeds: by_block(&v) }
    }

    /// The value at velocity `j` of an even function that is given by block.
    pub fn at_velocity(&self, values: &[f64x2], j: usize) -> f64 {
        let (block, lane) = locate(j, self.nv);
        values[block].as_array()[lane % 2]
    }

    /// Turns sums over blocks into densities, and clears them for the next use.
    pub fn collect_densities(&self, sums: &mut [f64x2], densities: &mut [f64]) {
        for (density, sum) in densities.iter_mut().zip(sums) {
            *density = self.dv * std::mem::take(sum).reduce_add();
        }
    }
}
