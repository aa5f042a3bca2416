//! Solves the equation of a backward-Euler step by Newton's method, with one of two linear solvers.

mod balance;
mod homotopy;
mod iteration;
mod residual;
mod solvers;
mod sparse_lu;
mod step;
mod stopping;
mod structured;
#[cfg(test)]
mod tests;

pub use iteration::Work;
pub use residual::Evaluator;
pub use solvers::{SolverMethod, SolverOptions, Solvers};
pub use sparse_lu::Linearization;
pub use step::{Purpose, Step, slack};
pub use structured::gather;
