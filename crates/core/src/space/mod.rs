//! The methods in space. Only this folder knows how neighbouring nodes and walls are coupled.

mod boundary;
mod closure;
mod dg;
mod finite_volume;
pub mod fourier;
mod sweep;
mod transport;

pub use finite_volume::Flux;
pub use transport::{
    Losses, Preconditioner, Source, Transport, TransportEquation, TransportSolver, wall_currents,
};

use crate::error::InvalidInput;
use crate::model::{Equations, Grid};
use dg::Galerkin;
use finite_volume::FiniteVolume;

/// The discretization of v ∂/∂x.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SpaceMethod {
    /// The paper's: one mean value for each cell, and this flux between cells.
    FiniteVolume(Flux),
    /// The trigonometric interpolant of the values at the nodes of a uniform mesh.
    Fourier,
    /// A polynomial of this degree in each cell, given at its Gauss–Legendre nodes.
    DiscontinuousGalerkin(usize),
}

/// Transport on a grid.
pub enum Operator {
    /// A sparse matrix, for implicit steps.
    Matrix(Box<dyn Transport>),
    /// Exact on each mode, for exponential steps.
    Fourier,
}

impl SpaceMethod {
    pub(crate) fn operator(self, equations: &Equations) -> Result<Operator, InvalidInput> {
        match self {
            Self::FiniteVolume(flux) => {
                Ok(Operator::Matrix(Box::new(FiniteVolume::new(equations, flux)?)))
            }
            Self::DiscontinuousGalerkin(degree) => {
                Ok(Operator::Matrix(Box::new(Galerkin::new(equations, degree)?)))
            }
            Self::Fourier => fourier::check(equations).map(|()| Operator::Fourier),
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
