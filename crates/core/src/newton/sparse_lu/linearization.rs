//! The equations linearized about F∞, as ∂F/∂t = A F. The Jacobian of a step from F∞ is M = I − Δt A, so its
//! factors give the shift and invert of an eigensolver. Vectors hold f and then g, each indexed `i * nv + j`.

use super::factors::Factors;
use super::jacobian::{Jacobian, Scales, density_unknown, unknown};
use crate::error::Failure;
use crate::linalg::largest;
use crate::model::{Equations, Grid, Model, Problem};
use crate::newton::residual::Evaluator;
use crate::newton::step::Step;
use crate::space::{Operator, SpaceMethod, Transport};

/// M and its factors, for one Δt at a time.
pub struct Linearization {
    equations: Equations,
    transport: Box<dyn Transport>,
    factored: Option<Factored>,
}

struct Factored {
    jacobian: Jacobian,
    factors: Factors,
    scales: [Scales; 2],
}

/// Calls `visit(value, place in the matrix, scale, node)` for each of the values.
fn for_each_value(
    grid: &Grid,
    scales: &[Scales; 2],
    values: &mut [f64],
    mut visit: impl FnMut(&mut f64, usize, f64, usize),
) {
    for (n, row) in values.chunks_exact_mut(grid.nv).enumerate() {
        let (s, i) = (n / grid.nx, n % grid.nx);
        for (j, (value, &scale)) in row.iter_mut().zip(&scales[s].velocities).enumerate() {
            visit(value, unknown(grid, s, i, j), scale, i);
        }
    }
}

/// An eigensolver's vectors are of one size in the weighted norm, and so fall with the speed as √χ and not as χ.
/// Divided by χ their tails would be huge, and the rounding of those would drown all else.
fn for_weighted_norm(mut scales: Scales) -> Scales {
    let peak = largest(scales.velocities.iter().copied());
    scales.velocities.iter_mut().for_each(|scale| *scale = scale.sqrt() * peak.sqrt());
    scales
}

impl Linearization {
    /// The problem must be nonlinear and give its F∞, and the method must have a matrix.
    pub fn new(problem: &Problem, space: SpaceMethod) -> Result<Self, Failure> {
        let equations = Equations::new(problem).map_err(|_| Failure::InvalidInput)?;
        match space.operator(&equations) {
            Ok(Operator::Matrix(transport)) if problem.model == Model::Nonlinear => {
                Ok(Self { equations, transport, factored: None })
            }
            _ => Err(Failure::InvalidInput),
        }
    }

    /// Assembles M for this Δt, and factors it.
    pub fn factor(&mut self, dt: f64) -> Result<(), Failure> {
        let equations = &self.equations;
        let steady = equations.steady.as_deref().ok_or(Failure::InvalidInput)?;
        let no_deviations = [Vec::new(), Vec::new()];
        let step = Step::new(equations, &*self.transport, steady, &no_deviations, dt);
        if !Factors::fit(&step) {
            return Err(Failure::OutOfMemory);
        }
        let (mut jacobian, mut factors) = match self.factored.take() {
            Some(Factored { jacobian, factors, .. }) => (jacobian, factors),
            None => {
                let jacobian = Jacobian::new(&step)?;
                let factors = Factors::new(&step, &jacobian.matrix)?;
                (jacobian, factors)
            }
        };
        let mut evaluator = Evaluator::new(equations);
        evaluator.set_reactions(&step, steady);
        let scales =
            Scales::with_densities(&step, steady, [0, 1].map(|s| equations.species[s].scale), 1.0)
                .map(for_weighted_norm);
        jacobian.assemble(&step, steady, &evaluator.reactions, &scales);
        factors.factor(&jacobian.matrix)?;
        self.factored = Some(Factored { jacobian, factors, scales });
        Ok(())
    }

    fn fits(&self, values: &[f64]) -> bool {
        values.len() == 2 * self.equations.grid.nx * self.equations.grid.nv
    }

    /// Replaces x by M⁻¹ x.
    pub fn solve(&mut self, values: &mut [f64]) -> Result<(), Failure> {
        let (fits, grid) = (self.fits(values), &self.equations.grid);
        let Factored { jacobian, factors, scales } =
            self.factored.as_mut().filter(|_| fits).ok_or(Failure::InvalidInput)?;
        let mut vector = vec![0.0; jacobian.matrix.nrows()];
        for_each_value(grid, scales, values, |value, place, scale, i| {
            vector[place] = grid.row_weights[i] * *value / scale;
        });
        factors.solve(&mut vector);
        for_each_value(grid, scales, values, |value, place, scale, _| {
            *value = vector[place] * scale
        });
        Ok(())
    }

    /// Replaces x by M x.
    pub fn apply(&self, values: &mut [f64]) -> Result<(), Failure> {
        let grid = &self.equations.grid;
        let Factored { jacobian: Jacobian { matrix, .. }, scales, .. } =
            self.factored.as_ref().filter(|_| self.fits(values)).ok_or(Failure::InvalidInput)?;
        let mut vector = vec![0.0; matrix.nrows()];
        for (n, row) in values.chunks_exact(grid.nv).enumerate() {
            let (s, i) = (n / grid.nx, n % grid.nx);
            let terms =
                row.iter().enumerate().map(|(j, f)| grid.at_velocity(&grid.v_weights, j) * f);
            vector[density_unknown(grid, s, i)] = terms.sum::<f64>() / scales[s].density;
        }
        for_each_value(grid, scales, values, |value, place, scale, _| {
            vector[place] = *value / scale
        });
        let mut product = vec![0.0; vector.len()];
        for (row, column, entry) in matrix.triplet_iter() {
            product[row] += entry * vector[column];
        }
        for_each_value(grid, scales, values, |value, place, scale, i| {
            *value = product[place] * scale / grid.row_weights[i];
        });
        Ok(())
    }
}
