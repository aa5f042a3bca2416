//! The first guess of a step: its densities extrapolated in time.
//!
//! Past densities are kept as Newton's divided differences. The extrapolating series is cut
//! where its terms stop shrinking, so the order is high while the solution is smooth in time
//! and drops to zero in a transient or at round-off.

use crate::error::Failure;
use crate::linalg::{add_multiple, sum};
use crate::model::{Equations, State};
use crate::newton::{Purpose, Solvers, Step, gather};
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
    /// `deviations` are those of the densities from equilibrium, here and below.
    pub fn new(equations: &Equations, deviations: &[Vec<f64>; 2]) -> Self {
        let mut initial = vec![0.0; equations.guess_size()];
        gather(deviations, &mut initial);
        Self {
            differences: std::array::from_fn(|_| initial.clone()),
            ages: [0.0; MAX_TERMS],
            count: 1,
            scratch: initial,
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

    /// Takes in the state after a step.
    pub fn record(&mut self, dt: f64, deviations: &[Vec<f64>; 2]) {
        gather(deviations, &mut self.scratch);
        self.record_scratch(dt);
    }

    fn record_scratch(&mut self, dt: f64) {
        self.count = (self.count + 1).min(MAX_TERMS);
        self.ages.rotate_right(1);
        self.ages.iter_mut().for_each(|age| *age += dt);
        self.ages[0] = 0.0;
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

    /// The expected change over a step from the latest state.
    pub fn change_over(&mut self, step: &Step) -> &[f64] {
        if self.count == 1 {
            // With no past to go by, leave out transport.
            for (changes, s) in self.scratch.chunks_exact_mut(step.equations.grid.nx).zip([1, 0]) {
                for (i, change) in changes.iter_mut().enumerate() {
                    *change = step.local_changes(i)[s];
                }
            }
        } else {
            self.scratch.fill(0.0);
            self.add_series(step.dt);
        }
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

/// Predicts the end of one stage from that stage of earlier steps. Each stage has a local error of
/// its own, so one series through them all would not be smooth.
pub struct StagePredictor {
    /// Where the stage ends, as a share of the step.
    end: f64,
    predictor: Predictor,
    /// How long before the present state its latest value lies.
    age: f64,
    /// Its value in the last attempt.
    solved: Vec<f64>,
}

impl StagePredictor {
    pub fn new(equations: &Equations, deviations: &[Vec<f64>; 2], end: f64) -> Self {
        let predictor = Predictor::new(equations, deviations);
        Self { end, solved: predictor.scratch.clone(), predictor, age: 0.0 }
    }

    /// Solves `stage` from a first guess, within a whole step of `dt`.
    pub fn solve(
        &mut self,
        stage: &Step,
        dt: f64,
        solvers: &mut Solvers,
        result: &mut State,
    ) -> Result<u32, Failure> {
        let Self { predictor, solved, .. } = self;
        predictor.scratch.copy_from_slice(&predictor.differences[0]);
        predictor.add_series(self.age + self.end * dt);
        gather(stage.deviations, solved);
        add_multiple(&mut predictor.scratch, -1.0, solved);
        let stage =
            Step { predicted_change: &predictor.scratch, purpose: Purpose::Stage, ..*stage };
        let iterations = solvers.solve(&stage, result)?;
        solvers.read_densities(stage.equations, solved);
        Ok(iterations)
    }

    /// Takes note of a step, which may have been by another method.
    pub fn accept(&mut self, is_own: bool, dt: f64) {
        if is_own {
            self.predictor.scratch.copy_from_slice(&self.solved);
            self.predictor.record_scratch(self.age + self.end * dt);
            self.age = -self.end * dt;
        }
        self.age += dt;
    }

    pub fn save(&self, numbers: &mut Vec<f64>) {
        self.predictor.save(numbers);
        numbers.push(self.age);
    }

    pub fn restore(&mut self, reader: &mut Reader) {
        self.predictor.restore(reader);
        self.age = reader.number();
    }
}
