//! The equations and their method in space, as JavaScript describes them.

use kinreact_core as solver;
use wasm_bindgen::prelude::*;

/// A [`solver::SpaceMethod`], with its [`solver::Flux`] if it has one.
#[wasm_bindgen]
#[derive(Clone, Copy)]
pub enum SpaceMethod {
    /// Finite volumes, with the viscosity `lambda`.
    LaxFriedrichs,
    /// Finite volumes, monotone.
    Upwind,
    /// Finite volumes, not monotone.
    Centered,
    /// Spectral.
    Fourier,
    /// Of this `degree`.
    DiscontinuousGalerkin,
}

/// A [`solver::Wall`] that owns its inflows.
struct Wall {
    specular: [f64; 2],
    diffuse: [f64; 2],
    inflow: [Vec<f64>; 2],
}

/// A [`solver::Problem`] that owns its arrays, and its method in space.
#[wasm_bindgen]
pub struct Problem {
    model: solver::Model,
    x_weights: Vec<f64>,
    v: Vec<f64>,
    v_weights: Vec<f64>,
    profiles: [Vec<f64>; 2],
    epsilon: f64,
    /// G, R, σ_f, σ_g, a_f and a_g, one after another.
    rates: Vec<f64>,
    walls: Vec<Wall>,
    steady: Option<solver::State>,
    has_varying_sources: bool,
    equilibrium: [f64; 2],
    is_negligible: [bool; 2],
    typical_density: f64,
    pub(crate) space: solver::SpaceMethod,
}

#[wasm_bindgen]
impl Problem {
    /// The arguments are the fields of [`solver::Problem`]. `rates` holds G, R, σ_f, σ_g, a_f and a_g one after
    /// another, with as many values for each.
    #[wasm_bindgen(constructor)]
    #[expect(clippy::too_many_arguments, reason = "wasm-bindgen passes no plain structs")]
    pub fn new(
        linearized: bool,
        space: SpaceMethod,
        lambda: f64,
        degree: usize,
        epsilon: f64,
        rates: Vec<f64>,
        x_weights: Vec<f64>,
        v: Vec<f64>,
        v_weights: Vec<f64>,
        chi1: Vec<f64>,
        chi2: Vec<f64>,
        rho_f: f64,
        rho_g: f64,
        typical_density: f64,
    ) -> Problem {
        let model = if linearized { solver::Model::Linearized } else { solver::Model::Nonlinear };
        let finite_volume = solver::SpaceMethod::FiniteVolume;
        let space = match space {
            SpaceMethod::LaxFriedrichs => finite_volume(solver::Flux::LaxFriedrichs { lambda }),
            SpaceMethod::Upwind => finite_volume(solver::Flux::Upwind),
            SpaceMethod::Centered => finite_volume(solver::Flux::Centered),
            SpaceMethod::DiscontinuousGalerkin => {
                solver::SpaceMethod::DiscontinuousGalerkin(degree)
            }
            SpaceMethod::Fourier => solver::SpaceMethod::Fourier,
        };
        let (profiles, equilibrium) = ([chi1, chi2], [rho_f, rho_g]);
        let (walls, steady) = (Vec::new(), None);
        Self {
            model,
            epsilon,
            rates,
            walls,
            steady,
            has_varying_sources: false,
            is_negligible: [false; 2],
            x_weights,
            v,
            v_weights,
            profiles,
            equilibrium,
            typical_density,
            space,
        }
    }

    /// Adds the left wall, and then the right one. The arguments are the fields of [`solver::Wall`].
    #[wasm_bindgen(js_name = addWall)]
    pub fn add_wall(
        &mut self,
        specular_f: f64,
        specular_g: f64,
        diffuse_f: f64,
        diffuse_g: f64,
        f: Vec<f64>,
        g: Vec<f64>,
    ) {
        self.walls.push(Wall {
            specular: [specular_f, specular_g],
            diffuse: [diffuse_f, diffuse_g],
            inflow: [f, g],
        });
    }

    /// Has the norms count the density of f or of g in F∞ as 0.
    pub fn neglect(&mut self, f: bool, g: bool) {
        self.is_negligible = [f, g];
    }

    /// Sets an F∞ that is not uniform, or that of sources that vary.
    #[wasm_bindgen(js_name = setSteady)]
    pub fn set_steady(
        &mut self,
        f: &[f64],
        g: &[f64],
        has_varying_sources: bool,
    ) -> Result<(), JsError> {
        self.has_varying_sources = has_varying_sources;
        self.steady = Some(solver::State::new(self.x_weights.len(), self.v.len(), f, g)?);
        Ok(())
    }

    pub(crate) fn borrowed(&self) -> solver::Problem<'_> {
        let Self { model, ref x_weights, ref v, ref v_weights, epsilon, equilibrium, .. } = *self;
        let size = self.rates.len() / 6;
        let [generation, recombination, sigma_f, sigma_g, a_f, a_g] =
            std::array::from_fn(|n| &self.rates[n * size..][..size]);
        let walls = self.walls.first_chunk::<2>().map(|walls| {
            walls.each_ref().map(|&Wall { specular, diffuse, inflow: [ref f, ref g] }| {
                solver::Wall { specular, diffuse, inflow: [f, g] }
            })
        });
        solver::Problem {
            model,
            coefficients: solver::Coefficients {
                epsilon,
                generation,
                recombination,
                scattering: [sigma_f, sigma_g],
                absorption: [a_f, a_g],
            },
            walls,
            x_weights,
            v,
            v_weights,
            profiles: self.profiles.each_ref().map(Vec::as_slice),
            equilibrium,
            is_negligible: self.is_negligible,
            typical_density: self.typical_density,
            steady: self.steady.as_ref(),
            has_varying_sources: self.has_varying_sources,
        }
    }

    /// The fields of [`solver::Eigenvalues`] in a row. Nothing if they cannot be computed.
    pub fn eigenvalues(&self, k: usize) -> Option<Vec<f64>> {
        let values = solver::Mode::new(&self.borrowed(), self.space, k).ok()?.eigenvalues().ok()?;
        Some([values.real, values.imaginary, vec![values.error]].concat())
    }
}
