//! TR-BDF2 (Bank et al., 1985), and the local errors of it and of backward Euler.
//!
//! For y′ = F(y), with γ = 2 − √2 and h = γ Δt / 2, a step has two stages:
//!
//! ```text
//! z    − h F(z)    = yⁿ + h F(yⁿ)                   the trapezoidal rule to t + γ Δt
//! yⁿ⁺¹ − h F(yⁿ⁺¹) = yⁿ + (z − yⁿ) / (γ (2 − γ))    BDF2 through yⁿ and z
//! ```
//!
//! Each is a backward-Euler step of h from its right side, the *base*. When F is linear, the first
//! is solved for (yⁿ + z) / 2, whose base is yⁿ itself: a huge h F(yⁿ) would cost digits of the mass.
//!
//! h F is read off each solved equation as solution less base (Hosea and Shampine, 1996).
//! Evaluating F would multiply the rounding of y by the stiffness, and drown a small error estimate.

use crate::lanes::Quad;
use crate::measure::Meter;
use crate::memory::Recollection;
use crate::newton::{Failure, Step};
use crate::predictor::Predictor;
use crate::problem::Model;
use crate::residual::Evaluator;
use crate::scheme::Scheme;
use crate::solvers::Solvers;
use crate::state::State;
use std::f64::consts::SQRT_2;
use std::mem::swap;
use wide::f64x2;

const GAMMA: f64 = 2.0 - SQRT_2;

/// The second base lies this many times as far from yⁿ as z does.
const REACH: f64 = 1.0 / (GAMMA * (2.0 - GAMMA));

/// TR-BDF2's local error is this times Δt³ y‴.
const ERROR_CONSTANT: f64 = (3.0 * GAMMA * GAMMA - 4.0 * GAMMA + 2.0) / (12.0 * (2.0 - GAMMA));

/// Its weights on h F at the three times, from the second divided difference of F.
const ERROR_WEIGHTS: [f64; 3] = {
    let scale = 4.0 * ERROR_CONSTANT / (GAMMA * GAMMA * (1.0 - GAMMA));
    [scale * (1.0 - GAMMA), -scale, scale * GAMMA]
};

/// A slope read off a step is not stretched further than this, since its rounding stretches too.
const MAX_STRETCH: f64 = 4.0;

/// The discretization in time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// The paper's: first order.
    BackwardEuler,
    /// Second order and L-stable. It needs [`crate::Stepper::with_slope`].
    TrBdf2,
}

/// F at some state y, as the base of an equation that y solves: F(y) = (y − base) / span.
struct Slope {
    base: State,
    /// Zero while the slope is not known.
    span: f64,
}

/// ρ_g at the end of one of the stages, step after step. The two stages have different local
/// errors, so one series through both would not be smooth.
struct Track {
    /// Where the stage ends, as a share of the step.
    end: f64,
    predictor: Predictor,
    /// How long before the present state its latest value lies.
    age: f64,
    /// The expected deviation from equilibrium, and after a solve the one that was found.
    values: Vec<f64>,
}

impl Track {
    fn expected(&mut self, dt: f64) -> Option<&[f64]> {
        self.predictor.extrapolate(self.age + self.end * dt, &mut self.values);
        Some(&self.values)
    }
}

pub struct Stages {
    tracks: [Track; 2],
    /// At the present state, and at the end of the last attempt.
    slopes: [Slope; 2],
    base_meter: Meter,
    evaluator: Evaluator,
}

impl Stages {
    /// `initial` is the deviation of ρ_g from equilibrium.
    pub fn new(scheme: &Scheme, initial: &[f64]) -> Self {
        let first_end = if scheme.model == Model::Linearized { GAMMA / 2.0 } else { GAMMA };
        let track = |end| Track {
            end,
            predictor: Predictor::new(initial),
            age: 0.0,
            values: initial.to_vec(),
        };
        Self {
            tracks: [first_end, 1.0].map(track),
            slopes: [0, 1].map(|_| Slope { base: State::zeros(scheme.nx, scheme.nv), span: 0.0 }),
            base_meter: Meter::new(scheme.nx),
            evaluator: Evaluator::new(scheme.nx),
        }
    }

    /// The factor that turns the present y − base into the change over `step`.
    fn stretch(&mut self, step: &Step) -> f64 {
        let Slope { base, span } = &mut self.slopes[0];
        if step.dt > MAX_STRETCH * *span {
            self.evaluator.residual(step, step.previous, &mut base.fields);
            base.quads_mut()
                .zip(step.previous.quads())
                .for_each(|(change, &y)| *change = y - *change);
            *span = step.dt;
        }
        step.dt / *span
    }

