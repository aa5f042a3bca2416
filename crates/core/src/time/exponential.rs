//! The exponential steps: Lawson's integrating factor (SIAM Journal on Numerical Analysis 4, 1967)
//! around the Runge–Kutta pair 5(4) of Dormand and Prince (Journal of Computational and Applied
//! Mathematics 6, 1980).
//!
//! For y′ = −T y + Q(y), let S(t) = exp(−t T) be free transport. Then w = S(−t) y obeys an equation
//! with no transport in it, to which the pair is applied:
//!
//! ```text
//! Yᵢ = S(cᵢ Δt) (yⁿ + Δt Σⱼ aᵢⱼ Kⱼ),    Kᵢ = S(−cᵢ Δt) Q(Yᵢ)
//! ```
//!
//! The last stage is yⁿ⁺¹, and its reaction is the first of the next step. S leaves mode 0 alone, so
//! the mass difference is conserved as by any Runge–Kutta method. Pairs of order 7 to 9 take fewer
//! evaluations of Q only for errors below about 1e-8.

use super::stepper::Solved;
use crate::error::Failure;
use crate::linalg::Lanes;
use crate::model::{Equations, State};
use crate::space::fourier::{Collocation, Modes, Norm, Shift};
use crate::warm_start::Reader;
use std::mem::swap;

/// c of the stages after the first. The last two share the end of the step.
const NODES: [f64; 5] = [1.0 / 5.0, 3.0 / 10.0, 4.0 / 5.0, 8.0 / 9.0, 1.0];
const A2: [f64; 1] = [1.0 / 5.0];
const A3: [f64; 2] = [3.0 / 40.0, 9.0 / 40.0];
const A4: [f64; 3] = [44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0];
const A5: [f64; 4] = [19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0];
const A6: [f64; 5] =
    [9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0];
/// The weights of the solution, and of its difference from that of order 4. K₂ has none in either.
const B: [f64; 5] = [35.0 / 384.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0];
const E: [f64; 6] = [
    71.0 / 57600.0,
    -71.0 / 16695.0,
    71.0 / 1920.0,
    -17253.0 / 339200.0,
    22.0 / 525.0,
    -1.0 / 40.0,
];

pub struct Exponential {
    collocation: Collocation,
    norm: Norm,
    present: Modes,
    next: Modes,
    /// K₁ to K₆. K₇ takes the place of K₂.
    slopes: [Modes; 6],
    /// S(c Δt) for each of `NODES`, and the Δt that they were made for.
    shifts: [Shift; 5],
    dt: f64,
    /// Whether `present` has moved on since it was last written into the state.
    is_ahead: bool,
}

impl Exponential {
    /// See [`Collocation`] for what is `negligible`.
    pub fn new(equations: &Equations, initial: &State, negligible: f64) -> Self {
        let zeros = || Modes::zeros(&equations.grid);
        let mut collocation = Collocation::new(&equations.grid, negligible);
        let (mut present, mut slopes) = (zeros(), [(); 6].map(|()| zeros()));
        let shifts = NODES.map(|_| Shift::new(&equations.grid));
        collocation.analyse(equations, initial, &mut present);
        collocation.transport(equations, &shifts[0], &present, ([], []));
        collocation.react(equations, &shifts[0], &mut slopes[0]);
        let norm = Norm::new(equations);
        Self { collocation, norm, present, next: zeros(), slopes, shifts, dt: 0.0, is_ahead: false }
    }

    pub fn attempt(&mut self, equations: &Equations, dt: f64) -> Result<Solved, Failure> {
        if dt != self.dt {
            self.dt = dt;
            for (shift, c) in self.shifts.iter_mut().zip(NODES) {
                shift.set_time(&equations.grid, c * dt);
            }
        }
        let Self { collocation, norm, present, next, slopes: [k1, k2, k3, k4, k5, k6], .. } = self;
        let [s2, s3, s4, s5, end] = &self.shifts;
        let mut stages = Stages { equations, collocation, present, dt };
        stages.slope(s2, A2, [k1], k2);
        stages.slope(s3, A3, [k1, k2], k3);
        stages.slope(s4, A4, [k1, k2, k3], k4);
        stages.slope(s5, A5, [k1, k2, k3, k4], k5);
        stages.slope(end, A6, [k1, k2, k3, k4, k5], k6);
        stages.value(end, B, [k1, k3, k4, k5, k6]);
        collocation.copy_stage(next);
        let measures = collocation.measures(equations, norm.starting_at(0, next));
        let k7 = k2;
        collocation.react(equations, end, k7);

        // K₆ has served, and takes the error. Transport would not change its norm.
        combine_error(dt, [k1, k3, k4, k5, k7], k6);
        let solved = Solved {
            iterations: 0,
            error: norm.starting_at(0, k6),
            stiffness: collocation.stiffness(equations),
            tail: norm.tail(next),
            measures,
        };
        (measures.is_finite() && solved.error.is_finite())
            .then_some(solved)
            .ok_or(Failure::NonFinite)
    }

    /// Moves on to the end of the last attempt.
    pub fn accept(&mut self) {
        swap(&mut self.present, &mut self.next);
        self.slopes.swap(0, 1);
        let [.., end] = &self.shifts;
        for (both, factor) in self.slopes[0].values.iter_mut().zip(&end.factors) {
            *both = both.map(|z| z * factor);
        }
        self.is_ahead = true;
    }

    /// Writes the present modes into the state, unless it has them.
    pub fn synchronize(&mut self, equations: &Equations, state: &mut State) {
        if std::mem::take(&mut self.is_ahead) {
            self.collocation.synthesize(equations, &self.present, state);
        }
    }

    /// The modes have digits that the state loses where F∞ is added.
    pub fn save(&self, numbers: &mut Vec<f64>) {
        self.present.save(numbers);
        self.slopes[0].save(numbers);
    }

    /// Keeps the modes of the state if the list is not a whole one.
    pub fn restore(&mut self, reader: &mut Reader) {
        if reader.0.len() == 16 * self.present.values.len() {
            self.present.restore(reader);
            self.slopes[0].restore(reader);
        }
    }
}

/// What the stages of one step share.
struct Stages<'a> {
    equations: &'a Equations,
    collocation: &'a mut Collocation,
    present: &'a Modes,
    dt: f64,
}

impl Stages<'_> {
    /// Yᵢ.
    fn value<const N: usize>(&mut self, shift: &Shift, a: [f64; N], k: [&Modes; N]) {
        let terms = (a.map(|a| a * self.dt), k);
        self.collocation.transport(self.equations, shift, self.present, terms);
    }

    /// Kᵢ.
    fn slope<const N: usize>(&mut self, shift: &Shift, a: [f64; N], k: [&Modes; N], y: &mut Modes) {
        self.value(shift, a, k);
        self.collocation.react(self.equations, shift, y);
    }
}

/// Replaces K₆ by Δt Σ eⱼ Kⱼ, given K₁, K₃, K₄, K₅ and K₇.
fn combine_error(dt: f64, others: [&Modes; 5], k6: &mut Modes) {
    let k6 = k6.values.as_flattened_mut();
    let [e1, e3, e4, e5, e6, e7] = E.map(|e| Lanes((e * dt).into()));
    let [k1, k3, k4, k5, k7] = others.map(|slope| &slope.values.as_flattened()[..k6.len()]);
    for (n, z) in k6.iter_mut().enumerate() {
        *z = k1[n] * e1 + k3[n] * e3 + k4[n] * e4 + k5[n] * e5 + *z * e6 + k7[n] * e7;
    }
}
