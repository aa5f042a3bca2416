//! Numerical fluxes. All three have the form
//!
//! ```text
//! F[i+½] = v (f[i+1] + f[i]) / 2 − a (f[i+1] − f[i])
//! ```
//!
//! and differ only in the viscosity a. A flux is monotone where a ≥ |v|/2.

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

    /// The rates (l, u) in the flux difference l (f − f_upstream) + u (f − f_downstream).
    pub(crate) fn rates(self, speed: f64, dx: f64) -> (f64, f64) {
        let viscosity = self.viscosity(speed);
        ((viscosity + speed / 2.0) / dx, (viscosity - speed / 2.0) / dx)
    }
}
