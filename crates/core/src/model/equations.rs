//! A checked [`Problem`], in the layout of the state and divided by ε². So the speeds
//! of the core are v/ε, and its rates G/ε², R/ε² and σ/ε².

use super::grid::{Grid, by_block, is_positive_and_even};
use super::problem::{Coefficients, Model, Problem};
use super::state::{Field, State};
use super::walls::{Kind, Walls};
use crate::error::{InvalidInput, is_positive, require};
use crate::linalg::{add_multiple, dot, largest};
use wide::f64x2;

/// What belongs to f or to g. Arrays of two hold f first; the partner of `s` is `1 - s`.
#[derive(Clone, Debug)]
pub struct Species {
    /// χ at the two speeds of each block.
    pub profile: Vec<f64x2>,
    /// The density of a uniform F∞, from which densities are measured. Zero for any other.
    pub equilibrium: f64,
    /// The density by which the norm divides: the mean one of F∞, or the problem's typical one if that is 0.
    pub scale: f64,
    /// Whether the mean density of F∞ is 0.
    dies_out: bool,
    /// The mean of |v| over χ.
    pub mean_speed: f64,
    /// None on a torus.
    pub walls: Option<Walls>,
}

impl Species {
    fn new(problem: &Problem, grid: &Grid, s: usize) -> Result<Self, InvalidInput> {
        let (chi, mean) = (problem.profiles[s], problem.equilibrium[s]);
        require(is_size(mean), "densities must not be negative")?;
        require(chi.len() == grid.nv, "the profiles must have a value for each velocity")?;
        require(is_positive_and_even(chi), "the profiles must be positive and even")?;
        let mass = dot(problem.v_weights, chi);
        require((mass - 1.0).abs() < 1e-10, "the profiles must have unit mass")?;
        let profile = by_block(chi);
        let blocks = profile.iter().zip(&grid.v_weights).zip(&grid.speeds);
        Ok(Self {
            equilibrium: if problem.steady.is_none() { mean } else { 0.0 },
            scale: if mean > 0.0 { mean } else { problem.typical_density },
            dies_out: mean == 0.0,
            mean_speed: 2.0
                * blocks.map(|((&chi, &w), &v)| (w * chi * v).reduce_add()).sum::<f64>(),
            walls: problem.walls.map(|walls| Walls::new(walls, grid, s, &profile)).transpose()?,
            profile,
        })
    }

    /// 1/χ for each block, and zero in the spare lanes.
    pub fn inverse_profile(&self) -> impl Iterator<Item = f64x2> {
        self.profile.iter().map(|&chi| chi.simd_gt(f64x2::ZERO) & (f64x2::ONE / chi))
    }
}

/// G, R and the two σ at one place.
#[derive(Clone, Copy, Debug)]
pub struct Rates {
    pub generation: f64,
    pub recombination: f64,
    pub scattering: [f64; 2],
}

#[derive(Clone, Debug)]
pub struct Equations {
    pub model: Model,
    pub grid: Grid,
    pub species: [Species; 2],
    pub epsilon: f64,
    /// The largest value of each rate.
    pub peak_rates: Rates,
    /// The rates at each node. Empty if none depends on x.
    profiled: Vec<Rates>,
    /// F∞, unless it is uniform.
    pub steady: Option<State>,
}

fn is_size(value: f64) -> bool {
    value == 0.0 || is_positive(value)
}

/// The fields `peak_rates` and `profiled`.
fn rates(coefficients: Coefficients, nx: usize) -> Result<(Rates, Vec<Rates>), InvalidInput> {
    let Coefficients { epsilon, generation, recombination, scattering: [f, g] } = coefficients;
    let (lists, scaled) = ([generation, recombination, f, g], |rate| rate / epsilon / epsilon);
    for list in lists {
        require([1, nx].contains(&list.len()), "a rate must have one value, or one for each node")?;
        require(list.iter().all(|&rate| is_size(scaled(rate))), "rates must not be negative")?;
    }
    let pick = |value: &dyn Fn(&[f64]) -> f64| {
        let [generation, recombination, f, g] = lists.map(|list| scaled(value(list)));
        Rates { generation, recombination, scattering: [f, g] }
    };
    let nodes = if lists.iter().all(|list| list.len() == 1) { 0 } else { nx };
    let profiled = (0..nodes).map(|i| pick(&|list| list[i % list.len()])).collect();
    Ok((pick(&|list| largest(list.iter().copied())), profiled))
}

impl Equations {
    pub fn new(problem: &Problem) -> Result<Self, InvalidInput> {
        let Problem { model, coefficients, x_weights, v, v_weights, steady, .. } = *problem;
        let epsilon = coefficients.epsilon;
        require(is_positive(epsilon), "epsilon must be positive")?;
        require(is_positive(problem.typical_density), "the typical density must be positive")?;
        let velocities: Vec<_> = v.iter().map(|v| v / epsilon).collect();
        let grid = Grid::new(x_weights, &velocities, v_weights)?;
        let (peak_rates, profiled) = rates(coefficients, grid.nx)?;
        let species = [Species::new(problem, &grid, 0)?, Species::new(problem, &grid, 1)?];
        let equations =
            Self { model, grid, species, epsilon, peak_rates, profiled, steady: steady.cloned() };
        equations.check_steady_state().map(|()| equations)
    }

