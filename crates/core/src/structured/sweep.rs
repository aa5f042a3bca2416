//! The linear solve for one species, given its partner's density.
//!
//! A sweep solves for a correction from the residual of the current iterate. It is thus a step
//! of iterative refinement too, and tolerates factors that are slightly out of date.

use super::tridiagonal::{Pivot, System};
use crate::lanes::{Quad, larger};
use crate::memory::Recollection;
use crate::newton::{Step, relative_change};
use crate::problem::Model;
use crate::reaction::{Frame, Reactions};
use crate::residual::BlockEquation;
use crate::scheme::Scheme;
use crate::state::Field;
use crate::vectors::{add_multiple, peak};
use wide::f64x2;

/// Factors whose losses are further off than this would spoil the Jacobian as well.
const MAX_LAG: f64 = 1e-6;

pub struct Sweeper {
    species: usize,
    reactions: Reactions,
    largest_loss: f64,
    pivots: Vec<Pivot>,
    /// The step and the losses that were factored.
    factored_dt: f64,
    factored_losses: Vec<f64>,
    /// The relative size of the first correction of the last step, which foretells the next.
    first_change: f64,
    scratch: Vec<Quad>,
    sums: Vec<f64x2>,
}

pub struct SweepReport {
    /// The relative error left by rounding and by old factors.
    pub error: f64,
    pub rounding: f64,
    pub refactored: bool,
}

impl Sweeper {
    pub fn new(scheme: &Scheme, species: usize) -> Self {
        Self {
            species,
            reactions: Reactions::new(scheme.nx),
            largest_loss: 0.0,
            pivots: vec![Pivot::default(); scheme.nx * scheme.rates.len()],
            factored_dt: 0.0,
            factored_losses: vec![0.0; scheme.nx],
            first_change: 1.0,
            scratch: vec![Quad::default(); scheme.nx],
            sums: vec![f64x2::ZERO; scheme.nx],
        }
    }

    pub fn remember(&self, memory: &mut Vec<f64>) {
        memory.extend([self.factored_dt, self.first_change].iter().chain(&self.factored_losses));
    }

    /// The pivots are not remembered: an elimination of any right-hand side gives them again.
    pub fn recall(&mut self, memory: &mut Recollection, scheme: &Scheme, field: &Field) {
        memory.fill([&mut self.factored_dt, &mut self.first_change]);
        memory.fill(&mut self.factored_losses);
        for (block, pivots) in self.pivots.chunks_exact_mut(scheme.nx).enumerate() {
            let rates = scheme.rates[block] * f64x2::splat(self.factored_dt);
            let equation = BlockEquation { rates, chi: f64x2::ZERO, origin: f64x2::ZERO };
            let values = field.blocks().next().unwrap_or_default();
            System { rates, pivots, reduced: &mut self.scratch }.eliminate_residuals::<true>(
                equation.residuals(None, values, &self.reactions),
                &self.factored_losses,
            );
        }
    }

    /// The losses that the pivots belong to.
    pub fn factored_losses(&self) -> &[f64] {
        &self.factored_losses
    }

    /// The losses of the last sweep.
    pub fn losses(&self) -> &[f64] {
        &self.reactions.losses
    }

    pub fn largest_loss(&self) -> f64 {
        self.largest_loss
    }

    /// Corrects `field` to the solution for the `partner` densities, and gives its `densities`.
    /// The first sweep of a step starts from the previous state, whatever `field` holds.
    pub fn sweep(
        &mut self,
        step: &Step,
        frame: Frame,
        is_first: bool,
        partner: &[f64],
        field: &mut Field,
        densities: &mut [f64],
    ) -> SweepReport {
        frame.reactions(step.scheme, self.species, step.dt, partner, &mut self.reactions);
        let losses = &self.reactions.losses[..];
        let mut lag = peak([losses, &self.factored_losses], |[new, old]| new - old);
        self.largest_loss = peak([losses], |[loss]| loss);
        let rounding = step.rounding(self.largest_loss);

        // Old factors leave the error lag × change. After the first sweep of a step, it is
        // the change of the losses that drives the correction.
        let expected_change = if is_first { self.first_change } else { lag };
        // That error keeps its sign from step to step, so a small step may leave less of it.
        let allowed = step.tolerance * (10.0 * self.largest_loss).min(1.0);
        let is_usable = lag <= MAX_LAG && 2.0 * lag * expected_change <= allowed;
        let refactored = !is_usable || step.dt != self.factored_dt;
        if refactored {
            self.factored_dt = step.dt;
            self.factored_losses.copy_from_slice(losses);
            lag = 0.0;
        }

        // Far from equilibrium the deviations are too coarse to build the new densities on.
        let is_fresh = is_first && frame != Frame::Absolute;
        if is_first && !is_fresh {
            field.copy_from(&step.previous.fields[self.species]);
        }
        let change = match (is_fresh, refactored) {
            (true, true) => self.advance::<true>(step, frame, field),
            (true, false) => self.advance::<false>(step, frame, field),
            (false, true) => self.correct::<true>(step, frame, field),
            (false, false) => self.correct::<false>(step, frame, field),
        };
        step.scheme.collect_densities(&mut self.sums, densities);
        if is_fresh {
            add_multiple(densities, 1.0, &step.deviations[self.species]);
        }
        if is_first {
            self.first_change = change;
        }
        SweepReport {
            error: (lag + rounding + self.instability(step)) * change,
            rounding,
            refactored,
        }
    }

