//! Time steps for the kinetic reaction model of Bessemoulin-Chatard, Laidin and Rey
//! (arXiv:2403.04699), with a Knudsen number ε, scattering and absorption,
//!
//! ```text
//! ε² ∂f/∂t + ε v ∂f/∂x = G χ₁ − R ρ_g f + σ_f (ρ_f χ₁ − f) − a_f f
//! ε² ∂g/∂t + ε v ∂g/∂x = G χ₂ − R ρ_f g + σ_g (ρ_g χ₂ − g) − a_g g
//! ```
//!
//! on a torus or between walls, and for its linearization about an equilibrium. G, R, σ and a may
//! depend on x; G and the inflows through the walls also on time.
//!
//! A [`Problem`] describes the equations and their grid, a [`State`] holds f and g, and a
//! [`Stepper`] advances it. The caller supplies the equilibrium and chooses the steps. A [`Mode`] gives the
//! eigenvalues of the linearized operator on a uniform torus, and a [`Linearization`] solves with it anywhere.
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
pub use linalg::{Eigensystem, eigensystem};
pub use model::{Coefficients, Measures, Model, Problem, Sources, State, Wall};
pub use newton::{Linearization, SolverMethod, SolverOptions, Work};
pub use space::{Flux, SpaceMethod};
pub use spectrum::{Eigenvalues, Mode};
pub use time::{Exchange, Solved, Stepper, TimeMethod};
