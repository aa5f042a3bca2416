//! The exact Jacobian of a step, as a sparse matrix.
//!
//! The densities are unknowns of their own, tied to f and g by one more row each. That keeps
//! a few entries in a row instead of nv. Node i holds its unknowns in the order f, g, ρ_f, ρ_g.
//!
//! Each unknown and its row are divided by the typical size at that velocity. Pivoting would
//! otherwise spread errors of 10⁻¹⁶ into tails of 10⁻³⁰. Rows are also multiplied by the weight
//! of their node, which makes the diagonal dominate its column on any mesh.

use crate::error::Failure;
use crate::model::{Grid, Model, Reaction, State, locate};
use crate::newton::step::Step;
use nalgebra_sparse::{CooMatrix, CscMatrix};

/// The position of f or g at node `i` and velocity `j`.
pub fn unknown(grid: &Grid, s: usize, i: usize, j: usize) -> usize {
    (i * (grid.nv + 1) * 2) + s * grid.nv + j
}

/// The position of a density.
pub fn density_unknown(grid: &Grid, s: usize, i: usize) -> usize {
    unknown(grid, 2, i, s)
}

/// The size of a species that is not there.
const ABSENT: f64 = 1e-150;

/// The typical sizes of a species.
#[derive(Clone)]
pub struct Scales {
    pub velocities: Vec<f64>,
    pub density: f64,
}

impl Scales {
    /// The larger of a velocity's own peak and its share χ of the species' density. The
    /// linearized model is indifferent to a common factor, so its amplitude is divided out.
    pub fn of(step: &Step, state: &State) -> [Self; 2] {
        let equations = step.equations;
        let sizes = state.fields.each_ref().map(|field| equations.density_bound(field));
        let typical = [0, 1].map(|s| equations.species[s].scale);
        match equations.model {
            Model::Nonlinear => {
                let generated = step.dt * equations.peak_rates.generation;
                let densities = [0, 1].map(|s| sizes[s].max(generated.min(typical[s])).max(ABSENT));
                Self::with_densities(step, state, densities, 1.0)
            }
            Model::Linearized => {
                let amplitude = (sizes[0] / typical[0]).max(sizes[1] / typical[1]);
                Self::with_densities(step, state, typical, amplitude)
            }
        }
    }

    /// The same for given densities, and the state divided by `amplitude`.
    #[inline(never)]
    pub fn with_densities(
        step: &Step,
        state: &State,
        densities: [f64; 2],
        amplitude: f64,
    ) -> [Self; 2] {
        let (equations, nv) = (step.equations, step.equations.grid.nv);
        [0, 1].map(|s| {
            let peaks: Vec<_> = state.fields[s].peaks().collect();
            let velocities = (0..nv).map(|j| {
                let (block, lane) = locate(j, nv);
                let share =
                    densities[s] * equations.grid.at_velocity(&equations.species[s].profile, j);
                // `max` skips the 0/0 of a vanishing perturbation.
                share.max(peaks[block].lane(lane) / amplitude).max(f64::MIN_POSITIVE)
            });
            Self { velocities: velocities.collect(), density: densities[s] }
        })
    }
}

/// A term of the Jacobian. Terms in the same place add up.
#[derive(Clone, Copy)]
enum Term {
    /// 1 + loss, on the diagonal.
    Diagonal,
    /// An entry of the transport matrix, and the velocity of its column.
    Transport(f64, usize),
    /// Of recombination, and of scattering.
    PartnerDensity,
    OwnDensity,
    /// In a density's row: one velocity, and the density itself.
    Summand,
    Density,
}

