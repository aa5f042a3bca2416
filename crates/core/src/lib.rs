//! Time steps for the kinetic reaction model of Bessemoulin-Chatard, Laidin and Rey
//! (arXiv:2403.04699),
//!
//! ```text
//! ∂f/∂t + v ∂f/∂x = χ₁ − ρ_g f
//! ∂g/∂t + v ∂g/∂x = χ₂ − ρ_f g
//! ```
//!
//! on a torus, and for its linearization about the equilibrium (ρ∞ χ₁, χ₂/ρ∞).
//!
//! A [`Problem`] describes the equations and their grid, a [`State`] holds f and g, and a
//! [`Stepper`] advances it. The caller supplies ρ∞ and chooses the steps. A [`Mode`] gives the
//! eigenvalues of the linearized operator.
//!
//! The folders are layers, and each uses only those after it: `time`, `newton`, `space`, `model`,
//! `linalg`. docs/architecture.md follows a step through them.
#![forbid(unsafe_code)]

mod error;
mod linalg;
mod model;
mod newton;
mod space;
mod spectrum;
mod time;
mod warm_start;

pub use error::{Failure, InvalidInput};
pub use model::{Measures, Model, Problem, State};
pub use newton::{SolverMethod, SolverOptions, Work};
pub use space::{Flux, SpaceMethod};
pub use spectrum::{Eigenvalues, Mode};
pub use time::{Solved, Stepper, TimeMethod};
