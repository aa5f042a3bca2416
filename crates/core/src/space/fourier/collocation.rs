//! The stages of an exponential step: transport of the modes, and their reaction.
//!
//! The quadratic term of the reaction, a density times a distribution, is formed at equally spaced
//! points, between two FFTs. Without that term the reaction treats a mode as it would a point, and
//! no FFT is needed.
//!
//! A density is ρ(x) = Σ w (Re z(x) + Im z(−x)), with the z of `modes.rs`. The two parts of a mode of
//! Σ w z thus add up to a real (Hartley) coefficient ρₖ, and ρ(x) + i ρ(−x) has the modes (1 + i) ρₖ.

use super::modes::{Both, Modes, mode_count, rows_of};
use super::{Shift, nodes};
use crate::linalg::{Complex, Lanes, Quad, Transform, complex, dot, fast_length, peak, sum};
use crate::model::{Equations, Form, Grid, Measures, Model, Reaction, State};
use wide::f64x2;

/// Up to this nx the points are the nodes. Beyond it there are a few more if that speeds up the FFT.
const SMALL: usize = 32;

pub struct Collocation {
    at_nodes: Transform,
    at_points: Transform,
    /// The share of its equilibrium by which a density may deviate in a reaction that counts as linear.
    negligible: f64,
    /// The stage: a row for each point. Mode k is in row −k, from where an FFT gives the values.
    stage: Vec<Both>,
    /// The coefficients ρₖ of its densities, for each species.
    densities: [Vec<f64>; 2],
    /// The same densities at x and at −x, for each species; and the room for their FFT.
    density_values: [[Vec<f64>; 2]; 2],
    column: Vec<Complex>,
    /// At x and at −x, for each species.
    reactions: [[Reaction; 2]; 2],
    /// Whether the last [`Self::react`] left out the quadratic term.
    was_linear: bool,
}

impl Collocation {
    pub fn new(grid: &Grid, negligible: f64) -> Self {
        let points = if grid.nx <= SMALL { grid.nx } else { fast_length(grid.nx) };
        let pair = |size| [vec![0.0; size], vec![0.0; size]];
        Self {
            at_nodes: Transform::new(grid.nx),
            at_points: Transform::new(points),
            negligible,
            stage: vec![Both::default(); points * grid.speeds.len()],
            densities: pair(mode_count(grid)),
            density_values: [pair(points), pair(points)],
            column: vec![Complex::default(); points],
            reactions: [(); 2].map(|()| [Reaction::new(points), Reaction::new(points)]),
            was_linear: true,
        }
    }

    pub fn analyse(&mut self, equations: &Equations, state: &State, modes: &mut Modes) {
        nodes::analyse(equations, &mut self.at_nodes, &mut self.stage, state, modes);
    }

    pub fn synthesize(&mut self, equations: &Equations, modes: &Modes, state: &mut State) {
        nodes::synthesize(equations, &mut self.at_nodes, &mut self.stage, modes, state);
    }

    /// Sets the stage to `shift` (`start` + Σ `weights` `terms`).
    #[inline(never)]
    pub fn transport<const N: usize>(
        &mut self,
        equations: &Equations,
        shift: &Shift,
        start: &Modes,
        (weights, terms): ([f64; N], [&Modes; N]),
    ) {
        let (v_weights, weights) = (&equations.grid.v_weights, weights.map(|a| Lanes(a.into())));
        let (blocks, points) = (v_weights.len(), self.at_points.length);
        for (mode, factors) in shift.factors.chunks_exact(blocks).enumerate() {
            let start = &start.values[mode * blocks..][..blocks];
            let terms: [_; N] =
                std::array::from_fn(|n| &terms[n].values[mode * blocks..][..blocks]);
            let row = &mut self.stage[rows_of(mode, points).1 * blocks..][..blocks];
            let mut sums = [f64x2::ZERO; 2];
            for block in 0..blocks {
                for s in 0..2 {
                    // The small terms are added up first, so that the sum is rounded once.
                    let changes = (0..N).map(|n| terms[n][block][s].scale(weights[n]));
                    let z = changes
                        .reduce(|a, b| a + b)
                        .map_or(start[block][s], |change| start[block][s] + change)
                        * factors[block];
                    row[block][s] = z;
                    sums[s] += (z.re.0 + z.im.0) * v_weights[block];
                }
            }
            (0..2).for_each(|s| self.densities[s][mode] = sums[s].reduce_add());
        }
    }

    pub fn copy_stage(&self, modes: &mut Modes) {
        let points = self.at_points.length;
        let blocks = self.stage.len() / points;
        for (mode, row) in modes.values.chunks_exact_mut(blocks).enumerate() {
            let stage = &self.stage[rows_of(mode, points).1 * blocks..][..blocks];
            row.copy_from_slice(stage);
        }
    }

    /// The measures of the stage, given its norm.
    pub fn measures(&self, equations: &Equations, distance: f64) -> Measures {
        let (length, [f, g]) = (equations.grid.length, &self.densities);
        let density_distances = [f, g].map(|modes| (length * dot(modes, modes)).sqrt());
        Measures { distance, excess_mass: length * (f[0] - g[0]), density_distances }
    }

