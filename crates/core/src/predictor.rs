//! The first guess of a step: ρ_g extrapolated in time.
//!
//! Past densities are kept as Newton's divided differences. The extrapolating series is cut
//! where its terms stop shrinking, so the order is high while the solution is smooth in time
//! and drops to zero in a transient or at round-off.

use crate::memory::Recollection;
use crate::newton::Step;
use crate::vectors::{add_multiple, sum};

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

    pub fn remember(&self, memory: &mut Vec<f64>) {
        memory.push(self.count as f64);
        memory.extend(self.ages.iter().chain(self.differences.iter().flatten()));
    }

    pub fn recall(&mut self, memory: &mut Recollection) {
        self.count = (memory.number() as usize).clamp(1, MAX_TERMS);
        memory.fill(self.ages.iter_mut().chain(self.differences.iter_mut().flatten()));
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

    /// The expected change of ρ_g over the step.
    pub fn predict(&self, step: &Step, changes: &mut [f64]) {
        if self.count == 1 {
            // With no past to go by, leave out transport.
            changes.iter_mut().enumerate().for_each(|(i, change)| *change = step.local_change(i));
            return;
        }
        changes.fill(0.0);
        self.add_series(step.dt, changes);
    }

    /// The expected values, this long after the latest.
    pub fn extrapolate(&self, lead: f64, values: &mut [f64]) {
        values.copy_from_slice(&self.differences[0]);
        self.add_series(lead, values);
    }

    fn add_series(&self, lead: f64, changes: &mut [f64]) {
        let size = |values: &[f64]| sum([values], |[value]| value.abs());
        let mut last_size = size(&self.differences[0]);
        let mut factor = 1.0;
        for (difference, age) in self.differences[1..self.count].iter().zip(self.ages) {
            factor *= lead + age;
            let term_size = factor * size(difference);
            if term_size >= last_size || term_size.is_nan() {
                break;
            }
            add_multiple(changes, factor, difference);
            last_size = term_size;
        }
    }
}
