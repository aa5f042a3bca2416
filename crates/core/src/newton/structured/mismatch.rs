//! The mismatch m between the densities that come out of a transport solve and the guess that went
//! in, where the reaction or the scattering may be fast.
//!
//! With β the loss to recombination and σ that to scattering, the balances of `balance.rs` are off by
//!
//! ```text
//! surplus_g + q = σ_g m_g,    surplus_f + q = σ_f m_f − β_g m_g
//! ```
//!
//! So a mismatch that rounding hides can still move much mass. Where that is so, m is taken from
//! these equations. It is then weighed, so that its norm is the error of the state.

use crate::linalg::larger;
use crate::model::{Equations, Form, Model, State};
use crate::newton::balance::Balance;
use crate::newton::step::Step;
use crate::space::Losses;

/// A node is narrow if its weight is below this share of the mean.
const NARROW: f64 = 0.2;

pub struct FastReaction {
    balance: Balance,
    /// For each node, the weights [a, b, c] that take m to (a m_g − b m_f, c m_g).
    weights: Vec<[f64; 3]>,
    /// The mean velocities of the nonlinear f and g, where they are known.
    pub drifts: [Vec<f64>; 2],
    /// The mean speed of the faster species, as a share of the largest speed.
    typical_speed: f64,
}

/// What the last transport solve left.
pub struct Solution<'a> {
    pub state: &'a State,
    pub form: Form,
    pub densities: &'a [Vec<f64>; 2],
    pub losses: Losses<'a>,
    /// The size of the perturbation before the step, in the linearized model.
    pub amplitude: f64,
}

impl FastReaction {
    pub fn new(equations: &Equations) -> Self {
        let (grid, nx) = (&equations.grid, equations.grid.nx);
        Self {
            balance: Balance::new(nx),
            weights: vec![[1.0; 3]; nx],
            drifts: [vec![0.0; nx], vec![0.0; nx]],
            typical_speed: equations.mean_speed() / grid.at_velocity(&grid.speeds, grid.nv - 1),
        }
    }

