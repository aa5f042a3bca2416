//! The grid: nodes and weights in x and in v, such that ∬ f dx dv ≈ Σ wᵢ wⱼ f[i, j].
//!
//! Velocities are grouped in blocks of four, ±v for two neighbouring speeds. When nv/2 is odd, the
//! last block has two spare lanes, in which everything is zero and stays zero.

use crate::error::{InvalidInput, is_positive, require};
use crate::linalg::{largest, sum};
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

/// Whether the values are positive, and the same at v and −v.
pub fn is_positive_and_even(values: &[f64]) -> bool {
    values.iter().copied().all(is_positive) && values.iter().eq(values.iter().rev())
}

#[derive(Clone, Debug)]
pub struct Grid {
    pub nx: usize,
    pub nv: usize,
    pub length: f64,
    pub x_weights: Vec<f64>,
    /// `x_weights` over the largest of them. A linear solve multiplies each row by its own, which
    /// makes the columns of transport sum to zero, as conservation of mass has it.
    pub row_weights: Vec<f64>,
    /// The two speeds of each block, and their weights.
    pub speeds: Vec<f64x2>,
    pub v_weights: Vec<f64x2>,
}

impl Grid {
    pub fn new(x_weights: &[f64], v: &[f64], v_weights: &[f64]) -> Result<Self, InvalidInput> {
        let (nx, nv) = (x_weights.len(), v.len());
        check_shape(nx, nv)?;
        let largest_weight = largest(x_weights.iter().copied());
        let row_weights: Vec<_> = x_weights.iter().map(|weight| weight / largest_weight).collect();
        let length = sum([x_weights], |[weight]| weight);
        let sizes = x_weights.iter().chain(&row_weights).chain([&length]);
        require(sizes.copied().all(is_positive), "the weights in x must be positive")?;
        let is_mirrored = v.iter().zip(v.iter().rev()).all(|(&v, &opposite)| v == -opposite);
        let is_ascending = v.is_sorted_by(|a, b| a < b) && v[0].is_finite();
        require(is_mirrored && is_ascending, "the velocities must ascend, in pairs ±v")?;
        require(v_weights.len() == nv, "each velocity must have a weight")?;
        require(is_positive_and_even(v_weights), "the weights in v must be positive and even")?;
        let (speeds, v_weights) = (by_block(v), by_block(v_weights));
        Ok(Self { nx, nv, length, x_weights: x_weights.to_vec(), row_weights, speeds, v_weights })
    }

    /// The L² norm of a function of x.
    pub fn l2_norm(&self, values: &[f64]) -> f64 {
        sum([&self.x_weights, values], |[weight, u]| weight * u * u).sqrt()
    }

    /// The value at velocity `j` of an even function that is given by block.
    pub fn at_velocity(&self, values: &[f64x2], j: usize) -> f64 {
        let (block, lane) = locate(j, self.nv);
        values[block].as_array()[lane % 2]
    }
}

/// Adds up the two lanes of each weighted sum over blocks, and clears it for the next use.
pub fn collect_densities(sums: &mut [f64x2], densities: &mut [f64]) {
    for (density, sum) in densities.iter_mut().zip(sums) {
        *density = std::mem::take(sum).reduce_add();
    }
}
