//! Picks the solver for a [`Step`], and what to try when it fails: a homotopy, or the other solver.

use super::homotopy::Homotopy;
use super::iteration::{self, Work};
use super::sparse_lu::SparseLu;
use super::step::{Purpose, Step};
use super::structured::Structured;
use crate::error::{Failure, is_positive};
use crate::model::{Equations, Grid, State};
use crate::space::Transport;
use crate::warm_start::Reader;

/// The tolerance for a root that is only a guess at the next.
const ROUGH_TOLERANCE: f64 = 1e-3;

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

/// Whether a failure may be due to the first guess, and the caller has nothing better to try.
fn is_worth_a_homotopy(step: &Step) -> bool {
    match step.purpose {
        _ if step.is_linear() => false,
        // A monotone step converges from any guess.
        Purpose::Step => step.may_oscillate(),
        // Another method in time, or a shorter step, does better.
        Purpose::Stage | Purpose::Continuation => false,
        Purpose::Steady => true,
    }
}

/// Whether sparse LU should try what the structured solver has failed on.
fn is_worth_another_solver(step: &Step) -> bool {
    match step.purpose {
        // Where a homotopy has failed, LU seldom finds a root, and costs forty times as much to say so.
        Purpose::Step => !is_worth_a_homotopy(step),
        // Where a monotone flux or a fast reaction fails on a stage, that has strayed far below zero,
        // and may have no root. Another method in time does better.
        Purpose::Stage => !step.is_monotone() && !step.is_stiff(),
        Purpose::Continuation | Purpose::Steady => false,
    }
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
        if step.purpose == Purpose::Stage && step.is_stiff() && !step.has_local_roots() {
            return Err(Failure::NoConvergence);
        }
        self.has_fallen_back = false;
        let iterations_before = self.work.newton_iterations;
        let mut outcome = self.solve_directly(step, result);
        let is_missed =
            |outcome| matches!(outcome, Err(Failure::NoConvergence | Failure::NonFinite));
        if is_missed(outcome) && is_worth_a_homotopy(step) {
            outcome = self.solve_by_homotopy(step, result);
        }
        let can_fall_back = self.options.method == SolverMethod::Auto && SparseLu::fits(step);
        if is_missed(outcome) && can_fall_back && is_worth_another_solver(step) {
            self.work.fallbacks += 1;
            self.has_fallen_back = true;
            return self.solve_directly(step, result);
        }
        outcome.map(|_| (self.work.newton_iterations - iterations_before) as u32)
    }

    fn solve_directly(&mut self, step: &Step, result: &mut State) -> Result<u32, Failure> {
        let Self { options, work, .. } = self;
        let outcome = match (&mut self.structured, &mut self.sparse_lu) {
            (Some(structured), _) if !self.has_fallen_back => {
                iteration::solve(structured, step, options.max_iterations, result, work)
            }
            (_, Some(sparse_lu)) => {
                iteration::solve(sparse_lu, step, options.max_iterations, result, work)
            }
            (_, empty) => {
                let sparse_lu = empty.insert(SparseLu::new(step)?);
                iteration::solve(sparse_lu, step, options.max_iterations, result, work)
            }
        };
        work.failed_solves += u64::from(outcome.is_err());
        outcome
    }

    /// See `homotopy.rs`. If it fails, `result` shows where: it is the last root if that has a negative
    /// density, and else the last iterate.
    fn solve_by_homotopy(&mut self, step: &Step, result: &mut State) -> Result<u32, Failure> {
        let mut homotopy = Homotopy::new(step.local_reactions());
        let mut root: Option<State> = None;
        while let Some(strength) = homotopy.strength {
            let equations = &step.equations.with_reaction_scaled(strength);
            let tolerance =
                if strength < 1.0 { step.tolerance.max(ROUGH_TOLERANCE) } else { step.tolerance };
            let weakened = Step {
                equations,
                tolerance,
                nearby_root: root.as_ref(),
                predicted_change: &[],
                ..*step
            };
            self.forget_factors();
            match self.solve_directly(&weakened, result) {
                Ok(iterations) if strength == 1.0 => return Ok(iterations),
                Ok(iterations) => {
                    homotopy.accept(strength, iterations);
                    root = Some(result.clone());
                }
                Err(_) => homotopy.reject(strength),
            }
        }
        self.forget_factors();
        if let Some(root) = root.filter(|root| step.equations.most_negative_node(root).is_some()) {
            result.copy_from(&root);
        }
        Err(Failure::NoConvergence)
    }

    /// For when the equations change.
    pub fn forget_factors(&mut self) {
        self.sparse_lu.iter_mut().for_each(SparseLu::forget_factors);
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
