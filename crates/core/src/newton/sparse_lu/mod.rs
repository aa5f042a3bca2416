//! The paper's solver: Newton on all unknowns, with LU factors of the exact Jacobian.

mod colamd;
mod correction;
mod cyclic_reduction;
mod elimination;
mod factors;
mod first_iterate;
mod jacobian;
mod linearization;
mod substitution;
#[cfg(test)]
mod tests;

pub use linearization::Linearization;

use super::iteration::{Solver, Work, keep_positive};
use super::residual::Evaluator;
use super::step::Step;
use super::stopping::{Estimate, after_correction};
use crate::error::Failure;
use crate::linalg::{larger, largest};
use crate::model::{Field, Grid, Model, Rates, State};
use crate::warm_start::Reader;
use correction::correct;
use factors::Factors;
use first_iterate::set_first_iterate;
use jacobian::{Jacobian, Scales, density_unknown, unknown};

/// An allowance for the growth of rounding errors under partial pivoting.
const GROWTH: f64 = 16.0;

/// A factorization costs as much as twenty solves, so the factors are kept (the chord method) while
/// an iteration with them still gains two digits.
const MAX_STALENESS: f64 = 1e-2;

pub struct SparseLu {
    jacobian: Jacobian,
    factors: Factors,
    /// The Δt and the scales of the factors, once there are any, and the state they were made at.
    factored: Option<(f64, [Scales; 2])>,
    factored_state: [Field; 2],
    evaluator: Evaluator,
    /// The residual, and then the correction.
    fields: [Field; 2],
    /// The same, scaled and in the order of the matrix.
    vector: Vec<f64>,
    /// Whether the last correction was shortened, so that its size says nothing of the error.
    was_cut: bool,
}

impl SparseLu {
    pub fn fits(step: &Step) -> bool {
        Factors::fit(step)
    }

    pub fn new(step: &Step) -> Result<Self, Failure> {
        let grid = &step.equations.grid;
        if !Self::fits(step) {
            return Err(Failure::OutOfMemory);
        }
        let jacobian = Jacobian::new(step)?;
        Ok(Self {
            factors: Factors::new(step, &jacobian.matrix)?,
            factored: None,
            factored_state: [0, 1].map(|_| Field::zeros(grid.nx, grid.nv)),
            evaluator: Evaluator::new(step.equations),
            fields: [0, 1].map(|_| Field::zeros(grid.nx, grid.nv)),
            vector: vec![0.0; jacobian.matrix.nrows()],
            jacobian,
            was_cut: false,
        })
    }

    /// For when the equations change.
    pub fn forget_factors(&mut self) {
        self.factored = None;
    }

    /// The step and the state of the factors, if there are any.
    pub fn save(&self, numbers: &mut Vec<f64>, grid: &Grid) {
        if let Some((dt, _)) = self.factored {
            numbers.push(dt);
            numbers.extend(unknowns(grid).map(|(s, i, j)| self.factored_state[s].get(i, j)));
        }
    }

    /// Factors the Jacobian again where it was factored before. `step` has the saved Δt.
    pub fn restore(&mut self, reader: &mut Reader, step: &Step) -> Result<(), Failure> {
        let mut state = step.previous.clone();
        unknowns(&step.equations.grid)
            .for_each(|(s, i, j)| state.fields[s].set(i, j, reader.number()));
        self.evaluator.residual(step, &state, &mut self.fields);
        self.solve(step, &state, &mut Work::default()).map(drop)
    }

    /// How far the Jacobian has moved since it was factored: the share of a correction that the
    /// old factors would get wrong.
    fn staleness(&self, step: &Step, state: &State, scales: &[Scales; 2]) -> f64 {
        if step.equations.model == Model::Linearized {
            return 0.0;
        }
        let moved = largest(velocities(&step.equations.grid).map(|(s, j)| {
            let pairs = state.fields[s].velocity(j).zip(self.factored_state[s].velocity(j));
            largest(pairs.map(|(new, old)| new - old)) / scales[s].velocities[j]
        }));
        let grid = &step.equations.grid;
        let size =
            |(s, j): (usize, usize)| grid.at_velocity(&grid.v_weights, j) * scales[s].velocities[j];
        4.0 * step.dt
            * step.equations.peak_rates.recombination
            * velocities(grid).map(size).sum::<f64>()
            * moved
            / step.damping()
    }

