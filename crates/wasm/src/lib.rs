//! The WebAssembly face of `kinreact-core`. Only numbers and copies of arrays cross it, and it
//! never calls back into JavaScript.

use kinreact_core as solver;
use std::cell::RefCell;
use wasm_bindgen::prelude::*;

/// See [`solver::Flux`].
#[wasm_bindgen]
#[derive(Clone, Copy)]
pub enum Flux {
    /// With the viscosity `lambda`.
    LaxFriedrichs,
    /// Monotone.
    Upwind,
    /// Not monotone.
    Centered,
}

/// See [`solver::Method`].
#[wasm_bindgen]
#[derive(Clone, Copy)]
pub enum Method {
    /// Structured, then sparse LU.
    Auto,
    /// Structured alone.
    Structured,
    /// Sparse LU alone.
    SparseLu,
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
    /// TR-BDF2 lost positivity.
    Negative,
}

/// A [`solver::Problem`] that owns its profiles.
#[wasm_bindgen]
pub struct Problem {
    rest: solver::Problem<'static>,
    profiles: [Vec<f64>; 2],
}

#[wasm_bindgen]
impl Problem {
    /// The arguments are the fields of [`solver::Problem`].
    #[wasm_bindgen(constructor)]
    #[expect(clippy::too_many_arguments, reason = "wasm-bindgen passes no plain structs")]
    pub fn new(
        linearized: bool,
        flux: Flux,
        lambda: f64,
        nx: usize,
        length: f64,
        v_max: f64,
        chi1: Vec<f64>,
        chi2: Vec<f64>,
        rho_inf: f64,
    ) -> Problem {
        let model = if linearized { solver::Model::Linearized } else { solver::Model::Nonlinear };
        let flux = match flux {
            Flux::LaxFriedrichs => solver::Flux::LaxFriedrichs { lambda },
            Flux::Upwind => solver::Flux::Upwind,
            Flux::Centered => solver::Flux::Centered,
        };
        let rest = solver::Problem { model, flux, nx, length, v_max, profiles: [&[]; 2], rho_inf };
        Self { rest, profiles: [chi1, chi2] }
    }

    fn borrowed(&self) -> solver::Problem<'_> {
        solver::Problem { profiles: self.profiles.each_ref().map(Vec::as_slice), ..self.rest }
    }

    /// The fields of [`solver::Eigenvalues`] in a row. Nothing if they cannot be computed.
    pub fn eigenvalues(&self, k: usize) -> Option<Vec<f64>> {
        let values = solver::Mode::new(&self.borrowed(), k).ok()?.eigenvalues().ok()?;
        Some([values.real, values.imaginary, vec![values.error]].concat())
    }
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
    report: [f64; 11],
}

#[wasm_bindgen]
impl Stepper {
    /// The arguments from `method` on are the fields of [`solver::SolverOptions`].
    #[wasm_bindgen(constructor)]
    pub fn new(
        problem: &Problem,
        initial: &State,
        with_slope: bool,
        method: Method,
        tolerance: f64,
        max_iterations: u32,
    ) -> Result<Stepper, JsError> {
        let method = match method {
            Method::Auto => solver::Method::Auto,
            Method::Structured => solver::Method::Structured,
            Method::SparseLu => solver::Method::SparseLu,
        };
        let options = solver::SolverOptions { method, tolerance, max_iterations };
        let inner = solver::Stepper::new(&problem.borrowed(), options, &initial.inner)?;
        let inner = if with_slope { inner.with_slope() } else { inner };
        let mut stepper = Self { inner, report: [0.0; 11] };
        stepper.update_report();
        Ok(stepper)
    }

    /// Solves a step without changing the state.
    pub fn attempt(&mut self, state: &State, is_tr_bdf2: bool, dt: f64) -> Outcome {
        let rule = if is_tr_bdf2 { solver::Rule::TrBdf2 } else { solver::Rule::BackwardEuler };
        let outcome = self.inner.attempt(&state.inner, rule, dt);
        let solver::Solved { iterations, error, measures } = outcome.unwrap_or_default();
        self.report[..3].copy_from_slice(&[iterations.into(), error, measures.distance]);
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

    /// Moves the solved step into the state.
    pub fn accept(&mut self, state: &mut State) {
        self.inner.accept(&mut state.inner);
        self.update_report();
    }

    /// See [`solver::Stepper::memory`].
    pub fn memory(&self) -> Vec<f64> {
        self.inner.memory()
    }

    /// See [`solver::Stepper::recall`].
    pub fn recall(&mut self, state: &State, memory: &[f64]) {
        self.inner.recall(&state.inner, memory);
    }

    /// The address of eleven numbers, which spare a step a call for each: the iterations, error and
    /// distance of the last attempt, then the fields of [`solver::Measures`] and [`solver::Work`].
    #[wasm_bindgen(getter)]
    pub fn report(&self) -> *const f64 {
        self.report.as_ptr()
    }

    fn update_report(&mut self) {
        let (measures, work) = (self.inner.measures(), self.inner.work());
        self.report[3..].copy_from_slice(&[
            measures.distance,
            measures.excess_mass,
            measures.density_distances[0],
            measures.density_distances[1],
            work.newton_iterations as f64,
            work.sweeps as f64,
            work.factorizations as f64,
            work.fallbacks as f64,
        ]);
    }
}
