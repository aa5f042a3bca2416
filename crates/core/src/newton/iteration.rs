//! Newton's iteration for one step: when it stops, and how it keeps to the positive root.

use super::step::Step;
use crate::error::Failure;
use crate::model::State;

/// Counts of the work done so far, failed steps included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    /// Newton iterations of either solver.
    pub newton_iterations: u64,
    /// Transport solves for all velocities of both species, Jacobian products included.
    pub transport_solves: u64,
    /// Sparse LU factorizations.
    pub factorizations: u64,
    /// Steps that the structured solver handed to sparse LU.
    pub fallbacks: u64,
}

/// What is known after an iteration.
pub struct Estimate {
    /// The relative error left in the iterate, at the worst velocity.
    pub error: f64,
    /// See [`Step::rounding`].
    pub rounding: f64,
}

/// A way to take Newton iterations.
pub trait Solver {
    /// Improves `iterate`. When `index` is 0 it starts from the previous state instead.
    fn iterate(
        &mut self,
        step: &Step,
        index: u32,
        iterate: &mut State,
        work: &mut Work,
    ) -> Result<Estimate, Failure>;
}

/// Leaves the new state in `iterate`, and returns the number of iterations.
pub fn solve(
    solver: &mut impl Solver,
    step: &Step,
    max_iterations: u32,
    iterate: &mut State,
    work: &mut Work,
) -> Result<u32, Failure> {
    let (mut least_error, mut stalls) = (f64::INFINITY, 0);
    for index in 0..max_iterations {
        work.newton_iterations += 1;
        let Estimate { error, rounding } = solver.iterate(step, index, iterate, work)?;
        if !error.is_finite() {
            return Err(Failure::NonFinite);
        }
        // A stiff step may not be able to reach the tolerance. It is done when the error has
        // twice failed to fall, at a level that rounding explains.
        let noise = (32.0 * rounding).clamp(1e-13, 1e-8) * step.slack;
        stalls = if error <= noise && error > least_error / 2.0 { stalls + 1 } else { 0 };
        // Near a steady state the first error can be small by luck, so a large one gets more tries.
        let patience =
            if error > 1e-12 * step.slack && step.equations.steady.is_some() { 5 } else { 2 };
        if error <= step.tolerance || stalls >= patience {
            return Ok(index + 1);
        }
        least_error = least_error.min(error);
    }
    Err(Failure::NoConvergence)
}

/// Shortens a correction that would more than halve `value`, so that it never crosses zero.
///
/// The two branches join with equal slopes, and small corrections pass unchanged, so
/// convergence stays quadratic.
pub fn keep_positive(value: f64, correction: f64) -> f64 {
    if correction >= -value / 2.0 {
        correction
    } else {
        value * (value / (-4.0 * correction)) - value
    }
}