/// Calls `visit(row, column, term, [s, i, j])` for each term, always in the same order.
fn for_each_term(step: &Step, mut visit: impl FnMut(usize, usize, Term, [usize; 3])) {
    let grid = &step.equations.grid;
    for (i, s) in (0..grid.nx).flat_map(|i| [(i, 0), (i, 1)]) {
        let density = density_unknown(grid, s, i);
        visit(density, density, Term::Density, [s, i, 0]);
        for j in 0..grid.nv {
            let (row, at) = (unknown(grid, s, i, j), [s, i, j]);
            visit(row, row, Term::Diagonal, at);
            visit(row, density_unknown(grid, 1 - s, i), Term::PartnerDensity, at);
            if step.equations.peak_rates.scattering[s] > 0.0 {
                visit(row, density, Term::OwnDensity, at);
            }
            visit(density, row, Term::Summand, at);
        }
    }
    let mut entry = |s: usize, [i, j]: [usize; 2], [node, velocity]: [usize; 2], value: f64| {
        let (row, column) = (unknown(grid, s, i, j), unknown(grid, s, node, velocity));
        visit(row, column, Term::Transport(value, velocity), [s, i, j]);
    };
    step.transport.for_each_entry(&mut |row, column, value| {
        (0..2).for_each(|s| entry(s, row, column, value));
    });
    for (s, species) in step.equations.species.iter().enumerate() {
        if let Some(boundary) = step.transport.boundary(species) {
            boundary.for_each_entry(grid, &mut |row, column, value| entry(s, row, column, value));
        }
    }
}

pub struct Jacobian {
    pub matrix: CscMatrix<f64>,
    /// Where the terms lie among the matrix's values, in the order of `for_each_term`.
    slots: Vec<usize>,
}

impl Jacobian {
    /// Builds the pattern, which is the same for every step.
    pub fn new(step: &Step) -> Result<Self, Failure> {
        let grid = &step.equations.grid;
        let size = unknown(grid, 0, grid.nx, 0);
        let mut terms = CooMatrix::new(size, size);
        for_each_term(step, |row, column, _, _| terms.push(row, column, 0.0));
        let matrix = CscMatrix::from(&terms);
        let slots = terms.triplet_iter().map(|(row, column, _)| {
            let position = matrix.pattern().lane(column).binary_search(&row).ok()?;
            Some(matrix.col_offsets()[column] + position)
        });
        let slots = slots.collect::<Option<_>>().ok_or(Failure::InvalidInput)?;
        Ok(Self { matrix, slots })
    }

    pub fn assemble(
        &mut self,
        step: &Step,
        state: &State,
        reactions: &[Reaction; 2],
        scales: &[Scales; 2],
    ) {
        let (Step { equations, dt, .. }, grid) = (*step, &step.equations.grid);
        let reacting = |s: usize, i, j| match (equations.model, &equations.species[s]) {
            (Model::Nonlinear, _) => state.fields[s].get(i, j),
            (Model::Linearized, own) => own.equilibrium * grid.at_velocity(&own.profile, j),
        };
        // An error in a density counts Δt ρ times over in the other rows, so its row must be as heavy.
        let damping = step.damping();
        let weight =
            |i: usize| damping + reactions[0].losses[i].abs() + reactions[1].losses[i].abs();
        let values = self.matrix.values_mut();
        values.fill(0.0);
        let mut count = 0;
        for_each_term(step, |_, _, term, [s, i, j]| {
            let scale = scales[s].velocities[j];
            let value = match term {
                Term::Diagonal => 1.0 + reactions[s].losses[i],
                Term::Transport(value, other) => dt * value * (scales[s].velocities[other] / scale),
                Term::PartnerDensity => {
                    dt * equations.at(i).recombination
                        * (reacting(s, i, j) / scale)
                        * scales[1 - s].density
                }
                Term::OwnDensity => {
                    let own = &equations.species[s];
                    -dt * equations.at(i).scattering[s]
                        * (grid.at_velocity(&own.profile, j) / scale)
                        * scales[s].density
                }
                Term::Summand => {
                    -weight(i) * grid.at_velocity(&grid.v_weights, j) * scale / scales[s].density
                }
                Term::Density => weight(i),
            };
            values[self.slots[count]] += grid.row_weights[i] * value;
            count += 1;
        });
    }
}
