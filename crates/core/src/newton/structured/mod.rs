//! The structured solver: Jacobian-free Newton–Krylov on the densities (Knoll and Keyes, Journal of
//! Computational Physics 193, 2004).
//!
//! Given the densities, the equations for f and for g are linear. A *transport solve* of both maps a
//! guess of ρ_g to a new ρ_f, and that to a new ρ_g. If f scatters, ρ_f is part of the guess too. The
//! step is the fixed point of that map. A product with its derivative K is one more transport solve
//! on the same factors. With a monotone flux and a guess that is not negative, the solve gives
//! positive f and g, so no other root can be reached.

mod acceleration;
mod guess;
mod mismatch;
mod species;
#[cfg(test)]
mod tests;

use super::iteration::{Solver, Work, keep_positive};
use super::step::{Purpose, Step};
use super::stopping::Estimate;
use crate::error::Failure;
use crate::linalg::{Gmres, Quad, add_multiple, larger, largest, peak};
use crate::model::{Equations, Form, Grid, Model, State};
use crate::space::{Losses, Transport};
use crate::warm_start::Reader;
use acceleration::Acceleration;
use guess::change_form;
pub use guess::gather;
use mismatch::{BalancedMismatch, MismatchError, Solution};
use species::SpeciesSolver;
use wide::f64x2;

pub struct Structured {
    species: [SpeciesSolver; 2],
    gmres: Gmres,
    acceleration: Acceleration,
    /// The form of `guess` and `densities`.
    form: Form,
    /// The ρ_g and then any ρ_f that go into a transport solve, and the ρ_f and ρ_g that come out.
    guess: Vec<f64>,
    densities: [Vec<f64>; 2],
    /// The error due to the difference between them.
    error: MismatchError,
    balanced: BalancedMismatch,
    /// The size of each species' perturbation before the step, in the linearized model.
    amplitudes: [f64; 2],
    /// That difference, and then Newton's correction.
    correction: Vec<f64>,
    /// The densities that were last solved for, in the layout of the guess.
    solved: Vec<f64>,
    scratch: [Vec<f64>; 2],
}

fn losses_of<'a>(step: &'a Step, species: &'a [SpeciesSolver; 2]) -> Losses<'a> {
    step.losses(species.each_ref().map(|species| species.recombination_losses(step)))
}

impl Structured {
    pub fn new(equations: &Equations, transport: &dyn Transport) -> Self {
        let (nx, size) = (equations.grid.nx, equations.guess_size());
        let nodes = || vec![0.0; nx];
        Self {
            species: [0, 1].map(|s| SpeciesSolver::new(equations, transport, s)),
            gmres: Gmres::new(size),
            acceleration: Acceleration::new(equations, transport),
            form: Form::at_equilibrium(equations.model),
            guess: vec![0.0; size],
            densities: [nodes(), nodes()],
            error: MismatchError::default(),
            balanced: BalancedMismatch::new(equations),
            amplitudes: [0.0; 2],
            correction: vec![0.0; size],
            solved: vec![0.0; size],
            scratch: [nodes(), nodes()],
        }
    }

    pub fn save(&self, numbers: &mut Vec<f64>) {
        self.species.iter().for_each(|species| species.save(numbers));
    }

    pub fn restore(&mut self, reader: &mut Reader, grid: &Grid) {
        self.species.iter_mut().for_each(|species| species.restore(reader, grid));
        self.acceleration.is_stale = true;
    }

    /// The last densities, as deviations from equilibrium and in the layout of a guess.
    pub fn read_densities(&self, equations: &Equations, deviations: &mut [f64]) {
        gather(&self.densities, deviations);
        change_form(equations, self.form, Form::at_equilibrium(equations.model), deviations);
    }

    fn start(&mut self, step: &Step) {
        self.acceleration.start_step(step);
        (0..2).for_each(|s| self.species[s].is_absent = step.is_absent(s));
        self.form = Form::at_equilibrium(step.equations.model);
        for (s, densities) in self.densities.iter_mut().enumerate() {
            let origin = self.form.origin(step.equations, s);
            match step.nearby_root {
                Some(root) => step.equations.densities(s, &root.fields[s], origin, densities),
                None => densities.copy_from_slice(&step.deviations[s]),
            }
        }
        gather(&self.densities, &mut self.guess);
        // A state that was solved for has earned its negative densities. The base of a stage has not.
        if step.may_oscillate() && step.purpose != Purpose::Stage {
            self.solved.copy_from_slice(&self.guess);
        } else {
            self.solved.fill(f64::INFINITY);
        }
        match step.predicted_change {
            [] => self.correction.fill(0.0),
            change => self.correction.copy_from_slice(change),
        }
        if step.equations.model == Model::Linearized {
            let bound = |field| step.equations.density_bound(field);
            self.amplitudes = step.previous.fields.each_ref().map(bound);
        }
    }

