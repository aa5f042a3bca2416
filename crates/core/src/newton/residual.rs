//! The residual of a [`Step`] for a whole state: its right side less its left.

use super::balance::Balance;
use super::step::Step;
use crate::model::{Equations, Field, Form, Reaction, State};

pub struct Evaluator {
    densities: [Vec<f64>; 2],
    /// Those of the last state that was evaluated.
    pub reactions: [Reaction; 2],
    /// For steps that need it: the balance, and the room for the density of a residual.
    balance: Balance,
    gaps: [Vec<f64>; 2],
}

impl Evaluator {
    pub fn new(equations: &Equations) -> Self {
        let nx = equations.grid.nx;
        Self {
            balance: Balance::new(nx),
            gaps: [0, 1].map(|_| vec![0.0; nx]),
            densities: [0, 1].map(|_| vec![0.0; nx]),
            reactions: [0, 1].map(|_| Reaction::new(nx)),
        }
    }

    /// Sets `reactions` to those of `state`, and returns their form.
    pub fn set_reactions(&mut self, step: &Step, state: &State) -> Form {
        let equations = step.equations;
        let measure = |form: Form, densities: &mut [Vec<f64>; 2]| {
            for (s, densities) in densities.iter_mut().enumerate() {
                equations.densities(s, &state.fields[s], form.origin(equations, s), densities);
            }
        };
        let first = Form::at_equilibrium(equations.model);
        measure(first, &mut self.densities);
        let form = first.best_for(equations, [&self.densities[0], &self.densities[1]]);
        if form != first {
            measure(form, &mut self.densities);
        }
        for (s, reaction) in self.reactions.iter_mut().enumerate() {
            reaction.update(
                equations,
                form,
                s,
                step.dt,
                [&self.densities[1 - s], &self.densities[s]],
            );
        }
        form
    }

    /// Fills `fields` with the residual of `state`. For the previous state, that is Δt ∂F/∂t.
    pub fn residual(&mut self, step: &Step, state: &State, fields: &mut [Field; 2]) {
        let (equations, form) = (step.equations, self.set_reactions(step, state));
        for (s, (residual, reaction)) in fields.iter_mut().zip(&self.reactions).enumerate() {
            let (field, previous) = (&state.fields[s], &step.previous.fields[s]);
            for (block, residuals) in residual.blocks_mut().enumerate() {
                let chi = equations.species[s].profile[block];
                let values = field.block(block).iter().zip(previous.block(block));
                for (i, (residual, (&f, &previous))) in residuals.iter_mut().zip(values).enumerate()
                {
                    *residual = previous - f - reaction.net_loss(i, chi, f);
                }
            }
            step.transport.apply(&equations.species[s], -step.dt, field, residual);
        }
        if step.needs_balance() {
            self.restore_balance(step, state, form, fields);
        }
    }

    /// Adds the multiple of χ that gives a residual the density of `balance.rs`.
    fn restore_balance(&mut self, step: &Step, state: &State, form: Form, fields: &mut [Field; 2]) {
        let Self { balance, gaps, densities, reactions } = self;
        let (equations, damping) = (step.equations, step.damping());
        balance.measure(step, state, form, densities);
        let weights = &equations.grid.row_weights;
        let mut lost = [0.0; 2];
        for (s, gaps) in gaps.iter_mut().enumerate() {
            equations.densities(s, &fields[s], 0.0, gaps);
            for (i, gap) in gaps.iter_mut().enumerate() {
                let absorption = equations.at(i).absorption;
                let collisions = |s: usize| reactions[s].losses[i] - step.dt * absorption[s];
                let is_fast = (0..2).any(|s| collisions(s) > damping);
                let q =
                    step.dt * form.net_generation(equations, i, [densities[0][i], densities[1][i]]);
                let wanted = if is_fast { q + balance.surpluses[s][i] } else { *gap };
                lost[s] += weights[i] * wanted;
                *gap = if is_fast { (q - *gap) + balance.surpluses[s][i] } else { 0.0 };
            }
        }
        if let Some(exact) = balance.lost_mass {
            // Each density takes the same relative change, so the rounding of a majority stays out of a minority.
            let size = |s: usize, i: usize| (densities[s][i] + form.origin(equations, s)).abs();
            let masses = weights.iter().enumerate().map(|(i, w)| w * (size(0, i) + size(1, i)));
            let share = (lost[0] - lost[1] - exact) / (masses.sum::<f64>() + f64::MIN_POSITIVE);
            // An empty domain has no density to take the rounding of a large generation.
            let share = if share.is_finite() { share } else { 0.0 };
            for (s, change) in [-share, share].into_iter().enumerate() {
                gaps[s].iter_mut().enumerate().for_each(|(i, gap)| *gap += change * size(s, i));
            }
        }
        for ((residual, species), gaps) in fields.iter_mut().zip(&equations.species).zip(&*gaps) {
            for (block, &chi) in residual.blocks_mut().zip(&species.profile) {
                block.iter_mut().zip(gaps).for_each(|(value, &gap)| *value = *value + chi * gap);
            }
        }
    }
}