    fn check_steady_state(&self) -> Result<(), InvalidInput> {
        if let Some(steady) = &self.steady {
            require(self.model == Model::Nonlinear, "the linearized model needs a uniform F∞")?;
            return require(steady.shape() == (self.grid.nx, self.grid.nv), "F∞ must fit the grid");
        }
        let [f, g] = self.species.each_ref().map(|species| species.equilibrium);
        let balances = |rates: &Rates| {
            (rates.recombination * f * g - rates.generation).abs() <= 1e-10 * rates.generation
        };
        let holds = balances(&self.peak_rates) && self.profiled.iter().all(balances);
        require(holds, "the equilibrium must balance the reaction")
    }

    /// The same equations with G and R multiplied by `strength`, which leaves a uniform F∞ as it is.
    pub fn with_reaction_scaled(&self, strength: f64) -> Self {
        let mut scaled = self.clone();
        for rates in scaled.profiled.iter_mut().chain([&mut scaled.peak_rates]) {
            rates.generation *= strength;
            rates.recombination *= strength;
        }
        scaled
    }

    /// The rates at node `i`.
    #[inline(always)]
    pub fn at(&self, i: usize) -> &Rates {
        self.profiled.get(i).unwrap_or(&self.peak_rates)
    }

    /// Adds Δt σ `densities` of species `s` to `sums`.
    pub fn add_scattered(&self, s: usize, dt: f64, densities: &[f64], sums: &mut [f64]) {
        if self.peak_rates.scattering[s] == 0.0 {
            return;
        }
        if self.has_constant_rates() {
            return add_multiple(sums, dt * self.peak_rates.scattering[s], densities);
        }
        for ((sum, density), rates) in sums.iter_mut().zip(densities).zip(&self.profiled) {
            *sum += dt * rates.scattering[s] * density;
        }
    }

    /// Whether no rate depends on x.
    pub fn has_constant_rates(&self) -> bool {
        self.profiled.is_empty()
    }

    /// Whether all places are alike: a torus with constant rates and a uniform F∞.
    pub fn is_homogeneous(&self) -> bool {
        self.has_constant_rates() && self.wall(0).is_none() && self.steady.is_none()
    }

    /// The left wall (side 0) or the right one. None on a torus.
    pub fn wall(&self, side: usize) -> Option<Kind> {
        self.species[0].walls.as_ref().map(|walls| walls.kinds[side])
    }

    /// Whether mass can cross a wall.
    pub fn is_open(&self) -> bool {
        (0..2).any(|side| self.wall(side) == Some(Kind::Open))
    }

    /// The mean speed of the faster species.
    pub fn mean_speed(&self) -> f64 {
        self.species[0].mean_speed.max(self.species[1].mean_speed)
    }

    /// How often in a unit of time that speed crosses the domain.
    pub fn crossing_rate(&self) -> f64 {
        self.mean_speed() / self.grid.length
    }

    /// The same for a step of `dt`; or 0 if all places are alike, and a crossing changes nothing.
    pub fn crossings(&self, dt: f64) -> f64 {
        if self.is_homogeneous() { 0.0 } else { dt * self.crossing_rate() }
    }

    /// Roughly the factor by which a step of `dt` damps whatever the collisions leave alone: 1, and
    /// more where mass escapes through a wall.
    pub fn damping(&self, dt: f64) -> f64 {
        if self.is_open() { 1.0 + self.crossings(dt) } else { 1.0 }
    }

    /// The sum of the mean densities of F∞, with a typical one for one that is 0.
    pub fn typical_density(&self) -> f64 {
        self.species[0].scale + self.species[1].scale
    }

    /// The fields `distance` and `scaled_distance` of [`Measures`](crate::Measures), from each species'
    /// share of the square of the latter.
    pub fn distances(&self, squares: [f64; 2]) -> (f64, f64) {
        let [f, g] = self.species.each_ref().map(|own| if own.dies_out { own.scale } else { 1.0 });
        ((f * squares[0] + g * squares[1]).sqrt(), (squares[0] + squares[1]).sqrt())
    }

    /// How many values the structured solver iterates on: ρ_g, and then ρ_f if f scatters.
    pub fn guess_size(&self) -> usize {
        self.grid.nx * if self.peak_rates.scattering[0] > 0.0 { 2 } else { 1 }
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

    /// The node at which a density lies furthest below zero, as a share of its species' peak. None if
    /// no density is negative by more than the rounding of that peak.
    pub fn most_negative_node(&self, state: &State) -> Option<usize> {
        let mut densities = vec![0.0; self.grid.nx];
        let (mut node, mut lowest) = (None, -f64::EPSILON);
        for (s, field) in state.fields.iter().enumerate() {
            self.densities(s, field, 0.0, &mut densities);
            let peak = largest(densities.iter().copied());
            for (i, density) in densities.iter().enumerate() {
                if density / peak < lowest {
                    (node, lowest) = (Some(i), density / peak);
                }
            }
        }
        node.filter(|_| self.model == Model::Nonlinear)
    }

    /// The density of the largest magnitudes along x: a bound on every density of the field.
    pub fn density_bound(&self, field: &Field) -> f64 {
        let peaks = field.peaks().zip(&self.grid.v_weights);
        peaks.map(|(peak, &weight)| (peak.folded() * weight).reduce_add()).sum()
    }
}
