//! The structured solver: Newton–Krylov on the densities.
//!
//! Given ρ_g, the equation for f is linear and splits by velocity; so does that for g given ρ_f.
//! A sweep of both maps a guess of ρ_g to a new ρ_g, and the step is the fixed point of that map.
//! Its derivative is K_g K_f, where K is the fall of a species' density for a rise of its
//! partner's: one more sweep on the same factors. With a monotone flux and a guess that is not
//! negative a sweep gives positive f and g, so no other root can be reached.

mod diffusion;
mod gmres;
mod sweep;
#[cfg(test)]
mod tests;
mod tridiagonal;

use crate::lanes::{Quad, larger, largest};
use crate::memory::Recollection;
use crate::newton::{Estimate, Failure, Solver, Step, Work, keep_positive};
use crate::predictor::Predictor;
use crate::problem::Model;
use crate::reaction::Frame;
use crate::scheme::Scheme;
use crate::state::State;
use crate::vectors::{add_multiple, peak};
use diffusion::Diffusion;
use gmres::Gmres;
use sweep::Sweeper;
use wide::f64x2;

pub struct Structured {
    sweepers: [Sweeper; 2],
    predictor: Predictor,
    gmres: Gmres,
    diffusion: Diffusion,
    diffusion_is_stale: bool,
    /// The frame of `guess` and `densities`.
    frame: Frame,
    /// The ρ_g that goes into a sweep, and the ρ_f and ρ_g that come out.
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
    /// `initial` is the deviation of ρ_g from equilibrium at t = 0.
    pub fn new(scheme: &Scheme, initial: &[f64]) -> Self {
        let cells = || vec![0.0; scheme.nx];
        Self {
            sweepers: [Sweeper::new(scheme, 0), Sweeper::new(scheme, 1)],
            predictor: Predictor::new(initial),
            gmres: Gmres::new(scheme.nx),
            diffusion: Diffusion::new(scheme),
            diffusion_is_stale: true,
            frame: Frame::at_equilibrium(scheme.model),
            guess: cells(),
            densities: [cells(), cells()],
            mismatch: 0.0,
            amplitude: 0.0,
            correction: cells(),
            scratch: cells(),
        }
    }

    /// Takes note of an accepted step, whichever solver took it.
    pub fn record(&mut self, dt: f64, deviations: &[f64]) {
        self.predictor.record(dt, deviations);
    }

    pub fn remember(&self, memory: &mut Vec<f64>) {
        self.predictor.remember(memory);
        self.sweepers.iter().for_each(|sweeper| sweeper.remember(memory));
    }

    pub fn recall(&mut self, memory: &mut Recollection, scheme: &Scheme, state: &State) {
        self.predictor.recall(memory);
        for (sweeper, field) in self.sweepers.iter_mut().zip(&state.fields) {
            sweeper.recall(memory, scheme, field);
        }
        self.diffusion_is_stale = true;
    }

    fn start(&mut self, step: &Step) {
        self.frame = Frame::at_equilibrium(step.scheme.model);
        self.densities[0].copy_from_slice(&step.deviations[0]);
        self.guess.copy_from_slice(&step.deviations[1]);
        if let Some(expected) = step.stage {
            self.correction.copy_from_slice(expected);
            add_multiple(&mut self.correction, -1.0, &self.guess);
        } else {
            self.predictor.predict(step, &mut self.correction);
        }
        if step.scheme.model == Model::Linearized {
            let envelopes = step.previous.fields.iter().map(|field| field.envelope());
            self.amplitude = step.scheme.dv * envelopes.sum::<f64>();
        }
    }