    /// The further relative error of elimination without pivoting, for a non-monotone flux.
    fn instability(&self, step: &Step) -> f64 {
        if step.scheme.skew == 0.0 {
            return 0.0;
        }
        let margin = 1.0 + self.losses().iter().copied().fold(f64::MAX, f64::min);
        let growth = step.dt * step.dt * step.scheme.skew / margin;
        if margin > 0.0 { (f64::EPSILON * growth).min(1.0) } else { 1.0 }
    }

    /// Writes the corrected previous state into `field`, and sums the corrections. Near
    /// equilibrium most steps need nothing else, so this touches as little memory as it can.
    fn advance<const FACTOR: bool>(&mut self, step: &Step, frame: Frame, field: &mut Field) -> f64 {
        let nx = step.scheme.nx;
        let (sums, losses) = (&mut self.sums[..nx], &self.reactions.losses[..nx]);
        let states = field.blocks_mut().zip(step.previous.fields[self.species].blocks());
        let mut largest_change = 0.0;
        for (block, (current, previous)) in states.enumerate() {
            // Cut to one length, which spares the loops their bounds checks.
            let (current, previous) = (&mut current[..nx], &previous[..nx]);
            let equation = BlockEquation::new(step, frame, self.species, block);
            let pivots = &mut self.pivots[block * nx..][..nx];
            let mut system = System { rates: equation.rates, pivots, reduced: current };
            let residuals = equation.residuals(None, previous, &self.reactions);
            let end = system.eliminate_residuals::<FACTOR>(residuals, losses);
            let mut corrections = Quad::default();
            system.substitute(end, |i, correction, f| {
                sums[i] += correction.folded();
                *f = previous[i] + correction;
                corrections = corrections.max(correction.abs());
            });
            largest_change = larger(largest_change, relative_change(corrections, current));
        }
        largest_change
    }

    /// Corrects `field` in place, and sums it.
    fn correct<const FACTOR: bool>(&mut self, step: &Step, frame: Frame, field: &mut Field) -> f64 {
        let nx = step.scheme.nx;
        let (sums, losses) = (&mut self.sums[..nx], &self.reactions.losses[..nx]);
        let states = field.blocks_mut().zip(step.previous.fields[self.species].blocks());
        let mut largest_change = 0.0;
        for (block, (current, previous)) in states.enumerate() {
            let (current, reduced) = (&mut current[..nx], &mut self.scratch[..nx]);
            let equation = BlockEquation::new(step, frame, self.species, block);
            let pivots = &mut self.pivots[block * nx..][..nx];
            let mut system = System { rates: equation.rates, pivots, reduced };
            let residuals = equation.residuals(Some(previous), current, &self.reactions);
            let end = system.eliminate_residuals::<FACTOR>(residuals, losses);
            let mut corrections = Quad::default();
            system.substitute(end, |i, correction, _| {
                // Summed before f is rounded, a small deviation keeps all its digits.
                sums[i] += (current[i] - equation.origin + correction).folded();
                current[i] += correction;
                corrections = corrections.max(correction.abs());
            });
            largest_change = larger(largest_change, relative_change(corrections, current));
        }
        largest_change
    }

    /// Replaces a rise of the partner's densities by the fall it causes in this species'
    /// densities, to first order.
    pub fn respond(&mut self, step: &Step, field: &Field, densities: &mut [f64]) {
        let (nx, species) = (step.scheme.nx, &step.scheme.species[self.species]);
        let (reduced, sums, rise) =
            (&mut self.scratch[..nx], &mut self.sums[..nx], &densities[..nx]);
        for (block, current) in field.blocks().enumerate() {
            let (current, pivots) = (&current[..nx], &mut self.pivots[block * nx..][..nx]);
            let mut system = System { rates: step.rates(block), pivots, reduced };
            let end = match step.scheme.model {
                Model::Nonlinear => system.eliminate(|i| current[i] * f64x2::splat(rise[i])),
                Model::Linearized => {
                    let equilibrium = species.profile[block] * species.equilibrium;
                    system.eliminate(|i| Quad::even(equilibrium * rise[i]))
                }
            };
            system.substitute(end, |i, fall, _| sums[i] += fall.folded());
        }
        step.scheme.collect_densities(&mut self.sums, densities);
        densities.iter_mut().for_each(|fall| *fall *= step.dt);
    }
}
