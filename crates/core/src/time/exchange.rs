//! The mass that comes and goes in a step. A method sums it with the weights of its stages, so that the
//! balance of mass holds to rounding.

use crate::model::{Equations, Model, State};
use crate::newton::Step;
use crate::space::wall_currents;

/// What changes the mass difference.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Exchange {
    /// The mass difference that came in through the walls.
    pub inflow: f64,
    /// The masses of f and of g that were absorbed.
    pub absorbed: [f64; 2],
}

impl Exchange {
    /// That of a step, were the state this one all through it.
    pub(super) fn during(step: &Step, state: &State) -> Self {
        let Step { equations, transport, dt, .. } = *step;
        let [f, g] = wall_currents(equations, transport, state).map(|[left, right]| left - right);
        let exchange = Self {
            inflow: dt * (f - g) / equations.epsilon,
            absorbed: [0, 1].map(|s| dt * equations.absorbed(s, &state.fields[s])),
        };
        match equations.model {
            Model::Nonlinear => exchange,
            Model::Linearized => exchange.plus(dt, Self::at_equilibrium(equations)),
        }
    }

    /// That of a unit of time at a uniform F∞.
    pub(super) fn at_equilibrium(equations: &Equations) -> Self {
        let nodes = if equations.has_absorption() { equations.grid.nx } else { 0 };
        let absorbed = [0, 1].map(|s| {
            let weight = |i: usize| equations.grid.x_weights[i] * equations.at(i).absorption[s];
            equations.species[s].equilibrium * (0..nodes).map(weight).sum::<f64>()
        });
        Self { inflow: 0.0, absorbed }
    }

    pub(super) fn plus(self, factor: f64, other: Self) -> Self {
        Self {
            inflow: self.inflow + factor * other.inflow,
            absorbed: [0, 1].map(|s| self.absorbed[s] + factor * other.absorbed[s]),
        }
    }

    /// What it adds to the mass difference.
    pub(super) fn net(self) -> f64 {
        self.inflow - self.absorbed[0] + self.absorbed[1]
    }
}
