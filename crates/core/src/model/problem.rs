//! What the caller says about the equations, and the checks on it.

use super::grid::check_shape;
use crate::error::{InvalidInput, is_positive, require};

/// Which equations to solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// The state is (f, g).
    Nonlinear,
    /// The state is the perturbation (f, g) − F∞.
    Linearized,
}

/// The equations and their grid. The number of velocities is the length of the profiles.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    /// Nonlinear or linearized.
    pub model: Model,
    /// The number of cells in x, at least 3.
    pub nx: usize,
    /// The length of the torus.
    pub length: f64,
    /// Velocities fill [−`v_max`, `v_max`].
    pub v_max: f64,
    /// χ₁ and χ₂ at the cell centres: positive, even, and scaled to Σ Δv χ = 1.
    pub profiles: [&'a [f64]; 2],
    /// The equilibrium density of f.
    pub rho_inf: f64,
}

impl Problem<'_> {
    pub(crate) fn check(&self) -> Result<(), InvalidInput> {
        let nv = self.profiles[0].len();
        check_shape(self.nx, nv)?;
        let scales = [self.length, self.v_max, self.rho_inf];
        require(scales.into_iter().all(is_positive), "length, v_max and rho_inf must be positive")?;
        let dv = 2.0 * self.v_max / nv as f64;
        for chi in self.profiles {
            require(chi.len() == nv, "the profiles must have the same length")?;
            require(chi.iter().copied().all(is_positive), "the profiles must be positive")?;
            require(chi.iter().eq(chi.iter().rev()), "the profiles must be even")?;
            let mass = dv * chi.iter().sum::<f64>();
            require((mass - 1.0).abs() < 1e-10, "the profiles must have unit mass")?;
        }
        Ok(())
    }
}
