//! What must enter the domain, so that a sweep across it meets its boundary conditions.
//!
//! A sweep that starts with no inflow ends with some outflow, and an inflow adds the share τ of itself
//! to that. On a torus the inflow is the outflow; a wall reflects it. Both make a geometric series
//! of flights, whose sum divides by 1 − τ, or by 1 − s₀ s₁ τ² with the specular shares s. Those would cancel, so they are formed from the share
//! a = 1 − τ that is absorbed on the way.

use crate::linalg::Quad;
use crate::model::Walls;
use wide::f64x2;

/// τ and a, at the two speeds of a block. They are the same in both directions.
#[derive(Clone, Copy, Default)]
pub struct Passage {
    pub transmitted: f64x2,
    pub absorbed: f64x2,
}

impl Passage {
    /// The share 1 − s₀ s₁ τ² that a round trip takes out of a beam.
    fn round_trip_loss(self, walls: &Walls) -> f64x2 {
        let mirrored = walls.shares[0].specular * walls.shares[1].specular;
        (self.absorbed + self.transmitted * self.absorbed) * mirrored + (1.0 - mirrored)
    }
}

pub struct Closure {
    /// None on a torus. Only their shares count here, and not their inflows.
    pub walls: Option<Walls>,
    pub passages: Vec<Passage>,
}

impl Closure {
    /// How many blocks must be closed together. A diffuse wall mixes them all.
    pub fn group(&self) -> usize {
        let is_mixed = self.walls.as_ref().is_some_and(Walls::is_diffuse);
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
        round_trip / passage.round_trip_loss(walls)
    }

    /// What wall b emits is in the end emitted again by itself, or by the other wall (the share c_b), or is
    /// gone (the share g_b). With the first emissions r, the whole ones e thus obey
    ///
    /// ```text
    /// (g₀ + c₀) e₀ − c₁ e₁ = r₀,    (g₁ + c₁) e₁ − c₀ e₀ = r₁
    /// ```
    fn emissions(&self, walls: &Walls, outflows: &[Quad], extra: [f64; 2]) -> [f64; 2] {
        if !walls.is_diffuse() {
            return [0.0; 2];
        }
        let passages = &self.passages;
        let first = walls.emissions(|block| {
            let inflow = self.inflow(walls, block, outflows[block], [0.0; 2]);
            outflows[block] + inflow * passages[block].transmitted
        });
        let [left, right] = [first[0] + extra[0], first[1] + extra[1]];
        let over_round_trips = |share: &dyn Fn(Passage) -> f64x2| {
            walls.mean(|block| share(passages[block]) / passages[block].round_trip_loss(walls))
        };
        let arriving = over_round_trips(&|passage| passage.transmitted);
        let crossed = [1, 0].map(|other| walls.shares[other].diffuse * arriving);
        let gone = [0, 1].map(|side| {
            let (own, other) = (walls.shares[side], walls.shares[1 - side]);
            over_round_trips(&|Passage { transmitted, absorbed }| {
                let on_the_way_back = (absorbed + transmitted * own.lost) * other.specular;
                absorbed + transmitted * (on_the_way_back + other.lost)
            })
        });
        let determinant = gone[0] * gone[1] + gone[0] * crossed[1] + gone[1] * crossed[0];
        [
            (gone[1] * left + crossed[1] * (left + right)) / determinant,
            (gone[0] * right + crossed[0] * (left + right)) / determinant,
        ]
    }
}
