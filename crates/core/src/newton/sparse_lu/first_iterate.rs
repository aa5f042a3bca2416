//! Where Newton's iteration on all unknowns starts: from the previous state, unless that is a poor guess.

use crate::linalg::Quad;
use crate::model::{Model, State};
use crate::newton::step::Step;

pub fn set_first_iterate(step: &Step, iterate: &mut State) {
    iterate.copy_from(step.nearby_root.unwrap_or(step.previous));
    if step.is_steady() || step.nearby_root.is_some() {
        return;
    }
    if step.is_stiff() {
        relax_locally(step, iterate);
    } else if step.equations.model == Model::Nonlinear {
        fill_vacuum(step, iterate);
    }
}

/// Starts nearly empty cells from the density they would reach alone. The Jacobian sees no
/// recombination in them, so Newton would overshoot to a density of Δt G and come back by halves.
fn fill_vacuum(step: &Step, state: &mut State) {
    let species = &step.equations.species;
    for i in 0..step.equations.grid.nx {
        let present: f64 = (0..2).map(|s| species[s].equilibrium + step.deviations[s][i]).sum();
        let gains = step.local_changes(i);
        if gains.iter().all(|&gain| gain > present) {
            for ((field, species), gain) in state.fields.iter_mut().zip(species).zip(gains) {
                for (block, &chi) in field.blocks_mut().zip(&species.profile) {
                    block[i] = block[i] + chi * gain;
                }
            }
        }
    }
}

/// Sets each species to the multiple of its profile that the reaction alone would lead to.
fn relax_locally(step: &Step, state: &mut State) {
    for (s, species) in step.equations.species.iter().enumerate() {
        for (block, &chi) in state.fields[s].blocks_mut().zip(&species.profile) {
            for (i, f) in block.iter_mut().enumerate() {
                let density =
                    species.equilibrium + step.deviations[s][i] + step.local_changes(i)[s];
                *f = Quad::even(chi * density);
            }
        }
    }
}
