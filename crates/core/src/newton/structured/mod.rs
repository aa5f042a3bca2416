//! The structured solver: Jacobian-free Newton–Krylov on the densities (Knoll and Keyes, Journal of
//! Computational Physics 193, 2004).
//!
//! Given ρ_g, the equation for f is linear; so is that for g given ρ_f. A *transport solve* of both
//! maps a guess of ρ_g to a new ρ_g, and the step is the fixed point of that map. Its derivative is
//! K_g K_f, where K is the fall of a species' density for a rise of its partner's: one more
//! transport solve on the same factors. With a monotone flux and a guess that is not negative, the
//! solve gives positive f and g, so no other root can be reached.

mod species;
#[cfg(test)]
mod tests;

use super::iteration::{Estimate, Solver, Work, keep_positive};
use super::step::Step;
use crate::error::Failure;
use crate::linalg::{Gmres, Quad, add_multiple, larger, largest, peak};
use crate::model::{Equations, Form, Grid, Model, State};
use crate::space::{Preconditioner, Transport};
use crate::warm_start::Reader;
use species::SpeciesSolver;
use wide::f64x2;

pub struct Structured {
    species: [SpeciesSolver; 2],
    gmres: Gmres,
    preconditioner: Box<dyn Preconditioner>,
    preconditioner_is_stale: bool,
    /// The form of `guess` and `densities`.
    form: Form,
    /// The ρ_g that goes into a transport solve, and the ρ_f and ρ_g that come out.
    guess: Vec<f64>,
    densities: [Vec<f64>; 2],
    /// The relative error due to the difference between the two ρ_g.
    mismatch: f64,
    /// The size of the perturbation before the step, in the linearized model.
    amplitude: f64,
    correction: Vec<f64>,
    scratch: Vec<f64>,
}

impl Structured {
    pub fn new(equations: &Equations, transport: &dyn Transport) -> Self {
        let nx = equations.grid.nx;
        let nodes = || vec![0.0; nx];
        Self {
            species: [0, 1].map(|s| SpeciesSolver::new(transport, nx, s)),
            gmres: Gmres::new(nx),
            preconditioner: transport.preconditioner(equations),
            preconditioner_is_stale: true,
            form: Form::at_equilibrium(equations.model),
            guess: nodes(),
            densities: [nodes(), nodes()],
            mismatch: 0.0,
            amplitude: 0.0,
            correction: nodes(),
            scratch: nodes(),
        }
    }

    pub fn save(&self, numbers: &mut Vec<f64>) {
        self.species.iter().for_each(|species| species.save(numbers));
    }

    pub fn restore(&mut self, reader: &mut Reader, grid: &Grid) {
        self.species.iter_mut().for_each(|species| species.restore(reader, grid));
        self.preconditioner_is_stale = true;
    }

    fn start(&mut self, step: &Step) {
        self.form = Form::at_equilibrium(step.equations.model);
        self.densities[0].copy_from_slice(&step.deviations[0]);
        self.guess.copy_from_slice(&step.deviations[1]);
        match step.predicted_change {
            [] => self.correction.fill(0.0),
            change => self.correction.copy_from_slice(change),
        }
        if step.equations.model == Model::Linearized {
            let bound = |field| step.equations.density_bound(field);
            self.amplitude = step.previous.fields.iter().map(bound).sum();
        }
    }

    /// Solves (I − K_g K_f) x = ρ_g − guess for Newton's correction x.
    fn find_correction(&mut self, step: &Step, iterate: &State, work: &mut Work) {
        let Self { species, preconditioner, guess, densities, correction, scratch, .. } = self;
        let model = step.equations.model;
        // The forcing term of inexact Newton (Dembo, Eisenstat and Steihaug, 1982): the factor by
        // which GMRES must reduce the residual. Newton's own error is quadratic in the mismatch,
        // so one in proportion to the mismatch keeps the convergence quadratic.
        let least_useful = match model {
            Model::Nonlinear => 0.01 * self.mismatch.min(1.0),
            Model::Linearized => 0.0,
        };
        let forcing = (0.1 * step.tolerance / self.mismatch).max(least_useful).max(1e-14);
        if forcing >= 1.0 {
            return correction.fill(0.0);
        }
        // K_g K_f is about the product of the losses. In a small step it can be left out.
        if species[0].largest_loss() * species[1].largest_loss() <= forcing {
            correction.copy_from_slice(&densities[1]);
            return add_multiple(correction, -1.0, guess);
        }
        if std::mem::take(&mut self.preconditioner_is_stale) {
            preconditioner.factor(step.dt, species.each_ref().map(SpeciesSolver::factored_losses));
        }

        // K_g is taken for a g whose density is the guess, which it is at the root. This is
        // Newton on the mass balance (1 + Δt ρ_f)(guess − ρ_g), whose Jacobian is an M-matrix
        // everywhere; that of the bare difference turns singular between the two roots.
        let origin = self.form.origin(step.equations, 1);
        for (i, (guess, rho_g)) in guess.iter().zip(&mut densities[1]).enumerate() {
            correction[i] = *rho_g - guess;
            let (guess, solved) = (guess + origin, *rho_g + origin);
            let is_scalable = model == Model::Nonlinear && guess >= 0.0 && solved > 0.0;
            *rho_g = if is_scalable { guess / solved } else { 1.0 };
        }
        let ratios = &densities[1];

        self.gmres.solve(correction, forcing, |x| {
            preconditioner.apply(x);
            scratch.copy_from_slice(x);
            species[0].jacobian_product(step, &iterate.fields[0], scratch);
            scratch.iter_mut().zip(ratios).for_each(|(fall, ratio)| *fall *= ratio);
            species[1].jacobian_product(step, &iterate.fields[1], scratch);
            x.iter_mut().zip(&*scratch).for_each(|(x, product)| *x -= product);
            work.transport_solves += 1;
        });
        preconditioner.apply(correction);
    }

