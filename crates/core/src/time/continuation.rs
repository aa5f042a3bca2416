//! The way to a steady state: pseudo-transient continuation (Kelley and Keyes, SIAM Journal on
//! Numerical Analysis 35, 1998), which is backward Euler with ever longer steps.
//!
//! Each step keeps the conserved masses of a closed domain, whose steady equation is singular
//! without them. Where both species escape, one can also take the step of infinite length.

use super::method::Solved;
use crate::error::Failure;
use crate::linalg::largest;
use crate::model::State;
use crate::newton::{Evaluator, Purpose, Solvers, Step};

/// A step of this many times the time to escape forgets where it started.
const ENDLESS: f64 = 1e40;

/// The largest magnitude of `change` as a share of that of `state`, for the worse species.
fn relative_size(change: &State, state: &State) -> f64 {
    let pairs = change.fields.iter().zip(&state.fields);
    largest(pairs.map(|(change, field)| change.peak() / (field.peak() + f64::MIN_POSITIVE)))
}

/// The same step for the purpose of a steady state, with a number in place of an infinite Δt.
pub fn towards_steady_state(step: Step) -> Step {
    if step.dt.is_finite() {
        return Step { purpose: Purpose::Continuation, ..step };
    }
    Step { dt: ENDLESS / step.equations.least_escape_rate(), purpose: Purpose::Steady, ..step }
}

/// Leaves the state after `step` in `result`. Its `error` is the relative change of the state.
pub fn attempt(step: &Step, solvers: &mut Solvers, result: &mut State) -> Result<Solved, Failure> {
    if step.is_steady() && step.equations.least_escape_rate() == 0.0 {
        return Err(Failure::InvalidInput);
    }
    let mut solved = Solved { iterations: solvers.solve(step, result)?, ..Solved::default() };
    // So long a step can take a value from its start to below that start's rounding.
    if step.is_monotone() {
        result.clip();
    }
    let mut change = result.clone();
    change.add_multiple(-1.0, step.previous);
    solved.error = relative_size(&change, result);
    Ok(solved)
}

/// The largest |∂f/∂t| or |∂g/∂t| of the state that `step` starts from, over the peak of that species.
pub fn residual(step: &Step) -> f64 {
    let mut rates = step.previous.clone();
    Evaluator::new(step.equations).residual(step, step.previous, &mut rates.fields);
    relative_size(&rates, step.previous) / step.dt
}
