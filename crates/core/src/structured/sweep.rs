//! The linear solve for one species, given its partner's density.
//!
//! A sweep solves for a correction from the residual of the current iterate. It is thus a step
//! of iterative refinement too, and tolerates factors that are slightly out of date.

use super::tridiagonal::Factors;
use crate::lanes::{Quad, larger, largest};
use crate::newton::{Change, Step};
use crate::problem::Model;
use crate::reaction::{Frame, Reaction};
use crate::residual::BlockEquation;
use crate::scheme::Scheme;
use crate::state::Field;
use wide::f64x2;

/// Factors whose losses are further off than this would spoil the Jacobian as well.
const MAX_LAG: f64 = 1e-6;

pub struct Sweeper {
    species: usize,
    reactions: Vec<Reaction>,
    factors: Factors,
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
            reactions: vec![Reaction::default(); scheme.nx],
            factors: Factors::new(scheme),
            factored_dt: 0.0,
            factored_losses: vec![0.0; scheme.nx],
            first_change: 1.0,
            scratch: vec![Quad::default(); scheme.nx],
            sums: vec![f64x2::ZERO; scheme.nx],
        }
    }

    /// The reactions of the last sweep.
    pub fn reactions(&self) -> &[Reaction] {
        &self.reactions
    }

    /// Corrects `field` to the solution for the `partner` densities, and gives its `densities`.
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
        let losses = self.reactions.iter().map(|reaction| reaction.loss);
        let mut lag =
            largest(losses.clone().zip(&self.factored_losses).map(|(new, old)| new - old));
        let rounding = step.rounding(largest(losses.clone()));

        // Old factors leave the error lag × change. After the first sweep of a step, it is
        // the change of the losses that drives the correction.
        let expected_change = if is_first { self.first_change } else { lag };
        let is_usable = lag <= MAX_LAG && 2.0 * lag * expected_change <= step.tolerance;
        let refactored = !is_usable || step.dt != self.factored_dt;
        if refactored {
            self.factors.factor(step, &self.reactions);
            self.factored_dt = step.dt;
            self.factored_losses.iter_mut().zip(losses).for_each(|(old, new)| *old = new);
            lag = 0.0;
        }

        let change = self.correct(step, frame, field);
        step.scheme.collect_densities(&mut self.sums, densities);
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
        let margin = 1.0 + self.reactions.iter().map(|cell| cell.loss).fold(f64::MAX, f64::min);
        let growth = step.dt * step.dt * step.scheme.skew / margin;
        if margin > 0.0 { (f64::EPSILON * growth).min(1.0) } else { 1.0 }
    }

    fn correct(&mut self, step: &Step, frame: Frame, field: &mut Field) -> f64 {
        let previous = step.previous.fields[self.species].blocks();
        let mut largest_change = 0.0;
        for (block, (current, previous)) in field.blocks_mut().zip(previous).enumerate() {
            let equation = BlockEquation::new(step, frame, self.species, block);
            let residuals = equation.residuals(previous, current, &self.reactions);
            let system = self.factors.eliminate(block, &mut self.scratch, residuals);
            let sums = &mut self.sums[..current.len()];
            let mut change = Change::default();
            system.substitute(|i, correction| {
                // Summed before f is rounded, a small deviation keeps all its digits.
                sums[i] += (current[i] - equation.origin + correction).folded();
                current[i] += correction;
                change.add(correction, current[i]);
            });
            largest_change = larger(largest_change, change.relative());
        }
        largest_change
    }

    /// Replaces a rise of the partner's densities by the fall it causes in this species'
    /// densities, to first order.
    pub fn respond(&mut self, step: &Step, field: &Field, densities: &mut [f64]) {
        let species = &step.scheme.species[self.species];
        for (block, current) in field.blocks().enumerate() {
            let (scratch, rise) = (&mut self.scratch, &densities[..current.len()]);
            let system = match step.scheme.model {
                Model::Nonlinear => {
                    self.factors.eliminate(block, scratch, |i| current[i] * f64x2::splat(rise[i]))
                }
                Model::Linearized => {
                    let equilibrium = species.profile[block] * species.equilibrium;
                    self.factors.eliminate(block, scratch, |i| Quad::even(equilibrium * rise[i]))
                }
            };
            let sums = &mut self.sums[..current.len()];
            system.substitute(|i, fall| sums[i] += fall.folded());
        }
        step.scheme.collect_densities(&mut self.sums, densities);
        densities.iter_mut().for_each(|fall| *fall *= step.dt);
    }
}
