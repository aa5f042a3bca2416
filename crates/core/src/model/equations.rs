//! A checked [`Problem`], in the layout of the state and divided by ε². So the speeds
//! of the core are v/ε, and its rates G/ε², R/ε², σ/ε² and a/ε².

use super::grid::{Grid, by_block, is_positive_and_even};
use super::problem::{Coefficients, Model, Problem, Sources};
use super::state::{Field, State};
use super::walls::Walls;
use crate::error::{InvalidInput, is_positive, require};
use crate::linalg::{Quad, add_multiple, dot, largest};
use std::rc::Rc;
use wide::f64x2;

/// What belongs to f or to g. Arrays of two hold f first; the partner of `s` is `1 - s`.
#[derive(Clone, Debug)]
pub struct Species {
    /// χ at the two speeds of each block.
    pub profile: Vec<f64x2>,
    /// The density of a uniform F∞, from which densities are measured. Zero for any other.
    pub equilibrium: f64,
    /// The density by which the norm of errors divides: the mean one of F∞, or the problem's typical one if
    /// that is 0 or negligible, or the sources vary.
    pub scale: f64,
    /// That over the density by which the distance divides, which is the mean one of F∞, or 1 if that is 0 or
    /// negligible.
    scale_ratio: f64,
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
        let is_present = mean > 0.0 && !problem.is_negligible[s];
        let is_typical = is_present && !problem.has_varying_sources;
        let scale = if is_typical { mean } else { problem.typical_density };
        Ok(Self {
            equilibrium: if problem.steady.is_none() { mean } else { 0.0 },
            scale,
            scale_ratio: if is_present { scale / mean } else { scale },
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

/// G, R, the two σ and the two a at one place.
#[derive(Clone, Copy, Debug)]
pub struct Rates {
    pub generation: f64,
    pub recombination: f64,
    pub scattering: [f64; 2],
    pub absorption: [f64; 2],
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
    pub steady: Option<Rc<State>>,
    /// Roughly how fast f and g leave for good, through the walls or by absorption.
    escape_rates: [f64; 2],
}

fn is_size(value: f64) -> bool {
    value == 0.0 || is_positive(value)
}

/// The fields `peak_rates` and `profiled`.
fn rates(coefficients: Coefficients, nx: usize) -> Result<(Rates, Vec<Rates>), InvalidInput> {
    let Coefficients { epsilon, generation, recombination, scattering, absorption } = coefficients;
    let lists =
        [generation, recombination, scattering[0], scattering[1], absorption[0], absorption[1]];
    let scaled = |rate| rate / epsilon / epsilon;
    for list in lists {
        require([1, nx].contains(&list.len()), "a rate must have one value, or one for each node")?;
        require(list.iter().all(|&rate| is_size(scaled(rate))), "rates must not be negative")?;
    }
    let pick = |value: &dyn Fn(&[f64]) -> f64| {
        let [generation, recombination, sigma_f, sigma_g, a_f, a_g] =
            lists.map(|list| scaled(value(list)));
        Rates { generation, recombination, scattering: [sigma_f, sigma_g], absorption: [a_f, a_g] }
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
        require(steady.is_some() || !problem.has_varying_sources, "sources that vary need F∞")?;
        let steady = steady.cloned().map(Rc::new);
        let mut equations = Self {
            model,
            grid,
            species,
            epsilon,
            peak_rates,
            profiled,
            steady,
            escape_rates: [0.0; 2],
        };
        equations.escape_rates = [0, 1].map(|s| equations.escape_rate(s));
        equations.check_steady_state().map(|()| equations)
    }

    /// A wall is reached once in a crossing, and so is an absorber that does not fill the domain.
    fn escape_rate(&self, s: usize) -> f64 {
        let Grid { nx, length, ref x_weights, .. } = self.grid;
        let absorption = |i: usize| self.at(i).absorption[s];
        let everywhere = (0..nx).map(absorption).fold(f64::INFINITY, f64::min);
        let excess = (0..nx).map(|i| x_weights[i] * (absorption(i) - everywhere)).sum::<f64>();
        let lost = self.species[s].walls.as_ref().map_or(0.0, Walls::most_lost);
        everywhere + (excess / length).min(self.crossing_rate()) + lost * self.crossing_rate()
    }

    /// Replaces G and the inflows. F∞ stays as it is.
    pub fn set_sources(&mut self, sources: Sources) -> Result<(), InvalidInput> {
        let Sources { generation, inflows: [left, right] } = sources;
        let fits = generation.len() == 1 || generation.len() == self.profiled.len().max(1);
        require(fits, "G must have one value, or one for each node")?;
        require(generation.iter().all(|rate| rate.is_finite()), "G must be finite")?;
        let epsilon = self.epsilon;
        let at = |i: usize| generation[i % generation.len()] / epsilon / epsilon;
        self.profiled.iter_mut().enumerate().for_each(|(i, rates)| rates.generation = at(i));
        self.peak_rates.generation =
            if self.has_constant_rates() { at(0) } else { largest((0..generation.len()).map(at)) };
        for (s, species) in self.species.iter_mut().enumerate() {
            if let Some(walls) = &mut species.walls {
                walls.set_inflows(self.grid.nv, [left[s], right[s]])?;
            }
        }
        Ok(())
    }

    fn check_steady_state(&self) -> Result<(), InvalidInput> {
        if let Some(steady) = &self.steady {
            require(self.model == Model::Nonlinear, "the linearized model needs a uniform F∞")?;
            return require(steady.shape() == (self.grid.nx, self.grid.nv), "F∞ must fit the grid");
        }
        let [f, g] = self.species.each_ref().map(|species| species.equilibrium);
        let balances = |rates: &Rates| {
            let net = rates.generation - rates.recombination * f * g;
            let [of_f, of_g] = rates.absorption;
            largest([net - of_f * f, net - of_g * g]) <= 1e-10 * rates.generation
        };
        let holds = (0..self.profiled.len().max(1)).all(|i| balances(self.at(i)));
        require(holds, "the equilibrium must balance the reaction")
    }

    /// The same equations with G and R multiplied by `strength`. With a uniform F∞, that holds of the part
    /// of G that recombines there, so that F∞ stays as it is.
    pub fn with_reaction_scaled(&self, strength: f64) -> Self {
        let mut scaled = self.clone();
        for rates in scaled.profiled.iter_mut().chain([&mut scaled.peak_rates]) {
            let absorbed = rates.absorption[0] * self.species[0].equilibrium;
            rates.generation = absorbed + strength * (rates.generation - absorbed);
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
        self.has_constant_rates() && !self.has_walls() && self.steady.is_none()
    }

    pub fn has_walls(&self) -> bool {
        self.species[0].walls.is_some()
    }

    /// The share of f and of g that the left wall (side 0) or the right one loses. Zero on a torus.
    pub fn lost_at(&self, side: usize) -> [f64; 2] {
        let lost = |walls: &Walls| walls.shares[side].lost;
        self.species.each_ref().map(|species| species.walls.as_ref().map_or(0.0, lost))
    }

    /// Whether mass can cross a wall.
    pub fn is_open(&self) -> bool {
        self.species.iter().any(|species| species.walls.as_ref().is_some_and(Walls::is_open))
    }

    pub fn has_absorption(&self) -> bool {
        self.peak_rates.absorption != [0.0; 2]
    }

    /// That of the species that stays longer. Unless it is 0, the steady state forgets the data.
    pub fn least_escape_rate(&self) -> f64 {
        self.escape_rates[0].min(self.escape_rates[1])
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
    /// more where both species escape.
    pub fn damping(&self, dt: f64) -> f64 {
        1.0 + dt * self.least_escape_rate()
    }

    /// The sum of the mean densities of F∞, with a typical one for one that is 0.
    pub fn typical_density(&self) -> f64 {
        self.species[0].scale + self.species[1].scale
    }

    /// The fields `distance` and `scaled_distance` of [`Measures`](crate::Measures), from each species'
    /// share of the square of the latter.
    pub fn distances(&self, squares: [f64; 2]) -> (f64, f64) {
        let [f, g] = self.species.each_ref().map(|own| own.scale_ratio);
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

    /// The mass of species `s` that is absorbed in a unit of time.
    pub fn absorbed(&self, s: usize, field: &Field) -> f64 {
        if self.peak_rates.absorption[s] == 0.0 {
            return 0.0;
        }
        let weight = |i: usize| self.grid.x_weights[i] * self.at(i).absorption[s];
        let of_block = |values: &[Quad]| {
            values.iter().enumerate().fold(f64x2::ZERO, |sum, (i, f)| sum + f.folded() * weight(i))
        };
        let blocks = field.blocks().zip(&self.grid.v_weights);
        blocks.map(|(values, &v_weight)| (of_block(values) * v_weight).reduce_add()).sum()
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