    /// Sets `result` to the reaction of the stage, carried back by `shift`. The stage is used up.
    #[inline(never)]
    pub fn react(&mut self, equations: &Equations, shift: &Shift, result: &mut Modes) {
        self.was_linear = equations.model == Model::Linearized || self.is_linear(equations);
        let (blocks, points) = (equations.grid.speeds.len(), self.at_points.length);
        if self.was_linear {
            self.react_on_modes(equations);
        } else {
            self.react_at_points(equations);
        }
        let rows = result.values.chunks_exact_mut(blocks).zip(shift.factors.chunks_exact(blocks));
        for (mode, (row, factors)) in rows.enumerate() {
            // Two FFTs have taken the mode from row −k to row k.
            let (own, opposite) = rows_of(mode, points);
            let stage = &self.stage[if self.was_linear { opposite } else { own } * blocks..];
            for ((both, reaction), factor) in row.iter_mut().zip(stage).zip(factors) {
                *both = reaction.map(|z| z * factor.conj());
            }
        }
    }

    /// The largest ρ_f + ρ_g in the last [`Self::react`], which is the reaction's fastest rate.
    pub fn stiffness(&self, equations: &Equations) -> f64 {
        let at_rest = equations.equilibrium_density();
        let [[f, _], [g, _]] = &self.density_values;
        let rise = |[f, g]: [Quad; 2]| (f + g).max(Quad::default());
        if self.was_linear { at_rest } else { at_rest + peak([f, g], rise) }
    }

    /// Whether both densities are all but at equilibrium. The quadratic terms of the two species
    /// are left out together, so the mass difference is still conserved.
    fn is_linear(&self, equations: &Equations) -> bool {
        self.densities.iter().zip(&equations.species).all(|(modes, species)| {
            let bound = std::f64::consts::SQRT_2 * sum([modes], |[mode]| mode.abs());
            bound <= self.negligible * species.equilibrium
        })
    }

    fn react_on_modes(&mut self, equations: &Equations) {
        let (blocks, points) = (equations.grid.speeds.len(), self.at_points.length);
        for (s, [reaction, _]) in self.reactions.iter_mut().enumerate() {
            reaction.update(equations, Form::Perturbation, s, 1.0, &self.densities[1 - s]);
        }
        let [[f, _], [g, _]] = &self.reactions;
        for mode in 0..mode_count(&equations.grid) {
            let row = &mut self.stage[rows_of(mode, points).1 * blocks..][..blocks];
            react_in_row(equations, [[f, f], [g, g]], mode, row);
        }
    }

    #[inline(never)]
    fn react_at_points(&mut self, equations: &Equations) {
        let (blocks, points) = (equations.grid.speeds.len(), self.at_points.length);
        self.find_density_values();
        for (s, reactions) in self.reactions.iter_mut().enumerate() {
            for (reaction, partner) in reactions.iter_mut().zip(&self.density_values[1 - s]) {
                // The factor of the second FFT goes in here.
                reaction.update(equations, Form::Deviation, s, 1.0 / points as f64, partner);
            }
        }
        let last = mode_count(&equations.grid) / 2;
        self.stage[(last + 1) * blocks..(points - last) * blocks].fill(Both::default());
        self.at_points.scramble(self.stage.as_flattened_mut());
        let reactions = self.reactions.each_ref().map(|pair| pair.each_ref());
        for (point, row) in self.stage.chunks_exact_mut(blocks).enumerate() {
            react_in_row(equations, reactions, point, row);
        }
        self.at_points.unscramble(self.stage.as_flattened_mut());
    }

    /// One FFT does it, with a species in each lane.
    fn find_density_values(&mut self) {
        let [f, g] = &self.densities;
        self.column.fill(Complex::default());
        for (mode, (&f, &g)) in f.iter().zip(g).enumerate() {
            let both = f64x2::from([f, g]);
            self.column[rows_of(mode, self.at_points.length).1] = complex(both, both);
        }
        self.at_points.scramble(&mut self.column);
        for (s, [right, left]) in self.density_values.iter_mut().enumerate() {
            for ((z, right), left) in self.column.iter().zip(right).zip(left) {
                (*right, *left) = (z.re.0.as_array()[s], z.im.0.as_array()[s]);
            }
        }
    }
}

/// Replaces the deviations in a row by their reaction, whose coefficients are at `index`.
#[inline(always)]
fn react_in_row(
    equations: &Equations,
    reactions: [[&Reaction; 2]; 2],
    index: usize,
    row: &mut [Both],
) {
    let [f, g] = &equations.species;
    let at = |each: &Reaction| (f64x2::splat(each.gains[index]), f64x2::splat(each.losses[index]));
    let coefficients =
        [[at(reactions[0][0]), at(reactions[0][1])], [at(reactions[1][0]), at(reactions[1][1])]];
    for ((both, &chi1), &chi2) in row.iter_mut().zip(&f.profile).zip(&g.profile) {
        for (s, chi) in [chi1, chi2].into_iter().enumerate() {
            let ([right, left], z) = (coefficients[s], both[s]);
            both[s] = complex(chi * right.0 - z.re.0 * right.1, chi * left.0 - z.im.0 * left.1);
        }
    }
}
