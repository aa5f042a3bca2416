//! The equation that Newton solves, with Q the reaction and T the transport:
//!
//! ```text
//! F + Δt (T F − Q(F)) = previous
//! ```
//!
//! It is a step of backward Euler, and a stage of any diagonally implicit method.

use crate::model::{Equations, Model, Reaction, State};
use crate::space::{Transport, TransportEquation};

#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub equations: &'a Equations,
    pub transport: &'a dyn Transport,
    pub previous: &'a State,
    /// The densities of `previous`, less their equilibrium values.
    pub deviations: &'a [Vec<f64>; 2],
    pub dt: f64,
    pub tolerance: f64,
    /// The factor by which `tolerance` was widened; see [`slack`].
    pub slack: f64,
    /// The first guess: how ρ_g, and then ρ_f if it scatters, should change from `previous`. Empty
    /// for no change.
    pub predicted_change: &'a [f64],
    /// In a stage, `previous` is a combination of states, and may be negative.
    pub is_stage: bool,
}

impl<'a> Step<'a> {
    /// A step of `dt` from the present state, with no tolerance and no guess.
    pub fn new(
        equations: &'a Equations,
        transport: &'a dyn Transport,
        previous: &'a State,
        deviations: &'a [Vec<f64>; 2],
        dt: f64,
    ) -> Self {
        let (tolerance, slack, predicted_change, is_stage) = (0.0, 1.0, &[], false);
        Self {
            equations,
            transport,
            previous,
            deviations,
            dt,
            tolerance,
            slack,
            predicted_change,
            is_stage,
        }
    }

    /// The equation of species `s`, with this reaction.
    pub fn of_species<'b>(&'b self, s: usize, reaction: &'b Reaction) -> TransportEquation<'b> {
        TransportEquation {
            grid: &self.equations.grid,
            dt: self.dt,
            previous: &self.previous.fields[s],
            reaction,
            profile: &self.equations.species[s].profile,
        }
    }

    /// The losses to scattering.
    pub fn scattering(&self) -> [f64; 2] {
        self.equations.species.each_ref().map(|species| self.dt * species.scattering)
    }

    /// Whether the state is a pair of distributions that backward Euler keeps positive.
    pub fn is_monotone(&self) -> bool {
        self.equations.model == Model::Nonlinear && self.transport.is_monotone()
    }

    /// Whether the solution is known to be positive.
    pub fn keeps_positivity(&self) -> bool {
        self.is_monotone() && !self.is_stage
    }

    /// The coefficients of c² + b c + a = 0, as (a, b), whose larger root c both densities at node `i`
    /// would gain in this step if there were no transport: c/Δt = G − R (ρ_f + c)(ρ_g + c).
    fn local_equation(&self, i: usize) -> (f64, f64) {
        let [rho_f, rho_g] = self.equations.species.each_ref().map(|species| species.equilibrium);
        let [f, g] = self.deviations.each_ref().map(|deviations| deviations[i]);
        let slope = 1.0 / (self.dt * self.equations.recombination) + rho_f + rho_g;
        let imbalance = rho_f * g + rho_g * f;
        match self.equations.model {
            Model::Linearized => (imbalance, slope),
            Model::Nonlinear => (imbalance + f * g, slope + f + g),
        }
    }

    /// That root. The linearized model has no term c².
    pub fn local_change(&self, i: usize) -> f64 {
        let (a, b) = self.local_equation(i);
        match self.equations.model {
            Model::Linearized => -a / b,
            Model::Nonlinear => -2.0 * a / (b + (b * b - 4.0 * a).max(0.0).sqrt()),
        }
    }

    /// Whether these are finite volumes, and the reaction is no faster than the paper's.
    pub fn is_paper_scheme(&self) -> bool {
        !self.equations.is_fast() && self.transport.nodes_per_cell() == 1
    }

    /// Whether the model is nonlinear, and a particle collides more than once in the step. `previous`
    /// may then lie far from the solution.
    pub fn is_stiff(&self) -> bool {
        let equations = self.equations;
        let [f, g] = self.scattering();
        let collisions = self.dt * equations.recombination * equations.typical_density() + f.max(g);
        equations.model == Model::Nonlinear && equations.is_fast() && collisions > 1.0
    }

    /// Whether the reaction alone has a solution at each node. A stage that follows a state far from
    /// the local equilibrium can overshoot so far that it has none.
    pub fn has_local_roots(&self) -> bool {
        let mut equations = (0..self.equations.grid.nx).map(|i| self.local_equation(i));
        equations.all(|(a, b)| b * b >= 4.0 * a)
    }

    /// The relative error that rounding leaves in a correction, given the largest loss Δt ρ.
    pub fn rounding(&self, loss: f64) -> f64 {
        f64::EPSILON * (1.0 + loss + self.transport.condition(self.dt))
    }
}

/// The factor by which the tolerance widens at this distance from equilibrium.
///
/// The linearized model is solved relative to the perturbation. That ends as the rounding error
/// of the initial mass, which no solver can resolve further and none needs to. So below 10⁻⁸ of
/// the equilibrium's norm the tolerance becomes absolute.
pub fn slack(equations: &Equations, distance: f64) -> f64 {
    let equilibrium_norm = (equations.grid.length * equations.typical_density()).sqrt();
    match equations.model {
        Model::Nonlinear => 1.0,
        Model::Linearized => (1e-8 * equilibrium_norm / distance).clamp(1.0, 1e7),
    }
}