    /// Solves (I − K_g K_f) x = ρ_g − guess for Newton's correction x.
    fn find_correction(&mut self, step: &Step, iterate: &State, work: &mut Work) {
        let Self { sweepers, diffusion, guess, densities, correction, scratch, .. } = self;
        // Solve no further than the tolerance asks, or than the neglected square allows.
        let neglected = match step.scheme.model {
            Model::Nonlinear => 0.01 * self.mismatch.min(1.0),
            Model::Linearized => 0.0,
        };
        let reduction = (0.1 * step.tolerance / self.mismatch).max(neglected).max(1e-14);
        if reduction >= 1.0 {
            return correction.fill(0.0);
        }
        // K_g K_f is about the product of the losses. In a small step it can be left out.
        if sweepers[0].largest_loss() * sweepers[1].largest_loss() <= reduction {
            correction.copy_from_slice(&densities[1]);
            return add_multiple(correction, -1.0, guess);
        }
        if std::mem::take(&mut self.diffusion_is_stale) {
            diffusion.factor(step.dt, sweepers.each_ref().map(Sweeper::factored_losses));
        }

        // K_g is taken for a g whose density is the guess, which it is at the root. This is
        // Newton on the mass balance (1 + Δt ρ_f)(guess − ρ_g), whose Jacobian is an M-matrix
        // everywhere; that of the bare difference turns singular between the two roots.
        let origin = self.frame.origin(step.scheme, 1);
        for (i, (guess, rho_g)) in guess.iter().zip(&mut densities[1]).enumerate() {
            correction[i] = *rho_g - guess;
            let (guess, swept) = (guess + origin, *rho_g + origin);
            let is_scalable = step.scheme.model == Model::Nonlinear && guess >= 0.0 && swept > 0.0;
            *rho_g = if is_scalable { guess / swept } else { 1.0 };
        }
        let ratios = &densities[1];

        self.gmres.solve(correction, reduction, |x| {
            diffusion.apply(x);
            scratch.copy_from_slice(x);
            sweepers[0].respond(step, &iterate.fields[0], scratch);
            scratch.iter_mut().zip(ratios).for_each(|(fall, ratio)| *fall *= ratio);
            sweepers[1].respond(step, &iterate.fields[1], scratch);
            x.iter_mut().zip(&*scratch).for_each(|(x, response)| *x -= response);
            work.sweeps += 1;
        });
        diffusion.apply(correction);
    }

    /// Moves the guess, within the range where a sweep is safe, and picks the frame for it.
    fn apply_correction(&mut self, step: &Step) {
        let scheme = step.scheme;
        let origin = self.frame.origin(scheme, 1);
        // A non-monotone flux or a stage may need negative densities; the pivots need 1 + Δt ρ > 0.
        let lowest = if step.keeps_positivity() { 0.0 } else { -0.99 / step.dt } - origin;
        for (guess, &correction) in self.guess.iter_mut().zip(&self.correction) {
            *guess = match scheme.model {
                Model::Linearized => *guess + correction,
                Model::Nonlinear => {
                    let guess = larger(*guess, lowest);
                    guess + keep_positive(guess - lowest, correction)
                }
            };
        }
        self.frame = self.frame.best_for(scheme, [&self.densities[0], &self.guess]);
        let shift = origin - self.frame.origin(scheme, 1);
        self.guess.iter_mut().for_each(|guess| *guess += shift);
    }

    /// The relative error that a difference m between ρ_g and the guess leaves in the state.
    ///
    /// It is the residual Δt m ρ_f of the equation for f, over the mass that reacts in the step,
    /// so errors do not pile up over many small steps; the 1 covers g when Δt is small. Where
    /// little reacts, up to ten times as much may stay: it is far below the rounding of the state.
    fn measure_mismatch(&self, step: &Step) -> f64 {
        let [origin_f, origin_g] = [0, 1].map(|s| self.frame.origin(step.scheme, s));
        let [origin_f, origin_g] = [origin_f, origin_g].map(f64x2::splat);
        let [f, g] = &self.densities;
        let reacting: f64 = self.sweepers.iter().map(Sweeper::largest_loss).sum();
        (10.0 * reacting).clamp(0.1, 1.0)
            * peak([&self.guess, f, g, self.sweepers[1].losses()], |[guess, f, g, loss]| {
                let size = match step.scheme.model {
                    Model::Nonlinear => (f + origin_f).abs() + (g + origin_g).abs(),
                    Model::Linearized => Quad::even(f64x2::splat(self.amplitude)),
                };
                (g - guess) * (loss.abs() + f64x2::ONE) / (size + f64x2::splat(f64::MIN_POSITIVE))
            })
    }

    /// The rounding error of a sweep that came near equilibrium in the absolute frame. The
    /// mismatch may not show it, and one more sweep in the other frame removes it.
    fn frame_error(&self, step: &Step) -> f64 {
        let [f, g] = &self.densities;
        let is_avoidable =
            self.frame == Frame::Absolute && self.frame.best_for(step.scheme, [f, g]) != self.frame;
        let mass: f64 = step.scheme.species.iter().map(|species| species.equilibrium).sum();
        if is_avoidable { f64::EPSILON * step.dt / mass } else { 0.0 }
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
        let f = self.sweepers[0].sweep(step, self.frame, is_first, &self.guess, f, rho_f);
        let g = self.sweepers[1].sweep(step, self.frame, is_first, rho_f, g, rho_g);
        work.sweeps += 1;
        self.diffusion_is_stale |= f.refactored || g.refactored;
        self.mismatch = self.measure_mismatch(step);
        Ok(Estimate {
            error: largest([self.mismatch, f.error, g.error, self.frame_error(step)]),
            rounding: f.rounding.max(g.rounding),
        })
    }
}
