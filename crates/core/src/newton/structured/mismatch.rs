//! The mismatch m between the densities that come out of a transport solve and the guess that went
//! in, where the reaction or the scattering may be fast.
//!
//! With β the loss to recombination and σ that to scattering, the balances of `balance.rs` are off by
//!
//! ```text
//! surplus_g + q = σ_g m_g,    surplus_f + q = σ_f m_f − β_g m_g
//! ```
//!
//! So a mismatch that rounding hides can still move much mass. Where that is so, m is taken from
//! these equations. It is then weighed, so that GMRES reduces the error bound of `stopping.rs`.

use crate::linalg::{larger, largest, peak};
use crate::model::{Equations, Form, Model, State};
use crate::newton::balance::Balance;
use crate::newton::step::Step;
use crate::newton::stopping::{Node, beside_noise, mismatch_at_node};
use crate::space::Losses;
use wide::f64x2;

/// A node is narrow if its weight is below this share of the mean.
const NARROW: f64 = 0.2;

/// A species below this share of its partner is measured beside that share, lest its weight overflow.
const LEAST_SHARE: f64 = 1e-100;

/// What the last transport solve left.
pub struct Solution<'a> {
    pub state: &'a State,
    pub form: Form,
    pub densities: &'a [Vec<f64>; 2],
    pub losses: Losses<'a>,
    /// The size of each species' perturbation before the step, in the linearized model.
    pub amplitudes: [f64; 2],
}

impl Solution<'_> {
    /// |ρ_f| and |ρ_g| at node `i`; in the linearized model, those of the equilibrium.
    fn reacting_densities(&self, i: usize) -> [f64; 2] {
        let equations = self.losses.equations;
        [0, 1].map(|s| match equations.model {
            Model::Nonlinear => (self.densities[s][i] + self.form.origin(equations, s)).abs(),
            Model::Linearized => equations.species[s].equilibrium,
        })
    }

    /// How much of f and g together is absorbed at node `i` in the step.
    fn absorbed(&self, i: usize) -> f64 {
        (self.losses.absorption(i) * f64x2::from(self.reacting_densities(i))).reduce_add()
    }

    /// The most that is absorbed at a node, as a share of what is there.
    fn absorbed_share(&self) -> f64 {
        let equations = self.losses.equations;
        let nodes = if equations.has_absorption() { equations.grid.nx } else { 0 };
        let present = |i: usize| self.reacting_densities(i).iter().sum::<f64>() + f64::MIN_POSITIVE;
        largest((0..nodes).map(|i| self.absorbed(i) / present(i)))
    }

    /// P_f and P_g.
    fn peaks(&self) -> [f64; 2] {
        let peaks = [0, 1].map(|s| {
            let origin = f64x2::splat(self.form.origin(self.losses.equations, s));
            peak([&self.densities[s]], |[density]| density + origin).max(self.amplitudes[s])
        });
        let least = LEAST_SHARE * (peaks[0] + peaks[1]) + f64::MIN_POSITIVE;
        peaks.map(|peak| peak.max(least))
    }

    fn node(&self, i: usize, damping: f64, [peak_f, peak_g]: [f64; 2]) -> Node {
        let Losses { equations, dt, .. } = self.losses;
        let [f, g] = self.reacting_densities(i);
        let size = match equations.model {
            Model::Nonlinear => (f + g).max(damping / (dt * equations.at(i).recombination)),
            Model::Linearized => f64::INFINITY,
        };
        Node {
            damping,
            recombination: self.losses.recombination(i).to_array(),
            scattering: self.losses.scattering(i).to_array(),
            size: size.min(peak_f + peak_g),
        }
    }
}

/// The relative error that a mismatch leaves.
#[derive(Clone, Copy, Default)]
pub struct MismatchError {
    pub bound: f64,
    /// See [`beside_noise`].
    pub beside_noise: f64,
}

/// Takes a node's m to (of_g m_g − of_f m_f, of_minority m_minority).
#[derive(Clone, Copy, Default)]
struct Weights {
    of_g: f64,
    of_f: f64,
    of_minority: f64,
}

pub struct BalancedMismatch {
    balance: Balance,
    weights: Vec<Weights>,
    /// The species with the lower peak.
    minority: usize,
    /// The mean velocities of the nonlinear f and g, where they are known.
    pub drifts: [Vec<f64>; 2],
    /// The mean speed of the faster species, as a share of the largest speed.
    typical_speed: f64,
}

