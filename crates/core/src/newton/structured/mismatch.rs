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

use crate::linalg::{larger, largest};
use crate::model::{Equations, Form, Model, State};
use crate::newton::balance::Balance;
use crate::newton::step::Step;
use crate::space::Losses;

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
        let mean_speeds = equations.species.iter().map(|species| {
            let blocks = species.profile.iter().zip(&grid.v_weights).zip(&grid.speeds);
            2.0 * blocks.map(|((&chi, &w), &v)| (w * chi * v).reduce_add()).sum::<f64>()
        });
        Self {
            balance: Balance::new(nx),
            weights: vec![[1.0; 3]; nx],
            drifts: [vec![0.0; nx], vec![0.0; nx]],
            typical_speed: largest(mean_speeds) / grid.at_velocity(&grid.speeds, grid.nv - 1),
        }
    }

    /// Corrects m, which is m_g and then any m_f. Returns the relative error that it stands for, and
    /// that error as the stopping test should see it.
    pub fn refine(&mut self, step: &Step, solution: &Solution, m: &mut [f64]) -> (f64, f64) {
        let Solution { state, form, densities, ref losses, amplitude } = *solution;
        let (equations, grid) = (step.equations, &step.equations.grid);
        let is_fast = losses.total.iter().any(|losses| losses.iter().any(|&loss| loss > 1.0));
        if is_fast {
            self.balance.measure(step, state, form, densities);
        }
        let (m_g, m_f) = m.split_at_mut(grid.nx);
        let origins = [0, 1].map(|s| form.origin(equations, s));
        let [sigma_f, sigma_g] = losses.scattering;
        let (mut local, mut lost, mut mass) = (0.0, [0.0; 2], 0.0);
        for (i, (m_g, weights)) in m_g.iter_mut().zip(&mut self.weights).enumerate() {
            let (at, [beta_f, beta_g]) =
                ([densities[0][i], densities[1][i]], losses.recombination(i));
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
                let mut q = step.dt * form.net_generation(equations, at);
                if sigma_g > beta_g.max(1.0) {
                    *m_g = (surplus_g + q) / sigma_g;
                }
                // Where more reacts than is there, q is rounded worse than the balance of g gives it.
                let is_stiff = beta_g * g > f + g;
                if is_stiff {
                    q = sigma_g * *m_g - surplus_g;
                }
                if sigma_f > beta_f.max(1.0) {
                    own_f = (surplus_f + q + beta_g * *m_g) / sigma_f;
                    m_f[i] = own_f;
                } else if is_stiff {
                    *m_g = (surplus_g - surplus_f + sigma_f * own_f) / (beta_g + sigma_g);
                }
            }
            let damping = 1.0 + beta_f + beta_g;
            let [a, b, c] = [1.0 + beta_g + sigma_g, 1.0 + sigma_f, 1.0 + sigma_g / damping];
            *weights = [a, b, c];
            let size = if equations.model == Model::Nonlinear { f + g } else { amplitude }
                + f64::MIN_POSITIVE;
            let of_g = if m_f.is_empty() { 0.0 } else { c * *m_g };
            local = larger(local, ((a * *m_g - b * own_f).abs() + of_g.abs()) / size);
            lost[0] += grid.row_weights[i] * ((beta_g + sigma_g) * *m_g - sigma_f * own_f);
            lost[1] += grid.row_weights[i] * sigma_g * *m_g / damping;
            mass += grid.row_weights[i] * size;
        }
        if !is_fast {
            return (local, local);
        }
        // Transport magnifies the rounding of the state at each node, but moves no mass by it.
        let noise = 2.0 * f64::EPSILON * step.transport.condition(step.dt) * self.typical_speed;
        let global = (lost[0].abs() + lost[1].abs()) / mass;
        (local, larger(local * (step.tolerance / noise).min(1.0), global))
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
