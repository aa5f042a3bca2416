//! The layout of a guess: ρ_g at each node, and then ρ_f if f scatters.

use crate::model::{Equations, Form};

/// Copies ρ_g, and then ρ_f if there is room, into the layout of a guess.
pub fn gather([f, g]: &[Vec<f64>; 2], guess: &mut [f64]) {
    guess
        .chunks_exact_mut(g.len())
        .zip([g, f])
        .for_each(|(part, values)| part.copy_from_slice(values));
}

/// Measures the densities from the origins of another form.
pub fn change_form(equations: &Equations, from: Form, to: Form, guess: &mut [f64]) {
    for (part, s) in guess.chunks_exact_mut(equations.grid.nx).zip([1, 0]).filter(|_| from != to) {
        let shift = from.origin(equations, s) - to.origin(equations, s);
        part.iter_mut().for_each(|value| *value += shift);
    }
}
