//! Random problems, and plain implementations of the scheme's sums to check the core against.
#![allow(dead_code, reason = "each test file uses a part")]

use kinreact_core::{
    Coefficients, Flux, Model, Problem, SolverMethod, SolverOptions, SpaceMethod, State, Stepper,
    TimeMethod, Wall,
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
    /// With G = R.
    pub coefficients: Coefficients<'static>,
    pub walls: Option<[Wall<'static>; 2]>,
    pub flux: Flux,
    pub nx: usize,
    pub widths: Vec<f64>,
    pub v: Vec<f64>,
    pub v_weights: Vec<f64>,
    pub profiles: [Vec<f64>; 2],
    /// Full distributions, in both models.
    pub data: [Vec<f64>; 2],
}

impl Case {
    /// A uniform grid on a torus of length 3. See [`Self::on_grid`].
    pub fn new(nx: usize, nv: usize, v_max: f64, density: impl Fn(usize, usize) -> f64) -> Self {
        Self::on_grid(vec![3.0 / nx as f64; nx], &vec![2.0 * v_max / nv as f64; nv], density)
    }

    /// Cells of these widths in x and in v, a Gaussian and a heavy-tailed profile, and the data
    /// χ · `density(species, i * nv + j)`.
    pub fn on_grid(
        widths: Vec<f64>,
        v_weights: &[f64],
        density: impl Fn(usize, usize) -> f64,
    ) -> Self {
        let (nx, nv) = (widths.len(), v_weights.len());
        let speed = |j: usize| v_weights[nv / 2..j].iter().sum::<f64>() + v_weights[j] / 2.0;
        let v: Vec<_> =
            (0..nv).map(|j| if j >= nv / 2 { speed(j) } else { -speed(nv - 1 - j) }).collect();
        let shapes: [fn(f64) -> f64; 2] = [|v| (-v * v / 2.0).exp(), |v| 1.0 / (1.0 + v.powi(4))];
        let profiles = shapes.map(|shape| {
            let mass: f64 = v.iter().zip(v_weights).map(|(&v, weight)| weight * shape(v)).sum();
            v.iter().map(|&v| shape(v) / mass).collect::<Vec<_>>()
        });
        let (model, flux, v_weights) = (Model::Nonlinear, Flux::Upwind, v_weights.to_vec());
        Self {
            model,
            coefficients: Coefficients::PAPER,
            walls: None,
            flux,
            nx,
            widths,
            v,
            v_weights,
            profiles,
            data: Default::default(),
        }
        .with_data(density)
    }

    pub fn with_data(self, density: impl Fn(usize, usize) -> f64) -> Self {
        let nv = self.nv();
        let data = [0, 1]
            .map(|s| (0..self.nx * nv).map(|k| self.profiles[s][k % nv] * density(s, k)).collect());
        Self { data, ..self }
    }

    pub fn nv(&self) -> usize {
        self.v.len()
    }

    /// The density in cell `i`.
    pub fn density(&self, values: &[f64], i: usize) -> f64 {
        values[i * self.nv()..].iter().zip(&self.v_weights).map(|(f, weight)| weight * f).sum()
    }

    pub fn mean_density(&self, values: &[f64]) -> f64 {
        let masses =
            self.widths.iter().enumerate().map(|(i, width)| width * self.density(values, i));
        masses.sum::<f64>() / self.widths.iter().sum::<f64>()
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
        let Self { model, widths, v, v_weights, profiles: [chi1, chi2], .. } = self;
        let (equilibrium, coefficients) =
            ([self.rho_inf(), 1.0 / self.rho_inf()], self.coefficients);
        Problem {
            model: *model,
            coefficients,
            x_weights: widths,
            v,
            v_weights,
            profiles: [chi1, chi2],
            equilibrium,
            typical_density: 1.0,
            walls: self.walls,
            steady: None,
            has_varying_sources: false,
            is_negligible: [false; 2],
        }
    }

    pub fn start(&self, method: SolverMethod) -> (Stepper, State) {
        self.start_with(SpaceMethod::FiniteVolume(self.flux), method)
    }

    pub fn start_with(&self, space: SpaceMethod, method: SolverMethod) -> (Stepper, State) {
        let [f, g] = self.unknowns();
        let state = State::new(self.nx, self.nv(), &f, &g).unwrap();
        let options = SolverOptions { method, tolerance: 2e-15, max_iterations: 60 };
        let stepper = Stepper::new(&self.problem(), space, options, &state);
        (stepper.unwrap().with_time_derivative(TimeMethod::TrBdf2), state)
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

/// Rough data with holes, on grids that include nx = 3, nv = 2 and SIMD remainders. Half of the
/// meshes in x and in v are uniform; in the others, neighbours differ by up to a factor of 100.
pub fn monotone_cases() -> impl Strategy<Value = Case> {
    let grid = (3..24_usize, 1..7_usize, 1.0..12.0, log_uniform(0.1, 300.0));
    let spreads = prop::array::uniform2(prop_oneof![Just(1.0), 1.0..100.0_f64]);
    let levels = [log_uniform(1e-3, 1e3), log_uniform(1e-3, 1e3)];
    let noise = prop::collection::vec(0.0..1.0, 97);
    (grid, spreads, levels, noise, prop::option::of(0.5..2.0), -0.5..0.9).prop_map(
        |((nx, half, v_max, length), spreads, levels, noise, viscosity, holes)| {
            let divide = |total: f64, count: usize, axis: usize| -> Vec<f64> {
                let shares = noise[50 * axis..][..count].iter().map(|&x| spreads[axis].powf(x));
                shares.clone().map(|share| total * share / shares.clone().sum::<f64>()).collect()
            };
            let speeds = divide(v_max, half, 1);
            let v_weights: Vec<_> = speeds.iter().rev().chain(&speeds).copied().collect();
            let case = Case::on_grid(divide(length, nx, 0), &v_weights, |s, k| {
                let is_hole = noise[(k / (2 * half) + 31 * s) % 97] < holes;
                if is_hole { 0.0 } else { levels[s] * noise[(7 * k + 13 * s) % 97] }
            });
            let flux =
                viscosity.map_or(Flux::Upwind, |a| Flux::LaxFriedrichs { lambda: a * v_max });
            Case { flux, ..case }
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
