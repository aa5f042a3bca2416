//! What the implicit methods share: transport as a matrix, Newton's solvers, and a trial state.

use super::backward_euler::BackwardEuler;
use super::continuation;
use super::derivative::Derivatives;
use super::esdirk::Esdirk;
use super::method::{Solved, TimeMethod};
use super::tableau::{ESDIRK4, TR_BDF2};
use crate::error::Failure;
use crate::model::{Equations, Measures, Meter, State};
use crate::newton::{self, SolverOptions, Solvers, Step, Work};
use crate::space::{Transport, wall_currents};
use crate::warm_start::Reader;
use std::mem::swap;

pub struct Implicit {
    transport: Box<dyn Transport>,
    solvers: Solvers,
    backward_euler: BackwardEuler,
    /// The method of higher order, once the time derivative is kept.
    esdirk: Option<(TimeMethod, Esdirk, Derivatives)>,
    meter: Meter,
    trial: State,
    trial_meter: Meter,
}

impl Implicit {
    /// `meter` has measured `initial`.
    pub fn new(
        equations: &Equations,
        transport: Box<dyn Transport>,
        options: SolverOptions,
        initial: &State,
        meter: Meter,
    ) -> Self {
        let solvers = Solvers::new(equations, &*transport, options);
        Self {
            backward_euler: BackwardEuler::new(equations, &solvers, &meter.deviations),
            esdirk: None,
            trial: initial.clone(),
            trial_meter: Meter::new(equations.grid.nx),
            transport,
            solvers,
            meter,
        }
    }

    pub fn keep_time_derivative(&mut self, equations: &Equations, method: TimeMethod) {
        let (method, tableau) = match method {
            TimeMethod::Esdirk4 => (method, &ESDIRK4),
            _ => (TimeMethod::TrBdf2, &TR_BDF2),
        };
        let esdirk = Esdirk::new(tableau, equations, &self.meter.deviations);
        self.esdirk = Some((method, esdirk, Derivatives::new(equations)));
    }

    /// Solves one step from `state`, whose measures are `present`.
    pub fn attempt(
        &mut self,
        equations: &Equations,
        (state, present): (&State, Measures),
        method: TimeMethod,
        dt: f64,
    ) -> Result<Solved, Failure> {
        let Self { transport, solvers, trial, .. } = self;
        let slack = newton::slack(equations, present.scaled_distance);
        let tolerance = solvers.options.tolerance * slack;
        let step = Step::new(equations, &**transport, state, &self.meter.deviations, dt);
        let mut step = Step { tolerance, slack, ..step };
        if method == TimeMethod::Continuation {
            step = continuation::towards_steady_state(step);
        }
        let solved = match (method, &mut self.esdirk) {
            (TimeMethod::Continuation, None) => continuation::attempt(&step, solvers, trial)?,
            (TimeMethod::BackwardEuler, kept) => {
                let derivatives = kept.as_mut().map(|(.., derivatives)| derivatives);
                self.backward_euler.attempt(&step, solvers, derivatives, trial)?
            }
            (_, Some((own, esdirk, derivatives))) if method == *own => {
                esdirk.attempt(&step, solvers, derivatives, trial)?
            }
            _ => return Err(Failure::InvalidInput),
        };
        let mut measures = self.trial_meter.measure(equations, trial).ok_or(Failure::NonFinite)?;
        measures.currents = wall_currents(equations, &**transport, trial);
        // A huge step from rough data makes the trapezoid's base huge, and its rounding costs mass.
        let share = 100.0 * solvers.options.tolerance.max(2e-15)
            + 10.0 * f64::EPSILON * (step.damping() - 1.0);
        let moved = measures.excess_mass - present.excess_mass - solved.mass_inflow;
        let has_stages = matches!(method, TimeMethod::TrBdf2 | TimeMethod::Esdirk4);
        if has_stages && moved.abs() > share * present.mass_bound(equations) {
            return Err(Failure::NoConvergence);
        }
        // At the reaction's negative root, 1 + Δt R (ρ_f + ρ_g) is negative.
        if step.may_oscillate() {
            let ([f, g], [of_f, of_g]) = (&self.trial_meter.deviations, &equations.species);
            let least = |i: usize| step.least_density(i) - of_f.equilibrium - of_g.equilibrium;
            if f.iter().zip(g).enumerate().any(|(i, (f, g))| f + g < least(i)) {
                return Err(Failure::NoConvergence);
            }
        }
        let is_watched = step.may_oscillate() && transport.is_high_order();
        let undershoot = if is_watched { trial.undershoot() } else { 0.0 };
        Ok(Solved { undershoot, measures, ..solved })
    }

    /// See [`continuation::residual`].
    pub fn residual(&self, equations: &Equations, state: &State) -> f64 {
        let deviations = &self.meter.deviations;
        let dt = 1.0 / equations.crossing_rate();
        continuation::residual(&Step::new(equations, &*self.transport, state, deviations, dt))
    }

    /// See [`Equations::most_negative_node`], for the last iterate of the last attempt.
    pub fn most_negative_node(&self, equations: &Equations) -> Option<usize> {
        equations.most_negative_node(&self.trial).filter(|_| !self.transport.is_monotone())
    }

    /// Replaces `state` by the result of the last attempt.
    pub fn accept(&mut self, state: &mut State, method: TimeMethod, dt: f64) {
        swap(state, &mut self.trial);
        swap(&mut self.meter, &mut self.trial_meter);
        self.backward_euler.accept(dt, &self.meter.deviations);
        if let Some((own, esdirk, derivatives)) = &mut self.esdirk {
            esdirk.accept(method == *own, dt);
            derivatives.accept();
        }
    }

    pub fn save(&self, equations: &Equations, numbers: &mut Vec<f64>) {
        if let Some((_, esdirk, derivatives)) = &self.esdirk {
            esdirk.save(numbers);
            derivatives.save(numbers);
        }
        self.backward_euler.save(numbers);
        self.solvers.save(numbers, &equations.grid);
    }

    pub fn restore(&mut self, equations: &Equations, state: &State, reader: &mut Reader) {
        if let Some((_, esdirk, derivatives)) = &mut self.esdirk {
            esdirk.restore(reader);
            derivatives.restore(reader);
        }
        self.backward_euler.restore(reader);
        let present = Step::new(equations, &*self.transport, state, &self.meter.deviations, 0.0);
        self.solvers.restore(reader, &present);
    }

    pub fn work(&self) -> Work {
        self.solvers.work
    }
}
