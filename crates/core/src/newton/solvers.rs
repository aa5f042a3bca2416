//! Picks the solver for a [`Step`], and falls back when it fails.

use super::iteration::{self, Work};
use super::sparse_lu::SparseLu;
use super::step::Step;
use super::structured::Structured;
use crate::error::{Failure, is_positive};
use crate::model::{Equations, Grid, State};
use crate::space::Transport;
use crate::warm_start::Reader;

/// Which solver takes the Newton iterations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SolverMethod {
    /// `Structured`, then `SparseLu` on a step where that fails.
    Auto,
    /// Transport solves and Newton–Krylov on the densities.
    Structured,
    /// LU factors of the whole Jacobian.
    SparseLu,
}

/// How each step is solved.
#[derive(Clone, Copy, Debug)]
pub struct SolverOptions {
    /// The solver.
    pub method: SolverMethod,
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
    /// Whether it took the last solve from the structured solver.
    has_fallen_back: bool,
}

impl Solvers {
    pub fn new(equations: &Equations, transport: &dyn Transport, options: SolverOptions) -> Self {
        let structured = (options.method != SolverMethod::SparseLu)
            .then(|| Structured::new(equations, transport));
        Self { options, work: Work::default(), structured, sparse_lu: None, has_fallen_back: false }
    }

    /// Whether [`Step::predicted_change`] is of any use. Sparse LU starts from the previous state.
    pub fn takes_prediction(&self) -> bool {
        self.structured.is_some()
    }

    /// Leaves the solution in `result`, and returns the Newton iterations it took.
    pub fn solve(&mut self, step: &Step, result: &mut State) -> Result<u32, Failure> {
        if step.is_stage && step.is_stiff() && !step.has_local_roots() {
            return Err(Failure::NoConvergence);
        }
        let Self { options, work, .. } = self;
        if let Some(structured) = &mut self.structured {
            let outcome = iteration::solve(structured, step, options.max_iterations, result, work);
            // Where a monotone flux or a fast reaction fails on a stage, that has strayed far below zero and may have
            // no solution at all. Another step will do better than another solver, as will a shorter
            // one where a steady state is too far off.
            let is_hopeless =
                step.is_steady || step.is_stage && (step.is_monotone() || step.is_stiff());
            let can_fall_back = options.method == SolverMethod::Auto && SparseLu::fits(step);
            self.has_fallen_back = outcome.is_err();
            if outcome.is_ok() || is_hopeless || !can_fall_back {
                return outcome;
            }
            work.fallbacks += 1;
        }
        let sparse_lu = match &mut self.sparse_lu {
            Some(built) => built,
            empty => empty.insert(SparseLu::new(step)?),
        };
        iteration::solve(sparse_lu, step, options.max_iterations, result, work)
    }

    /// Fills `densities` with those that the last solve found, as a first guess would name them. If it
    /// was not the structured solver's, they are left as they are.
    pub fn read_densities(&self, equations: &Equations, densities: &mut [f64]) {
        if let Some(structured) = self.structured.as_ref().filter(|_| !self.has_fallen_back) {
            structured.read_densities(equations, densities);
        }
    }

    pub fn save(&self, numbers: &mut Vec<f64>, grid: &Grid) {
        self.structured.iter().for_each(|solver| solver.save(numbers));
        self.sparse_lu.iter().for_each(|solver| solver.save(numbers, grid));
    }

    /// `present` starts from the present state. Its Δt does not matter.
    pub fn restore(&mut self, reader: &mut Reader, present: &Step) {
        self.structured
            .iter_mut()
            .for_each(|solver| solver.restore(reader, &present.equations.grid));
        let dt = reader.number();
        if is_positive(dt) {
            // Factors that cannot be made now are tried again by the step that needs them.
            let restored = |mut solver: SparseLu| {
                solver.restore(reader, &Step { dt, ..*present }).map(|()| solver)
            };
            self.sparse_lu = SparseLu::new(present).and_then(restored).ok();
        }
    }
}
