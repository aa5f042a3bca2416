//! The equation that Newton solves, with Q the reaction and T the transport:
//!
//! ```text
//! F + Δt (T F − Q(F)) = previous
//! ```
//!
//! It is a step of backward Euler, and a stage of any diagonally implicit method. With a Δt so long
//! that `previous` is lost to rounding, it is the equation of a steady state.

use super::stopping::Goal;
use crate::linalg::{Quad, largest};
use crate::model::{Equations, Model, Rates, Reaction, State, Walls};
use crate::space::{Losses, Transport, TransportEquation};

/// Up to this many collisions in a step, the fast path keeps the mass difference to 1e-14 over hundreds
/// of steps, with at most 15% more transport solves. Polynomials oscillate in any stiff step, and need
/// the drifts of the balance then.
const MAX_FAST_PATH_COLLISIONS: f64 = 300.0;
const MAX_FAST_PATH_COLLISIONS_AT_HIGH_ORDER: f64 = 1.0;

/// What the equation is solved for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// A step of backward Euler.
    Step,
    /// A stage of another method. `previous` is then a combination of states, and may be negative.
    Stage,
    /// A finite step towards a steady state.
    Continuation,
    /// A steady state: Δt stands for infinity. The residual then says nothing of the error by itself.
    Steady,
}

