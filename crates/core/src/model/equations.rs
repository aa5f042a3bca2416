//! A checked [`Problem`], in the layout of the state.

use super::grid::{Grid, by_block, is_positive_and_even};
use super::problem::{Model, Problem};
use super::state::Field;
use crate::error::{InvalidInput, is_positive, require};
use crate::linalg::dot;
use wide::f64x2;

/// What belongs to f or to g. Arrays of two hold f first; the partner of `s` is `1 - s`.
#[derive(Debug)]
pub struct Species {
    /// χ at the two speeds of each block.
    pub profile: Vec<f64x2>,
    /// The equilibrium density: ρ∞ for f, 1/ρ∞ for g.
    pub equilibrium: f64,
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
}

impl Equations {
    pub fn new(problem: &Problem) -> Result<Self, InvalidInput> {
        let Problem { model, x_weights, v, v_weights, profiles, rho_inf } = *problem;
        let grid = Grid::new(x_weights, v, v_weights)?;
        require(is_positive(rho_inf), "rho_inf must be positive")?;
        for chi in profiles {
            require(chi.len() == grid.nv, "the profiles must have a value for each velocity")?;
            require(is_positive_and_even(chi), "the profiles must be positive and even")?;
            require((dot(v_weights, chi) - 1.0).abs() < 1e-10, "the profiles must have unit mass")?;
        }
        let species =
            |s: usize, equilibrium| Species { profile: by_block(profiles[s]), equilibrium };
        Ok(Self { model, grid, species: [species(0, rho_inf), species(1, 1.0 / rho_inf)] })
    }

    /// ρ_f + ρ_g at equilibrium.
    pub fn equilibrium_density(&self) -> f64 {
        self.species[0].equilibrium + self.species[1].equilibrium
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
