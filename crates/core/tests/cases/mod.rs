//! Random problems, and plain implementations of the scheme's sums to check the core against.
#![allow(dead_code, reason = "each test file uses a part")]

use kinreact_core::{
    Flux, Model, Problem, SolverMethod, SolverOptions, SpaceMethod, State, Stepper, TimeMethod,
};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

pub const METHODS: [SolverMethod; 2] = [SolverMethod::Structured, SolverMethod::SparseLu];

/// A fixed seed; `PROPTEST_CASES` still raises the count.
pub fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(240_304_699), failure_persistence: None, ..Config::default() }
}

#[derive(Clone, Debug)]
pub struct Case {
    pub model: Model,
    pub flux: Flux,
    pub nx: usize,
    pub length: f64,
    pub v_max: f64,
    pub profiles: [Vec<f64>; 2],
    /// Full distributions, in both models.
    pub data: [Vec<f64>; 2],
}

impl Case {
    /// A Gaussian and a heavy-tailed profile, with data χ · `density(species, i * nv + j)`.
    pub fn new(nx: usize, nv: usize, v_max: f64, density: impl Fn(usize, usize) -> f64) -> Self {
        let dv = 2.0 * v_max / nv as f64;
        let shapes: [fn(f64) -> f64; 2] = [|v| (-v * v / 2.0).exp(), |v| 1.0 / (1.0 + v.powi(4))];
        let profiles = shapes.map(|shape| {
            let values = (0..nv).map(|j| shape((j as f64 + 0.5 - nv as f64 / 2.0) * dv));
            let mass = dv * values.clone().sum::<f64>();
            values.map(|value| value / mass).collect::<Vec<_>>()
        });
        let data =
            [0, 1].map(|s| (0..nx * nv).map(|k| profiles[s][k % nv] * density(s, k)).collect());
        Self { model: Model::Nonlinear, flux: Flux::Upwind, nx, length: 3.0, v_max, profiles, data }
    }

    pub fn nv(&self) -> usize {
        self.profiles[0].len()
    }

    pub fn dv(&self) -> f64 {
        2.0 * self.v_max / self.nv() as f64
    }

    pub fn mean_density(&self, values: &[f64]) -> f64 {
        self.dv() * values.iter().sum::<f64>() / self.nx as f64
    }

    pub fn rho_inf(&self) -> f64 {
        let m = self.mean_density(&self.data[0]) - self.mean_density(&self.data[1]);
        let root = m.hypot(2.0);
        if m >= 0.0 { (m + root) / 2.0 } else { 2.0 / (root - m) }
    }

    pub fn equilibrium(&self) -> [Vec<f64>; 2] {
        let densities = [self.rho_inf(), 1.0 / self.rho_inf()];
        [0, 1].map(|s| self.profiles[s].repeat(self.nx).iter().map(|x| x * densities[s]).collect())
    }

    /// The data as the core holds them: less the equilibrium in the linearized model.
    pub fn unknowns(&self) -> [Vec<f64>; 2] {
        let weight = f64::from(self.model == Model::Linearized);
        let equilibrium = self.equilibrium();
        [0, 1].map(|s| {
            self.data[s].iter().zip(&equilibrium[s]).map(|(f, e)| f - weight * e).collect()
        })
    }

    pub fn problem(&self) -> Problem<'_> {
        let Self { model, nx, length, v_max, .. } = *self;
        let profiles = [&self.profiles[0][..], &self.profiles[1][..]];
        Problem { model, nx, length, v_max, profiles, rho_inf: self.rho_inf() }
    }

    pub fn start(&self, method: SolverMethod) -> (Stepper, State) {
        let [f, g] = self.unknowns();
        let state = State::new(self.nx, self.nv(), &f, &g).unwrap();
        let options = SolverOptions { method, tolerance: 2e-15, max_iterations: 60 };
        let stepper =
            Stepper::new(&self.problem(), SpaceMethod::FiniteVolume(self.flux), options, &state);
        (stepper.unwrap().with_time_derivative(), state)
    }

    /// The unknowns after some steps.
    pub fn run(&self, method: SolverMethod, dt: f64, steps: usize) -> [Vec<f64>; 2] {
        let (mut stepper, mut state) = self.start(method);
        for step in 0..steps {
            stepper
                .step(&mut state, TimeMethod::BackwardEuler, dt)
                .unwrap_or_else(|why| panic!("{method:?} {step}: {why:?}"));
        }
        [state.f(), state.g()]
    }

    /// The largest magnitude at velocity `j`.
    pub fn peak(&self, values: &[f64], j: usize) -> f64 {
        values.iter().skip(j).step_by(self.nv()).fold(0.0, |peak, x| x.abs().max(peak))
    }
}

pub fn log_uniform(from: f64, to: f64) -> impl Strategy<Value = f64> {
    (from.ln()..to.ln()).prop_map(f64::exp)
}

/// Rough data with holes, on grids that include nx = 3, nv = 2 and SIMD remainders.
pub fn monotone_cases() -> impl Strategy<Value = Case> {
    let grid = (3..24_usize, 1..7_usize, 1.0..12.0, log_uniform(0.1, 300.0));
    let levels = [log_uniform(1e-3, 1e3), log_uniform(1e-3, 1e3)];
    let noise = prop::collection::vec(0.0..1.0, 97);
    (grid, levels, noise, prop::option::of(0.5..2.0), -0.5..0.9).prop_map(
        |((nx, half, v_max, length), levels, noise, viscosity, holes)| {
            let nv = 2 * half;
            let mut case = Case::new(nx, nv, v_max, |s, k| {
                let is_hole = noise[(k / nv + 31 * s) % 97] < holes;
                if is_hole { 0.0 } else { levels[s] * noise[(7 * k + 13 * s) % 97] }
            });
            case.length = length;
            case.flux =
                viscosity.map_or(Flux::Upwind, |a| Flux::LaxFriedrichs { lambda: a * v_max });
            case
        },
    )
}

/// The monotone cases, and the linearized model with any flux.
pub fn well_posed_cases() -> impl Strategy<Value = Case> {
    (monotone_cases(), 0..6).prop_map(|(case, kind)| match kind {
        0 => Case { model: Model::Linearized, ..case },
        1 => Case { model: Model::Linearized, flux: Flux::Centered, ..case },
        2 => Case { model: Model::Linearized, flux: Flux::LaxFriedrichs { lambda: 0.1 }, ..case },
        _ => case,
    })
}