/// m_f and m_g at node `i`, from the layout of a guess.
fn at_node(m: &[f64], nx: usize, i: usize) -> [f64; 2] {
    [m.get(nx + i).copied().unwrap_or(0.0), m[i]]
}

impl BalancedMismatch {
    pub fn new(equations: &Equations) -> Self {
        let grid = &equations.grid;
        Self {
            balance: Balance::new(grid.nx),
            weights: vec![Weights::default(); grid.nx],
            minority: 1,
            drifts: [vec![0.0; grid.nx], vec![0.0; grid.nx]],
            typical_speed: equations.mean_speed() / grid.at_velocity(&grid.speeds, grid.nv - 1),
        }
    }

    /// Corrects m, which is m_g and then any m_f, and bounds the error that it leaves.
    pub fn refine(&mut self, step: &Step, solution: &Solution, m: &mut [f64]) -> MismatchError {
        let damping = step.damping();
        let is_fast = (0..step.equations.grid.nx).any(|i| {
            let losses = solution.losses.recombination(i) + solution.losses.scattering(i);
            losses.simd_gt(f64x2::splat(damping)).any()
        });
        self.drifts.iter_mut().for_each(|drifts| drifts.fill(0.0));
        if is_fast {
            self.balance.measure(step, solution.state, solution.form, solution.densities);
            self.take_from_balance(step, solution, m);
        }
        let (local, global) = self.measure(step, solution, m, is_fast);

        // Open walls and absorption carry off the mass many times over, with its rounding.
        let of_currents = f64::EPSILON * (step.leakage() + solution.absorbed_share());
        // Transport magnifies the rounding of the state at each node, but moves no mass by it.
        let of_transport =
            2.0 * f64::EPSILON * step.transport.condition(step.dt) * self.typical_speed;
        let local_noise = if is_fast { of_transport.max(of_currents) } else { of_currents };
        MismatchError {
            bound: local / damping,
            beside_noise: larger(
                beside_noise(local, local_noise, step.tolerance),
                beside_noise(global, of_currents, step.tolerance),
            ),
        }
    }

    /// Replaces m by what the balance says, wherever that is rounded less.
    ///
    /// With n the free paths in a cell, the relative rounding of m is ε/n from the balance, and ε (n nx)²
    /// from the direct difference, whose errors diffuse through the domain. They are equal at
    /// n = nx^(−2/3), which is a loss of ∛nx times the crossings of the domain.
    fn take_from_balance(&mut self, step: &Step, solution: &Solution, m: &mut [f64]) {
        let Solution { form, densities, losses, .. } = *solution;
        let equations = step.equations;
        let nx = equations.grid.nx;
        let break_even = 1.0 + equations.crossings(step.dt) * (nx as f64).cbrt();
        for i in 0..nx {
            let [beta_f, beta_g] = losses.recombination(i).to_array();
            let [sigma_f, sigma_g] = losses.scattering(i).to_array();
            let [surplus_f, surplus_g] = self.balance.surpluses.each_ref().map(|all| all[i]);
            let [f, g] = solution.reacting_densities(i);
            for (s, density) in [f, g].into_iter().enumerate() {
                if equations.model == Model::Nonlinear && density > 0.0 {
                    self.drifts[s][i] = self.balance.currents[s][i] / density;
                }
            }

            let mut q =
                step.dt * form.net_generation(equations, i, [densities[0][i], densities[1][i]]);
            let [absorbed_f, absorbed_g] = losses.absorption(i).to_array();
            if sigma_g > beta_g.max(break_even + absorbed_g) {
                m[i] = (surplus_g + q) / sigma_g;
            }
            // Where more reacts than is there, q is rounded worse than the balance of g gives it.
            let is_stiff = beta_g * g > break_even * (f + g) + solution.absorbed(i);
            if is_stiff {
                q = sigma_g * m[i] - surplus_g;
            }
            if sigma_f > beta_f.max(break_even + absorbed_f) {
                m[nx + i] = (surplus_f + q + beta_g * m[i]) / sigma_f;
            } else if is_stiff {
                m[i] =
                    (surplus_g - surplus_f + sigma_f * at_node(m, nx, i)[0]) / (beta_g + sigma_g);
            }
        }
        if let Some(lost_mass) = self.balance.lost_mass {
            conserve_mass(solution, lost_mass, m);
        }
    }

