//! Takes steps by any method, and measures the result.

use super::exponential::Exponential;
use super::implicit::Implicit;
use super::method::{Solved, TimeMethod};
use crate::error::{Failure, InvalidInput, is_positive, require};
use crate::model::{Equations, Measures, Meter, Problem, Sources, State};
use crate::newton::{SolverOptions, Work};
use crate::space::{Operator, SpaceMethod, wall_currents};
use crate::warm_start::{LAYOUT, Reader};

enum Scheme {
    Implicit(Box<Implicit>),
    Exponential(Box<Exponential>),
}

/// Advances one state through time.
///
/// A step has two phases. [`Stepper::attempt`] only reads the state, so the state survives
/// whatever happens to the solve; [`Stepper::accept`] then moves on to the result.
pub struct Stepper {
    equations: Equations,
    scheme: Scheme,
    measures: Measures,
    /// The method, Δt and measures of the last attempt, if it awaits `accept`.
    solved: Option<(TimeMethod, f64, Measures)>,
    /// The method of the last attempt, if it was accepted.
    accepted: Option<TimeMethod>,
}

impl Stepper {
    /// A stepper for the run that starts from `initial`.
    ///
    /// Exponential steps have no iteration. They leave out the quadratic term of the reaction once
    /// it is below `options.tolerance` times the linear ones.
    pub fn new(
        problem: &Problem,
        space: SpaceMethod,
        options: SolverOptions,
        initial: &State,
    ) -> Result<Self, InvalidInput> {
        let equations = Equations::new(problem)?;
        let (nx, nv) = (equations.grid.nx, equations.grid.nv);
        let operator = space.operator(&equations)?;
        require(initial.shape() == (nx, nv), "the state must fit the grid")?;
        require(options.tolerance >= 0.0, "the tolerance must not be negative")?;
        let mut meter = Meter::new(nx);
        let mut measures = meter
            .measure(&equations, initial)
            .ok_or(InvalidInput("the distance from equilibrium must be finite"))?;
        let scheme = match operator {
            Operator::Matrix(transport) => {
                measures.currents = wall_currents(&equations, &*transport, initial);
                Scheme::Implicit(
                    Implicit::new(&equations, transport, options, initial, meter).into(),
                )
            }
            Operator::Fourier => {
                Scheme::Exponential(Exponential::new(&equations, initial, options.tolerance).into())
            }
        };
        Ok(Self { equations, scheme, measures, solved: None, accepted: None })
    }

    /// Has implicit steps keep ∂f/∂t and ∂g/∂t, for error estimates and for the stages of `method`.
    /// It costs two more states, and five for [`TimeMethod::Esdirk4`].
    pub fn with_time_derivative(mut self, method: TimeMethod) -> Self {
        if let Scheme::Implicit(implicit) = &mut self.scheme {
            implicit.keep_time_derivative(&self.equations, method);
        }
        self
    }

    fn fits(&self, state: &State) -> bool {
        state.shape() == (self.equations.grid.nx, self.equations.grid.nv)
    }

    /// Sets the sources at one of the [`TimeMethod::stage_times`], for all later attempts.
    pub fn set_sources(&mut self, stage: usize, sources: Sources) -> Result<(), InvalidInput> {
        match &mut self.scheme {
            Scheme::Implicit(implicit) if self.equations.steady.is_some() => {
                implicit.set_sources(&self.equations, stage, sources)
            }
            _ => Err(InvalidInput("sources that vary need implicit steps, and F∞")),
        }
    }

    /// For the start, and after a jump of the sources. Those of stage 0 must have been set.
    pub fn start_afresh(&mut self, state: &State) {
        let fits = self.fits(state);
        match &mut self.scheme {
            Scheme::Implicit(implicit) if fits => {
                self.measures.currents = implicit.start_afresh(&self.equations, state);
            }
            _ => {}
        }
    }

    /// Solves one step from `state`.
    pub fn attempt(
        &mut self,
        state: &State,
        method: TimeMethod,
        dt: f64,
    ) -> Result<Solved, Failure> {
        self.solved = None;
        self.accepted = None;
        let is_endless = method == TimeMethod::Continuation && dt == f64::INFINITY;
        if !(is_positive(dt) || is_endless) || !self.fits(state) {
            return Err(Failure::InvalidInput);
        }
        let solved = match &mut self.scheme {
            Scheme::Implicit(implicit) => {
                implicit.attempt(&self.equations, (state, self.measures), method, dt)?
            }
            Scheme::Exponential(exponential) if method == TimeMethod::Exponential => {
                exponential.attempt(&self.equations, dt)?
            }
            Scheme::Exponential(_) => return Err(Failure::InvalidInput),
        };
        self.solved = Some((method, dt, solved.measures));
        Ok(solved)
    }