#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub equations: &'a Equations,
    /// Where the sources vary: the equations at the start of the step, and at each implicit stage.
    pub stages: &'a [Equations],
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
    /// The root of a nearby equation, which then serves as the first guess.
    pub nearby_root: Option<&'a State>,
    pub purpose: Purpose,
    /// Whether the last equation was an earlier stage of the same step, and so had the same Δt.
    pub is_later_stage: bool,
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
        Self {
            equations,
            stages: &[],
            transport,
            previous,
            deviations,
            dt,
            tolerance: 0.0,
            slack: 1.0,
            predicted_change: &[],
            nearby_root: None,
            purpose: Purpose::Step,
            is_later_stage: false,
        }
    }

    /// The same with the sources of one of the `stages`.
    pub fn at_stage(self, stage: usize) -> Self {
        Self { equations: self.stages.get(stage).unwrap_or(self.equations), ..self }
    }

    /// What Newton's iteration aims for.
    pub fn goal(&self) -> Goal {
        let is_linear = self.is_linear();
        let may_lack_root = self.may_oscillate() && !is_linear;
        Goal { tolerance: self.tolerance, slack: self.slack, is_linear, may_lack_root }
    }

    /// The equation of species `s`, with this reaction.
    pub fn of_species<'b>(&'b self, s: usize, reaction: &'b Reaction) -> TransportEquation<'b> {
        TransportEquation {
            grid: &self.equations.grid,
            dt: self.dt,
            previous: &self.previous.fields[s],
            reaction,
            profile: &self.equations.species[s].profile,
            walls: self.equations.species[s].walls.as_ref(),
        }
    }

    /// The largest losses to scattering.
    pub fn scattering(&self) -> [f64; 2] {
        self.equations.peak_rates.scattering.map(|sigma| self.dt * sigma)
    }

    /// The losses of f and of g, given those to recombination.
    pub fn losses<'b>(&'b self, to_recombination: [&'b [f64]; 2]) -> Losses<'b> {
        Losses { equations: self.equations, dt: self.dt, to_recombination }
    }

    /// See [`Equations::damping`].
    pub fn damping(&self) -> f64 {
        self.equations.damping(self.dt)
    }

    /// Roughly how many times over the leakier wall carries off the mass in the step.
    pub fn leakage(&self) -> f64 {
        let lost = [0, 1].map(|side| largest(self.equations.lost_at(side)));
        self.equations.crossings(self.dt) * largest(lost)
    }

    /// Whether species `s` is not there, and has no source. It must then stay exactly zero: beside
    /// nothing, the least rounding would be an error that no iteration removes.
    pub fn is_absent(&self, s: usize) -> bool {
        let (equations, species) = (self.equations, &self.equations.species[s]);
        let is_zero = |quad: &Quad| quad.to_array() == [0.0; 4];
        equations.peak_rates.generation == 0.0
            && equations.model == Model::Nonlinear
            && species.equilibrium == 0.0
            && !equations.is_homogeneous()
            && species.walls.as_ref().is_none_or(Walls::has_zero_inflow)
            && self.previous.fields[s].blocks().flatten().all(is_zero)
    }

    /// See [`Purpose::Steady`].
    pub fn is_steady(&self) -> bool {
        self.purpose == Purpose::Steady
    }

    /// Whether the equation is linear in the state.
    pub fn is_linear(&self) -> bool {
        self.equations.model == Model::Linearized || self.equations.peak_rates.recombination == 0.0
    }

    /// Whether the state is a pair of distributions that backward Euler keeps positive.
    pub fn is_monotone(&self) -> bool {
        self.equations.model == Model::Nonlinear && self.transport.is_monotone()
    }

    /// Whether they are polynomials, or averages with a flux that is not monotone. A species that is
    /// nearly wiped out may then truly dip below zero.
    pub fn may_oscillate(&self) -> bool {
        self.equations.model == Model::Nonlinear && !self.transport.is_monotone()
    }

    /// Whether the solution is known to be positive.
    pub fn keeps_positivity(&self) -> bool {
        self.is_monotone() && self.purpose != Purpose::Stage
    }

    /// Whether a value may tend to zero, as behind a vacuum wall or without generation. No step would then
    /// keep its sign against rounding for long.
    pub fn may_vanish(&self) -> bool {
        !self.equations.is_homogeneous() || self.equations.peak_rates.generation == 0.0
    }

    /// How long the reaction at a node is left to itself. Where F∞ is not uniform, transport soon
    /// carries off what is generated.
    fn local_time(&self) -> f64 {
        let crossing =
            self.equations.steady.as_ref().map_or(0.0, |_| self.equations.crossing_rate());
        self.dt / (1.0 + self.dt * crossing)
    }

    /// How often a particle would recombine at the largest density of `previous`, before the step ends or
    /// it has crossed the domain.
    pub fn local_reactions(&self) -> f64 {
        let equations = self.equations;
        let bounds = self.previous.fields.each_ref().map(|field| equations.density_bound(field));
        let density = largest(bounds).max(equations.typical_density());
        self.local_time() * equations.peak_rates.recombination * density
    }

    /// The factors α = 1 + Δt a by which absorption divides f and g at node `i`.
    fn local_dampings(&self, i: usize) -> [f64; 2] {
        self.equations.at(i).absorption.map(|rate| 1.0 + self.local_time() * rate)
    }

    /// The coefficients of c² + b c + a = 0, as (a, b), whose larger root c both densities at node `i`
    /// would gain in this step if there were no transport: c/Δt = G − R (ρ_f + c)(ρ_g + c) / (α_f α_g).
    /// None where R is 0.
    fn local_equation(&self, i: usize) -> Option<(f64, f64)> {
        let Rates { generation, recombination, .. } = *self.equations.at(i);
        let dampings = self.local_dampings(i);
        let recombination = recombination / dampings[0] / dampings[1];
        let [rho_f, rho_g] = [0, 1].map(|s| dampings[s] * self.equations.species[s].equilibrium);
        let [f, g] = self.deviations.each_ref().map(|deviations| deviations[i]);
        let slope = 1.0 / (self.local_time() * recombination) + rho_f + rho_g;
        let imbalance = match self.equations.steady {
            None => rho_f * g + rho_g * f,
            Some(_) => -generation / recombination,
        };
        (recombination > 0.0).then_some(match self.equations.model {
            Model::Linearized => (imbalance, slope),
            Model::Nonlinear => (imbalance + f * g, slope + f + g),
        })
    }

    /// The changes of ρ_f and of ρ_g with that root. The linearized model has no term c².
    pub fn local_changes(&self, i: usize) -> [f64; 2] {
        let gain = match (self.local_equation(i), self.equations.model, &self.equations.steady) {
            (None, _, None) => 0.0,
            (None, ..) => self.local_time() * self.equations.at(i).generation,
            (Some((a, b)), Model::Linearized, _) => -a / b,
            (Some((a, b)), ..) => -2.0 * a / (b + (b * b - 4.0 * a).max(0.0).sqrt()),
        };
        let dampings = self.local_dampings(i);
        [0, 1].map(|s| (gain - (dampings[s] - 1.0) * self.deviations[s][i]) / dampings[s])
    }

    /// The least density at node `i` with which its partner's transport is still damped.
    pub fn least_density(&self, i: usize) -> f64 {
        -self.damping() / (self.dt * self.equations.at(i).recombination)
    }

    /// How often a particle collides in the step, at the mean densities of F∞.
    fn collisions(&self) -> f64 {
        let equations = self.equations;
        self.dt * equations.peak_rates.recombination * equations.typical_density()
            + largest(self.scattering())
    }

    /// Whether rounding would move mass, were it not for `balance.rs`: the terms of the step are large, or
    /// do not vanish at F∞. All other steps take a fast path, as those of the paper do.
    pub fn needs_balance(&self) -> bool {
        let limit = if self.transport.is_high_order() {
            MAX_FAST_PATH_COLLISIONS_AT_HIGH_ORDER
        } else {
            MAX_FAST_PATH_COLLISIONS
        };
        !self.equations.is_homogeneous()
            || self.scattering() != [0.0; 2]
            || self.equations.has_absorption()
            || self.collisions() > limit
    }

    /// Whether the model is nonlinear, and a particle collides more than once in such a step. `previous`
    /// may then lie far from the solution.
    pub fn is_stiff(&self) -> bool {
        self.equations.model == Model::Nonlinear && self.needs_balance() && self.collisions() > 1.0
    }

    /// Whether the reaction alone has a solution at each node. A stage that follows a state far from
    /// the local equilibrium can overshoot so far that it has none.
    pub fn has_local_roots(&self) -> bool {
        let mut equations = (0..self.equations.grid.nx).filter_map(|i| self.local_equation(i));
        equations.all(|(a, b)| b * b >= 4.0 * a)
    }

    /// The relative error that rounding leaves in a correction, given the largest loss Δt ρ.
    pub fn rounding(&self, loss: f64) -> f64 {
        let unit = if self.is_steady() { self.damping() } else { 1.0 };
        f64::EPSILON * (1.0 + loss + self.transport.condition(self.dt)) / unit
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
