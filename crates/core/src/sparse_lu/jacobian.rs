//! The exact Jacobian of a step, as a sparse matrix.
//!
//! The densities are unknowns of their own, tied to f and g by one more row each. That keeps
//! four entries in a row instead of nv. Cell i holds its unknowns in the order f, g, ρ_f, ρ_g.
//!
//! Each unknown and its row are divided by the typical size at that velocity. Pivoting would
//! otherwise spread errors of 10⁻¹⁶ into tails of 10⁻³⁰.

use crate::newton::{Failure, Step};
use crate::problem::Model;
use crate::reaction::Reactions;
use crate::scheme::Scheme;
use crate::state::{State, locate};
use nalgebra_sparse::{CooMatrix, CscMatrix};

/// The position of f or g at cell `i` and velocity `j`.
pub fn unknown(scheme: &Scheme, s: usize, i: usize, j: usize) -> usize {
    (i * (scheme.nv + 1) * 2) + s * scheme.nv + j
}

/// The position of a density.
pub fn density_unknown(scheme: &Scheme, s: usize, i: usize) -> usize {
    unknown(scheme, 2, i, s)
}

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
        let scheme = step.scheme;
        let sizes = state.fields.each_ref().map(|field| scheme.dv * field.envelope());
        let relative_size = |s: usize| sizes[s] / scheme.species[s].equilibrium;
        [0, 1].map(|s| {
            let species = &scheme.species[s];
            let (density, amplitude) = match scheme.model {
                Model::Nonlinear => (sizes[s].max(step.dt.min(species.equilibrium)), 1.0),
                Model::Linearized => (species.equilibrium, relative_size(0).max(relative_size(1))),
            };
            let peaks: Vec<_> = state.fields[s].peaks().collect();
            let velocities = (0..scheme.nv).map(|j| {
                let (block, lane) = locate(j, scheme.nv);
                let share = density * species.profile[block].to_array()[lane % 2];
                // `max` skips the 0/0 of a vanishing perturbation.
                share.max(peaks[block].to_array()[lane] / amplitude).max(f64::MIN_POSITIVE)
            });
            Self { velocities: velocities.collect(), density }
        })
    }
}

/// What an entry differentiates by.
#[derive(Clone, Copy)]
enum Entry {
    Diagonal,
    /// The same velocity in a neighbouring cell, with its transport rate.
    Neighbour(f64),
    PartnerDensity,
    /// In a density's row: one velocity, and the density itself.
    Summand,
    Density,
}

/// Calls `visit(row, column, entry, [s, i, j])` for each entry, always in the same order.
fn for_each_entry(scheme: &Scheme, mut visit: impl FnMut(usize, usize, Entry, [usize; 3])) {
    let Scheme { nx, nv, .. } = *scheme;
    for (i, s) in (0..nx).flat_map(|i| [(i, 0), (i, 1)]) {
        let density = density_unknown(scheme, s, i);
        visit(density, density, Entry::Density, [s, i, 0]);
        for j in 0..nv {
            let (row, at) = (unknown(scheme, s, i, j), [s, i, j]);
            visit(row, row, Entry::Diagonal, at);
            visit(row, density_unknown(scheme, 1 - s, i), Entry::PartnerDensity, at);
            visit(density, row, Entry::Summand, at);
            for (neighbour, rate) in
                [(i + nx - 1) % nx, (i + 1) % nx].into_iter().zip(rates(scheme, j))
            {
                if rate != 0.0 {
                    visit(row, unknown(scheme, s, neighbour, j), Entry::Neighbour(rate), at);
                }
            }
        }
    }
}

/// The transport rates towards cells i − 1 and i + 1.
fn rates(scheme: &Scheme, j: usize) -> [f64; 2] {
    let (block, lane) = locate(j, scheme.nv);
    [scheme.rates[block], scheme.rates[block].mirrored()].map(|rates| rates.to_array()[lane])
}

pub struct Jacobian {
    pub matrix: CscMatrix<f64>,
    /// Where the entries lie among the matrix's values, in the order of `for_each_entry`.
    slots: Vec<usize>,
}

impl Jacobian {
    /// Builds the pattern, which never changes.
    pub fn new(scheme: &Scheme) -> Result<Self, Failure> {
        let size = unknown(scheme, 0, scheme.nx, 0);
        let mut entries = CooMatrix::new(size, size);
        for_each_entry(scheme, |row, column, _, _| entries.push(row, column, 0.0));
        let matrix = CscMatrix::from(&entries);
        let slots = entries.triplet_iter().map(|(row, column, _)| {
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
        reactions: &[Reactions; 2],
        scales: &[Scales; 2],
    ) {
        let Step { scheme, dt, .. } = *step;
        let reacting = |s: usize, i, j| match scheme.model {
            Model::Nonlinear => state.fields[s].get(i, j),
            Model::Linearized => {
                let (species, (block, lane)) = (&scheme.species[s], locate(j, scheme.nv));
                species.equilibrium * species.profile[block].to_array()[lane % 2]
            }
        };
        // An error in a density counts Δt ρ times over in the other rows, so its row must be as heavy.
        let weight = |i: usize| 1.0 + reactions[0].losses[i].abs() + reactions[1].losses[i].abs();
        let values = self.matrix.values_mut();
        let mut count = 0;
        for_each_entry(scheme, |_, _, entry, [s, i, j]| {
            let scale = scales[s].velocities[j];
            values[self.slots[count]] = match entry {
                Entry::Diagonal => {
                    1.0 + reactions[s].losses[i] + dt * rates(scheme, j).iter().sum::<f64>()
                }
                Entry::Neighbour(rate) => -dt * rate,
                Entry::PartnerDensity => dt * (reacting(s, i, j) / scale) * scales[1 - s].density,
                Entry::Summand => -weight(i) * scheme.dv * scale / scales[s].density,
                Entry::Density => weight(i),
            };
            count += 1;
        });
    }
}
