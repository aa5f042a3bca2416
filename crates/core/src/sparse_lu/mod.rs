//! The paper's solver: Newton on all unknowns, with LU factors of the exact Jacobian.

mod factors;
mod jacobian;
#[cfg(test)]
mod tests;

use crate::lanes::{larger, largest};
use crate::newton::{Change, Estimate, Failure, Solver, Step, Work, keep_positive};
use crate::problem::Model;
use crate::reaction::{Frame, Reaction};
use crate::residual::BlockEquation;
use crate::scheme::Scheme;
use crate::state::{Field, State};
use factors::Factors;
use jacobian::{Jacobian, Scales, density_unknown, unknown};

/// The factors fill in as nx (nv + 8)², and must stay within wasm32's memory.
const MAX_FILL: u64 = 10_000_000;

/// An allowance for the growth of rounding errors under partial pivoting.
const GROWTH: f64 = 16.0;

pub struct SparseLu {
    jacobian: Jacobian,
    factors: Factors,
    /// The Δt and the scales of the factors, once there are any.
    factored: Option<(f64, [Scales; 2])>,
    densities: [Vec<f64>; 2],
    reactions: [Vec<Reaction>; 2],
    /// The residual, and then the correction.
    fields: [Field; 2],
    /// The same, scaled and in the order of the matrix.
    vector: Vec<f64>,
}

impl SparseLu {
    pub fn fits(scheme: &Scheme) -> bool {
        scheme.nx as u64 * (scheme.nv as u64 + 8).pow(2) <= MAX_FILL
    }

    pub fn new(scheme: &Scheme) -> Result<Self, Failure> {
        if !Self::fits(scheme) {
            return Err(Failure::OutOfMemory);
        }
        let jacobian = Jacobian::new(scheme)?;
        Ok(Self {
            factors: Factors::new(&jacobian.matrix)?,
            factored: None,
            densities: [0, 1].map(|_| vec![0.0; scheme.nx]),
            reactions: [0, 1].map(|_| vec![Reaction::default(); scheme.nx]),
            fields: [0, 1].map(|_| Field::zeros(scheme.nx, scheme.nv)),
            vector: vec![0.0; jacobian.matrix.nrows()],
            jacobian,
        })
    }

    /// Fills `reactions`, and `fields` with the residual.
    fn evaluate(&mut self, step: &Step, state: &State) {
        let scheme = step.scheme;
        let measure = |frame: Frame, densities: &mut [Vec<f64>; 2]| {
            for (s, densities) in densities.iter_mut().enumerate() {
                scheme.densities(s, &state.fields[s], frame.origin(scheme, s), densities);
            }
        };
        let first = Frame::at_equilibrium(scheme.model);
        measure(first, &mut self.densities);
        let frame = first.best_for(scheme, [&self.densities[0], &self.densities[1]]);
        if frame != first {
            measure(frame, &mut self.densities);
        }
        for (s, residual) in self.fields.iter_mut().enumerate() {
            frame.reactions(scheme, s, step.dt, &self.densities[1 - s], &mut self.reactions[s]);
            let blocks = step.previous.fields[s].blocks().zip(state.fields[s].blocks());
            for (block, (out, (previous, current))) in residual.blocks_mut().zip(blocks).enumerate()
            {
                let equation = BlockEquation::new(step, frame, s, block);
                let mut residuals = equation.residuals(previous, current, &self.reactions[s]);
                out.iter_mut().enumerate().for_each(|(i, slot)| *slot = residuals(i));
            }
        }
    }

