//! The steps of an ESDIRK method: a diagonally implicit Runge–Kutta method with an explicit first
//! stage, whose last stage is the new state. `tableau.rs` has the methods and the increments D.
//!
//! For y′ = F(y), with h = γ Δt, the implicit stages are
//!
//! ```text
//! z₀ − h F(z₀) = yⁿ + h F(yⁿ),         D₀ = z₀ − yⁿ
//! zᵢ − h F(zᵢ) = yⁿ + Σ aᵢⱼ Dⱼ / γ,    Dᵢ = h F(zᵢ)
//! ```
//!
//! Each is a backward-Euler step of h from its right side, the *base*. When F is linear, the first
//! is solved for (yⁿ + z₀) / 2, whose base is yⁿ itself: a huge h F(yⁿ) would cost digits of the mass.

use super::derivative::{Derivatives, error_and_minimum};
use super::exchange::Exchange;
use super::method::Solved;
use super::predictor::StagePredictor;
use super::tableau::Tableau;
use crate::error::Failure;
use crate::linalg::update;
use crate::model::{Equations, Meter, Model, State};
use crate::newton::{Solvers, Step};
use crate::warm_start::Reader;
use wide::f64x2;

pub struct Esdirk {
    tableau: &'static Tableau,
    predictors: Vec<StagePredictor>,
    /// All increments but the last two, which the base and the result still hold when they are needed.
    /// The first ends as the start less their part of the error.
    increments: Vec<State>,
    base_meter: Meter,
    /// That of each increment.
    exchanges: Vec<Exchange>,
}

/// The last increment but one is not kept, and is recovered from base − start. For a sum of increments
/// with these weights over γ, this gives the factor on that difference, and then those on the kept increments.
fn through_base(tableau: &Tableau, weight: impl Fn(usize) -> f64) -> (f64, impl Fn(usize) -> f64) {
    let count = tableau.ends.len() - 2;
    let of_base = tableau.weights[count];
    let on_base = weight(count) / of_base[count];
    (on_base, move |j| (weight(j) - on_base * of_base[j]) / tableau.gamma)
}

impl Esdirk {
    /// `initial` holds the deviations of the densities from equilibrium.
    pub fn new(tableau: &'static Tableau, equations: &Equations, initial: &[Vec<f64>; 2]) -> Self {
        let (nx, nv) = (equations.grid.nx, equations.grid.nv);
        let is_halved = |stage| stage == 0 && equations.model == Model::Linearized;
        let ends = tableau.ends.iter().enumerate();
        let ends = ends.map(|(stage, end)| if is_halved(stage) { end / 2.0 } else { end.min(1.0) });
        Self {
            tableau,
            predictors: ends.map(|end| StagePredictor::new(equations, initial, end)).collect(),
            increments: tableau.ends[2..].iter().map(|_| State::zeros(nx, nv)).collect(),
            base_meter: Meter::new(nx),
            exchanges: vec![Exchange::default(); tableau.ends.len()],
        }
    }