    /// Sets the weights. Returns the bound at the worst node, and that for the whole masses, both times u.
    fn measure(
        &mut self,
        step: &Step,
        solution: &Solution,
        m: &[f64],
        is_fast: bool,
    ) -> (f64, f64) {
        let grid = &step.equations.grid;
        let damping = step.damping();
        let peaks = solution.peaks();
        self.minority = usize::from(peaks[1] <= peaks[0] || m.len() == grid.nx);
        let imbalance = (peaks[1 - self.minority] / peaks[self.minority]).max(1.0);
        let flight = step.dt * step.equations.mean_speed();
        let narrow = NARROW * grid.length / grid.nx as f64;
        let mut local = 0.0;
        let (mut lost_mass, mut scattered, mut mass) = (0.0, 0.0, 0.0);
        for (i, weights) in self.weights.iter_mut().enumerate() {
            let node = solution.node(i, damping, peaks);
            let mismatch = at_node(m, grid.nx, i);
            // Transport soon evens out what is left over in a narrow cell, and its rounding is large there.
            let share = ((1.0 + flight / narrow) / (1.0 + flight / grid.x_weights[i])).min(1.0);
            local = larger(local, share * mismatch_at_node(&node, mismatch, peaks));

            let lasting = node.lasting_scattering();
            // Where m_g is all there is, its one row must weigh g's own error too.
            let of_g_alone = if m.len() == grid.nx { (imbalance - 1.0) * lasting[1] } else { 0.0 };
            *weights = Weights {
                of_g: share * (damping + node.recombination[1] + node.scattering[1] + of_g_alone),
                of_f: share * (damping + node.scattering[0]),
                of_minority: share * (damping + imbalance * lasting[self.minority]),
            };

            let [f, g] = solution.reacting_densities(i);
            let is_linearized = step.equations.model == Model::Linearized;
            lost_mass += grid.row_weights[i] * node.lost_mass(mismatch);
            scattered += grid.row_weights[i] * lasting[1] * mismatch[1];
            mass += grid.row_weights[i] * if is_linearized { node.size } else { f + g };
        }
        if let Some(exact) = self.balance.lost_mass.filter(|_| is_fast) {
            lost_mass = exact;
        }
        let global = (lost_mass.abs() + scattered.abs()) / (mass + f64::MIN_POSITIVE);
        (local, if is_fast { global } else { 0.0 })
    }

    pub fn weigh(&self, m: &mut [f64]) {
        let (first, second) = m.split_at_mut(self.weights.len());
        for (i, (first, weights)) in first.iter_mut().zip(&self.weights).enumerate() {
            let m_g = *first;
            *first = weights.of_g * m_g;
            if let Some(second) = second.get_mut(i) {
                *first -= weights.of_f * *second;
                *second = weights.of_minority * [*second, m_g][self.minority];
            }
        }
    }

    /// Undoes [`Self::weigh`].
    pub fn unweigh(&self, m: &mut [f64]) {
        let (first, second) = m.split_at_mut(self.weights.len());
        for (i, (first, weights)) in first.iter_mut().zip(&self.weights).enumerate() {
            let Weights { of_g, of_f, of_minority } = *weights;
            let Some(second) = second.get_mut(i) else {
                *first /= of_g;
                continue;
            };
            let of_minority = *second / of_minority;
            (*first, *second) = match self.minority {
                0 => ((*first + of_f * of_minority) / of_g, of_minority),
                _ => (of_minority, (of_g * of_minority - *first) / of_f),
            };
        }
    }
}

/// Makes Σ w D over a closed domain the mass that it has truly lost, if more collides than is there
/// or is absorbed.
/// Each density takes the same relative change, so the rounding of a majority stays out of a minority.
fn conserve_mass(solution: &Solution, lost_mass: f64, m: &mut [f64]) {
    let grid = &solution.losses.equations.grid;
    let (mut excess, mut colliding, mut mass) = (lost_mass, 0.0, 0.0);
    for (i, weight) in grid.row_weights.iter().enumerate() {
        let node = solution.node(i, 1.0, [0.0; 2]);
        let [f, g] = solution.reacting_densities(i);
        excess += weight * node.lost_mass(at_node(m, grid.nx, i));
        colliding += weight * node.lost_mass([-f, g]);
        mass += weight * (f + g + solution.absorbed(i));
    }
    if colliding <= mass {
        return;
    }
    for i in 0..grid.nx {
        let [f, g] = solution.reacting_densities(i);
        m[i] -= excess / colliding * g;
        if let Some(m_f) = m.get_mut(grid.nx + i) {
            *m_f += excess / colliding * f;
        }
    }
}
