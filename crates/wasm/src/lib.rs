//! The WebAssembly face of `kinreact-core`. Only numbers and copies of arrays cross it, and it
//! never calls back into JavaScript.

use kinreact_core as solver;
use std::cell::RefCell;
use wasm_bindgen::prelude::*;

/// A [`solver::SpaceMethod`], with its [`solver::Flux`] if it has one.
#[wasm_bindgen]
#[derive(Clone, Copy)]
pub enum SpaceMethod {
    /// Finite volumes, with the viscosity `lambda`.
    LaxFriedrichs,
    /// Finite volumes, monotone.
    Upwind,
    /// Finite volumes, not monotone.
    Centered,
    /// Spectral.
    Fourier,
    /// Of this `degree`.
    DiscontinuousGalerkin,
}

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
}

impl From<TimeMethod> for solver::TimeMethod {
    fn from(method: TimeMethod) -> Self {
        match method {
            TimeMethod::BackwardEuler => Self::BackwardEuler,
            TimeMethod::TrBdf2 => Self::TrBdf2,
            TimeMethod::Esdirk4 => Self::Esdirk4,
            TimeMethod::Exponential => Self::Exponential,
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

/// A [`solver::Problem`] that owns its arrays, and its method in space.
#[wasm_bindgen]
pub struct Problem {
    model: solver::Model,
    x_weights: Vec<f64>,
    v: Vec<f64>,
    v_weights: Vec<f64>,
    profiles: [Vec<f64>; 2],
    coefficients: solver::Coefficients,
    equilibrium: [f64; 2],
    space: solver::SpaceMethod,
}

#[wasm_bindgen]
impl Problem {
    /// The arguments are the fields of [`solver::Problem`]. `coefficients` holds ε, G, R, σ_f and σ_g.
    #[wasm_bindgen(constructor)]
    #[expect(clippy::too_many_arguments, reason = "wasm-bindgen passes no plain structs")]
    pub fn new(
        linearized: bool,
        space: SpaceMethod,
        lambda: f64,
        degree: usize,
        coefficients: &[f64],
        x_weights: Vec<f64>,
        v: Vec<f64>,
        v_weights: Vec<f64>,
        chi1: Vec<f64>,
        chi2: Vec<f64>,
        rho_f: f64,
        rho_g: f64,
    ) -> Result<Problem, JsError> {
        let &[epsilon, generation, recombination, f, g] = coefficients else {
            return Err(JsError::new("there must be five coefficients"));
        };
        let coefficients =
            solver::Coefficients { epsilon, generation, recombination, scattering: [f, g] };
        let model = if linearized { solver::Model::Linearized } else { solver::Model::Nonlinear };
        let finite_volume = solver::SpaceMethod::FiniteVolume;
        let space = match space {
            SpaceMethod::LaxFriedrichs => finite_volume(solver::Flux::LaxFriedrichs { lambda }),
            SpaceMethod::Upwind => finite_volume(solver::Flux::Upwind),
            SpaceMethod::Centered => finite_volume(solver::Flux::Centered),
            SpaceMethod::DiscontinuousGalerkin => {
                solver::SpaceMethod::DiscontinuousGalerkin(degree)
            }
            SpaceMethod::Fourier => solver::SpaceMethod::Fourier,
        };
        let (profiles, equilibrium) = ([chi1, chi2], [rho_f, rho_g]);
        Ok(Self { model, coefficients, x_weights, v, v_weights, profiles, equilibrium, space })
    }

    fn borrowed(&self) -> solver::Problem<'_> {
        let Self { model, ref x_weights, ref v, ref v_weights, coefficients, equilibrium, .. } =
            *self;
        let profiles = self.profiles.each_ref().map(Vec::as_slice);
        solver::Problem { model, coefficients, x_weights, v, v_weights, profiles, equilibrium }
    }

    /// The fields of [`solver::Eigenvalues`] in a row. Nothing if they cannot be computed.
    pub fn eigenvalues(&self, k: usize) -> Option<Vec<f64>> {
        let values = solver::Mode::new(&self.borrowed(), self.space, k).ok()?.eigenvalues().ok()?;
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
    report: [f64; 14],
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
        let mut stepper = Self { inner, report: [0.0; 14] };
        stepper.update_report();
        Ok(stepper)
    }

    /// Solves a step without changing the state.
    pub fn attempt(&mut self, state: &State, method: TimeMethod, dt: f64) -> Outcome {
        let outcome = self.inner.attempt(&state.inner, method.into(), dt);
        let solver::Solved { iterations, error, stiffness, tail, undershoot, measures } =
            outcome.unwrap_or_default();
        let attempt = [iterations.into(), error, stiffness, tail, undershoot, measures.distance];
        self.report[..6].copy_from_slice(&attempt);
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

    /// See [`solver::Stepper::synchronize`].
    pub fn synchronize(&mut self, state: &mut State) {
        self.inner.synchronize(&mut state.inner);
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

    /// The address of fourteen numbers, which spare a step a call for each: the iterations, error,
    /// stiffness, tail, undershoot and distance of the last attempt, then the fields of [`solver::Measures`] and
    /// [`solver::Work`].
    #[wasm_bindgen(getter)]
    pub fn report(&self) -> *const f64 {
        self.report.as_ptr()
    }

    fn update_report(&mut self) {
        let (measures, work) = (self.inner.measures(), self.inner.work());
        self.report[6..].copy_from_slice(&[
            measures.distance,
            measures.excess_mass,
            measures.density_distances[0],
            measures.density_distances[1],
            work.newton_iterations as f64,
            work.transport_solves as f64,
            work.factorizations as f64,
            work.fallbacks as f64,
        ]);
    }
}