    /// The local error of a solved backward-Euler step: Δt (F(yⁿ⁺¹) − F(yⁿ)) / 2.
    pub fn euler_error(&mut self, step: &Step, result: &State) -> f64 {
        let weights = [-0.5 * self.stretch(step), 0.0, 0.5];
        let [present, next] = &mut self.slopes;
        next.base.copy_from(step.previous);
        next.span = step.dt;
        judge(step.scheme, [&present.base, step.previous, &next.base, result], weights).0
    }

    /// Leaves the state after `whole` in `result`. Returns the Newton iterations of the harder
    /// stage, and the local error.
    pub fn tr_bdf2(
        &mut self,
        whole: &Step,
        solvers: &mut Solvers,
        result: &mut State,
    ) -> Result<(u32, f64), Failure> {
        let (scheme, start) = (whole.scheme, whole.previous);
        let step = Step { dt: whole.dt * (GAMMA / 2.0), ..*whole };
        let stretch = self.stretch(&step);
        let Self { tracks: [early, late], slopes: [present, next], base_meter: meter, .. } = self;
        next.span = step.dt;
        let base = &mut next.base;

        let mut first = Step { stage: early.expected(whole.dt), ..step };
        if scheme.model == Model::Nonlinear {
            let factor = f64x2::splat(stretch);
            meter.combine(scheme, base, [start, &present.base], |y, old| y + (y - old) * factor);
            (first.previous, first.deviations) = (&*base, &meter.deviations);
        }
        let first_iterations = solvers.solve(&first, result)?;

        let reach = REACH * (GAMMA / early.end);
        meter.combine(scheme, base, [start, result], |y, z| y + (z - y) * f64x2::splat(reach));
        let densities = whole.deviations[1].iter().zip(&meter.deviations[1]);
        early.values.iter_mut().zip(densities).for_each(|(z, (y, b))| *z = y + (b - y) / reach);
        let (deviations, stage) = (&meter.deviations, late.expected(whole.dt));
        let iterations =
            solvers.solve(&Step { previous: base, deviations, stage, ..step }, result)?;

        // h F(z) = z − yⁿ − h F(yⁿ), and z is recovered from the base.
        let [a, b, c] = ERROR_WEIGHTS;
        let (error, least) =
            judge(scheme, [&present.base, start, base, result], [(a - b) * stretch, b / REACH, c]);
        if scheme.keeps_positivity && least < 0.0 {
            return Err(Failure::Negative);
        }
        Ok((first_iterations.max(iterations), error))
    }

    /// Moves on to the end of the last attempt, where ρ_g has these `deviations`.
    pub fn accept(&mut self, rule: Rule, dt: f64, deviations: &[f64]) {
        self.tracks[1].values.copy_from_slice(deviations);
        for Track { end, predictor, age, values } in &mut self.tracks {
            if rule == Rule::TrBdf2 {
                predictor.record(*age + *end * dt, values);
                *age = -*end * dt;
            }
            *age += dt;
        }
        let [present, next] = &mut self.slopes;
        swap(present, next);
    }

    pub fn remember(&self, memory: &mut Vec<f64>) {
        for track in &self.tracks {
            track.predictor.remember(memory);
            memory.push(track.age);
        }
        memory.push(self.slopes[0].span);
        memory.extend(self.slopes[0].base.quads().flat_map(|quad| quad.to_array()));
    }

    pub fn recall(&mut self, memory: &mut Recollection) {
        for track in &mut self.tracks {
            track.predictor.recall(memory);
            track.age = memory.number();
        }
        self.slopes[0].span = memory.number();
        for quad in self.slopes[0].base.quads_mut() {
            *quad = Quad::from_array(std::array::from_fn(|_| memory.number()));
        }
    }
}

/// The weighted norm of a combination of the three differences along a chain of states, and the
/// least value of the last state or 0. They share a pass, which is bound by memory.
fn judge(scheme: &Scheme, chain: [&State; 4], weights: [f64; 3]) -> (f64, f64) {
    let [a, b, c] = weights.map(f64x2::splat);
    let (mut squares, mut least) = (0.0, f64x2::ZERO);
    for (s, species) in scheme.species.iter().enumerate() {
        for (block, weight) in species.weights().enumerate() {
            let [w, x, y, z] = chain.map(|state| state.fields[s].block(block));
            let mut sum = f64x2::ZERO;
            for (((&w, &x), &y), &z) in w.iter().zip(x).zip(y).zip(z) {
                let error = (x - w) * a + (y - x) * b + (z - y) * c;
                sum += (error * weight * error).folded();
                least = least.fast_min(z.right.fast_min(z.left));
            }
            squares += sum.reduce_add() / species.equilibrium;
        }
    }
    ((scheme.dx * scheme.dv * squares).sqrt(), least.to_array().into_iter().fold(0.0, f64::min))
}
