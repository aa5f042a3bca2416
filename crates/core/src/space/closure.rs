//! What must enter the domain, so that a sweep across it meets its boundary conditions.
//!
//! A sweep that starts with no inflow ends with some outflow, and an inflow adds the share τ of itself
//! to that. On a torus the inflow is the outflow; a wall reflects it. Both make a geometric series
//! of flights, whose sum divides by 1 − τ or 1 − τ². Those would cancel, so they are formed from the share
//! a = 1 − τ that is absorbed on the way.

use crate::linalg::Quad;
use crate::model::{Kind, Walls};
use wide::f64x2;

/// τ and a, at the two speeds of a block. They are the same in both directions.
#[derive(Clone, Copy, Default)]
pub struct Passage {
    pub transmitted: f64x2,
    pub absorbed: f64x2,
}

impl Passage {
    /// The share that is absorbed on the way there and back.
    fn absorbed_twice(self) -> f64x2 {
        self.absorbed + self.transmitted * self.absorbed
    }
}

pub struct Closure {
    /// None on a torus.
    pub walls: Option<Walls>,
    pub passages: Vec<Passage>,
}

impl Closure {
    /// How many blocks must be closed together. A diffuse wall mixes them all.
    pub fn group(&self) -> usize {
        let is_mixed = self.walls.as_ref().is_some_and(|walls| walls.has(Kind::Diffuse));
        if is_mixed { self.passages.len() } else { 1 }
    }

    /// Replaces the outflows of the group that starts at block `first` by its inflows. Diffuse walls
    /// emit the multiples `extra` of χ besides.
    pub fn close(&self, first: usize, flows: &mut [Quad], extra: [f64; 2]) {
        let Some(walls) = &self.walls else {
            flows[0] = flows[0] * (f64x2::ONE / self.passages[first].absorbed);
            return;
        };
        let emissions = self.emissions(walls, flows, extra);
        for (block, flow) in (first..).zip(flows) {
            *flow = self.inflow(walls, block, *flow, emissions);
        }
    }

    /// The inflow of one block, once the emissions of the diffuse walls are known.
    fn inflow(&self, walls: &Walls, block: usize, outflow: Quad, emissions: [f64; 2]) -> Quad {
        let (passage, first) = (self.passages[block], walls.reflect(block, outflow, emissions));
        let round_trip = first + walls.reflect(block, first * passage.transmitted, [0.0; 2]);
        let is_endless = walls.kinds == [Kind::Specular; 2];
        if is_endless { round_trip / passage.absorbed_twice() } else { round_trip }
    }

    fn emissions(&self, walls: &Walls, outflows: &[Quad], extra: [f64; 2]) -> [f64; 2] {
        let passages = &self.passages;
        let first = walls.emissions(|block| {
            let inflow = self.inflow(walls, block, outflows[block], [0.0; 2]);
            outflows[block] + inflow * passages[block].transmitted
        });
        let [left, right] = [first[0] + extra[0], first[1] + extra[1]];
        // What a diffuse wall emits comes back to it, unless the other wall is open.
        if walls.has(Kind::Open) || !walls.has(Kind::Diffuse) {
            [left, right]
        } else if walls.has(Kind::Specular) {
            let absorbed = walls.mean(|block| passages[block].absorbed_twice());
            [left / absorbed, right / absorbed]
        } else {
            let through = walls.mean(|block| passages[block].transmitted);
            let absorbed = walls.mean(|block| passages[block].absorbed) * (1.0 + through);
            [(left + through * right) / absorbed, (right + through * left) / absorbed]
        }
    }
}