    /// Corrects m, which is m_g and then any m_f. Returns the relative error that it stands for, and
    /// that error as the stopping test should see it.
    pub fn refine(&mut self, step: &Step, solution: &Solution, m: &mut [f64]) -> (f64, f64) {
        let Solution { state, form, densities, ref losses, amplitude } = *solution;
        let (equations, grid) = (step.equations, &step.equations.grid);
        let unit = step.damping();
        let is_fast = losses.total.iter().any(|losses| losses.iter().any(|&loss| loss > unit));
        if is_fast {
            self.balance.measure(step, state, form, densities);
        }
        // The balance rounds m by about 1/(the free paths in a cell). The direct m, through diffusion, by
        // the square of those in the domain. At this loss the two are equal.
        let thick = 1.0 + equations.crossings(step.dt) * (grid.nx as f64).cbrt();
        let (m_g, m_f) = m.split_at_mut(grid.nx);
        let origins = [0, 1].map(|s| form.origin(equations, s));
        let (flight, narrow) =
            (step.dt * equations.mean_speed(), NARROW * grid.length / grid.nx as f64);
        let (mut local, mut lost, mut mass, mut losing) = (0.0, [0.0; 2], 0.0, 0.0);
        for (i, (m_g, weights)) in m_g.iter_mut().zip(&mut self.weights).enumerate() {
            let (at, [beta_f, beta_g]) =
                ([densities[0][i], densities[1][i]], losses.recombination(i).to_array());
            let [sigma_f, sigma_g] = losses.scattering(i).to_array();
            let [f, g] = [0, 1].map(|s| match equations.model {
                Model::Nonlinear => (at[s] + origins[s]).abs(),
                Model::Linearized => equations.species[s].equilibrium,
            });
            for (s, density) in [f, g].into_iter().enumerate() {
                let is_known = is_fast && equations.model == Model::Nonlinear && density > 0.0;
                self.drifts[s][i] =
                    if is_known { self.balance.currents[s][i] / density } else { 0.0 };
            }
            let mut own_f = m_f.get(i).copied().unwrap_or(0.0);
            if is_fast {
                let [surplus_f, surplus_g] = self.balance.surpluses.each_ref().map(|all| all[i]);
                let mut q = step.dt * form.net_generation(equations, i, at);
                if sigma_g > beta_g.max(thick) {
                    *m_g = (surplus_g + q) / sigma_g;
                }
                // Where more reacts than is there, q is rounded worse than the balance of g gives it.
                let is_stiff = beta_g * g > thick * (f + g);
                if is_stiff {
                    q = sigma_g * *m_g - surplus_g;
                }
                if sigma_f > beta_f.max(thick) {
                    own_f = (surplus_f + q + beta_g * *m_g) / sigma_f;
                    m_f[i] = own_f;
                } else if is_stiff {
                    *m_g = (surplus_g - surplus_f + sigma_f * own_f) / (beta_g + sigma_g);
                }
            }
            let damping = 1.0 + (beta_f + beta_g) / unit;
            // Transport soon evens out what is left over in a narrow cell, and its rounding is large there.
            let share = ((1.0 + flight / narrow) / (1.0 + flight / grid.x_weights[i])).min(1.0);
            let [a, b, c] = [unit + beta_g + sigma_g, unit + sigma_f, unit + sigma_g / damping]
                .map(|weight| share * weight);
            *weights = [a, b, c];
            let size = if equations.model == Model::Nonlinear { f + g } else { amplitude }
                + f64::MIN_POSITIVE;
            let of_g = if m_f.is_empty() { 0.0 } else { c * *m_g };
            local = larger(local, ((a * *m_g - b * own_f).abs() + of_g.abs()) / size);
            lost[0] += grid.row_weights[i] * ((beta_g + sigma_g) * *m_g - sigma_f * own_f);
            lost[1] += grid.row_weights[i] * sigma_g * *m_g / damping;
            mass += grid.row_weights[i] * size;
            losing += grid.row_weights[i] * (beta_g + sigma_g);
        }
        if let Some(exact) = self.balance.lost_mass.filter(|_| is_fast && losing > 1.0) {
            m_g.iter_mut().for_each(|m_g| *m_g -= (exact + lost[0]) / losing);
            lost[0] = -exact;
        }
        // The currents through open walls are rounded too.
        let within = |noise: f64| (step.tolerance / noise).min(1.0);
        let floor = within(f64::EPSILON * (unit - 1.0));
        if !is_fast {
            return (local / unit, local * floor);
        }
        // Transport magnifies the rounding of the state at each node, but moves no mass by it.
        let noise = 2.0 * f64::EPSILON * step.transport.condition(step.dt) * self.typical_speed;
        let global = (lost[0].abs() + lost[1].abs()) / mass;
        (local / unit, larger(local * within(noise), global * floor))
    }

    pub fn weigh(&self, m: &mut [f64]) {
        let (m_g, m_f) = m.split_at_mut(self.weights.len());
        for (i, (m_g, [a, b, c])) in m_g.iter_mut().zip(&self.weights).enumerate() {
            let own_f = m_f.get_mut(i).map_or(0.0, |m_f| std::mem::replace(m_f, c * *m_g));
            *m_g = a * *m_g - b * own_f;
        }
    }

    /// Undoes [`Self::weigh`].
    pub fn unweigh(&self, m: &mut [f64]) {
        let (first, second) = m.split_at_mut(self.weights.len());
        for (i, (first, [a, b, c])) in first.iter_mut().zip(&self.weights).enumerate() {
            match second.get_mut(i) {
                Some(second) => (*first, *second) = (*second / c, (a * *second / c - *first) / b),
                None => *first /= a,
            }
        }
    }
}
