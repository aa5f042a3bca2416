//! The first guess of a step: ρ_g extrapolated in time.
//!
//! Past densities are kept as Newton's divided differences. The extrapolating series is cut
//! where its terms stop shrinking, so the order is high while the solution is smooth in time
//! and drops to zero in a transient or at round-off.

use crate::linalg::{add_multiple, sum};
use crate::newton::Step;
use crate::warm_start::Reader;

const MAX_TERMS: usize = 10;

pub struct Predictor {
    /// `differences[k]` is the divided difference over the latest k + 1 times.
    differences: [Vec<f64>; MAX_TERMS],
    /// How long ago those times were, latest first.
    ages: [f64; MAX_TERMS],
    count: usize,
    scratch: Vec<f64>,
}

impl Predictor {
    pub fn new(initial: &[f64]) -> Self {
        Self {
            differences: std::array::from_fn(|_| initial.to_vec()),
            ages: [0.0; MAX_TERMS],
            count: 1,
            scratch: initial.to_vec(),
        }
    }

    pub fn save(&self, numbers: &mut Vec<f64>) {
        numbers.push(self.count as f64);
        numbers.extend(self.ages.iter().chain(self.differences.iter().flatten()));
    }

    pub fn restore(&mut self, reader: &mut Reader) {
        self.count = (reader.number() as usize).clamp(1, MAX_TERMS);
        reader.fill(self.ages.iter_mut().chain(self.differences.iter_mut().flatten()));
    }

    /// Takes in the deviation of ρ_g from equilibrium after a step.
    pub fn record(&mut self, dt: f64, deviations: &[f64]) {
        self.count = (self.count + 1).min(MAX_TERMS);
        self.ages.rotate_right(1);
        self.ages.iter_mut().for_each(|age| *age += dt);
        self.ages[0] = 0.0;
        self.scratch.copy_from_slice(deviations);
        for (k, difference) in self.differences[..self.count].iter_mut().enumerate() {
            std::mem::swap(difference, &mut self.scratch);
            if k + 1 < self.count {
                let scale = 1.0 / self.ages[k + 1];
                for (old, new) in self.scratch.iter_mut().zip(&*difference) {
                    *old = (new - *old) * scale;
                }
            }
        }
    }

    /// The expected change of ρ_g over a step from the latest state.
    pub fn change_over(&mut self, step: &Step) -> &[f64] {
        if self.count == 1 {
            // With no past to go by, leave out transport.
            self.scratch.iter_mut().enumerate().for_each(|(i, x)| *x = step.local_change(i));
        } else {
            self.scratch.fill(0.0);
            self.add_series(step.dt);
        }
        &self.scratch
    }

    /// The values that are expected `lead` after the latest, less `start`.
    pub fn change_from(&mut self, start: &[f64], lead: f64) -> &[f64] {
        self.scratch.copy_from_slice(&self.differences[0]);
        self.add_series(lead);
        add_multiple(&mut self.scratch, -1.0, start);
        &self.scratch
    }

    /// Adds to `scratch` all terms of the Newton polynomial but the constant one.
    fn add_series(&mut self, lead: f64) {
        let size = |values: &[f64]| sum([values], |[value]| value.abs());
        let mut last_size = size(&self.differences[0]);
        let mut factor = 1.0;
        for (difference, age) in self.differences[1..self.count].iter().zip(self.ages) {
            factor *= lead + age;
            let term_size = factor * size(difference);
            if term_size >= last_size || term_size.is_nan() {
                break;
            }
            add_multiple(&mut self.scratch, factor, difference);
            last_size = term_size;
        }
    }
}
