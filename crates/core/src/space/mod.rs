//! The methods in space. Only this folder knows how neighbouring nodes are coupled.

mod finite_volume;
pub mod fourier;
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
    /// The trigonometric interpolant of the values at the nodes of a uniform mesh.
    Fourier,
}

/// Transport on a grid.
pub enum Operator {
    /// A sparse matrix, for implicit steps.
    Matrix(Box<dyn Transport>),
    /// Exact on each mode, for exponential steps.
    Fourier,
}

impl SpaceMethod {
    pub(crate) fn operator(self, grid: &Grid) -> Result<Operator, InvalidInput> {
        match self {
            Self::FiniteVolume(flux) => {
                Ok(Operator::Matrix(Box::new(FiniteVolume::new(grid, flux)?)))
            }
            Self::Fourier => fourier::check_mesh(grid).map(|()| Operator::Fourier),
        }
    }
}

impl Operator {
    /// See [`Transport::symbol`].
    pub fn symbol(&self, grid: &Grid, k: usize, speed: f64) -> Option<(f64, f64)> {
        match self {
            Self::Matrix(transport) => transport.symbol(k, speed),
            Self::Fourier => Some((0.0, fourier::wavenumber(grid, k) * speed)),
        }
    }
}
