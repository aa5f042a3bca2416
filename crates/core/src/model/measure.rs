//! The sums over the whole state that are recorded at every step.

use super::equations::Equations;
use super::grid::collect_densities;
use super::reaction::Form;
use super::state::State;
use crate::linalg::{Quad, compensated_difference};
use wide::f64x2;

/// Where F∞ is below this, a bare square could underflow, and each term is divided by χ first.
const THIN: f64 = 1e-50;

/// How far a state is from equilibrium.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Measures {
    /// ‖F − F∞‖ in the norm weighted by 1/F∞, with the density 1 for a species that dies out.
    pub distance: f64,
    /// The same with the problem's typical density for that 1, so that no choice of units weighs one
    /// species above the other. Errors are measured in this norm.
    pub scaled_distance: f64,
    /// Σ wᵢ wⱼ (f − g) of F − F∞.
    pub excess_mass: f64,
    /// The L² norms of the deviations of ρ_f and of ρ_g from equilibrium.
    pub density_distances: [f64; 2],
    /// Σ w v f through the left and the right wall, and the same for g. Zero unless a wall is open.
    pub currents: [[f64; 2]; 2],
}

impl Measures {
    pub(crate) fn is_finite(&self) -> bool {
        let [f, g] = self.density_distances;
        (self.distance + self.excess_mass + f + g).is_finite()
    }

    /// At least the mass of f + g, both now and at equilibrium.
    pub(crate) fn mass_bound(&self, equations: &Equations) -> f64 {
        let (length, [f, g]) = (equations.grid.length, self.density_distances);
        length * equations.typical_density() + length.sqrt() * (f + g)
    }
}

/// Measures a state, and keeps the deviations of its densities from those of a uniform F∞. For any
/// other F∞ they are the densities themselves.
pub struct Meter {
    pub deviations: [Vec<f64>; 2],
    sums: Vec<f64x2>,
}

impl Meter {
    pub fn new(nx: usize) -> Self {
        Self { deviations: [vec![0.0; nx], vec![0.0; nx]], sums: vec![f64x2::ZERO; nx] }
    }

    /// Has `update(species, block, values)` set each block of `state`, and fills `deviations` while
    /// that block is still in the processor's cache.
    pub fn update(
        &mut self,
        equations: &Equations,
        state: &mut State,
        update: &mut dyn FnMut(usize, usize, &mut [Quad]),
    ) {
        let form = Form::at_equilibrium(equations.model);
        for (s, species) in equations.species.iter().enumerate() {
            for (block, values) in state.fields[s].blocks_mut().enumerate() {
                update(s, block, values);
                let origin = species.profile[block] * form.origin(equations, s);
                let weight = equations.grid.v_weights[block];
                for (&f, density) in values.iter().zip(&mut self.sums) {
                    *density += (f - origin).folded() * weight;
                }
            }
            collect_densities(&mut self.sums, &mut self.deviations[s]);
        }
    }

    /// Adds the densities of `excesses` to the sums, and returns the integral of their `square`.
    #[inline(always)]
    fn add_block(
        &mut self,
        excesses: impl Iterator<Item = Quad>,
        (x_weights, v_weight): (&[f64], f64x2),
        square: impl Fn(Quad) -> Quad,
    ) -> f64x2 {
        let mut integral = f64x2::ZERO;
        for ((excess, &x_weight), density) in excesses.zip(x_weights).zip(&mut self.sums) {
            integral += square(excess).folded() * x_weight;
            *density += excess.folded() * v_weight;
        }
        integral
    }

    /// None if the state, or a measure of it, is not finite. The currents are left to the caller.
    pub fn measure(&mut self, equations: &Equations, state: &State) -> Option<Measures> {
        let (grid, form) = (&equations.grid, Form::at_equilibrium(equations.model));
        let mut squares = [0.0; 2];
        for (s, species) in equations.species.iter().enumerate() {
            for (block, inverse) in species.inverse_profile().enumerate() {
                let origin = species.profile[block] * form.origin(equations, s);
                let (values, v_weight) =
                    (state.fields[s].block(block).iter(), grid.v_weights[block]);
                let weights = (&grid.x_weights[..], v_weight);
                let is_thin = inverse.simd_gt(f64x2::splat(species.scale / THIN)).any();
                let weighed = |excess: Quad| excess * inverse * excess;
                let sum = if let Some(steady) = &equations.steady {
                    let pairs = values.zip(steady.fields[s].block(block));
                    self.add_block(pairs.map(|(&f, &steady)| f - steady), weights, weighed)
                } else if is_thin {
                    self.add_block(values.map(|&f| f - origin), weights, weighed)
                } else {
                    let excesses = values.map(|&f| f - origin);
                    self.add_block(excesses, weights, |excess| excess * excess) * inverse
                };
                squares[s] += (sum * v_weight).reduce_add() / species.scale;
            }
            collect_densities(&mut self.sums, &mut self.deviations[s]);
        }
        let [f, g] = &self.deviations;
        let (distance, scaled_distance) = equations.distances(squares);
        let measures = Measures {
            distance,
            scaled_distance,
            excess_mass: compensated_difference(&grid.x_weights, f, g),
            density_distances: [grid.l2_norm(f), grid.l2_norm(g)],
            ..Measures::default()
        };
        for (s, densities) in self.deviations.iter_mut().enumerate() {
            if equations.steady.is_some() {
                equations.densities(s, &state.fields[s], 0.0, densities);
            }
        }
        measures.is_finite().then_some(measures)
    }
}
