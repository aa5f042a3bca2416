//! A checked [`Problem`], in the layout of the state and divided by ε². So the speeds
//! of the core are v/ε, and its rates G/ε², R/ε² and σ/ε².

use super::grid::{Grid, by_block, is_positive_and_even};
use super::problem::{Coefficients, Model, Problem};
use super::state::Field;
use crate::error::{InvalidInput, is_positive, require};
use crate::linalg::dot;
use wide::f64x2;

/// What belongs to f or to g. Arrays of two hold f first; the partner of `s` is `1 - s`.
#[derive(Debug)]
pub struct Species {
    /// χ at the two speeds of each block.
    pub profile: Vec<f64x2>,
    /// The density at equilibrium.
    pub equilibrium: f64,
    /// The density by which the norm divides: that at equilibrium, or 1 if that is 0.
    pub scale: f64,
    /// The rate σ.
    pub scattering: f64,
}

impl Species {
    /// 1/χ for each block, and zero in the spare lanes.
    pub fn inverse_profile(&self) -> impl Iterator<Item = f64x2> {
        self.profile.iter().map(|&chi| chi.simd_gt(f64x2::ZERO) & (f64x2::ONE / chi))
    }
}

#[derive(Debug)]
pub struct Equations {
    pub model: Model,
    pub grid: Grid,
    pub species: [Species; 2],
    pub epsilon: f64,
    /// The rates G and R.
    pub generation: f64,
    pub recombination: f64,
}

impl Equations {
    pub fn new(problem: &Problem) -> Result<Self, InvalidInput> {
        let Problem { model, coefficients, x_weights, v, v_weights, profiles, equilibrium } =
            *problem;
        let Coefficients { epsilon, generation, recombination, scattering } = coefficients;
        require(is_positive(epsilon), "epsilon must be positive")?;
        let velocities: Vec<_> = v.iter().map(|v| v / epsilon).collect();
        let grid = Grid::new(x_weights, &velocities, v_weights)?;
        let rates = [generation, recombination, scattering[0], scattering[1]]
            .map(|rate| rate / epsilon / epsilon);
        let is_size = |&value: &f64| value == 0.0 || is_positive(value);
        require(
            rates.iter().chain(&equilibrium).all(is_size),
            "rates and densities must not be negative",
        )?;
        let imbalance = recombination * equilibrium[0] * equilibrium[1] - generation;
        require(
            imbalance.abs() <= 1e-10 * generation,
            "the equilibrium must balance the reaction",
        )?;
        for chi in profiles {
            require(chi.len() == grid.nv, "the profiles must have a value for each velocity")?;
            require(is_positive_and_even(chi), "the profiles must be positive and even")?;
            require((dot(v_weights, chi) - 1.0).abs() < 1e-10, "the profiles must have unit mass")?;
        }
        let species = [0, 1].map(|s| Species {
            profile: by_block(profiles[s]),
            equilibrium: equilibrium[s],
            scale: if equilibrium[s] > 0.0 { equilibrium[s] } else { 1.0 },
            scattering: rates[2 + s],
        });
        Ok(Self { model, grid, species, epsilon, generation: rates[0], recombination: rates[1] })
    }

    /// ρ_f + ρ_g at equilibrium, with 1 for one that is 0.
    pub fn typical_density(&self) -> f64 {
        self.species[0].scale + self.species[1].scale
    }

    /// Whether the reaction may be far faster than in the paper, beside the time of a step.
    pub fn is_fast(&self) -> bool {
        self.recombination > 1.0
            || self.generation > 1.0
            || self.species.iter().any(|species| species.scattering > 0.0)
    }

    /// How many values the structured solver iterates on: ρ_g, and then ρ_f if f scatters.
    pub fn guess_size(&self) -> usize {
        self.grid.nx * if self.species[0].scattering > 0.0 { 2 } else { 1 }
    }

    /// The density of `field − origin · χ` at each node.
    pub fn densities(&self, s: usize, field: &Field, origin: f64, densities: &mut [f64]) {
        densities.fill(0.0);
        for (block, values) in field.blocks().enumerate() {
            let origin = self.species[s].profile[block] * origin;
            for (density, &f) in densities.iter_mut().zip(values) {
                *density += ((f - origin).folded() * self.grid.v_weights[block]).reduce_add();
            }
        }
    }

    /// The density of the largest magnitudes along x: a bound on every density of the field.
    pub fn density_bound(&self, field: &Field) -> f64 {
        let peaks = field.peaks().zip(&self.grid.v_weights);
        peaks.map(|(peak, &weight)| (peak.folded() * weight).reduce_add()).sum()
    }
}
