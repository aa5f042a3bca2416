//! The WebAssembly face of `kinreact-core`. Only numbers and copies of arrays cross it, and it
//! never calls back into JavaScript.

mod modes;
mod problem;

use kinreact_core as solver;
pub use modes::{Dense, Linearization};
pub use problem::{Problem, SpaceMethod};
use std::cell::RefCell;
use wasm_bindgen::prelude::*;

/// See [`solver::SolverMethod`].
#[wasm_bindgen]
#[derive(Clone, Copy)]
pub enum SolverMethod {
    /// Structured, then sparse LU.
    Auto,
    /// Structured alone.
    Structured,
    /// Sparse LU alone.
    SparseLu,
}

/// See [`solver::TimeMethod`].
#[wasm_bindgen]
#[derive(Clone, Copy)]
pub enum TimeMethod {
    /// First order.
    BackwardEuler,
    /// Second order.
    TrBdf2,
    /// Fourth order.
    Esdirk4,
    /// Fifth order, for Fourier modes.
    Exponential,
    /// Towards a steady state.
    Continuation,
}

impl From<TimeMethod> for solver::TimeMethod {
    fn from(method: TimeMethod) -> Self {
        match method {
            TimeMethod::BackwardEuler => Self::BackwardEuler,
            TimeMethod::TrBdf2 => Self::TrBdf2,
            TimeMethod::Esdirk4 => Self::Esdirk4,
            TimeMethod::Exponential => Self::Exponential,
            TimeMethod::Continuation => Self::Continuation,
        }
    }
}

/// How an attempted step ended; see [`solver::Failure`].
#[wasm_bindgen]
#[derive(Clone, Copy)]
pub enum Outcome {
    /// The step awaits `accept`.
    Solved,
    /// Δt is not positive.
    InvalidInput,
    /// The iteration limit was reached.
    NoConvergence,
    /// A value overflowed.
    NonFinite,
    /// The LU factors do not fit.
    OutOfMemory,
    /// A method with stages lost positivity.
    Negative,
}

/// f and g. An object of its own, read through a window of its own, so that it can still be read
/// after the stepper has trapped for want of memory.
#[wasm_bindgen]
pub struct State {
    inner: solver::State,
    // The trap leaves a shared borrow of this object behind, so reading cannot ask for `&mut`.
    window: RefCell<Vec<f64>>,
}

#[wasm_bindgen]
impl State {
    /// Copies arrays indexed `i * nv + j`.
    #[wasm_bindgen(constructor)]
    pub fn new(nx: usize, nv: usize, f: &[f64], g: &[f64]) -> Result<State, JsError> {
        Ok(Self { inner: solver::State::new(nx, nv, f, g)?, window: vec![0.0; 4096].into() })
    }

    /// Fills the window; see [`solver::State::read`].
    pub fn read(&self, species: usize, start: usize) -> usize {
        self.inner.read(species, start, &mut self.window.borrow_mut())
    }

    /// The address of the window.
    #[wasm_bindgen(getter)]
    pub fn window(&self) -> *const f64 {
        self.window.borrow().as_ptr()
    }
}

/// See [`solver::Stepper`].
#[wasm_bindgen]
pub struct Stepper {
    inner: solver::Stepper,
    report: [f64; 22],
}

#[wasm_bindgen]
impl Stepper {
    /// The arguments from `method` on are the fields of [`solver::SolverOptions`].
    #[wasm_bindgen(constructor)]
    pub fn new(
        problem: &Problem,
        initial: &State,
        with_time_derivative: Option<TimeMethod>,
        method: SolverMethod,
        tolerance: f64,
        max_iterations: u32,
    ) -> Result<Stepper, JsError> {
        let method = match method {
            SolverMethod::Auto => solver::SolverMethod::Auto,
            SolverMethod::Structured => solver::SolverMethod::Structured,
            SolverMethod::SparseLu => solver::SolverMethod::SparseLu,
        };
        let options = solver::SolverOptions { method, tolerance, max_iterations };
        let inner =
            solver::Stepper::new(&problem.borrowed(), problem.space, options, &initial.inner)?;
        let inner = match with_time_derivative {
            Some(method) => inner.with_time_derivative(method.into()),
            None => inner,
        };
        let mut stepper = Self { inner, report: [0.0; 22] };
        stepper.update_report();
        Ok(stepper)
    }

    /// See [`solver::TimeMethod::stage_times`].
    #[wasm_bindgen(js_name = stageTimes)]
    pub fn stage_times(&self, method: TimeMethod) -> Vec<f64> {
        solver::TimeMethod::from(method).stage_times()
    }

