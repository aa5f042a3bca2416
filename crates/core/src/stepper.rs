//! Takes steps by either rule, and measures the result.

use crate::measure::{Measures, Meter};
use crate::memory::{LAYOUT, Recollection};
use crate::newton::{self, Failure, Step, Work};
use crate::problem::{InvalidInput, Problem, is_positive, require};
use crate::scheme::Scheme;
use crate::solvers::{SolverOptions, Solvers};
use crate::stages::{Rule, Stages};
use crate::state::State;
use std::mem::swap;

/// A step that awaits [`Stepper::accept`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Solved {
    /// Its Newton iterations; those of the harder stage if there are two.
    pub iterations: u32,
    /// An estimate of its local error in the weighted norm. Zero without [`Stepper::with_slope`].
    pub error: f64,
    /// The measures of the state after it.
    pub measures: Measures,
}

/// Advances one state through time.
///
/// A step has two phases. [`Stepper::attempt`] only reads the state, so the state survives
/// whatever happens to the solve; [`Stepper::accept`] then puts the result in its place.
pub struct Stepper {
    scheme: Scheme,
    solvers: Solvers,
    stages: Option<Stages>,
    meter: Meter,
    measures: Measures,
    trial: State,
    trial_meter: Meter,
    /// The rule, Δt and measures of `trial`, while it holds a solved step.
    solved: Option<(Rule, f64, Measures)>,
}

impl Stepper {
    /// A stepper for the run that starts from `initial`.
    pub fn new(
        problem: &Problem,
        options: SolverOptions,
        initial: &State,
    ) -> Result<Self, InvalidInput> {
        let scheme = Scheme::new(problem)?;
        require(initial.shape() == (scheme.nx, scheme.nv), "the state must fit the grid")?;
        require(options.tolerance >= 0.0, "the tolerance must not be negative")?;
        let mut meter = Meter::new(scheme.nx);
        let measures = meter
            .measure(&scheme, initial)
            .ok_or(InvalidInput("the distance from equilibrium must be finite"))?;
        Ok(Self {
            solvers: Solvers::new(&scheme, options, &meter.deviations[1]),
            stages: None,
            meter,
            measures,
            trial: initial.clone(),
            trial_meter: Meter::new(scheme.nx),
            solved: None,
            scheme,
        })
    }

    /// Also keeps ∂f/∂t and ∂g/∂t, for TR-BDF2 and for error estimates. It costs two more states.
    pub fn with_slope(self) -> Self {
        Self { stages: Some(Stages::new(&self.scheme, &self.meter.deviations[1])), ..self }
    }

    /// Solves one step from `state`.
    pub fn attempt(&mut self, state: &State, rule: Rule, dt: f64) -> Result<Solved, Failure> {
        self.solved = None;
        if !is_positive(dt) || state.shape() != self.trial.shape() {
            return Err(Failure::InvalidInput);
        }
        let Self { scheme, solvers, trial, .. } = self;
        let slack = newton::slack(scheme, self.measures.distance);
        let tolerance = solvers.options.tolerance * slack;
        let step =
            Step { tolerance, slack, ..Step::new(scheme, state, &self.meter.deviations, dt) };
        let (iterations, error) = match (rule, &mut self.stages) {
            (Rule::BackwardEuler, stages) => (
                solvers.solve(&step, trial)?,
                stages.as_mut().map_or(0.0, |stages| stages.euler_error(&step, trial)),
            ),
            (Rule::TrBdf2, Some(stages)) => stages.tr_bdf2(&step, solvers, trial)?,
            (Rule::TrBdf2, None) => return Err(Failure::InvalidInput),
        };
        let measures = self.trial_meter.measure(scheme, trial).ok_or(Failure::NonFinite)?;
        // A huge step from rough data makes the trapezoid's base huge, and its rounding costs mass.
        let allowed =
            100.0 * solvers.options.tolerance.max(2e-15) * self.measures.mass_bound(scheme);
        if rule == Rule::TrBdf2
            && (measures.excess_mass - self.measures.excess_mass).abs() > allowed
        {
            return Err(Failure::NoConvergence);
        }
        self.solved = Some((rule, dt, measures));
        Ok(Solved { iterations, error, measures })
    }

    /// Replaces `state` by the result of the last attempt. Does nothing if that failed.
    pub fn accept(&mut self, state: &mut State) {
        let fits = state.shape() == self.trial.shape();
        let Some((rule, dt, measures)) = self.solved.take_if(|_| fits) else { return };
        swap(state, &mut self.trial);
        swap(&mut self.meter, &mut self.trial_meter);
        self.measures = measures;
        let deviations = &self.meter.deviations[1];
        self.solvers.record(dt, deviations);
        self.stages.iter_mut().for_each(|stages| stages.accept(rule, dt, deviations));
    }

    /// Attempts a step and accepts it.
    pub fn step(&mut self, state: &mut State, rule: Rule, dt: f64) -> Result<Solved, Failure> {
        let solved = self.attempt(state, rule, dt)?;
        self.accept(state);
        Ok(solved)
    }

    /// What is carried from step to step. With the state, it fixes the next steps to the bit.
    pub fn memory(&self) -> Vec<f64> {
        let mut memory = vec![LAYOUT];
        self.stages.iter().for_each(|stages| stages.remember(&mut memory));
        self.solvers.remember(&mut memory, &self.scheme);
        memory
    }

    /// Takes up a [`Self::memory`] in a new stepper of the same kind. One of another layout is
    /// ignored.
    pub fn recall(&mut self, state: &State, memory: &[f64]) {
        let mut memory = Recollection(memory.iter());
        if memory.number() != LAYOUT || state.shape() != self.trial.shape() {
            return;
        }
        self.stages.iter_mut().for_each(|stages| stages.recall(&mut memory));
        let present = Step::new(&self.scheme, state, &self.meter.deviations, 0.0);
        self.solvers.recall(&mut memory, &present);
    }

    /// The measures of the last accepted state.
    pub fn measures(&self) -> Measures {
        self.measures
    }

    /// The work done so far.
    pub fn work(&self) -> Work {
        self.solvers.work
    }
}
