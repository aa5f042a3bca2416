//! The time derivative F = ∂y/∂t of the state y, from which local errors are estimated.
//!
//! An implicit equation y − h F(y) = base gives h F(y) as solution less base (Hosea and Shampine,
//! Applied Numerical Mathematics 20, 1996). Evaluating F instead would multiply the rounding of y
//! by the stiffness, and drown a small error estimate.

use crate::linalg::Quad;
use crate::model::{Equations, State};
use crate::newton::{Evaluator, Step};
use crate::warm_start::Reader;
use wide::f64x2;

/// h F is not scaled up by more than this for a longer step, since its rounding grows with it.
const MAX_SCALING: f64 = 4.0;

/// F(y) = (y − base) / h.
pub struct Derivative {
    pub base: State,
    /// Zero while F is not known.
    pub h: f64,
}

pub struct Derivatives {
    /// At the present state.
    pub present: Derivative,
    /// At the end of the last attempt.
    pub next: Derivative,
    evaluator: Evaluator,
}

impl Derivatives {
    pub fn new(equations: &Equations) -> Self {
        let grid = &equations.grid;
        let unknown = || Derivative { base: State::zeros(grid.nx, grid.nv), h: 0.0 };
        Self { present: unknown(), next: unknown(), evaluator: Evaluator::new(equations) }
    }

    /// The factor that turns the present y − base into Δt F(y). It evaluates F if it must.
    pub fn scaling_for(&mut self, step: &Step) -> f64 {
        let Derivative { base, h } = &mut self.present;
        if step.dt > MAX_SCALING * *h {
            self.evaluator.residual(&step.at_stage(0), step.previous, &mut base.fields);
            base.quads_mut()
                .zip(step.previous.quads())
                .for_each(|(change, &y)| *change = y - *change);
            *h = step.dt;
        }
        step.dt / *h
    }

    /// Moves on to the end of the last attempt.
    pub fn accept(&mut self) {
        std::mem::swap(&mut self.present, &mut self.next);
    }

    pub fn save(&self, numbers: &mut Vec<f64>) {
        numbers.push(self.present.h);
        numbers.extend(self.present.base.quads().flat_map(|quad| quad.to_array()));
    }

    pub fn restore(&mut self, reader: &mut Reader) {
        self.present.h = reader.number();
        for quad in self.present.base.quads_mut() {
            *quad = Quad::from_array(std::array::from_fn(|_| reader.number()));
        }
    }
}

/// For the states [w, x, y, z] and the weights [a, b, c], the weighted norm of the local error
/// a (x − w) + b (y − x) + c (z − y); and the least value of z, or 0. The two share a pass, which
/// is bound by memory.
pub fn error_and_minimum(
    equations: &Equations,
    states: [&State; 4],
    weights: [f64; 3],
) -> (f64, f64) {
    let [a, b, c] = weights.map(f64x2::splat);
    let (grid, mut squares, mut least) = (&equations.grid, 0.0, f64x2::ZERO);
    for (s, species) in equations.species.iter().enumerate() {
        for (block, inverse) in species.inverse_profile().enumerate() {
            let [w, x, y, z] = states.map(|state| &state.fields[s].block(block)[..grid.nx]);
            let mut sum = f64x2::ZERO;
            for (i, &x_weight) in grid.x_weights[..grid.nx].iter().enumerate() {
                let error = (x[i] - w[i]) * a + (y[i] - x[i]) * b + (z[i] - y[i]) * c;
                sum += (error * inverse * error).folded() * x_weight;
                least = least.fast_min(z[i].right.fast_min(z[i].left));
            }
            squares += (sum * grid.v_weights[block]).reduce_add() / species.scale;
        }
    }
    (squares.sqrt(), least.to_array().into_iter().fold(0.0, f64::min))
}
