//! The transport solve of one species, given the densities, and the choice of when to renew
//! its factors.

use crate::linalg::{add_multiple, peak};
use crate::model::{Equations, Field, Form, Grid, Model, Reaction};
use crate::newton::step::Step;
use crate::newton::stopping::after_correction;
use crate::space::{Source, Transport, TransportSolver};
use crate::warm_start::Reader;

/// Factors whose losses are further off than this would spoil the Jacobian products as well. A loose
/// tolerance allows its square root, which two corrections bring down to it.
const MAX_STALENESS: f64 = 1e-6;

pub struct SpeciesSolver {
    species: usize,
    solver: Box<dyn TransportSolver>,
    reaction: Reaction,
    /// The strengths of the two terms of a Jacobian product.
    strengths: [Vec<f64>; 2],
    largest_loss: f64,
    /// Of the last solve, off the fast path.
    recombination_losses: Vec<f64>,
    /// The step and the losses that were factored.
    factored_dt: f64,
    factored_losses: Vec<f64>,
    /// The relative size of the first correction of the last step, which foretells the next.
    first_change: f64,
    /// See [`Step::is_absent`].
    pub is_absent: bool,
}

pub struct SolveReport {
    /// The relative error left by rounding and by old factors.
    pub error: f64,
    pub rounding: f64,
    pub refactored: bool,
}

impl SpeciesSolver {
    pub fn new(equations: &Equations, transport: &dyn Transport, species: usize) -> Self {
        let nx = equations.grid.nx;
        Self {
            species,
            solver: transport.solver(&equations.grid, &equations.species[species]),
            reaction: Reaction::new(nx),
            strengths: [vec![0.0; nx], vec![0.0; nx]],
            largest_loss: 0.0,
            recombination_losses: vec![0.0; nx],
            factored_dt: 0.0,
            factored_losses: vec![0.0; nx],
            first_change: 1.0,
            is_absent: false,
        }
    }

    /// The factors are not saved, since Δt and the losses give them again.
    pub fn save(&self, numbers: &mut Vec<f64>) {
        numbers.extend([self.factored_dt, self.first_change].iter().chain(&self.factored_losses));
    }

    pub fn restore(&mut self, reader: &mut Reader, grid: &Grid) {
        reader.fill([&mut self.factored_dt, &mut self.first_change]);
        reader.fill(&mut self.factored_losses);
        self.solver.factor(grid, self.factored_dt, &self.factored_losses);
    }

    /// The losses to recombination that the preconditioner is made for. On the fast path they are those
    /// of the factors, so that it can be kept as long as these are.
    pub fn recombination_losses(&self, step: &Step) -> &[f64] {
        if step.needs_balance() { &self.recombination_losses } else { &self.factored_losses }
    }

    /// The losses of the last solve.
    pub fn losses(&self) -> &[f64] {
        &self.reaction.losses
    }

    pub fn largest_loss(&self) -> f64 {
        self.largest_loss
    }