    /// Moves on to the result of the last attempt. Does nothing if that failed. Call
    /// [`Self::synchronize`] before reading `state`.
    pub fn accept(&mut self, state: &mut State) {
        let fits = self.fits(state);
        let Some((method, dt, measures)) = self.solved.take_if(|_| fits) else { return };
        self.measures = measures;
        self.accepted = Some(method);
        match &mut self.scheme {
            Scheme::Implicit(implicit) => implicit.accept(state, method, dt),
            Scheme::Exponential(exponential) => exponential.accept(),
        }
    }

    /// Sets `between` to the state at a share of the step that has just ended in `state`, by the method's
    /// dense output. Gives its currents as in [`Measures`], for the sources of stage 0.
    pub fn interpolate(
        &mut self,
        state: &State,
        share: f64,
        between: &mut State,
    ) -> Result<[[f64; 2]; 2], InvalidInput> {
        require(self.fits(state) && self.fits(between), "the states must fit the grid")?;
        let method = self.accepted.ok_or(InvalidInput("a step must just have been accepted"))?;
        Ok(match &mut self.scheme {
            Scheme::Implicit(implicit) => {
                implicit.interpolate(&self.equations, (state, method), share, between)
            }
            Scheme::Exponential(exponential) => {
                exponential.interpolate(&self.equations, share, between);
                [[0.0; 2]; 2]
            }
        })
    }

    /// Brings `state` up to the last accepted step. Exponential steps go from modes to modes, and
    /// find the values at the nodes only when asked.
    pub fn synchronize(&mut self, state: &mut State) {
        let fits = self.fits(state);
        match &mut self.scheme {
            Scheme::Exponential(exponential) if fits => {
                exponential.synchronize(&self.equations, state);
            }
            _ => {}
        }
    }

    /// Attempts a step, and leaves its result in `state`.
    pub fn step(
        &mut self,
        state: &mut State,
        method: TimeMethod,
        dt: f64,
    ) -> Result<Solved, Failure> {
        let solved = self.attempt(state, method, dt)?;
        self.accept(state);
        self.synchronize(state);
        Ok(solved)
    }

    /// What is carried from step to step. With the state, it fixes the next steps to the bit.
    pub fn warm_start(&self) -> Vec<f64> {
        let mut numbers = vec![LAYOUT];
        match &self.scheme {
            Scheme::Implicit(implicit) => implicit.save(&self.equations, &mut numbers),
            Scheme::Exponential(exponential) => exponential.save(&mut numbers),
        }
        numbers
    }

    /// Takes up a [`Self::warm_start`] in a new stepper of the same kind. One of another layout is
    /// ignored.
    pub fn restore(&mut self, state: &State, warm_start: &[f64]) {
        let mut reader = Reader(warm_start.iter());
        if reader.number() != LAYOUT || !self.fits(state) {
            return;
        }
        match &mut self.scheme {
            Scheme::Implicit(implicit) => implicit.restore(&self.equations, state, &mut reader),
            Scheme::Exponential(exponential) => exponential.restore(&mut reader),
        }
    }

    /// The measures of the last accepted state.
    pub fn measures(&self) -> Measures {
        self.measures
    }

    /// How far the last accepted `state` is from being steady: its largest |∂f/∂t| or |∂g/∂t|, over the
    /// peak of that species. None for Fourier modes.
    pub fn residual(&self, state: &State) -> Option<f64> {
        match &self.scheme {
            Scheme::Implicit(implicit) if self.fits(state) => {
                Some(implicit.residual(&self.equations, state))
            }
            _ => None,
        }
    }

    /// After an attempt that failed: the node at which its last iterate had the most negative density,
    /// if it had one. That is where the cells are too wide for a method that keeps no sign.
    pub fn most_negative_node(&self) -> Option<usize> {
        match &self.scheme {
            Scheme::Implicit(implicit) => implicit.most_negative_node(&self.equations),
            Scheme::Exponential(_) => None,
        }
    }

    /// The work of Newton's iteration so far.
    pub fn work(&self) -> Work {
        match &self.scheme {
            Scheme::Implicit(implicit) => implicit.work(),
            Scheme::Exponential(_) => Work::default(),
        }
    }
}
