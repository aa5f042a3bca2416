//! The balance of each species' mass at each node, for steps in which the reaction is fast.
//!
//! Summed over the velocities, a [`Step`] reads
//!
//! ```text
//! surplus + q = 0,    surplus = ρ(previous) − ρ − Δt a ρ − Δt ρ(T f),    q = Δt (G − R ρ_f ρ_g)
//! ```
//!
//! Scattering drops out, and q is the same for both species. A residual that is formed velocity by
//! velocity knows neither fact: it carries a rounding error of Δt/ε² units in the last place, straight
//! into the slow densities. The surplus has no such term, so the solvers take their sums from here.
//!
//! Summed over a closed domain too, the difference of the two species loses transport as well, and says
//! that only absorption changes the mass difference. Where F∞ carries currents, their rounding grows with Δt, so the
//! solvers take that sum from here too. It is the constraint that a steady state needs.

use super::step::Step;
use crate::linalg::sum;
use crate::model::{Form, State, collect_densities};
use wide::f64x2;

pub struct Balance {
    pub surpluses: [Vec<f64>; 2],
    /// The density of (l − u) f for each species, with the rates of the transport.
    pub currents: [Vec<f64>; 2],
    /// Σ w (surplus_f − surplus_g) with the row weights w, where transport must be left out of it.
    pub lost_mass: Option<f64>,
    /// The density of (l + u) f, for one species at a time.
    exchanges: Vec<f64>,
    sums: [Vec<f64x2>; 2],
}

impl Balance {
    pub fn new(nx: usize) -> Self {
        let pair = || [vec![0.0; nx], vec![0.0; nx]];
        Self {
            surpluses: pair(),
            sums: [0, 1].map(|_| vec![f64x2::ZERO; nx]),
            currents: pair(),
            lost_mass: None,
            exchanges: vec![0.0; nx],
        }
    }

    /// Finds the surpluses of a state, whose densities are given in this form.
    pub fn measure(&mut self, step: &Step, state: &State, form: Form, densities: &[Vec<f64>; 2]) {
        let equations = step.equations;
        let at_rest = Form::at_equilibrium(equations.model);
        let is_constrained = !equations.is_homogeneous() && !equations.is_open();
        let mut lost = [0.0; 2];
        for (s, surpluses) in self.surpluses.iter_mut().enumerate() {
            let [currents, exchanges] = &mut self.sums;
            for (block, values) in state.fields[s].blocks().enumerate() {
                let (rates, weight) =
                    (step.transport.rates(block), equations.grid.v_weights[block]);
                let (drift, spread) =
                    ((rates.right - rates.left) * weight, rates.folded() * weight);
                let origin = equations.species[s].profile[block] * form.origin(equations, s);
                for ((f, current), exchange) in
                    values.iter().zip(&mut *currents).zip(&mut *exchanges)
                {
                    *current += (f.right - f.left) * drift;
                    *exchange += (*f - origin).folded() * spread;
                }
            }
            collect_densities(currents, &mut self.currents[s]);
            collect_densities(exchanges, &mut self.exchanges);
            let boundary = step.transport.boundary(&equations.species[s]);
            let walls = boundary.map(|boundary| boundary.currents(&state.fields[s]));
            step.transport.divergence([&self.currents[s], &self.exchanges], walls, surpluses);
            let shift = at_rest.origin(equations, s) - form.origin(equations, s);
            for ((surplus, before), now) in
                surpluses.iter_mut().zip(&step.deviations[s]).zip(&densities[s])
            {
                *surplus = (before + shift - now) - step.dt * *surplus;
            }
            if is_constrained {
                let columns = [&equations.grid.row_weights[..], &step.deviations[s], &densities[s]];
                lost[s] = sum(columns, |[w, before, now]| w * (before - now + f64x2::splat(shift)));
            }
            if equations.peak_rates.absorption[s] > 0.0 {
                for (i, (surplus, density)) in surpluses.iter_mut().zip(&densities[s]).enumerate() {
                    let absorbed = step.dt * equations.at(i).absorption[s] * density;
                    *surplus -= absorbed;
                    lost[s] -= equations.grid.row_weights[i] * absorbed;
                }
            }
        }
        self.lost_mass = is_constrained.then_some(lost[0] - lost[1]);
    }
}
