//! The constant coefficients of the scheme, in the layout of the state.

use crate::lanes::Quad;
use crate::problem::{InvalidInput, Model, Problem};
use crate::state::Field;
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
pub struct Scheme {
    pub model: Model,
    pub nx: usize,
    pub nv: usize,
    pub dx: f64,
    pub dv: f64,
    pub species: [Species; 2],
    /// For each block, the rate that multiplies f[i] − f[i−1]. Its mirror image multiplies
    /// f[i] − f[i+1].
    pub rates: Vec<Quad>,
    /// Whether the state is a pair of distributions that the flux keeps positive.
    pub keeps_positivity: bool,
    /// The largest |l| + |u|: times Δt, the Courant number.
    pub fastest_rate: f64,
    /// The largest −l u. It is zero for a monotone flux, and otherwise makes pivots grow.
    pub skew: f64,
}

impl Scheme {
    pub fn new(problem: &Problem) -> Result<Self, InvalidInput> {
        problem.check()?;
        let (nx, nv) = (problem.nx, problem.profiles[0].len());
        let (dx, dv) = (problem.length / nx as f64, 2.0 * problem.v_max / nv as f64);
        let by_block = |value: &dyn Fn(usize) -> f64| -> Vec<f64x2> {
            let lane = |speed| if speed < nv / 2 { value(speed) } else { 0.0 };
            (0..nv.div_ceil(4)).map(|b| f64x2::from_array([lane(2 * b), lane(2 * b + 1)])).collect()
        };
        let rates = |speed: usize| problem.flux.rates((speed as f64 + 0.5) * dv, dx);
        let upstream = by_block(&|speed| rates(speed).0);
        let downstream = by_block(&|speed| rates(speed).1);
        let species = |s: usize, equilibrium| Species {
            profile: by_block(&|speed| problem.profiles[s][nv / 2 + speed]),
            equilibrium,
        };
        let (l, u) = rates(nv / 2 - 1);
        Ok(Self {
            model: problem.model,
            nx,
            nv,
            dx,
            dv,
            species: [species(0, problem.rho_inf), species(1, 1.0 / problem.rho_inf)],
            rates: upstream.into_iter().zip(downstream).map(|(l, u)| Quad::new(l, u)).collect(),
            keeps_positivity: problem.model == Model::Nonlinear && u >= 0.0,
            fastest_rate: l + u.abs(),
            skew: (-l * u).max(0.0),
        })
    }

    /// The density of `field − origin · χ` in each cell.
    pub fn densities(&self, s: usize, field: &Field, origin: f64, densities: &mut [f64]) {
        densities.fill(0.0);
        for (block, &chi) in field.blocks().zip(&self.species[s].profile) {
            for (density, &f) in densities.iter_mut().zip(block) {
                *density += (f - chi * origin).folded().reduce_add();
            }
        }
        densities.iter_mut().for_each(|density| *density *= self.dv);
    }

    /// Turns sums over blocks into densities, and clears them for the next use.
    pub fn collect_densities(&self, sums: &mut [f64x2], densities: &mut [f64]) {
        for (density, sum) in densities.iter_mut().zip(sums) {
            *density = self.dv * std::mem::take(sum).reduce_add();
        }
    }
}
