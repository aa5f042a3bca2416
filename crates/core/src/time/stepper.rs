//! Takes steps by any method, and measures the result.

use super::backward_euler::BackwardEuler;
use super::derivative::Derivatives;
use super::tr_bdf2::TrBdf2;
use crate::error::{Failure, InvalidInput, is_positive, require};
use crate::model::{Equations, Measures, Meter, Problem, State};
use crate::newton::{self, SolverOptions, Solvers, Step, Work};
use crate::space::{SpaceMethod, Transport};
use crate::warm_start::{LAYOUT, Reader};
use std::mem::swap;

/// The discretization in time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeMethod {
    /// The paper's: first order.
    BackwardEuler,
    /// Second order and L-stable. It needs [`Stepper::with_time_derivative`].
    TrBdf2,
}

/// A step that awaits [`Stepper::accept`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Solved {
    /// Its Newton iterations; those of the harder stage if there are two.
    pub iterations: u32,
    /// An estimate of its local error in the weighted norm. Zero without
    /// [`Stepper::with_time_derivative`].
    pub error: f64,
    /// The measures of the state after it.
    pub measures: Measures,
}

/// Advances one state through time.
///
/// A step has two phases. [`Stepper::attempt`] only reads the state, so the state survives
/// whatever happens to the solve; [`Stepper::accept`] then puts the result in its place.
pub struct Stepper {
    equations: Equations,
    transport: Box<dyn Transport>,
    solvers: Solvers,
    backward_euler: BackwardEuler,
    second_order: Option<(TrBdf2, Derivatives)>,
    meter: Meter,
    measures: Measures,
    trial: State,
    trial_meter: Meter,
    /// The method, Δt and measures of `trial`, while it holds a solved step.
    solved: Option<(TimeMethod, f64, Measures)>,
}

impl Stepper {
    /// A stepper for the run that starts from `initial`.
    pub fn new(
        problem: &Problem,
        space: SpaceMethod,
        options: SolverOptions,
        initial: &State,
    ) -> Result<Self, InvalidInput> {
        let equations = Equations::new(problem)?;
        let (nx, nv) = (equations.grid.nx, equations.grid.nv);
        let transport = space.transport(&equations.grid)?;
        require(initial.shape() == (nx, nv), "the state must fit the grid")?;
        require(options.tolerance >= 0.0, "the tolerance must not be negative")?;
        let mut meter = Meter::new(nx);
        let measures = meter
            .measure(&equations, initial)
            .ok_or(InvalidInput("the distance from equilibrium must be finite"))?;
        let solvers = Solvers::new(&equations, &*transport, options);
        Ok(Self {
            backward_euler: BackwardEuler::new(&solvers, &meter.deviations[1]),
            second_order: None,
            trial: initial.clone(),
            trial_meter: Meter::new(nx),
            solved: None,
            equations,
            transport,
            solvers,
            meter,
            measures,
        })
    }

    /// Also keeps ∂f/∂t and ∂g/∂t, for TR-BDF2 and for error estimates. It costs two more states.
    pub fn with_time_derivative(self) -> Self {
        let tr_bdf2 = TrBdf2::new(&self.equations, &self.meter.deviations[1]);
        Self { second_order: Some((tr_bdf2, Derivatives::new(&self.equations.grid))), ..self }
    }

    /// Solves one step from `state`.
    pub fn attempt(
        &mut self,
        state: &State,
        method: TimeMethod,
        dt: f64,
    ) -> Result<Solved, Failure> {
        self.solved = None;
        if !is_positive(dt) || state.shape() != self.trial.shape() {
            return Err(Failure::InvalidInput);
        }
        let Self { equations, transport, solvers, trial, .. } = self;
        let slack = newton::slack(equations, self.measures.distance);
        let tolerance = solvers.options.tolerance * slack;
        let step = Step::new(equations, &**transport, state, &self.meter.deviations, dt);
        let step = Step { tolerance, slack, ..step };
        let (iterations, error) = match (method, &mut self.second_order) {
            (TimeMethod::BackwardEuler, kept) => {
                let derivatives = kept.as_mut().map(|(_, derivatives)| derivatives);
                self.backward_euler.attempt(&step, solvers, derivatives, trial)?
            }
            (TimeMethod::TrBdf2, Some((tr_bdf2, derivatives))) => {
                tr_bdf2.attempt(&step, solvers, derivatives, trial)?
            }
            (TimeMethod::TrBdf2, None) => return Err(Failure::InvalidInput),
        };
        let measures = self.trial_meter.measure(equations, trial).ok_or(Failure::NonFinite)?;
        // A huge step from rough data makes the trapezoid's base huge, and its rounding costs mass.
        let allowed =
            100.0 * solvers.options.tolerance.max(2e-15) * self.measures.mass_bound(equations);
        if method == TimeMethod::TrBdf2
            && (measures.excess_mass - self.measures.excess_mass).abs() > allowed
        {
            return Err(Failure::NoConvergence);
        }
        self.solved = Some((method, dt, measures));
        Ok(Solved { iterations, error, measures })
    }

    /// Replaces `state` by the result of the last attempt. Does nothing if that failed.
    pub fn accept(&mut self, state: &mut State) {
        let fits = state.shape() == self.trial.shape();
        let Some((method, dt, measures)) = self.solved.take_if(|_| fits) else { return };
        swap(state, &mut self.trial);
        swap(&mut self.meter, &mut self.trial_meter);
        self.measures = measures;
        let deviations = &self.meter.deviations[1];
        self.backward_euler.accept(dt, deviations);
        if let Some((tr_bdf2, derivatives)) = &mut self.second_order {
            tr_bdf2.accept(method == TimeMethod::TrBdf2, dt, deviations);
            derivatives.accept();
        }
    }

    /// Attempts a step and accepts it.
    pub fn step(
        &mut self,
        state: &mut State,
        method: TimeMethod,
        dt: f64,
    ) -> Result<Solved, Failure> {
        let solved = self.attempt(state, method, dt)?;
        self.accept(state);
        Ok(solved)
    }

    /// What is carried from step to step. With the state, it fixes the next steps to the bit.
    pub fn warm_start(&self) -> Vec<f64> {
        let mut numbers = vec![LAYOUT];
        if let Some((tr_bdf2, derivatives)) = &self.second_order {
            tr_bdf2.save(&mut numbers);
            derivatives.save(&mut numbers);
        }
        self.backward_euler.save(&mut numbers);
        self.solvers.save(&mut numbers, &self.equations.grid);
        numbers
    }

    /// Takes up a [`Self::warm_start`] in a new stepper of the same kind. One of another layout is
    /// ignored.
    pub fn restore(&mut self, state: &State, warm_start: &[f64]) {
        let mut reader = Reader(warm_start.iter());
        if reader.number() != LAYOUT || state.shape() != self.trial.shape() {
            return;
        }
        if let Some((tr_bdf2, derivatives)) = &mut self.second_order {
            tr_bdf2.restore(&mut reader);
            derivatives.restore(&mut reader);
        }
        self.backward_euler.restore(&mut reader);
        let present =
            Step::new(&self.equations, &*self.transport, state, &self.meter.deviations, 0.0);
        self.solvers.restore(&mut reader, &present);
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