    /// Corrects `field` to the solution for the `guesses` of its partner's density and its own, and
    /// gives its `densities`.
    /// The first solve of a step starts from the previous state, whatever `field` holds.
    pub fn solve(
        &mut self,
        step: &Step,
        form: Form,
        is_first: bool,
        guesses: [&[f64]; 2],
        field: &mut Field,
        densities: &mut [f64],
    ) -> SolveReport {
        self.reaction.update(step.equations, form, self.species, step.dt, guesses);
        if step.needs_balance() {
            let level = step.equations.species[1 - self.species].equilibrium;
            for (i, (loss, partner)) in
                self.recombination_losses.iter_mut().zip(guesses[0]).enumerate()
            {
                let density = match form {
                    Form::Absolute => *partner,
                    Form::Deviation => level + partner,
                    Form::Perturbation => level,
                };
                *loss = step.dt * step.equations.at(i).recombination * density;
            }
        }
        let losses = &self.reaction.losses[..];
        // Factors made for other losses get this share of a correction wrong.
        let mut staleness = peak([losses, &self.factored_losses], |[new, old]| new - old);
        self.largest_loss = peak([losses], |[loss]| loss);
        let rounding = step.rounding(self.largest_loss);

        if self.is_absent {
            // No factors are made, but the preconditioner reads these losses.
            self.factored_dt = 0.0;
            self.factored_losses.copy_from_slice(losses);
            field.copy_from(&step.previous.fields[self.species]);
            densities.fill(0.0);
            return SolveReport { error: 0.0, rounding: 0.0, refactored: staleness > 0.0 };
        }

        // After the first solve of a step, it is the change of the losses that drives the correction.
        let expected_change = if is_first { self.first_change } else { staleness };
        // The error of old factors keeps its sign from step to step, so a small step may leave less.
        let allowed = step.tolerance * (10.0 * self.largest_loss).min(1.0);
        let is_usable = staleness <= MAX_STALENESS.max(step.tolerance.sqrt())
            && 2.0 * staleness * expected_change <= allowed;
        let refactored = !is_usable || step.dt != self.factored_dt;
        if refactored {
            self.factored_dt = step.dt;
            self.factored_losses.copy_from_slice(losses);
            staleness = 0.0;
        }

        let equation = step.of_species(self.species, &self.reaction);
        // The new densities are the old deviations plus a change. Not so in the absolute form:
        // a deviation ρ − ρ∞ has lost the digits of a ρ far below ρ∞, so there f is summed afresh.
        let change = if is_first && form != Form::Absolute {
            let change = self.solver.solve(&equation, refactored, field, densities);
            add_multiple(densities, 1.0, &step.deviations[self.species]);
            change
        } else {
            if is_first {
                field.copy_from(equation.previous);
            }
            self.solver.refine(&equation, refactored, field, densities)
        };
        if is_first {
            self.first_change = change;
        }
        // What a fast reaction's rounding does to the mass is measured apart, in `mismatch.rs`.
        let roundoff_amplification = if step.needs_balance() {
            let least_loss = losses.iter().fold(f64::MAX, |least, loss| loss.abs().min(least));
            1.0 + (1.0 + step.transport.condition(step.dt)) / (step.damping() + least_loss)
        } else {
            rounding / f64::EPSILON
        };
        let inexactness = staleness + self.solver.instability(losses);
        let error = after_correction(inexactness, roundoff_amplification, change);
        SolveReport { error, rounding, refactored }
    }

    /// The change of this species' `densities`, to first order, for `changes` in the guesses of
    /// [`Self::solve`]. `field` is the last solution.
    pub fn jacobian_product(
        &mut self,
        step: &Step,
        field: &Field,
        changes: [&[f64]; 2],
        densities: &mut [f64],
    ) {
        if self.is_absent {
            return densities.fill(0.0);
        }
        let (equations, [partner, own]) = (step.equations, changes);
        let species = &equations.species[self.species];
        let is_linear = equations.model == Model::Linearized;
        let level = if is_linear { species.equilibrium } else { 1.0 };
        let [reacting, scattered] = &mut self.strengths;
        for (i, (strength, change)) in reacting.iter_mut().zip(partner).enumerate() {
            *strength = -step.dt * equations.at(i).recombination * level * change;
        }
        // The linearized model reacts with the profile, as scattering does.
        let (on_field, on_profile): (&mut [f64], &mut [f64]) = if is_linear {
            equations.add_scattered(self.species, step.dt, own, reacting);
            (&mut [], reacting)
        } else if equations.peak_rates.scattering[self.species] > 0.0 {
            scattered.fill(0.0);
            equations.add_scattered(self.species, step.dt, own, scattered);
            (if step.is_linear() { &mut [] } else { reacting }, scattered)
        } else {
            (reacting, &mut [])
        };
        if step.is_linear() && on_profile.iter().all(|&strength| strength == 0.0) {
            return densities.fill(0.0);
        }
        for strengths in [&mut *on_field, &mut *on_profile] {
            strengths.iter_mut().zip(&equations.grid.row_weights).for_each(|(q, w)| *q *= w);
        }
        let source = Source { field: (field, on_field), profile: (&species.profile, on_profile) };
        self.solver.solve_for_density(&equations.grid, source, densities);
    }
}