    /// See [`solver::Stepper::set_sources`]. `inflows` holds those of f and of g at the left wall, and then
    /// those at the right one.
    #[wasm_bindgen(js_name = setSources)]
    pub fn set_sources(
        &mut self,
        stage: usize,
        generation: &[f64],
        inflows: &[f64],
    ) -> Result<(), JsError> {
        let size = inflows.len() / 4;
        let inflows = [0, 2].map(|wall| [0, 1].map(|s| &inflows[(wall + s) * size..][..size]));
        Ok(self.inner.set_sources(stage, solver::Sources { generation, inflows })?)
    }

    /// See [`solver::Stepper::start_afresh`].
    #[wasm_bindgen(js_name = startAfresh)]
    pub fn start_afresh(&mut self, state: &State) {
        self.inner.start_afresh(&state.inner);
        self.update_report();
    }

    /// Solves a step without changing the state.
    pub fn attempt(&mut self, state: &State, method: TimeMethod, dt: f64) -> Outcome {
        let outcome = self.inner.attempt(&state.inner, method.into(), dt);
        let solver::Solved { iterations, error, stiffness, tail, undershoot, exchange, measures } =
            outcome.unwrap_or_default();
        let attempt = [
            iterations.into(),
            error,
            stiffness,
            tail,
            undershoot,
            exchange.inflow,
            exchange.absorbed[0],
            exchange.absorbed[1],
            measures.scaled_distance,
        ];
        self.report[..9].copy_from_slice(&attempt);
        self.update_report();
        match outcome {
            Ok(_) => Outcome::Solved,
            Err(solver::Failure::InvalidInput) => Outcome::InvalidInput,
            Err(solver::Failure::NoConvergence) => Outcome::NoConvergence,
            Err(solver::Failure::NonFinite) => Outcome::NonFinite,
            Err(solver::Failure::OutOfMemory) => Outcome::OutOfMemory,
            Err(solver::Failure::Negative) => Outcome::Negative,
        }
    }

    /// See [`solver::Stepper::accept`].
    pub fn accept(&mut self, state: &mut State) {
        self.inner.accept(&mut state.inner);
        self.update_report();
    }

    /// See [`solver::Stepper::interpolate`]. The currents are those of f and of g at the left wall, and
    /// then those at the right one.
    pub fn interpolate(
        &mut self,
        state: &State,
        share: f64,
        between: &mut State,
    ) -> Result<Vec<f64>, JsError> {
        let [f, g] = self.inner.interpolate(&state.inner, share, &mut between.inner)?;
        Ok(vec![f[0], g[0], f[1], g[1]])
    }

    /// See [`solver::Stepper::synchronize`].
    pub fn synchronize(&mut self, state: &mut State) {
        self.inner.synchronize(&mut state.inner);
    }

    /// See [`solver::Stepper::residual`].
    pub fn residual(&self, state: &State) -> f64 {
        self.inner.residual(&state.inner).unwrap_or(f64::NAN)
    }

    /// See [`solver::Stepper::most_negative_node`].
    #[wasm_bindgen(js_name = mostNegativeNode)]
    pub fn most_negative_node(&self) -> Option<usize> {
        self.inner.most_negative_node()
    }

    /// See [`solver::Stepper::warm_start`].
    #[wasm_bindgen(js_name = warmStart)]
    pub fn warm_start(&self) -> Vec<f64> {
        self.inner.warm_start()
    }

    /// See [`solver::Stepper::restore`].
    pub fn restore(&mut self, state: &State, warm_start: &[f64]) {
        self.inner.restore(&state.inner, warm_start);
    }

    /// The address of 22 numbers, which spare a step a call for each: the iterations, error,
    /// stiffness, tail, undershoot, exchange and distance of the last attempt, then the fields of [`solver::Measures`] and
    /// [`solver::Work`].
    #[wasm_bindgen(getter)]
    pub fn report(&self) -> *const f64 {
        self.report.as_ptr()
    }

    fn update_report(&mut self) {
        let (measures, work) = (self.inner.measures(), self.inner.work());
        let [[left_f, right_f], [left_g, right_g]] = measures.currents;
        self.report[9..].copy_from_slice(&[
            measures.distance,
            measures.excess_mass,
            measures.density_distances[0],
            measures.density_distances[1],
            left_f,
            left_g,
            right_f,
            right_g,
            work.newton_iterations as f64,
            work.transport_solves as f64,
            work.factorizations as f64,
            work.fallbacks as f64,
            work.failed_solves as f64,
        ]);
    }
}
