//! What the implicit methods share: transport as a matrix, Newton's solvers, and a trial state.

use super::backward_euler::BackwardEuler;
use super::continuation;
use super::derivative::Derivatives;
use super::esdirk::Esdirk;
use super::method::{Solved, TimeMethod};
use super::tableau::TR_BDF2;
use crate::error::{Failure, InvalidInput, require};
use crate::linalg::largest;
use crate::model::{Equations, Measures, Meter, Sources, State};
use crate::newton::{self, SolverOptions, Solvers, Step, Work};
use crate::space::{Transport, wall_currents};
use crate::warm_start::Reader;
use std::mem::swap;

pub struct Implicit {
    transport: Box<dyn Transport>,
    solvers: Solvers,
    /// See [`Step::stages`].
    stages: Vec<Equations>,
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
            stages: Vec::new(),
            trial: initial.clone(),
            trial_meter: Meter::new(equations.grid.nx),
            transport,
            solvers,
            meter,
        }
    }

    pub fn keep_time_derivative(&mut self, equations: &Equations, method: TimeMethod) {
        let (method, tableau) =
            method.tableau().map_or((TimeMethod::TrBdf2, &TR_BDF2), |tableau| (method, tableau));
        let esdirk = Esdirk::new(tableau, equations, &self.meter.deviations);
        self.esdirk = Some((method, esdirk, Derivatives::new(equations)));
    }

    /// See [`Stepper::set_sources`](super::Stepper::set_sources).
    pub fn set_sources(
        &mut self,
        equations: &Equations,
        stage: usize,
        sources: Sources,
    ) -> Result<(), InvalidInput> {
        require(stage <= self.stages.len(), "the stages must be given in order")?;
        if stage == self.stages.len() {
            self.stages.push(equations.clone());
        }
        // The scales of the factors depend on G, so a checkpoint could not make older ones again.
        self.solvers.forget_factors();
        self.stages[stage].set_sources(sources)
    }

    /// Forgets the time derivative, and gives the currents of `state` at the start of the next step.
    pub fn start_afresh(&mut self, equations: &Equations, state: &State) -> [[f64; 2]; 2] {
        if let Some((.., derivatives)) = &mut self.esdirk {
            derivatives.present.h = 0.0;
        }
        wall_currents(self.stages.first().unwrap_or(equations), &*self.transport, state)
    }

    /// Solves one step from `state`, whose measures are `present`.
    pub fn attempt(
        &mut self,
        equations: &Equations,
        (state, present): (&State, Measures),
        method: TimeMethod,
        dt: f64,
    ) -> Result<Solved, Failure> {
        let Self { transport, solvers, stages, trial, .. } = self;
        let slack = newton::slack(equations, present.scaled_distance);
        let tolerance = solvers.options.tolerance * slack;
        let step = Step::new(equations, &**transport, state, &self.meter.deviations, dt);
        let mut step = Step { stages, tolerance, slack, ..step };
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
        let end = step.at_stage(method.tableau().map_or(1, |tableau| tableau.ends.len()));
        measures.currents = wall_currents(end.equations, &**transport, trial);
        // A huge step from rough data makes the trapezoid's base huge, and its rounding costs mass.
        let share =
            100.0 * solvers.options.tolerance.max(2e-15) + 10.0 * f64::EPSILON * step.leakage();
        let moved = measures.excess_mass - present.excess_mass - solved.exchange.net();
        let mass = present.mass_bound(equations) + largest(solved.exchange.absorbed);
        if method.tableau().is_some() && moved.abs() > share * mass {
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

    /// Sets `between` to the state at this share of the step by `method` that has just ended in `state`, and
    /// gives its currents for the sources of stage 0.
    pub fn interpolate(
        &self,
        equations: &Equations,
        (state, method): (&State, TimeMethod),
        share: f64,
        between: &mut State,
    ) -> [[f64; 2]; 2] {
        let start = &self.trial;
        match &self.esdirk {
            Some((own, esdirk, derivatives)) if method == *own => {
                esdirk.interpolate(share, [start, &derivatives.present.base, state], between);
            }
            _ => {
                between.copy_from(start);
                between.add_difference(share, state, start);
            }
        }
        wall_currents(self.stages.first().unwrap_or(equations), &*self.transport, between)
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
