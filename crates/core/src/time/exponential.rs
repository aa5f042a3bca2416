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

use super::exchange::Exchange;
use super::method::Solved;
use crate::error::Failure;
use crate::linalg::{Complex, Lanes, Quad, complex};
use crate::model::{Equations, State};
use crate::space::fourier::{Both, Collocation, Norm, Shift};
use crate::warm_start::Reader;

/// c of the stages after the first. The last two share the end of the step.
const NODES: [f64; 5] = [1.0 / 5.0, 3.0 / 10.0, 4.0 / 5.0, 8.0 / 9.0, 1.0];

/// The rows of a, and last the weights of the error: those of order 5 less those of order 4.
const WEIGHTS: [&[f64]; 8] = [
    &[],
    &[1.0 / 5.0],
    &[3.0 / 40.0, 9.0 / 40.0],
    &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0],
    &[19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0],
    &[9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0],
    &[35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0],
    &[
        71.0 / 57600.0,
        0.0,
        -71.0 / 16695.0,
        71.0 / 1920.0,
        -17253.0 / 339200.0,
        22.0 / 525.0,
        -1.0 / 40.0,
    ],
];

/// The weights of the highest term of the pair's dense output, which has order 4 (Hairer, Nørsett and
/// Wanner, Solving Ordinary Differential Equations I, section II.6). Its other terms are Hermite's cubic.
const QUARTIC_TERM: [f64; 7] = [
    -12715105075.0 / 11282082432.0,
    0.0,
    87487479700.0 / 32700410799.0,
    -10690763975.0 / 1880347072.0,
    701980252875.0 / 199316789632.0,
    -1453857185.0 / 822651844.0,
    69997945.0 / 29380423.0,
];

/// The weight of each slope at this share of a step. That of the second is 0.
fn dense_weights(share: f64) -> [f64; 7] {
    let rest = 1.0 - share;
    let mut weights = std::array::from_fn(|j| {
        let of_step = WEIGHTS[6].get(j).unwrap_or(&0.0);
        share * share * ((3.0 - 2.0 * share) * of_step + rest * rest * QUARTIC_TERM[j])
    });
    weights[0] += share * rest * rest;
    weights[6] -= share * share * rest;
    weights
}

/// All that a step keeps of one mode at one block of speeds.
#[derive(Clone, Default)]
#[repr(align(64))]
struct Entry {
    present: Both,
    slopes: [Both; 7],
    next: Both,
}

impl Entry {
    /// Δt Σ weights · slopes, for a row of `WEIGHTS` after the first.
    #[inline(always)]
    fn combine<const ROW: usize>(&self, weights: &[Lanes; 7], s: usize) -> Complex {
        let mut sum = self.slopes[0][s].scale(weights[0]);
        for (j, &weight) in WEIGHTS[ROW].iter().enumerate().skip(1) {
            if weight != 0.0 {
                sum = sum + self.slopes[j][s].scale(weights[j]);
            }
        }
        sum
    }
}

fn scaled(row: usize, dt: f64) -> [Lanes; 7] {
    std::array::from_fn(|j| Lanes((dt * WEIGHTS[row].get(j).unwrap_or(&0.0)).into()))
}

pub struct Exponential {
    collocation: Collocation,
    norm: Norm,
    entries: Vec<Entry>,
    /// S(c Δt) for each of `NODES`, and the Δt that they were made for.
    shifts: [Shift; 5],
    dt: f64,
    /// S for the dense output.
    dense_shift: Shift,
    /// Whether the modes have moved on since they were last written into the state.
    is_ahead: bool,
    /// The mean densities of each stage after the first, less those of the equilibrium.
    means: [[f64; 2]; 7],
}

impl Exponential {
    /// See [`Collocation`] for what is `negligible`.
    pub fn new(equations: &Equations, initial: &State, negligible: f64) -> Self {
        let grid = &equations.grid;
        let mut collocation = Collocation::new(grid, negligible);
        let modes = collocation.analyse(equations, initial).into_iter();
        let mut entries: Vec<_> =
            modes.map(|present| Entry { present, ..Entry::default() }).collect();
        let shifts = NODES.map(|_| Shift::new(grid));
        collocation.set_stage(grid, &shifts[0], &mut entries, |entry, s, _| entry.present[s]);
        collocation.react(equations);
        collocation
            .take_reaction(grid, &shifts[0], &mut entries, |entry, q, _| entry.slopes[0] = q);
        Self {
            collocation,
            norm: Norm::new(equations),
            entries,
            shifts,
            dt: 0.0,
            dense_shift: Shift::new(grid),
            is_ahead: false,
            means: [[0.0; 2]; 7],
        }
    }

