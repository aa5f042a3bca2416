//! The sums over the whole state that are recorded at every step.

use super::equations::Equations;
use super::reaction::Form;
use super::state::State;
use crate::linalg::{Quad, compensated_difference, dot};
use wide::f64x2;

/// How far a state is from equilibrium.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Measures {
    /// ‖F − F∞‖ in the norm weighted by 1/F∞.
    pub distance: f64,
    /// Σ Δx Δv (f − g) of F − F∞.
    pub excess_mass: f64,
    /// The L² norms of ρ_f − ρ∞ and of ρ_g − 1/ρ∞.
    pub density_distances: [f64; 2],
}

impl Measures {
    /// At least the mass of f + g, both now and at equilibrium.
    pub(crate) fn mass_bound(&self, equations: &Equations) -> f64 {
        let (length, [f, g]) =
            (equations.grid.dx * equations.grid.nx as f64, self.density_distances);
        length * equations.equilibrium_density() + length.sqrt() * (f + g)
    }
}

/// Measures a state, and keeps the deviations of its densities from equilibrium.
pub struct Meter {
    pub deviations: [Vec<f64>; 2],
    sums: Vec<f64x2>,
}

impl Meter {
    pub fn new(nx: usize) -> Self {
        Self { deviations: [vec![0.0; nx], vec![0.0; nx]], sums: vec![f64x2::ZERO; nx] }
    }

    /// Sets each value of `state` from those of two others, and fills `deviations` on the way.
    #[inline(always)]
    pub fn combine(
        &mut self,
        equations: &Equations,
        state: &mut State,
        [a, b]: [&State; 2],
        value: impl Fn(Quad, Quad) -> Quad,
    ) {
        for (s, species) in equations.species.iter().enumerate() {
            let others = a.fields[s].blocks().zip(b.fields[s].blocks());
            for ((block, (a, b)), &chi) in
                state.fields[s].blocks_mut().zip(others).zip(&species.profile)
            {
                let origin = chi * Form::at_equilibrium(equations.model).origin(equations, s);
                for (((f, &a), &b), density) in block.iter_mut().zip(a).zip(b).zip(&mut self.sums) {
                    *f = value(a, b);
                    *density += (*f - origin).folded();
                }
            }
            equations.grid.collect_densities(&mut self.sums, &mut self.deviations[s]);
        }
    }

    /// None if the state, or a measure of it, is not finite.
    pub fn measure(&mut self, equations: &Equations, state: &State) -> Option<Measures> {
        let form = Form::at_equilibrium(equations.model);
        let mut squares = 0.0;
        for (s, species) in equations.species.iter().enumerate() {
            let blocks = state.fields[s].blocks().zip(&species.profile);
            for ((block, &chi), weight) in blocks.zip(species.weights()) {
                let origin = chi * form.origin(equations, s);
                let mut sum = Quad::default();
                for (&f, density) in block.iter().zip(&mut self.sums) {
                    let deviation = f - origin;
                    // Weighted first: in a thin tail the bare square would underflow.
                    sum += deviation * weight * deviation;
                    *density += deviation.folded();
                }
                squares += sum.folded().reduce_add() / species.equilibrium;
            }
            equations.grid.collect_densities(&mut self.sums, &mut self.deviations[s]);
        }
        let [f, g] = &self.deviations;
        let norm = |values: &[f64]| (equations.grid.dx * dot(values, values)).sqrt();
        let measures = Measures {
            distance: (equations.grid.dx * equations.grid.dv * squares).sqrt(),
            excess_mass: equations.grid.dx * compensated_difference(f, g),
            density_distances: [norm(f), norm(g)],
        };
        let [a, b] = measures.density_distances;
        (measures.distance + measures.excess_mass + a + b).is_finite().then_some(measures)
    }
}
