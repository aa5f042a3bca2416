//! Backward-Euler and TR-BDF2 steps of the finite-volume scheme of Bessemoulin-Chatard, Laidin and
//! Rey (arXiv:2403.04699, section 3) for
//!
//! ```text
//! ∂f/∂t + v ∂f/∂x = χ₁ − ρ_g f
//! ∂g/∂t + v ∂g/∂x = χ₂ − ρ_f g
//! ```
//!
//! on a torus, and for its linearization about the equilibrium (ρ∞ χ₁, χ₂/ρ∞).
//!
//! A [`Problem`] describes the discrete equations, a [`State`] holds f and g, and a [`Stepper`]
//! advances it. The caller supplies ρ∞ and chooses the steps. A [`Mode`] gives the eigenvalues of
//! the linearized operator.
#![forbid(unsafe_code)]

mod flux;
mod lanes;
mod measure;
mod memory;
mod newton;
mod predictor;
mod problem;
mod reaction;
mod residual;
mod scheme;
mod solvers;
mod sparse_lu;
mod spectrum;
mod stages;
mod state;
mod stepper;
mod structured;
#[cfg(test)]
mod tests;
mod vectors;

pub use flux::Flux;
pub use measure::Measures;
pub use newton::{Failure, Work};
pub use problem::{InvalidInput, Model, Problem};
pub use solvers::{Method, SolverOptions};
pub use spectrum::{Eigenvalues, Mode};
pub use stages::Rule;
pub use state::State;
pub use stepper::{Solved, Stepper};
