//! The stages of an exponential step: transport of the modes, and their reaction.
//!
//! The quadratic term of the reaction, a density times a distribution, is formed at equally spaced
//! points, between two FFTs. Without that term the reaction treats a mode as it would a point, and
//! no FFT is needed.
//!
//! A density is ρ(x) = Σ w (Re z(x) + Im z(−x)), with the z of `modes.rs`. The two parts of a mode of
//! Σ w z thus add up to a real (Hartley) coefficient ρₖ, and ρ(x) + i ρ(−x) has the modes (1 + i) ρₖ.

use super::modes::{Both, mode_count, rows_of};
use super::nodes;
use super::shift::Shift;
use crate::linalg::{Complex, Quad, Transform, complex, dot, fast_length, largest, peak, sum};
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
    /// For each species, the density that goes with the real and with the imaginary part of each row.
    row_densities: [Vec<f64>; 2],
    /// The room for their FFT.
    column: Vec<Complex>,
    reactions: [Reaction; 2],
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
            row_densities: pair(2 * points),
            column: vec![Complex::default(); points],
            reactions: [(); 2].map(|()| Reaction::new(2 * points)),
            was_linear: true,
        }
    }

    pub fn analyse(&mut self, equations: &Equations, state: &State) -> Vec<Both> {
        nodes::analyse(equations, &mut self.at_nodes, &mut self.stage, state)
    }

    pub fn synthesize(
        &mut self,
        equations: &Equations,
        modes: impl Iterator<Item = Both>,
        state: &mut State,
    ) {
        nodes::synthesize(equations, &mut self.at_nodes, &mut self.stage, modes, state);
    }

    /// Sets the stage to `value(entry, species, factor)`, where the factor is that of `shift`.
    #[inline(never)]
    pub fn set_stage<Entry>(
        &mut self,
        grid: &Grid,
        shift: &Shift,
        entries: &mut [Entry],
        value: impl Fn(&mut Entry, usize, Complex) -> Complex,
    ) {
        let (blocks, points) = (grid.v_weights.len(), self.at_points.length);
        let rows = entries.chunks_exact_mut(blocks).zip(shift.factors.chunks_exact(blocks));
        let [f, g] = &mut self.densities;
        for (mode, ((entries, factors), (f, g))) in rows.zip(f.iter_mut().zip(g)).enumerate() {
            let row = &mut self.stage[rows_of(mode, points).1 * blocks..][..blocks];
            let mut sums = [f64x2::ZERO; 2];
            for (block, both) in row.iter_mut().enumerate() {
                for (s, (z, sum)) in both.iter_mut().zip(&mut sums).enumerate() {
                    *z = value(&mut entries[block], s, factors[block]);
                    *sum += (z.re.0 + z.im.0) * grid.v_weights[block];
                }
            }
            [*f, *g] = sums.map(f64x2::reduce_add);
        }
    }

    /// The measures of the stage, given the square of each species' norm.
    pub fn measures(&self, equations: &Equations, squares: [f64; 2]) -> Measures {
        let (distance, scaled_distance) = equations.distances(squares);
        let (length, [f, g]) = (equations.grid.length, &self.densities);
        let density_distances = [f, g].map(|modes| (length * dot(modes, modes)).sqrt());
        Measures {
            distance,
            scaled_distance,
            excess_mass: length * (f[0] - g[0]),
            density_distances,
            ..Measures::default()
        }
    }

    /// The mean densities of the stage, less those of the equilibrium.
    pub fn mean_densities(&self) -> [f64; 2] {
        self.densities.each_ref().map(|modes| modes[0])
    }

    /// Replaces the stage by its reaction.
    #[inline(never)]
    pub fn react(&mut self, equations: &Equations) {
        let (blocks, points) = (equations.grid.speeds.len(), self.at_points.length);
        let last = mode_count(&equations.grid) / 2;
        self.stage[(last + 1) * blocks..(points - last) * blocks].fill(Both::default());
        self.was_linear = equations.model == Model::Linearized
            || equations.peak_rates.recombination == 0.0
            || self.is_linear(equations);
        if self.was_linear {
            self.place_density_modes();
            self.react_in_rows(equations, Form::Perturbation, 1.0);
        } else {
            self.find_density_values();
            self.at_points.scramble(self.stage.as_flattened_mut());
            // The factor of the second FFT goes in here.
            self.react_in_rows(equations, Form::Deviation, 1.0 / points as f64);
            self.at_points.unscramble(self.stage.as_flattened_mut());
        }
    }

    /// Calls `take(entry, reaction, factor)` for each entry, where the factor is that of `shift`.
    #[inline(never)]
    pub fn take_reaction<Entry>(
        &self,
        grid: &Grid,
        shift: &Shift,
        entries: &mut [Entry],
        take: impl Fn(&mut Entry, Both, Complex),
    ) {
        let (blocks, points) = (grid.speeds.len(), self.at_points.length);
        let rows = entries.chunks_exact_mut(blocks).zip(shift.factors.chunks_exact(blocks));
        for (mode, (entries, factors)) in rows.enumerate() {
            // Two FFTs have taken the mode from row −k to row k.
            let (own, opposite) = rows_of(mode, points);
            let row =
                &self.stage[if self.was_linear { opposite } else { own } * blocks..][..blocks];
            for (block, &both) in row.iter().enumerate() {
                take(&mut entries[block], both, factors[block]);
            }
        }
    }

    /// The fastest rate in the last [`Self::react`]: the largest R (ρ_f + ρ_g) + σ + a.
    pub fn stiffness(&self, equations: &Equations) -> f64 {
        let [of_f, of_g] = &equations.species;
        let [f, g] = &self.row_densities;
        let rise = |[f, g]: [Quad; 2]| (f + g).max(Quad::default());
        let excess = if self.was_linear { 0.0 } else { peak([f, g], rise) };
        equations.peak_rates.recombination * (of_f.equilibrium + of_g.equilibrium + excess)
            + largest(equations.peak_rates.scattering)
            + largest(equations.peak_rates.absorption)
    }

    /// Whether both densities are all but at equilibrium. The quadratic terms of the two species
    /// are left out together, so the mass difference is still conserved.
    fn is_linear(&self, equations: &Equations) -> bool {
        self.densities.iter().zip(&equations.species).all(|(modes, species)| {
            let bound = std::f64::consts::SQRT_2 * sum([modes], |[mode]| mode.abs());
            bound <= self.negligible * species.equilibrium
        })
    }

    /// Replaces the deviations in the stage by `scale` times their reaction.
    #[inline(never)]
    fn react_in_rows(&mut self, equations: &Equations, form: Form, scale: f64) {
        let blocks = equations.grid.speeds.len();
        for (s, reaction) in self.reactions.iter_mut().enumerate() {
            reaction.update(
                equations,
                form,
                s,
                scale,
                [&self.row_densities[1 - s], &self.row_densities[s]],
            );
        }
        let [f, g] = self.reactions.each_ref().map(|Reaction { gains, losses, .. }| {
            gains.as_chunks::<2>().0.iter().zip(losses.as_chunks::<2>().0)
        });
        let [chi1, chi2] = equations.species.each_ref().map(|species| &species.profile[..blocks]);
        for (row, (f, g)) in self.stage.chunks_exact_mut(blocks).zip(f.zip(g)) {
            let coefficients = [(*f.0, *f.1), (*g.0, *g.1)];
            for (both, (&chi1, &chi2)) in row.iter_mut().zip(chi1.iter().zip(chi2)) {
                for ((z, chi), (gain, loss)) in both.iter_mut().zip([chi1, chi2]).zip(coefficients)
                {
                    *z =
                        complex(chi * gain[0] - z.re.0 * loss[0], chi * gain[1] - z.im.0 * loss[1]);
                }
            }
        }
    }

    fn place_density_modes(&mut self) {
        for (rows, modes) in self.row_densities.iter_mut().zip(&self.densities) {
            rows.fill(0.0);
            for (mode, &density) in modes.iter().enumerate() {
                rows.as_chunks_mut().0[rows_of(mode, self.at_points.length).1] = [density; 2];
            }
        }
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
        let [f, g] = self.row_densities.each_mut().map(|rows| rows.as_chunks_mut().0);
        for ((z, f), g) in self.column.iter().zip(f).zip(g) {
            let (re, im) = (z.re.0.to_array(), z.im.0.to_array());
            (*f, *g) = ([re[0], im[0]], [re[1], im[1]]);
        }
    }
}
