//! What the caller says about the equations, and the checks on it.

use crate::Flux;
use std::fmt;

/// Keeps every index within 32 bits and the structured solver within wasm32's memory.
const MAX_CELLS: usize = 1 << 24;

/// Which equations to solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// The state is (f, g).
    Nonlinear,
    /// The state is the perturbation (f, g) − F∞.
    Linearized,
}

/// The discrete equations. The number of velocities is the length of the profiles.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    /// Nonlinear or linearized.
    pub model: Model,
    /// The numerical flux.
    pub flux: Flux,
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

/// An argument that breaks the stated rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InvalidInput(pub &'static str);

impl fmt::Display for InvalidInput {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.0)
    }
}

impl std::error::Error for InvalidInput {}

pub fn require(holds: bool, rule: &'static str) -> Result<(), InvalidInput> {
    holds.then_some(()).ok_or(InvalidInput(rule))
}

/// Positive, and with a finite reciprocal.
pub fn is_positive(value: f64) -> bool {
    value.is_normal() && value > 0.0
}

pub fn check_grid(nx: usize, nv: usize) -> Result<(), InvalidInput> {
    require(nx >= 3, "nx must be at least 3")?;
    require(nv >= 2 && nv.is_multiple_of(2), "nv must be even and at least 2")?;
    require(nx.saturating_mul(nv) <= MAX_CELLS, "the grid has too many cells")
}

impl Problem<'_> {
    pub(crate) fn check(&self) -> Result<(), InvalidInput> {
        let nv = self.profiles[0].len();
        check_grid(self.nx, nv)?;
        let scales = [self.length, self.v_max, self.rho_inf];
        require(scales.into_iter().all(is_positive), "length, v_max and rho_inf must be positive")?;
        if let Flux::LaxFriedrichs { lambda } = self.flux {
            require(lambda.is_finite() && lambda >= 0.0, "lambda must not be negative")?;
        }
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
