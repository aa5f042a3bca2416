//! The preconditioner: S₂ synthetic acceleration (Lorence, Morel and Larsen, Nuclear Science and
//! Engineering 101, 1989).
//!
//! Newton's correction is x = b + ρ(φ), where φ solves the linearized step with the source that the
//! mismatch b leaves. Here each species has just the two velocities ±c with c² = ⟨v²⟩, and so its
//! true coefficient of diffusion. For a species s with the partner p,
//!
//! ```text
//! (1 + aₛ + βₛ + σₛ + Δt T) φₛ − σₛ ρ(φₛ) + (1 ± uₛ/c) βₚ ρ(φₚ) = sourceₛ
//! ```
//!
//! where a, β and σ are the losses to absorption, recombination and scattering,
//! u the species' mean velocity, and ρ the mean over the two
//! velocities. T is the same scheme as in the true equations, which keeps the two consistent on thick cells.
//!
//! Each cell is inverted alone. That leaves four outflows a cell, for two species in two directions,
//! and they form a banded system once the torus is folded flat. With two velocities, a diffuse wall is
//! a specular one.

use super::cells::Galerkin;
use crate::linalg::{Banded, add_quads, invert};
use crate::model::Equations;
use crate::space::transport::{Losses, Preconditioner};

/// Two species in two directions. Stream 2 s + d is species s in direction d.
const STREAMS: usize = 4;

pub struct TwoStream {
    method: Galerkin,
    /// The share of each species that the left and the right wall send back.
    returned: [[f64; 2]; 2],
    /// c for each species, and Δt c.
    speeds: [f64; 2],
    distances: [f64; 2],
    /// For each cell: its inverse, column by column; and its solution for a unit inflow of each stream.
    inverses: Vec<f64>,
    responses: Vec<f64>,
    faces: Banded,
    /// β_g u_f / c at each node.
    tilts: Vec<f64>,
    /// `[cell][stream][node]`.
    solution: Vec<f64>,
    outflows: Vec<f64>,
}

impl TwoStream {
    pub fn new(method: &Galerkin, equations: &Equations) -> Self {
        let speeds = equations.species.each_ref().map(|species| {
            let blocks = species.profile.iter().zip(&equations.grid.v_weights).zip(&method.speeds);
            let squares = blocks.map(|((&chi, &w), &v)| (w * chi * v * v).reduce_add());
            (2.0 * squares.sum::<f64>()).sqrt()
        });
        let (cells, size) = (method.cells(), STREAMS * method.element.size);
        Self {
            method: method.clone(),
            returned: [0, 1].map(|side| equations.lost_at(side).map(|lost| 1.0 - lost)),
            speeds,
            distances: [0.0; 2],
            inverses: vec![0.0; cells * size * size],
            responses: vec![0.0; cells * STREAMS * size],
            faces: Banded::new(cells * STREAMS, if method.has_walls { 2 } else { 3 } * STREAMS - 1),
            tilts: vec![0.0; method.weights.len()],
            solution: vec![0.0; cells * size],
            outflows: vec![0.0; cells * STREAMS],
        }
    }

    /// The place of a cell's outflow. On a torus, cells go in the order 0, last, 1, …, so that
    /// neighbours stay close.
    fn outflow(&self, cell: usize, stream: usize) -> usize {
        let folded = (2 * cell).min(2 * (self.method.cells() - cell) - 1);
        STREAMS * if self.method.has_walls { cell } else { folded } + stream
    }

    /// The place of the outflow that feeds it, and the share of that which enters.
    fn inflow(&self, cell: usize, stream: usize) -> (usize, f64) {
        match self.method.upwind(cell, stream % 2) {
            Some(upwind) => (self.outflow(upwind, stream), 1.0),
            None => (self.outflow(cell, stream ^ 1), self.returned[stream % 2][stream / 2]),
        }
    }

    /// What leaves a cell in a stream, given the values of all its streams.
    fn trace(&self, values: &[f64], stream: usize) -> f64 {
        let (_, exit) = self.method.element.faces(stream % 2);
        exit.iter().zip(&values[stream * exit.len()..]).map(|(a, b)| a * b).sum()
    }

