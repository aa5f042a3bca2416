//! From the values at the nodes to the modes, and back.

use super::modes::{Both, mode_count, rows_of};
use crate::linalg::{Transform, complex};
use crate::model::{Equations, Form, State};

/// The modes of a state. `work` has room for nx rows of modes.
pub fn analyse(
    equations: &Equations,
    transform: &mut Transform,
    work: &mut [Both],
    state: &State,
) -> Vec<Both> {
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
    let row = |mode| &work[rows_of(mode, nx).0 * blocks..][..blocks];
    (0..mode_count(&equations.grid)).flat_map(row).copied().collect()
}

/// Sets `state` from the modes.
pub fn synthesize(
    equations: &Equations,
    transform: &mut Transform,
    work: &mut [Both],
    mut modes: impl Iterator<Item = Both>,
    state: &mut State,
) {
    let (nx, blocks) = (equations.grid.nx, equations.grid.speeds.len());
    let form = Form::at_equilibrium(equations.model);
    work.fill(Both::default());
    for mode in 0..mode_count(&equations.grid) {
        let row = &mut work[rows_of(mode, nx).1 * blocks..][..blocks];
        row.iter_mut().zip(&mut modes).for_each(|(own, both)| *own = both);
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
