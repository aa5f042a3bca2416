//! Newton's iteration for one step: when it stops, and how it keeps to the positive root.

use crate::lanes::{Quad, largest};
use crate::problem::Model;
use crate::scheme::Scheme;
use crate::state::State;
use wide::f64x2;

/// Why a step was not taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// Δt is not positive, or the state belongs to another grid.
    InvalidInput,
    /// The iteration limit was reached, or TR-BDF2 could not keep the mass to round-off.
    NoConvergence,
    /// A value overflowed, or a pivot vanished.
    NonFinite,
    /// The LU factors do not fit in memory.
    OutOfMemory,
    /// TR-BDF2 gave a negative value, where backward Euler would not.
    Negative,
}

/// Counts of the work done so far, failed steps included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    /// Newton iterations of either solver.
    pub newton_iterations: u64,
    /// Tridiagonal solves for all velocities of both species, Jacobian products included.
    pub sweeps: u64,
    /// Sparse LU factorizations.
    pub factorizations: u64,
    /// Steps that the structured solver handed to sparse LU.
    pub fallbacks: u64,
}

/// The equation of one backward-Euler step.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub scheme: &'a Scheme,
    pub previous: &'a State,
    /// The densities of `previous`, less their equilibrium values.
    pub deviations: &'a [Vec<f64>; 2],
    pub dt: f64,
    pub tolerance: f64,
    /// The factor by which `tolerance` was widened; see [`slack`].
    pub slack: f64,
    /// For a stage of TR-BDF2, the deviation of ρ_g that it should end at. `previous` is then a
    /// combination of states, and may be negative.
    pub stage: Option<&'a [f64]>,
}

impl<'a> Step<'a> {
    /// A step of `dt` from the present state, with no tolerance.
    pub fn new(
        scheme: &'a Scheme,
        state: &'a State,
        deviations: &'a [Vec<f64>; 2],
        dt: f64,
    ) -> Self {
        Self { scheme, previous: state, deviations, dt, tolerance: 0.0, slack: 1.0, stage: None }
    }

    /// Whether the solution is known to be positive.
    pub fn keeps_positivity(&self) -> bool {
        self.scheme.keeps_positivity && self.stage.is_none()
    }

    /// Δt times the transport rates of a block.
    pub fn rates(&self, block: usize) -> Quad {
        self.scheme.rates[block] * f64x2::splat(self.dt)
    }

    /// What both densities of cell `i` would gain in this step if there were no transport.
    pub fn local_change(&self, i: usize) -> f64 {
        let [rho_f, rho_g] = self.scheme.species.each_ref().map(|species| species.equilibrium);
        let [f, g] = self.deviations.each_ref().map(|deviations| deviations[i]);
        // The larger root c of c/Δt = 1 − (ρ_f + c)(ρ_g + c), in deviations from equilibrium.
        let (slope, imbalance) = (1.0 / self.dt + rho_f + rho_g, rho_f * g + rho_g * f);
        match self.scheme.model {
            Model::Linearized => -imbalance / slope,
            Model::Nonlinear => {
                let (b, c) = (slope + f + g, imbalance + f * g);
                -2.0 * c / (b + (b * b - 4.0 * c).max(0.0).sqrt())
            }
        }
    }

    /// The relative error that rounding leaves in a correction, given the largest loss Δt ρ.
    pub fn rounding(&self, loss: f64) -> f64 {
        f64::EPSILON * (1.0 + loss + self.dt * self.scheme.fastest_rate)
    }
}

/// The factor by which the tolerance widens at this distance from equilibrium.
///
/// The linearized model is solved relative to the perturbation. That ends as the rounding error
/// of the initial mass, which no solver can resolve further and none needs to. So below 10⁻⁸ of
/// the equilibrium's norm the tolerance becomes absolute.
pub fn slack(scheme: &Scheme, distance: f64) -> f64 {
    let mass = scheme.species[0].equilibrium + scheme.species[1].equilibrium;
    let equilibrium_norm = (scheme.dx * scheme.nx as f64 * mass).sqrt();
    match scheme.model {
        Model::Nonlinear => 1.0,
        Model::Linearized => (1e-8 * equilibrium_norm / distance).clamp(1.0, 1e7),
    }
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
        if error <= step.tolerance || stalls == 2 {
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

/// The largest corrections of a block beside its largest values: the worst ratio over its
/// velocities, which is below 1.
///
/// On all but the smallest grids a sample of the values will do, and errs on the safe side. The
/// stride is odd, lest it miss half of a checkerboard.
pub fn relative_change(corrections: Quad, values: &[Quad]) -> f64 {
    let stride = if values.len() < 64 { 1 } else { 15 };
    let least = Quad::even(f64x2::splat(f64::MIN_POSITIVE));
    let sizes = values.iter().step_by(stride).fold(least, |most, f| most.max(f.abs()));
    largest((corrections / (sizes + corrections)).to_array())
}
