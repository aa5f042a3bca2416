//! Newton's iteration for one step: the loop, and how it keeps to the positive root.

use super::step::Step;
use super::stopping::{Estimate, StoppingRule};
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
    /// Equations on which a solver gave up.
    pub failed_solves: u64,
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
    let mut rule = StoppingRule::new(step.goal());
    for index in 0..max_iterations {
        work.newton_iterations += 1;
        let estimate = solver.iterate(step, index, iterate, work)?;
        if rule.has_converged(estimate)? {
            return Ok(index + 1);
        }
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
