//! The cells of the method, and the speeds at which they are crossed.

use super::element::{Element, MAX_DEGREE};
use super::kernels::Kernels;
use crate::error::{InvalidInput, require};
use crate::linalg::largest;
use crate::model::Equations;
use wide::f64x2;

#[derive(Clone)]
pub struct Galerkin {
    pub(super) element: Element,
    pub(super) kernels: Kernels,
    pub(super) nv: usize,
    pub(super) has_walls: bool,
    /// The largest weight.
    pub(super) unit: f64,
    /// w for each node.
    pub(super) weights: Vec<f64>,
    /// |v| for each block.
    pub(super) speeds: Vec<f64x2>,
    /// The largest |v| over the least w, and over the mean w.
    pub(super) courant_rates: (f64, f64),
}

impl Galerkin {
    pub fn new(equations: &Equations, degree: usize) -> Result<Self, InvalidInput> {
        let (grid, has_walls) = (&equations.grid, equations.has_walls());
        require((1..=MAX_DEGREE).contains(&degree), "the degree must be from 1 to 8")?;
        let element = Element::new(degree);
        let is_whole = grid.nx.is_multiple_of(element.size) && grid.nx >= 3 * element.size;
        require(is_whole, "there must be at least 3 cells of degree + 1 nodes")?;
        let (unit, weights) = (largest(grid.x_weights.iter().copied()), grid.row_weights.clone());
        let speeds: Vec<_> = grid.speeds.iter().map(|&speeds| speeds / unit).collect();
        let fastest = grid.at_velocity(&speeds, grid.nv - 1);
        let least = weights.iter().copied().fold(1.0, f64::min);
        let courant_rates = (fastest / least, fastest * unit * grid.nx as f64 / grid.length);
        let kernels = Kernels::of(element.size);
        Ok(Self { element, kernels, nv: grid.nv, has_walls, unit, weights, speeds, courant_rates })
    }

    pub(super) fn cells(&self) -> usize {
        self.weights.len() / self.element.size
    }

    /// The cell from which a direction flies into this one. None at a wall.
    pub(super) fn upwind(&self, cell: usize, direction: usize) -> Option<usize> {
        let last = self.cells() - 1;
        match direction {
            0 if cell > 0 => Some(cell - 1),
            1 if cell < last => Some(cell + 1),
            _ => (!self.has_walls).then_some(last - cell),
        }
    }
}
