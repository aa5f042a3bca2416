//! The residual of a [`Step`] for a whole state: its right side less its left.

use super::step::Step;
use crate::model::{Field, Form, Reaction, State};

pub struct Evaluator {
    densities: [Vec<f64>; 2],
    /// Those of the last state that was evaluated.
    pub reactions: [Reaction; 2],
}

impl Evaluator {
    pub fn new(nx: usize) -> Self {
        Self {
            densities: [0, 1].map(|_| vec![0.0; nx]),
            reactions: [0, 1].map(|_| Reaction::new(nx)),
        }
    }

    /// Fills `fields` with the residual of `state`. For the previous state, that is Δt ∂F/∂t.
    pub fn residual(&mut self, step: &Step, state: &State, fields: &mut [Field; 2]) {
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
        for (s, (residual, reaction)) in fields.iter_mut().zip(&mut self.reactions).enumerate() {
            reaction.update(equations, form, s, step.dt, &self.densities[1 - s]);
            let (field, previous) = (&state.fields[s], &step.previous.fields[s]);
            for (block, residuals) in residual.blocks_mut().enumerate() {
                let chi = equations.species[s].profile[block];
                let values = field.block(block).iter().zip(previous.block(block));
                for (i, (residual, (&f, &previous))) in residuals.iter_mut().zip(values).enumerate()
                {
                    *residual = previous - f - reaction.net_loss(i, chi, f);
                }
            }
            step.transport.apply(-step.dt, field, residual);
        }
    }
}