    /// Shortens the correction at each node so that 1 + Δt R ρ stays positive, and says whether it had
    /// to. Where a species may dip below zero, half of its partner counts for it. Beyond lies the negative root of the reaction, which a method that keeps no sign could reach.
    fn keep_densities_positive(&mut self, step: &Step, scales: &[Scales; 2]) -> bool {
        let (equations, grid) = (step.equations, &step.equations.grid);
        if equations.model == Model::Linearized || step.keeps_positivity() {
            return false;
        }
        let mut was_cut = false;
        for (s, i) in (0..grid.nx).flat_map(|i| [(0, i), (1, i)]) {
            let change = self.vector[density_unknown(grid, s, i)] * scales[s].density;
            let Rates { recombination, scattering, absorption, .. } = *equations.at(i);
            let beta = |s: usize| {
                self.evaluator.reactions[s].losses[i] - step.dt * (scattering[s] + absorption[s])
            };
            let spare = if step.may_oscillate() { beta(s).max(0.0) / 2.0 } else { 0.0 };
            let room = (step.damping() + beta(1 - s) + spare) / (step.dt * recombination);
            let cut = keep_positive(room, change) - change;
            if room > 0.0 && cut > 0.0 {
                was_cut = true;
                for (block, &chi) in self.fields[s].blocks_mut().zip(&equations.species[s].profile)
                {
                    block[i] = block[i] + chi * cut;
                }
            }
        }
        was_cut
    }

    /// Replaces the residual in `fields` by Newton's correction, and returns the share of it that
    /// may be wrong.
    fn solve(&mut self, step: &Step, state: &State, work: &mut Work) -> Result<f64, Failure> {
        let grid = &step.equations.grid;
        let fresh = Scales::of(step, state);
        let kept =
            self.factored.take().filter(|(dt, old)| *dt == step.dt && are_alike(old, &fresh));
        let (scales, staleness) = match kept
            .map(|(_, old)| (self.staleness(step, state, &old), old))
        {
            Some((staleness, old)) if staleness <= MAX_STALENESS => (old, staleness),
            _ => {
                self.jacobian.assemble(step, state, &self.evaluator.reactions, &fresh);
                work.factorizations += 1;
                self.factors.factor(&self.jacobian.matrix)?;
                self.factored_state.iter_mut().zip(&state.fields).for_each(|(a, b)| a.copy_from(b));
                (fresh, 0.0)
            }
        };

        self.vector.fill(0.0);
        let stride = unknown(grid, 0, 1, 0);
        for (s, j) in velocities(grid) {
            let (place, scale) = (unknown(grid, s, 0, j), scales[s].velocities[j]);
            let rows = self.fields[s].velocity(j).zip(&grid.row_weights);
            for (cell, (residual, weight)) in self.vector.chunks_exact_mut(stride).zip(rows) {
                cell[place] = weight * residual / scale;
            }
        }
        self.factors.solve(&mut self.vector);
        for (s, j) in velocities(grid) {
            let (place, scale) = (unknown(grid, s, 0, j), scales[s].velocities[j]);
            let cells = self.vector.chunks_exact(stride).zip(self.fields[s].velocity_mut(j));
            cells.for_each(|(cell, correction)| *correction = cell[place] * scale);
        }
        let densities = (0..grid.nx).flat_map(|i| [(0, i), (1, i)]);
        let density_change = largest(
            densities.map(|(s, i)| self.vector[density_unknown(grid, s, i)] * scales[s].density),
        );
        self.was_cut = self.keep_densities_positive(step, &scales);
        self.factored = Some((step.dt, scales));
        // The equations are bilinear, so a full Newton step leaves exactly Δt R δρ δf.
        let quadratic =
            step.dt * step.equations.peak_rates.recombination * density_change / step.damping();
        Ok(staleness + if step.equations.model == Model::Nonlinear { quadratic } else { 0.0 })
    }
}

fn velocities(grid: &Grid) -> impl Iterator<Item = (usize, usize)> + use<> {
    let nv = grid.nv;
    (0..2).flat_map(move |s| (0..nv).map(move |j| (s, j)))
}

fn unknowns(grid: &Grid) -> impl Iterator<Item = (usize, usize, usize)> + use<> {
    let Grid { nx, nv, .. } = *grid;
    (0..2).flat_map(move |s| (0..nx).flat_map(move |i| (0..nv).map(move |j| (s, i, j))))
}

fn are_alike(old: &[Scales; 2], new: &[Scales; 2]) -> bool {
    let mut pairs = old.iter().zip(new).flat_map(|(a, b)| a.velocities.iter().zip(&b.velocities));
    pairs.all(|(old, new)| (0.125..8.0).contains(&(new / old)))
}

impl Solver for SparseLu {
    fn iterate(
        &mut self,
        step: &Step,
        index: u32,
        iterate: &mut State,
        work: &mut Work,
    ) -> Result<Estimate, Failure> {
        if index == 0 {
            set_first_iterate(step, iterate);
        }
        self.evaluator.residual(step, iterate, &mut self.fields);
        let inexactness = self.solve(step, iterate, work)?;
        let rounding = step
            .rounding(largest(self.evaluator.reactions.iter().flat_map(|r| &r.losses).copied()));
        let errors = (0..2).filter(|&s| !step.is_absent(s)).map(|s| {
            let density = self.factored.as_ref().map_or(0.0, |(_, scales)| scales[s].density);
            let (change, cut) =
                correct(step, (s, density), inexactness, &mut iterate.fields[s], &self.fields[s]);
            after_correction(inexactness, GROWTH * rounding / f64::EPSILON, change) + cut
        });
        let error = larger(largest(errors), f64::from(self.was_cut));
        Ok(Estimate { error, expected: error, rounding })
    }
}
