//! TR-BDF2 (Bank et al., IEEE Transactions on Computer-Aided Design 4, 1985).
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

use super::derivative::{Derivatives, error_and_minimum};
use super::predictor::Predictor;
use crate::error::Failure;
use crate::model::{Equations, Meter, Model, State};
use crate::newton::{Solvers, Step};
use crate::warm_start::Reader;
use wide::f64x2;

const GAMMA: f64 = 2.0 - std::f64::consts::SQRT_2;

/// The weight of z − yⁿ in the base of the second stage.
const BDF2_WEIGHT: f64 = 1.0 / (GAMMA * (2.0 - GAMMA));

/// The local error is this times Δt³ y‴.
const ERROR_CONSTANT: f64 = (3.0 * GAMMA * GAMMA - 4.0 * GAMMA + 2.0) / (12.0 * (2.0 - GAMMA));

/// Its weights on h F at the three times, from the second divided difference of F.
const ERROR_WEIGHTS: [f64; 3] = {
    let scale = 4.0 * ERROR_CONSTANT / (GAMMA * GAMMA * (1.0 - GAMMA));
    [scale * (1.0 - GAMMA), -scale, scale * GAMMA]
};

/// Predicts ρ_g at the end of one stage from that stage of earlier steps. The two stages have
/// different local errors, so one series through both would not be smooth.
struct StagePredictor {
    /// Where the stage ends, as a share of the step.
    end: f64,
    predictor: Predictor,
    /// How long before the present state its latest value lies.
    age: f64,
}

impl StagePredictor {
    /// `stage` with a first guess, within a whole step of `dt`.
    fn guess<'a>(&'a mut self, stage: &Step<'a>, dt: f64) -> Step<'a> {
        let lead = self.age + self.end * dt;
        let predicted_change = self.predictor.change_from(&stage.deviations[1], lead);
        Step { predicted_change, is_stage: true, ..*stage }
    }

    fn record(&mut self, dt: f64, deviations: &[f64]) {
        self.predictor.record(self.age + self.end * dt, deviations);
        self.age = -self.end * dt;
    }
}

pub struct TrBdf2 {
    predictors: [StagePredictor; 2],
    /// The deviation of ρ_g from equilibrium after the first stage.
    first_deviations: Vec<f64>,
    base_meter: Meter,
}

impl TrBdf2 {
    /// `initial` is the deviation of ρ_g from equilibrium.
    pub fn new(equations: &Equations, initial: &[f64]) -> Self {
        let first_end = if equations.model == Model::Linearized { GAMMA / 2.0 } else { GAMMA };
        let predictor = |end| StagePredictor { end, predictor: Predictor::new(initial), age: 0.0 };
        Self {
            predictors: [first_end, 1.0].map(predictor),
            first_deviations: initial.to_vec(),
            base_meter: Meter::new(equations.grid.nx),
        }
    }

    /// Leaves the state after `step` in `result`. Returns the Newton iterations of the harder
    /// stage, and the local error.
    pub fn attempt(
        &mut self,
        step: &Step,
        solvers: &mut Solvers,
        derivatives: &mut Derivatives,
        result: &mut State,
    ) -> Result<(u32, f64), Failure> {
        let (equations, start) = (step.equations, step.previous);
        let stage = Step { dt: step.dt * (GAMMA / 2.0), ..*step };
        let scaling = derivatives.scaling_for(&stage);
        let Derivatives { present, next, .. } = derivatives;
        let Self { predictors: [early, late], base_meter: meter, .. } = self;
        next.h = stage.dt;
        let base = &mut next.base;

        let mut first = stage;
        if equations.model == Model::Nonlinear {
            let factor = f64x2::splat(scaling);
            meter.combine(equations, base, [start, &present.base], |y, old| y + (y - old) * factor);
            (first.previous, first.deviations) = (&*base, &meter.deviations);
        }
        let first_iterations = solvers.solve(&early.guess(&first, step.dt), result)?;

        let weight = BDF2_WEIGHT * (GAMMA / early.end);
        meter.combine(equations, base, [start, result], |y, z| y + (z - y) * f64x2::splat(weight));
        let densities = step.deviations[1].iter().zip(&meter.deviations[1]);
        for (z, (y, base)) in self.first_deviations.iter_mut().zip(densities) {
            *z = y + (base - y) / weight;
        }
        let second = Step { previous: base, deviations: &meter.deviations, ..stage };
        let iterations = solvers.solve(&late.guess(&second, step.dt), result)?;

        // h F(z) = z − yⁿ − h F(yⁿ), and z is recovered from the base.
        let [a, b, c] = ERROR_WEIGHTS;
        let weights = [(a - b) * scaling, b / BDF2_WEIGHT, c];
        let (error, least) =
            error_and_minimum(equations, [&present.base, start, base, result], weights);
        if step.is_monotone() && least < 0.0 {
            return Err(Failure::Negative);
        }
        Ok((first_iterations.max(iterations), error))
    }

    /// Takes note of a step by any method, after which ρ_g has these `deviations`.
    pub fn accept(&mut self, is_own: bool, dt: f64, deviations: &[f64]) {
        if is_own {
            self.predictors[0].record(dt, &self.first_deviations);
            self.predictors[1].record(dt, deviations);
        }
        self.predictors.iter_mut().for_each(|stage| stage.age += dt);
    }

    pub fn save(&self, numbers: &mut Vec<f64>) {
        for stage in &self.predictors {
            stage.predictor.save(numbers);
            numbers.push(stage.age);
        }
    }

    pub fn restore(&mut self, reader: &mut Reader) {
        for stage in &mut self.predictors {
            stage.predictor.restore(reader);
            stage.age = reader.number();
        }
    }
}