    /// Leaves the state after `step` in `result`. Its measures are left to the caller.
    pub fn attempt(
        &mut self,
        step: &Step,
        solvers: &mut Solvers,
        derivatives: &mut Derivatives,
        result: &mut State,
    ) -> Result<Solved, Failure> {
        let Self { tableau, predictors, increments, base_meter: meter, exchanges } = self;
        let (equations, start) = (step.equations, step.previous);
        let stage = Step { dt: step.dt * tableau.gamma, ..*step };
        let scaling = derivatives.scaling_for(&stage);
        let Derivatives { present, next, .. } = derivatives;
        next.h = stage.dt;
        let base = &mut next.base;

        let mut first = stage.at_stage(1);
        let is_linear = equations.model == Model::Linearized;
        if !is_linear {
            let factor = f64x2::splat(scaling);
            meter.update(equations, base, &mut |s, block, values| {
                let [y, old] = [start, &present.base].map(|state| state.fields[s].block(block));
                for (value, (&y, &old)) in values.iter_mut().zip(y.iter().zip(old)) {
                    *value = y + (y - old) * factor;
                }
            });
            (first.previous, first.deviations) = (&*base, &meter.deviations);
        }
        let mut iterations = predictors[0].solve(&first, step.dt, solvers, result)?;
        let at_start = Exchange::during(&stage.at_stage(0), if is_linear { result } else { start });
        exchanges[0] = Exchange::during(&stage.at_stage(1), result).plus(1.0, at_start);

        for (i, (weights, predictor)) in
            tableau.weights.iter().zip(&mut predictors[1..]).enumerate()
        {
            let doubling = f64x2::splat(if i == 0 && is_linear { 2.0 } else { 1.0 });
            let weight = |j: usize| f64x2::splat(weights[j] / tableau.gamma);
            // Block by block, the last base becomes the latest increment, and that the next base.
            meter.update(equations, base, &mut |s, block, values| {
                let [y, z] = [start, &*result].map(|state| state.fields[s].block(block));
                if i == 0 {
                    values.copy_from_slice(y);
                }
                update(values, z, |from, z| (z - from) * doubling);
                if let Some(kept) = increments.get_mut(i) {
                    kept.fields[s].block_mut(block).copy_from_slice(values);
                }
                for (j, earlier) in increments[..i].iter().enumerate() {
                    let ratio = weight(j) / weight(i);
                    update(values, earlier.fields[s].block(block), |sum, term| sum + term * ratio);
                }
                let latest = weight(i);
                update(values, y, |sum, y| y + sum * latest);
            });
            let later = Step {
                previous: base,
                deviations: &meter.deviations,
                is_later_stage: true,
                ..stage.at_stage(i + 2)
            };
            iterations = iterations.max(predictor.solve(&later, step.dt, solvers, result)?);
            exchanges[i + 1] = Exchange::during(&later, result);
        }

        let count = increments.len();
        let (on_base, rest) = through_base(tableau, |j| tableau.errors[j]);
        let (earlier, on_earlier) = match increments.split_first_mut() {
            None => (&present.base, scaling * tableau.first_error / tableau.gamma),
            Some((sum, others)) => {
                sum.update(start, |increment, y| y - increment * f64x2::splat(rest(0)));
                others
                    .iter()
                    .enumerate()
                    .for_each(|(j, other)| sum.add_multiple(-rest(j + 1), other));
                (&*sum, 1.0)
            }
        };
        let weights = [on_earlier, on_base, tableau.errors[count + 1] / tableau.gamma];
        let (error, least) = error_and_minimum(equations, [earlier, start, base, result], weights);
        if step.is_monotone() && least < 0.0 && !(step.may_vanish() && result.clip_rounding()) {
            return Err(Failure::Negative);
        }
        let terms = tableau.weights[count].iter().zip(&*exchanges);
        let exchange = terms.fold(exchanges[count + 1], |sum, (weight, &term)| {
            sum.plus(weight / tableau.gamma, term)
        });
        Ok(Solved { iterations, error, exchange, ..Solved::default() })
    }

    /// Sets `between` to the dense output at this share of the last attempt.
    pub fn interpolate(&self, share: f64, [start, base, end]: [&State; 3], between: &mut State) {
        let (tableau, count) = (self.tableau, self.increments.len());
        let (on_base, on_kept) = through_base(tableau, |j| tableau.weight_at(share, j));
        between.copy_from(start);
        between.add_difference(on_base, base, start);
        between.add_difference(tableau.weight_at(share, count + 1) / tableau.gamma, end, base);
        let Some((sum, others)) = self.increments.split_first() else { return };
        // The first increment is recovered from the sum that took its place.
        let (_, in_sum) = through_base(tableau, |j| tableau.errors[j]);
        let on_sum = on_kept(0) / in_sum(0);
        between.add_difference(on_sum, start, sum);
        for (j, increment) in (1..).zip(others) {
            between.add_multiple(on_kept(j) - on_sum * in_sum(j), increment);
        }
    }

    /// Takes note of a step by any method.
    pub fn accept(&mut self, is_own: bool, dt: f64) {
        self.predictors.iter_mut().for_each(|stage| stage.accept(is_own, dt));
    }

    pub fn save(&self, numbers: &mut Vec<f64>) {
        self.predictors.iter().for_each(|stage| stage.save(numbers));
    }

    pub fn restore(&mut self, reader: &mut Reader) {
        self.predictors.iter_mut().for_each(|stage| stage.restore(reader));
    }
}
