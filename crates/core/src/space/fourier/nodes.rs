//! From the values at the nodes to the modes, and back.

use super::modes::{Both, Modes, rows_of};
use crate::linalg::{Transform, complex};
use crate::model::{Equations, Form, State};

/// Sets `modes` from a state. `work` has room for nx rows of modes.
pub fn analyse(
    equations: &Equations,
    transform: &mut Transform,
    work: &mut [Both],
    state: &State,
    modes: &mut Modes,
) {
    let (nx, blocks) = (equations.grid.nx, equations.grid.speeds.len());
    let form = Form::at_equilibrium(equations.model);
    for i in 0..nx {
        let row = &mut work[transform.place(i) * blocks..][..blocks];
        for (s, species) in equations.species.iter().enumerate() {
            for ((z, values), &chi) in
                row.iter_mut().zip(state.fields[s].blocks()).zip(&species.profile)
            {
                let origin = chi * form.origin(equations, s);
                let (right, left) = (values[i].right, values[(nx - i) % nx].left);
                z[s] = complex((right - origin) / nx as f64, (left - origin) / nx as f64);
            }
        }
    }
    transform.unscramble(work[..nx * blocks].as_flattened_mut());
    for (mode, row) in modes.values.chunks_exact_mut(blocks).enumerate() {
        row.copy_from_slice(&work[rows_of(mode, nx).0 * blocks..][..blocks]);
    }
}

/// Sets `state` from the modes.
pub fn synthesize(
    equations: &Equations,
    transform: &mut Transform,
    work: &mut [Both],
    modes: &Modes,
    state: &mut State,
) {
    let (nx, blocks) = (equations.grid.nx, equations.grid.speeds.len());
    let form = Form::at_equilibrium(equations.model);
    work.fill(Both::default());
    for (mode, row) in modes.values.chunks_exact(blocks).enumerate() {
        work[rows_of(mode, nx).1 * blocks..][..blocks].copy_from_slice(row);
    }
    transform.scramble(work[..nx * blocks].as_flattened_mut());
    for i in 0..nx {
        let row = &work[transform.place(i) * blocks..][..blocks];
        for (s, species) in equations.species.iter().enumerate() {
            for ((z, values), &chi) in
                row.iter().zip(state.fields[s].blocks_mut()).zip(&species.profile)
            {
                let origin = chi * form.origin(equations, s);
                values[i].right = z[s].re.0 + origin;
                values[(nx - i) % nx].left = z[s].im.0 + origin;
            }
        }
    }
}
