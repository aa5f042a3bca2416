//! Takes steps: picks the solver, falls back when it fails, and measures the result.

use crate::measure::{Measures, Meter};
use crate::memory::{LAYOUT, Recollection};
use crate::newton::{self, Failure, Step, Work};
use crate::problem::{InvalidInput, Problem, is_positive, require};
use crate::scheme::Scheme;
use crate::sparse_lu::SparseLu;
use crate::state::State;
use crate::structured::Structured;
use std::mem::swap;

/// Which solver takes the Newton iterations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// `Structured`, then `SparseLu` on a step where that fails.
    Auto,
    /// Tridiagonal sweeps and Newton–Krylov on the densities.
    Structured,
    /// LU factors of the whole Jacobian.
    SparseLu,
}

/// How each step is solved.
#[derive(Clone, Copy, Debug)]
pub struct SolverOptions {
    /// The solver.
    pub method: Method,
    /// The relative error at which Newton stops.
    pub tolerance: f64,
    /// The iterations that each solver may spend on a step.
    pub max_iterations: u32,
}

/// Advances one state through time.
///
/// A step has two phases. [`Stepper::attempt`] only reads the state, so the state survives
/// whatever happens to the solve; [`Stepper::accept`] then puts the result in its place.
pub struct Stepper {
    scheme: Scheme,
    options: SolverOptions,
    structured: Option<Structured>,
    /// Built on first use: under `Auto` it is rarely needed, and it is large.
    sparse_lu: Option<SparseLu>,
    meter: Meter,
    measures: Measures,
    trial: State,
    trial_meter: Meter,
    /// Δt and the measures of `trial`, while it holds a solved step.
    solved: Option<(f64, Measures)>,
    work: Work,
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
        let structured = (options.method != Method::SparseLu)
            .then(|| Structured::new(&scheme, &meter.deviations[1]));
        Ok(Self {
            options,
            structured,
            sparse_lu: None,
            meter,
            measures,
            trial: initial.clone(),
            trial_meter: Meter::new(scheme.nx),
            solved: None,
            work: Work::default(),
            scheme,
        })
    }

    /// Solves one step from `state`, and returns the Newton iterations it took.
    pub fn attempt(&mut self, state: &State, dt: f64) -> Result<u32, Failure> {
        self.solved = None;
        if !is_positive(dt) || state.shape() != self.trial.shape() {
            return Err(Failure::InvalidInput);
        }
        let iterations = self.solve(state, dt)?;
        let measures = self.trial_meter.measure(&self.scheme, &self.trial);
        self.solved = Some((dt, measures.ok_or(Failure::NonFinite)?));
        Ok(iterations)
    }

    fn solve(&mut self, previous: &State, dt: f64) -> Result<u32, Failure> {
        let Self { scheme, options, trial, work, .. } = self;
        let deviations = &self.meter.deviations;
        let slack = newton::slack(scheme, self.measures.distance);
        let step =
            Step { scheme, previous, deviations, dt, tolerance: options.tolerance * slack, slack };
        if let Some(structured) = &mut self.structured {
            let outcome = newton::solve(structured, &step, options.max_iterations, trial, work);
            if outcome.is_ok() || options.method != Method::Auto || !SparseLu::fits(scheme) {
                return outcome;
            }
            work.fallbacks += 1;
        }
        let sparse_lu = match &mut self.sparse_lu {
            Some(built) => built,
            empty => empty.insert(SparseLu::new(scheme)?),
        };
        newton::solve(sparse_lu, &step, options.max_iterations, trial, work)
    }

    /// Replaces `state` by the result of the last attempt. Does nothing if that failed.
    pub fn accept(&mut self, state: &mut State) {
        let fits = state.shape() == self.trial.shape();
        let Some((dt, measures)) = self.solved.take_if(|_| fits) else { return };
        swap(state, &mut self.trial);
        swap(&mut self.meter, &mut self.trial_meter);
        self.measures = measures;
        if let Some(structured) = &mut self.structured {
            structured.record(dt, &self.meter.deviations[1]);
        }
    }

    /// Attempts a step and accepts it.
    pub fn step(&mut self, state: &mut State, dt: f64) -> Result<u32, Failure> {
        let iterations = self.attempt(state, dt)?;
        self.accept(state);
        Ok(iterations)
    }

    /// What the solvers carry from step to step. With the state, it fixes the next steps to the bit.
    pub fn memory(&self) -> Vec<f64> {
        let mut memory = vec![LAYOUT];
        self.structured.iter().for_each(|solver| solver.remember(&mut memory));
        self.sparse_lu.iter().for_each(|solver| solver.remember(&mut memory, &self.scheme));
        memory
    }

    /// Takes up a [`Self::memory`] in a new stepper. One of another layout is ignored.
    pub fn recall(&mut self, state: &State, memory: &[f64]) {
        let Self { scheme, meter, .. } = self;
        let mut memory = Recollection(memory.iter());
        if memory.number() != LAYOUT || state.shape() != self.trial.shape() {
            return;
        }
        self.structured.iter_mut().for_each(|solver| solver.recall(&mut memory, scheme, state));
        let (dt, deviations) = (memory.number(), &meter.deviations);
        if is_positive(dt) {
            let step = Step { scheme, previous: state, deviations, dt, tolerance: 0.0, slack: 1.0 };
            // Factors that cannot be made now are tried again by the step that needs them.
            let recalled =
                |mut solver: SparseLu| solver.recall(&mut memory, &step).map(|()| solver);
            self.sparse_lu = SparseLu::new(scheme).and_then(recalled).ok();
        }
    }

    /// The measures of the last accepted state.
    pub fn measures(&self) -> Measures {
        self.measures
    }

    /// The work done so far.
    pub fn work(&self) -> Work {
        self.work
    }
}
