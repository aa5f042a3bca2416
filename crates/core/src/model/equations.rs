//! A checked [`Problem`], in the layout of the state.

use super::grid::{Grid, by_block};
use super::problem::{Model, Problem};
use super::state::Field;
use crate::error::InvalidInput;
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
    pub fn weights(&self) -> impl Iterator<Item = f64x2> {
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
        problem.check()?;
        let Problem { model, nx, length, v_max, profiles, rho_inf } = *problem;
        let species =
            |s: usize, equilibrium| Species { profile: by_block(profiles[s]), equilibrium };
        Ok(Self {
            model,
            grid: Grid::new(nx, profiles[0].len(), length, v_max),
            species: [species(0, rho_inf), species(1, 1.0 / rho_inf)],
        })
    }

    /// ρ_f + ρ_g at equilibrium.
    pub fn equilibrium_density(&self) -> f64 {
        self.species[0].equilibrium + self.species[1].equilibrium
    }

    /// The density of `field − origin · χ` at each node.
    pub fn densities(&self, s: usize, field: &Field, origin: f64, densities: &mut [f64]) {
        densities.fill(0.0);
        for (block, &chi) in field.blocks().zip(&self.species[s].profile) {
            for (density, &f) in densities.iter_mut().zip(block) {
                *density += (f - chi * origin).folded().reduce_add();
            }
        }
        densities.iter_mut().for_each(|density| *density *= self.grid.dv);
    }

    /// The density of the largest magnitudes along x: a bound on every density of the field.
    pub fn density_bound(&self, field: &Field) -> f64 {
        self.grid.dv * field.peaks().map(|peak| peak.folded().reduce_add()).sum::<f64>()
    }
}