    /// Replaces the residual in `fields` by Newton's correction, and returns the largest
    /// correction of a density.
    fn solve(&mut self, step: &Step, state: &State, work: &mut Work) -> Result<f64, Failure> {
        let scheme = step.scheme;
        let fresh = Scales::of(step, state);
        let scales = match self.factored.take() {
            // The linearized Jacobian is constant: its factors last while their scales do.
            Some((dt, old))
                if scheme.model == Model::Linearized
                    && dt == step.dt
                    && are_alike(&old, &fresh) =>
            {
                old
            }
            _ => {
                self.jacobian.assemble(step, state, &self.reactions, &fresh);
                work.factorizations += 1;
                self.factors.factor(&self.jacobian.matrix)?;
                fresh
            }
        };

        self.vector.fill(0.0);
        for (s, i, j) in unknowns(scheme) {
            self.vector[unknown(scheme, s, i, j)] =
                self.fields[s].get(i, j) / scales[s].velocities[j];
        }
        self.factors.solve(&mut self.vector);
        for (s, i, j) in unknowns(scheme) {
            self.fields[s].set(
                i,
                j,
                self.vector[unknown(scheme, s, i, j)] * scales[s].velocities[j],
            );
        }
        let densities = (0..scheme.nx).flat_map(|i| [(0, i), (1, i)]);
        let most = largest(
            densities.map(|(s, i)| self.vector[density_unknown(scheme, s, i)] * scales[s].density),
        );
        self.factored = Some((step.dt, scales));
        Ok(most)
    }
}

fn unknowns(scheme: &Scheme) -> impl Iterator<Item = (usize, usize, usize)> + use<> {
    let Scheme { nx, nv, .. } = *scheme;
    (0..2).flat_map(move |s| (0..nx).flat_map(move |i| (0..nv).map(move |j| (s, i, j))))
}

fn are_alike(old: &[Scales; 2], new: &[Scales; 2]) -> bool {
    let mut pairs = old.iter().zip(new).flat_map(|(a, b)| a.velocities.iter().zip(&b.velocities));
    pairs.all(|(old, new)| (0.125..8.0).contains(&(new / old)))
}

/// Starts nearly empty cells from the density they would reach alone. The Jacobian sees no
/// recombination in them, so Newton would overshoot to a density of Δt and come back by halves.
fn fill_vacuum(step: &Step, state: &mut State) {
    let species = &step.scheme.species;
    for i in 0..step.scheme.nx {
        let present: f64 = (0..2).map(|s| species[s].equilibrium + step.deviations[s][i]).sum();
        let gain = step.local_change(i);
        if gain > present {
            for (field, species) in state.fields.iter_mut().zip(species) {
                for (block, &chi) in field.blocks_mut().zip(&species.profile) {
                    block[i] = block[i] + chi * gain;
                }
            }
        }
    }
}

/// Adds the correction. Returns its relative size, and that of the part which the safeguard cut.
fn correct(scheme: &Scheme, field: &mut Field, corrections: &Field) -> (f64, f64) {
    let (mut most_change, mut most_cut) = (0.0, 0.0);
    for (block, corrections) in field.blocks_mut().zip(corrections.blocks()) {
        let (mut change, mut cut) = (Change::default(), Change::default());
        for (f, &full) in block.iter_mut().zip(corrections) {
            let mut kept = full;
            if scheme.keeps_positivity {
                for (lane, value) in f.to_array().into_iter().enumerate() {
                    *kept.lane_mut(lane) = keep_positive(value, full.to_array()[lane]);
                }
            }
            *f += kept;
            change.add(full, *f);
            cut.add(full - kept, *f);
        }
        most_change = larger(most_change, change.relative());
        most_cut = larger(most_cut, cut.relative());
    }
    (most_change, most_cut)
}

impl Solver for SparseLu {
    fn iterate(
        &mut self,
        step: &Step,
        index: u32,
        iterate: &mut State,
        work: &mut Work,
    ) -> Result<Estimate, Failure> {
        if index == 0 && step.scheme.model == Model::Nonlinear {
            fill_vacuum(step, iterate);
        }
        self.evaluate(step, iterate);
        let density_change = self.solve(step, iterate, work)?;
        // The equations are bilinear, so a full Newton step leaves exactly Δt δρ δf.
        let neglected = match step.scheme.model {
            Model::Nonlinear => step.dt * density_change,
            Model::Linearized => 0.0,
        };
        let rounding = step.rounding(largest(self.reactions.iter().flatten().map(|r| r.loss)));
        let errors = iterate.fields.iter_mut().zip(&self.fields).map(|(field, corrections)| {
            let (change, cut) = correct(step.scheme, field, corrections);
            (neglected + GROWTH * rounding) * change + cut
        });
        Ok(Estimate { error: largest(errors), rounding })
    }
}
