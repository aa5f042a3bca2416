//! Random steps on random meshes, for the tests that look inside the solvers.

use super::step::Step;
use crate::linalg::dot;
use crate::model::{Coefficients, Equations, Meter, Model, Problem, State, Wall};
use crate::space::{Flux, Operator, SpaceMethod, Transport};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

pub fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

#[derive(Debug)]
pub struct Sample {
    pub equations: Equations,
    pub flux: Flux,
    pub state: State,
    pub direction: State,
    dt: f64,
    deviations: [Vec<f64>; 2],
}

impl Sample {
    pub fn transport(&self) -> Box<dyn Transport> {
        match SpaceMethod::FiniteVolume(self.flux).operator(&self.equations) {
            Ok(Operator::Matrix(transport)) => transport,
            _ => panic!("finite volumes have a matrix"),
        }
    }

    pub fn step<'a>(&'a self, transport: &'a dyn Transport) -> Step<'a> {
        Step::new(&self.equations, transport, &self.state, &self.deviations, self.dt)
    }
}

pub fn samples() -> impl Strategy<Value = Sample> {
    let models = select(vec![Model::Nonlinear, Model::Linearized]);
    let fluxes = select(vec![Flux::LaxFriedrichs { lambda: 1.3 }, Flux::Upwind, Flux::Centered]);
    let noise = prop::collection::vec(0.05..0.5, 5 * 48);
    let inflow = Wall { inflow: [&[0.3; 6], &[0.1; 6]], ..Wall::VACUUM };
    let leaky = Wall { specular: [0.3, 0.0], diffuse: [0.5, 1.0], ..inflow };
    let walls = select(vec![
        None,
        Some([Wall::SPECULAR, Wall::DIFFUSE]),
        Some([Wall::DIFFUSE, Wall::DIFFUSE]),
        Some([inflow, Wall::SPECULAR]),
        Some([leaky, leaky]),
    ]);
    let sizes = (3..9_usize, 1..4_usize);
    (models, (any::<bool>(), walls), fluxes, sizes, 0.1..8.0, 0.01..2.0, noise).prop_map(
        |(model, (is_general, walls), flux, (nx, half), rho_inf, dt, noise)| {
            let nv = 2 * half;
            let even = |start: usize| -> Vec<_> {
                (0..nv).map(|j| noise[start + j.min(nv - 1 - j)]).collect()
            };
            let v_weights: Vec<_> = even(200).iter().map(|x| 2.0 * x).collect();
            let v: Vec<_> =
                (0..nv).map(|j| (j as f64 + 0.5 - half as f64) * 2.0 / half as f64).collect();
            let profiles = [even(0), even(50)].map(|shape| {
                shape.iter().map(|value| value / dot(&shape, &v_weights)).collect::<Vec<_>>()
            });
            let x_weights: Vec<_> = noise[210..][..nx].iter().map(|x| 0.2 + x).collect();
            let rate = &noise[220..][..nx];
            let scattering = [&noise[230..][..nx], &[0.4]];
            let general = Coefficients {
                epsilon: 0.7,
                generation: rate,
                recombination: rate,
                scattering,
                ..Coefficients::PAPER
            };
            let fitted = |wall: Wall<'static>| Wall {
                inflow: wall.inflow.map(|values| values.get(..nv).unwrap_or_default()),
                ..wall
            };
            let problem = Problem {
                model,
                x_weights: &x_weights,
                v: &v,
                v_weights: &v_weights,
                profiles: [&profiles[0], &profiles[1]],
                coefficients: if is_general { general } else { Coefficients::PAPER },
                walls: walls.map(|walls| walls.map(fitted)),
                steady: None,
                has_varying_sources: false,
                is_negligible: [false; 2],
                typical_density: 1.0,
                equilibrium: [rho_inf, 1.0 / rho_inf],
            };
            let part = |k: usize| &noise[48 * k..][..nx * nv];
            let equations = Equations::new(&problem).unwrap();
            let state = State::new(nx, nv, part(0), part(1)).unwrap();
            let mut meter = Meter::new(nx);
            meter.measure(&equations, &state).unwrap();
            let direction = State::new(nx, nv, part(2), part(3)).unwrap();
            Sample { equations, flux, state, direction, dt, deviations: meter.deviations }
        },
    )
}
