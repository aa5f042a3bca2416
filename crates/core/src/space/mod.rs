//! The methods in space. Only this folder knows how neighbouring nodes are coupled.

mod finite_volume;
mod transport;

pub use finite_volume::Flux;
pub use transport::{Preconditioner, Shape, Transport, TransportEquation, TransportSolver};

use crate::error::InvalidInput;
use crate::model::Grid;
use finite_volume::FiniteVolume;

/// The discretization of v ∂/∂x.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SpaceMethod {
    /// The paper's: one mean value for each cell, and this flux between cells.
    FiniteVolume(Flux),
}

impl SpaceMethod {
    pub(crate) fn transport(self, grid: &Grid) -> Result<Box<dyn Transport>, InvalidInput> {
        match self {
            Self::FiniteVolume(flux) => Ok(Box::new(FiniteVolume::new(grid, flux)?)),
        }
    }
}