    pub fn attempt(&mut self, equations: &Equations, dt: f64) -> Result<Solved, Failure> {
        if dt != self.dt {
            self.dt = dt;
            for (shift, c) in self.shifts.iter_mut().zip(NODES) {
                shift.set_time(&equations.grid, c * dt);
            }
        }
        self.stage::<1>(equations);
        self.stage::<2>(equations);
        self.stage::<3>(equations);
        self.stage::<4>(equations);
        self.stage::<5>(equations);
        self.stage::<6>(equations);

        // Transport would not change the norm of the error.
        let (Self { collocation, norm, entries, .. }, weights) = (&*self, scaled(7, dt));
        let error = norm.of(entries, |entry, s| entry.combine::<7>(&weights, s));
        let measures =
            collocation.measures(equations, norm.squares(entries, |entry, s| entry.next[s]));
        if !(measures.is_finite() && error.is_finite()) {
            return Err(Failure::NonFinite);
        }
        let (stiffness, tail) =
            (collocation.stiffness(equations), norm.of_tail(entries, |entry, s| entry.next[s]));
        let exchange = self.exchange(equations);
        Ok(Solved { error, stiffness, tail, exchange, measures, ..Solved::default() })
    }

    /// What the last attempt absorbed.
    fn exchange(&self, equations: &Equations) -> Exchange {
        let grid = &equations.grid;
        let absorbed = [0, 1].map(|s| {
            // Mode 0 comes first.
            let blocks = self.entries.iter().map(|entry| entry.present[s]).zip(&grid.v_weights);
            let first: f64 = blocks.map(|(z, &w)| ((z.re.0 + z.im.0) * w).reduce_add()).sum();
            let later = WEIGHTS[6].iter().zip(self.means).skip(1).map(|(b, means)| b * means[s]);
            let mean =
                equations.species[s].equilibrium + WEIGHTS[6][0] * first + later.sum::<f64>();
            self.dt * grid.length * equations.peak_rates.absorption[s] * mean
        });
        Exchange { inflow: 0.0, absorbed }
    }

    /// Finds Yᵢ and Kᵢ, counted from 0.
    fn stage<const I: usize>(&mut self, equations: &Equations) {
        let Self { collocation, entries, shifts, dt, means, .. } = self;
        let (grid, shift, weights) = (&equations.grid, &shifts[I.min(5) - 1], scaled(I, *dt));
        collocation.set_stage(grid, shift, entries, |entry, s, factor| {
            let value = (entry.combine::<I>(&weights, s) + entry.present[s]) * factor;
            if I == 6 {
                entry.next[s] = value;
            }
            value
        });
        means[I] = collocation.mean_densities();
        collocation.react(equations);
        collocation.take_reaction(grid, shift, entries, |entry, reaction, factor| {
            entry.slopes[I] = reaction.map(|z| z * factor.conj());
        });
    }

    /// Moves on to the end of the last attempt. For the dense output its start stays in `next`, and its
    /// first slope in place of the second.
    pub fn accept(&mut self) {
        let [.., end] = &self.shifts;
        for (entry, factor) in self.entries.iter_mut().zip(&end.factors) {
            std::mem::swap(&mut entry.present, &mut entry.next);
            entry.slopes[1] = entry.slopes[0];
            entry.slopes[0] = entry.slopes[6].map(|z| z * factor);
        }
        self.is_ahead = true;
    }

    /// Sets `between` to the dense output at this share of the step that has just been accepted.
    pub fn interpolate(&mut self, equations: &Equations, share: f64, between: &mut State) {
        let Self { collocation, entries, dense_shift, dt, .. } = self;
        dense_shift.set_time(&equations.grid, share * *dt);
        let mut weights = dense_weights(share).map(|weight| Lanes((*dt * weight).into()));
        weights[1] = weights[0];
        let modes = entries.iter().zip(&dense_shift.factors).map(|(entry, factor)| {
            [0, 1].map(|s| {
                let terms = entry.slopes.iter().zip(weights).skip(1);
                terms.fold(entry.next[s], |sum, (slope, weight)| sum + slope[s].scale(weight))
                    * factor
            })
        });
        collocation.synthesize(equations, modes, between);
    }

    /// Writes the present modes into the state, unless it has them.
    pub fn synchronize(&mut self, equations: &Equations, state: &mut State) {
        if std::mem::take(&mut self.is_ahead) {
            let modes = self.entries.iter().map(|entry| entry.present);
            self.collocation.synthesize(equations, modes, state);
        }
    }

    /// The modes have digits that the state loses where F∞ is added.
    pub fn save(&self, numbers: &mut Vec<f64>) {
        for entry in &self.entries {
            for z in entry.present.iter().chain(&entry.slopes[0]) {
                numbers.extend(Quad::new(z.re.0, z.im.0).to_array());
            }
        }
    }

    /// Keeps the modes of the state if the list is not a whole one.
    pub fn restore(&mut self, reader: &mut Reader) {
        if reader.0.len() != 16 * self.entries.len() {
            return;
        }
        for entry in &mut self.entries {
            for z in entry.present.iter_mut().chain(&mut entry.slopes[0]) {
                let parts = Quad::from_array(std::array::from_fn(|_| reader.number()));
                *z = complex(parts.right, parts.left);
            }
        }
    }
}