    /// The forcing term of inexact Newton (Dembo, Eisenstat and Steihaug, 1982): the factor by which
    /// GMRES must reduce the residual. Newton's own error is quadratic in the mismatch, so one in
    /// proportion to the mismatch keeps the convergence quadratic.
    fn forcing(&self, step: &Step) -> f64 {
        let least_useful = if step.is_linear() { 0.0 } else { 0.01 * self.error.bound.min(1.0) };
        // A product with I − K cancels to one part in the loss.
        let loss =
            self.species[0].largest_loss().max(self.species[1].largest_loss()) / step.damping();
        let attainable = if step.needs_balance() { (f64::EPSILON * loss).min(0.1) } else { 0.0 };
        (0.1 * step.tolerance / self.error.beside_noise)
            .max(least_useful)
            .max(attainable)
            .max(1e-14)
    }

    fn prepare_acceleration(&mut self, step: &Step) {
        let drifts =
            step.needs_balance().then(|| self.balanced.drifts.each_ref().map(Vec::as_slice));
        let losses = losses_of(step, &self.species);
        self.acceleration.prepare(step, &losses, drifts.unwrap_or_default(), self.error.bound);
    }

    /// Solves (I − K) x = mismatch for Newton's correction x. Returns the share of the mismatch that it leaves.
    fn find_correction(&mut self, step: &Step, iterate: &State, work: &mut Work) -> f64 {
        let (forcing, scattering) = (self.forcing(step), step.scattering());
        if forcing >= 1.0 {
            self.correction.fill(0.0);
            return 1.0;
        }
        // K is about the product of the losses, plus those to scattering. A small step can leave it out.
        let [f, g] = self.species.each_ref().map(SpeciesSolver::largest_loss);
        if f * g + scattering[0] + scattering[1] <= forcing {
            return forcing;
        }
        self.prepare_acceleration(step);
        let Self { species, acceleration, guess, densities, correction, scratch, .. } = self;

        // K is taken for a g whose density is the guess, which it is at the root. This is Newton on
        // the mass balance (1 + Δt R ρ_f)(guess − ρ_g), whose Jacobian is an M-matrix everywhere; that
        // of the bare difference turns singular between the two roots.
        let origin = self.form.origin(step.equations, 1);
        for (guess, rho_g) in guess.iter().zip(&mut densities[1]) {
            let (guess, solved) = (guess + origin, *rho_g + origin);
            let is_scalable =
                step.equations.model == Model::Nonlinear && guess >= 0.0 && solved > 0.0;
            *rho_g = if is_scalable { guess / solved } else { 1.0 };
        }
        let ratios = &densities[1];
        let balanced = step.needs_balance().then_some(&self.balanced);

        balanced.inspect(|balanced| balanced.weigh(correction));
        let reduction = self.gmres.solve(correction, forcing, |x| {
            balanced.inspect(|balanced| balanced.unweigh(x));
            acceleration.apply(&losses_of(step, species), x, scratch);
            let ((x_g, x_f), [f, g]) = (x.split_at_mut(ratios.len()), &mut *scratch);
            species[0].jacobian_product(step, &iterate.fields[0], [x_g, x_f], f);
            add_multiple(x_f, -1.0, f);
            f.iter_mut().zip(ratios).for_each(|(change, ratio)| *change *= ratio);
            species[1].jacobian_product(step, &iterate.fields[1], [f, x_g], g);
            add_multiple(x_g, -1.0, g);
            balanced.inspect(|balanced| balanced.weigh(x));
            work.transport_solves += 1;
        });
        balanced.inspect(|balanced| balanced.unweigh(correction));
        acceleration.apply(&losses_of(step, species), correction, scratch);
        reduction
    }

    /// Moves the guess, within the range where a transport solve is safe, and picks the form for it.
    fn apply_correction(&mut self, step: &Step) {
        let (equations, nx) = (step.equations, step.equations.grid.nx);
        let parts = self.guess.chunks_exact_mut(nx).zip(self.correction.chunks_exact(nx));
        for (((guesses, corrections), solved), s) in
            parts.zip(self.solved.chunks_exact(nx)).zip([1, 0])
        {
            if self.species[s].is_absent {
                continue;
            }
            let (origin, is_positive) = (self.form.origin(equations, s), step.keeps_positivity());
            let (model, is_linear) = (equations.model, step.is_linear());
            for (i, (guess, &correction)) in guesses.iter_mut().zip(corrections).enumerate() {
                // A non-monotone flux or a stage may need negative densities. Where the solve itself
                // gives a lower one, the guess may follow.
                let lowest = match model {
                    Model::Linearized => f64::NEG_INFINITY,
                    Model::Nonlinear if is_positive => 0.0,
                    Model::Nonlinear => {
                        (0.99 * step.least_density(i)).min(2.0 * (solved[i] + origin))
                    }
                } - origin;
                let safe = larger(*guess, lowest);
                // A linear equation has no other root to stray to, and its rule counts on whole corrections.
                *guess = if is_linear {
                    larger(safe + correction, lowest)
                } else {
                    safe + keep_positive(safe - lowest, correction)
                };
            }
        }
        let best = self.form.best_for(equations, [&self.densities[0], &self.guess[..nx]]);
        change_form(equations, std::mem::replace(&mut self.form, best), best, &mut self.guess);
    }

