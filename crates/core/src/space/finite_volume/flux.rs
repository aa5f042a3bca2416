//! Numerical fluxes. All three have the form
//!
//! ```text
//! F[i+½] = v (f[i+1] + f[i]) / 2 − a (f[i+1] − f[i])
//! ```
//!
//! and differ only in the viscosity a. A flux is monotone where a ≥ |v|/2.

use crate::error::{InvalidInput, require};

/// The flux through a face between two cells in x.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flux {
    /// a = λ.
    LaxFriedrichs {
        /// The viscosity λ ≥ 0.
        lambda: f64,
    },
    /// a = |v|/2.
    Upwind,
    /// a = 0.
    Centered,
}

impl Flux {
    pub(crate) fn viscosity(self, speed: f64) -> f64 {
        match self {
            Self::LaxFriedrichs { lambda } => lambda,
            Self::Upwind => speed / 2.0,
            Self::Centered => 0.0,
        }
    }

    /// The flux for the velocities v/ε.
    pub(crate) fn over(self, epsilon: f64) -> Self {
        match self {
            Self::LaxFriedrichs { lambda } => Self::LaxFriedrichs { lambda: lambda / epsilon },
            other => other,
        }
    }

    pub(crate) fn check(self) -> Result<(), InvalidInput> {
        let viscosity = self.viscosity(1.0);
        require(viscosity.is_finite() && viscosity >= 0.0, "lambda must not be negative")
    }
}