    /// Moves the guess, within the range where a transport solve is safe, and picks the form for it.
    fn apply_correction(&mut self, step: &Step) {
        let equations = step.equations;
        let origin = self.form.origin(equations, 1);
        // A non-monotone flux or a stage may need negative densities; the pivots need 1 + Δt ρ > 0.
        let lowest = if step.keeps_positivity() { 0.0 } else { -0.99 / step.dt } - origin;
        for (guess, &correction) in self.guess.iter_mut().zip(&self.correction) {
            *guess = match equations.model {
                Model::Linearized => *guess + correction,
                Model::Nonlinear => {
                    let guess = larger(*guess, lowest);
                    guess + keep_positive(guess - lowest, correction)
                }
            };
        }
        self.form = self.form.best_for(equations, [&self.densities[0], &self.guess]);
        let shift = origin - self.form.origin(equations, 1);
        self.guess.iter_mut().for_each(|guess| *guess += shift);
    }

    /// The relative error that a difference m between ρ_g and the guess leaves in the state.
    ///
    /// It is the residual Δt m ρ_f of the equation for f, over the mass that reacts in the step,
    /// so errors do not pile up over many small steps; the 1 covers g when Δt is small. Where
    /// little reacts, up to ten times as much may stay: it is far below the rounding of the state.
    fn measure_mismatch(&self, step: &Step) -> f64 {
        let [origin_f, origin_g] = [0, 1].map(|s| self.form.origin(step.equations, s));
        let [origin_f, origin_g] = [origin_f, origin_g].map(f64x2::splat);
        let [f, g] = &self.densities;
        let reacting: f64 = self.species.iter().map(SpeciesSolver::largest_loss).sum();
        (10.0 * reacting).clamp(0.1, 1.0)
            * peak([&self.guess, f, g, self.species[1].losses()], |[guess, f, g, loss]| {
                let size = match step.equations.model {
                    Model::Nonlinear => (f + origin_f).abs() + (g + origin_g).abs(),
                    Model::Linearized => Quad::even(f64x2::splat(self.amplitude)),
                };
                (g - guess) * (loss.abs() + f64x2::ONE) / (size + f64x2::splat(f64::MIN_POSITIVE))
            })
    }

    /// The rounding error of a solve that came near equilibrium in the absolute form. The
    /// mismatch may not show it, and one more solve in the deviation form removes it.
    fn form_error(&self, step: &Step) -> f64 {
        let [f, g] = &self.densities;
        let is_avoidable =
            self.form == Form::Absolute && self.form.best_for(step.equations, [f, g]) != self.form;
        let density = step.equations.equilibrium_density();
        if is_avoidable { f64::EPSILON * step.dt / density } else { 0.0 }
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
        if is_first {
            self.start(step);
        } else {
            self.find_correction(step, iterate, work);
        }
        self.apply_correction(step);

        let ([f, g], [rho_f, rho_g]) = (&mut iterate.fields, &mut self.densities);
        let f = self.species[0].solve(step, self.form, is_first, &self.guess, f, rho_f);
        let g = self.species[1].solve(step, self.form, is_first, rho_f, g, rho_g);
        work.transport_solves += 1;
        self.preconditioner_is_stale |= f.refactored || g.refactored;
        self.mismatch = self.measure_mismatch(step);
        Ok(Estimate {
            error: largest([self.mismatch, f.error, g.error, self.form_error(step)]),
            rounding: f.rounding.max(g.rounding),
        })
    }
}