    /// Sets `correction` to the densities less the guess, and measures that.
    fn find_mismatch(&mut self, step: &Step, state: &State) {
        gather(&self.densities, &mut self.correction);
        if step.may_oscillate() {
            self.solved.copy_from_slice(&self.correction);
        }
        add_multiple(&mut self.correction, -1.0, &self.guess);
        let as_it_is = |bound: f64| MismatchError { bound, beside_noise: bound };
        self.error = if step.needs_balance() {
            let losses = losses_of(step, &self.species);
            let Self { form, ref densities, amplitudes, .. } = *self;
            let solution = Solution { state, form, densities, losses, amplitudes };
            self.balanced.refine(step, &solution, &mut self.correction)
        } else {
            as_it_is(self.measure_mismatch(step))
        };
        if step.is_steady() {
            self.error = as_it_is(self.steady_error(step));
        }
    }

    /// The relative error that the mismatch leaves in a steady state. Only transport damps it, the less
    /// the thicker the domain, so it is taken from the response of the cheap model.
    fn steady_error(&mut self, step: &Step) -> f64 {
        self.prepare_acceleration(step);
        let losses = losses_of(step, &self.species);
        self.acceleration.respond(&losses, &self.correction, &mut self.scratch);
        let size = |values: &[f64]| peak([values], |[value]| value);
        let present = (0..2).filter(|&s| !self.species[s].is_absent);
        let pairs = present.map(|s| (&self.scratch[s], &self.densities[s]));
        largest(
            pairs.map(|(error, rho)| size(error) / (size(error) + size(rho) + f64::MIN_POSITIVE)),
        )
    }

    /// The bound of `stopping.rs` on the fast path, where u = 1 and σ = 0: (1 + β_g) |m_g| / S.
    ///
    /// Where little reacts, up to ten times as much may stay, since m then hardly reaches the state.
    fn measure_mismatch(&self, step: &Step) -> f64 {
        let equations = step.equations;
        let [origin_f, origin_g] = [0, 1].map(|s| f64x2::splat(self.form.origin(equations, s)));
        let total = |f: Quad, g: Quad| (f + origin_f).abs() + (g + origin_g).abs();
        let [f, g] = &self.densities;
        let is_nonlinear = equations.model == Model::Nonlinear;
        let least_size = if is_nonlinear {
            let reacting_density = 1.0 / (step.dt * equations.peak_rates.recombination);
            peak([f, g], |[f, g]| total(f, g)).min(reacting_density)
        } else {
            self.amplitudes[0] + self.amplitudes[1]
        };
        let least_size = Quad::even(f64x2::splat(least_size + f64::MIN_POSITIVE));
        let reacting: f64 = self.species.iter().map(SpeciesSolver::largest_loss).sum();
        (10.0 * reacting).clamp(0.1, 1.0)
            * peak([&self.guess, f, g, self.species[1].losses()], |[guess, f, g, loss]| {
                let size = if is_nonlinear { total(f, g).max(least_size) } else { least_size };
                (g - guess) * (loss.abs() + f64x2::ONE) / size
            })
    }

    /// The rounding error of a solve that came near equilibrium in the absolute form. The
    /// mismatch may not show it, and one more solve in the deviation form removes it.
    fn form_error(&self, step: &Step) -> f64 {
        let [f, g] = &self.densities;
        let is_avoidable =
            self.form == Form::Absolute && self.form.best_for(step.equations, [f, g]) != self.form;
        let generated =
            step.dt * step.equations.peak_rates.generation / step.equations.typical_density();
        if is_avoidable { f64::EPSILON * generated } else { 0.0 }
    }
}

impl Solver for Structured {
    fn iterate(
        &mut self,
        step: &Step,
        index: u32,
        iterate: &mut State,
        work: &mut Work,
    ) -> Result<Estimate, Failure> {
        let is_first = index == 0;
        let before = self.error;
        let reduction = if is_first {
            self.start(step);
            f64::INFINITY
        } else {
            self.find_correction(step, iterate, work)
        };
        self.apply_correction(step);

        let ([f, g], [rho_f, rho_g]) = (&mut iterate.fields, &mut self.densities);
        let (guess_g, guess_f) = self.guess.split_at(rho_g.len());
        let f = self.species[0].solve(step, self.form, is_first, [guess_g, guess_f], f, rho_f);
        let g = self.species[1].solve(step, self.form, is_first, [rho_f, guess_g], g, rho_g);
        work.transport_solves += 1;
        self.acceleration.is_stale |= f.refactored || g.refactored;
        self.find_mismatch(step, iterate);
        let rounding = f.rounding.max(g.rounding);
        let of_solves = largest([f.error, g.error, self.form_error(step)]);
        let left_over = before.beside_noise * (reduction + rounding / step.damping());
        Ok(Estimate {
            error: larger(self.error.beside_noise, of_solves),
            expected: larger(left_over, of_solves),
            rounding,
        })
    }
}