    fn invert_cell(&mut self, cell: usize, losses: &Losses, drifts: [&[f64]; 2]) {
        let Galerkin { element, weights, .. } = &self.method;
        let (n, size) = (element.size, STREAMS * element.size);
        let matrix = &mut self.inverses[cell * size * size..][..size * size];
        matrix.fill(0.0);
        for (stream, a) in (0..STREAMS).flat_map(|stream| (0..n).map(move |a| (stream, a))) {
            let (s, i) = (stream / 2, cell * n + a);
            let mut add = |other: usize, b: usize, value: f64| {
                matrix[(other * n + b) * size + stream * n + a] += value;
            };
            (0..n)
                .for_each(|b| add(stream, b, self.distances[s] * element.entry(stream % 2, a, b)));
            let beta = losses.recombination(i).to_array();
            let half_sigma = losses.scattering(i).as_array()[s] / 2.0;
            let absorbed = losses.absorption(i).as_array()[s];
            add(stream, a, weights[i] * (1.0 + absorbed + beta[s] + half_sigma));
            add(stream ^ 1, a, -weights[i] * half_sigma);
            let drift =
                drifts[s].get(i).map_or(0.0, |drift| (drift / self.speeds[s]).clamp(-1.0, 1.0));
            let tilt = beta[1 - s] * if stream % 2 == 0 { drift } else { -drift };
            (0..2).for_each(|d| add(2 * (1 - s) + d, a, weights[i] * (beta[1 - s] + tilt) / 2.0));
            if stream == 0 {
                self.tilts[i] = tilt;
            }
        }
        invert(matrix, size);
        let responses = self.responses[cell * STREAMS * size..].chunks_exact_mut(size);
        for (stream, response) in responses.take(STREAMS).enumerate() {
            response.fill(0.0);
            let columns = matrix[stream * n * size..].chunks_exact(size);
            for (column, entrance) in columns.zip(element.faces(stream % 2).0) {
                add_quads(response, self.distances[stream / 2] * entrance, column);
            }
        }
    }
}

impl Preconditioner for TwoStream {
    fn factor(&mut self, losses: &Losses, drifts: [&[f64]; 2]) {
        let size = STREAMS * self.method.element.size;
        self.distances = self.speeds.map(|speed| speed * losses.dt);
        self.faces.set_identity();
        for cell in 0..self.method.cells() {
            self.invert_cell(cell, losses, drifts);
            for (entering, leaving) in (0..STREAMS * STREAMS).map(|n| (n / STREAMS, n % STREAMS)) {
                let (inflow, fed) = self.inflow(cell, entering);
                let share =
                    self.trace(&self.responses[(cell * STREAMS + entering) * size..], leaving);
                self.faces.add(self.outflow(cell, leaving), inflow, -fed * share);
            }
        }
        self.faces.factor();
    }

    fn is_costly_to_factor(&self) -> bool {
        true
    }

    fn apply(&mut self, sources: [&mut [f64]; 2], partner: &[f64]) {
        let (n, cells) = (self.method.element.size, self.method.cells());
        let size = STREAMS * n;
        self.solution.fill(0.0);
        for cell in 0..cells {
            let solution = &mut self.solution[cell * size..][..size];
            let mut columns = self.inverses[cell * size * size..].chunks_exact(size);
            for stream in 0..STREAMS {
                for (i, column) in (cell * n..cell * n + n).zip(&mut columns) {
                    let tilted = [-1.0, 1.0, 0.0, 0.0][stream] * self.tilts[i] * partner[i];
                    let strength = self.method.weights[i] * (sources[stream / 2][i] + tilted);
                    if strength != 0.0 {
                        add_quads(solution, strength, column);
                    }
                }
            }
            for stream in 0..STREAMS {
                let place = self.outflow(cell, stream);
                self.outflows[place] = self.trace(&self.solution[cell * size..], stream);
            }
        }
        self.faces.solve(&mut self.outflows);
        for (cell, stream) in (0..cells * STREAMS).map(|n| (n / STREAMS, n % STREAMS)) {
            let (place, fed) = self.inflow(cell, stream);
            let inflow = fed * self.outflows[place];
            let response = &self.responses[(cell * STREAMS + stream) * size..];
            add_quads(&mut self.solution[cell * size..][..size], inflow, response);
        }
        for (s, densities) in sources.into_iter().enumerate() {
            for (densities, streams) in
                densities.chunks_exact_mut(n).zip(self.solution.chunks_exact(size))
            {
                let (right, left) = streams[2 * s * n..].split_at(n);
                densities
                    .iter_mut()
                    .zip(right)
                    .zip(left)
                    .for_each(|((rho, a), b)| *rho = (a + b) / 2.0);
            }
        }
    }
}
