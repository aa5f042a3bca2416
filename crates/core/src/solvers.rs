//! One backward-Euler equation: picks the solver, and falls back when it fails.

use crate::memory::Recollection;
use crate::newton::{self, Failure, Step, Work};
use crate::problem::is_positive;
use crate::scheme::Scheme;
use crate::sparse_lu::SparseLu;
use crate::state::State;
use crate::structured::Structured;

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

pub struct Solvers {
    pub options: SolverOptions,
    pub work: Work,
    structured: Option<Structured>,
    /// Built on first use: under `Auto` it is rarely needed, and it is large.
    sparse_lu: Option<SparseLu>,
}

impl Solvers {
    /// `initial` is the deviation of ρ_g from equilibrium at t = 0.
    pub fn new(scheme: &Scheme, options: SolverOptions, initial: &[f64]) -> Self {
        let structured =
            (options.method != Method::SparseLu).then(|| Structured::new(scheme, initial));
        Self { options, work: Work::default(), structured, sparse_lu: None }
    }

    /// Leaves the solution in `result`, and returns the Newton iterations it took.
    pub fn solve(&mut self, step: &Step, result: &mut State) -> Result<u32, Failure> {
        let Self { options, work, .. } = self;
        let scheme = step.scheme;
        if let Some(structured) = &mut self.structured {
            let outcome = newton::solve(structured, step, options.max_iterations, result, work);
            // Where a monotone flux fails on a stage, that has strayed far below zero and may have
            // no solution at all. Another step will do better than another solver.
            let is_hopeless = step.stage.is_some() && scheme.keeps_positivity;
            let can_fall_back = options.method == Method::Auto && SparseLu::fits(scheme);
            if outcome.is_ok() || is_hopeless || !can_fall_back {
                return outcome;
            }
            work.fallbacks += 1;
        }
        let sparse_lu = match &mut self.sparse_lu {
            Some(built) => built,
            empty => empty.insert(SparseLu::new(scheme)?),
        };
        newton::solve(sparse_lu, step, options.max_iterations, result, work)
    }

    /// Takes note of an accepted step, and of the deviation of ρ_g after it.
    pub fn record(&mut self, dt: f64, deviations: &[f64]) {
        self.structured.iter_mut().for_each(|solver| solver.record(dt, deviations));
    }

    pub fn remember(&self, memory: &mut Vec<f64>, scheme: &Scheme) {
        self.structured.iter().for_each(|solver| solver.remember(memory));
        self.sparse_lu.iter().for_each(|solver| solver.remember(memory, scheme));
    }

    /// `present` starts from the present state. Its Δt does not matter.
    pub fn recall(&mut self, memory: &mut Recollection, present: &Step) {
        let Step { scheme, previous, .. } = *present;
        self.structured.iter_mut().for_each(|solver| solver.recall(memory, scheme, previous));
        let dt = memory.number();
        if is_positive(dt) {
            // Factors that cannot be made now are tried again by the step that needs them.
            let recalled = |mut solver: SparseLu| {
                solver.recall(memory, &Step { dt, ..*present }).map(|()| solver)
            };
            self.sparse_lu = SparseLu::new(scheme).and_then(recalled).ok();
        }
    }
}
