//! Random steps for the tests that look inside the solvers.

use super::step::Step;
use crate::model::{Equations, Model, Problem, State};
use crate::space::{Flux, SpaceMethod, Transport};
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
        SpaceMethod::FiniteVolume(self.flux).transport(&self.equations.grid).unwrap()
    }

    pub fn step<'a>(&'a self, transport: &'a dyn Transport) -> Step<'a> {
        Step::new(&self.equations, transport, &self.state, &self.deviations, self.dt)
    }
}

pub fn samples() -> impl Strategy<Value = Sample> {
    let models = select(vec![Model::Nonlinear, Model::Linearized]);
    let fluxes = select(vec![Flux::LaxFriedrichs { lambda: 1.3 }, Flux::Upwind, Flux::Centered]);
    let noise = prop::collection::vec(0.05..0.5, 4 * 48);
    (models, fluxes, 3..9_usize, 1..4_usize, 0.1..8.0, 0.01..2.0, noise).prop_map(
        |(model, flux, nx, half, rho_inf, dt, noise)| {
            let nv = 2 * half;
            let profiles = [0, 1].map(|s| {
                let shape = (0..nv).map(|j| noise[50 * s + j.min(nv - 1 - j)]);
                let mass = 4.0 / nv as f64 * shape.clone().sum::<f64>();
                shape.map(|value| value / mass).collect::<Vec<_>>()
            });
            let profiles = [&profiles[0][..], &profiles[1][..]];
            let problem = Problem { model, nx, length: 3.0, v_max: 2.0, profiles, rho_inf };
            let part = |k: usize| &noise[48 * k..][..nx * nv];
            Sample {
                equations: Equations::new(&problem).unwrap(),
                flux,
                state: State::new(nx, nv, part(0), part(1)).unwrap(),
                direction: State::new(nx, nv, part(2), part(3)).unwrap(),
                dt,
                deviations: [vec![0.0; nx], vec![0.0; nx]],
            }
        },
    )
}
