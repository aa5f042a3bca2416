//! Backward Euler, the paper's method. For y′ = F(y), a step is yⁿ⁺¹ − Δt F(yⁿ⁺¹) = yⁿ.

use super::derivative::{Derivatives, error_and_minimum};
use super::exchange::Exchange;
use super::method::Solved;
use super::predictor::Predictor;
use crate::error::Failure;
use crate::model::{Equations, State};
use crate::newton::{Solvers, Step};
use crate::warm_start::Reader;

pub struct BackwardEuler {
    /// None where the solver takes no first guess.
    predictor: Option<Predictor>,
}

impl BackwardEuler {
    /// `initial` holds the deviations of the densities from equilibrium.
    pub fn new(equations: &Equations, solvers: &Solvers, initial: &[Vec<f64>; 2]) -> Self {
        Self { predictor: solvers.takes_prediction().then(|| Predictor::new(equations, initial)) }
    }

    /// Leaves the state after `step` in `result`. Its measures are left to the caller. The local
    /// error is Δt (F(yⁿ⁺¹) − F(yⁿ)) / 2, or zero without `derivatives`.
    pub fn attempt(
        &mut self,
        step: &Step,
        solvers: &mut Solvers,
        derivatives: Option<&mut Derivatives>,
        result: &mut State,
    ) -> Result<Solved, Failure> {
        let end = step.at_stage(1);
        let predicted_change =
            self.predictor.as_mut().map_or(&[][..], |predictor| predictor.change_over(&end));
        let iterations = solvers.solve(&Step { predicted_change, ..end }, result)?;
        if step.is_monotone() && step.may_vanish() {
            result.clip_rounding();
        }
        let solved =
            Solved { iterations, exchange: Exchange::during(&end, result), ..Solved::default() };
        let Some(derivatives) = derivatives else { return Ok(solved) };

        let weights = [-0.5 * derivatives.scaling_for(step), 0.0, 0.5];
        let Derivatives { present, next, .. } = derivatives;
        next.base.copy_from(step.previous);
        next.h = step.dt;
        let states = [&present.base, step.previous, &next.base, result];
        Ok(Solved { error: error_and_minimum(step.equations, states, weights).0, ..solved })
    }

    /// Takes note of a step by any method, after which the densities have these `deviations`.
    pub fn accept(&mut self, dt: f64, deviations: &[Vec<f64>; 2]) {
        self.predictor.iter_mut().for_each(|predictor| predictor.record(dt, deviations));
    }

    pub fn save(&self, numbers: &mut Vec<f64>) {
        self.predictor.iter().for_each(|predictor| predictor.save(numbers));
    }

    pub fn restore(&mut self, reader: &mut Reader) {
        self.predictor.iter_mut().for_each(|predictor| predictor.restore(reader));
    }
}
