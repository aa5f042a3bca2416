//! What must enter the domain, so that a sweep across it meets its boundary conditions.
//!
//! A sweep that starts with no inflow ends with some outflow, and an inflow adds the share τ of itself
//! to that. On a torus the inflow is the outflow; a wall reflects it. Both make a geometric series
//! of flights, whose sum divides by 1 − τ, or by 1 − s₀ s₁ τ² with the specular shares s. Those would cancel, so they are formed from the share
//! a = 1 − τ that is absorbed on the way.

use super::boundary::outflow;
use crate::linalg::{Quad, update};
use crate::model::{Field, Grid, Walls};
use wide::f64x2;

/// A response decays along its flight. A faint source holds it up before it turns subnormal and slow,
/// and afterwards all that is negligible is cut to zero.
const FAINT: f64x2 = f64x2::splat(1e-250);
const NEGLIGIBLE: f64x2 = f64x2::splat(1e-200);

/// τ and a, at the two speeds of a block. They are the same in both directions.
#[derive(Clone, Copy, Default)]
struct Passage {
    transmitted: f64x2,
    absorbed: f64x2,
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
    walls: Option<Walls>,
    /// See [`Boundary::trace`](super::boundary::Boundary::trace).
    trace: Vec<f64>,
    passages: Vec<Passage>,
    /// The solution for a unit inflow.
    responses: Field,
    /// The outflow of each block of a group.
    outflows: Vec<Quad>,
}

impl Closure {
    /// None if the walls send nothing back.
    pub fn new(grid: &Grid, walls: Option<&Walls>, trace: &[f64]) -> Option<Self> {
        walls.is_none_or(Walls::returns_any).then(|| Self {
            walls: walls.cloned(),
            trace: trace.to_vec(),
            passages: vec![Passage::default(); grid.speeds.len()],
            responses: Field::zeros(grid.nx, grid.nv),
            outflows: vec![Quad::default(); grid.speeds.len()],
        })
    }

    /// Finds the response and the passage of a block, by its `solve`. The other arguments are those of
    /// [`Sweep::factor`](super::sweep::Sweep::factor).
    pub fn follow_inflow(
        &mut self,
        block: usize,
        rate: f64x2,
        diagonal: &[f64],
        solve: &dyn Fn(&mut [Quad]),
    ) {
        let (responses, last) = (self.responses.block_mut(block), diagonal.len() - 1);
        responses.fill(Quad::even(FAINT));
        for (a, &share) in self.trace.iter().enumerate() {
            (responses[a].right, responses[last - a].left) = (share.into(), share.into());
        }
        solve(responses);
        let mut absorbed = f64x2::ZERO;
        let flushed = |x: f64x2| x.abs().simd_gt(NEGLIGIBLE) & x;
        for (response, &own) in responses.iter_mut().zip(diagonal) {
            absorbed += response.right * own;
            let Quad { right, left } = *response * rate;
            *response = Quad::new(flushed(right), flushed(left));
        }
        let transmitted = outflow(&self.trace, responses).right;
        self.passages[block] = Passage { transmitted, absorbed };
    }

    /// How many blocks must be closed together. A diffuse wall mixes them all.
    pub fn group(&self) -> usize {
        let is_mixed = self.walls.as_ref().is_some_and(Walls::is_diffuse);
        if is_mixed { self.passages.len() } else { 1 }
    }

    /// Adds the responses to what must enter, to the `values` of the group that starts at block `first`.
    /// They were solved for with no inflow.
    pub fn close(&mut self, first: usize, values: &mut [Quad]) {
        let nx = values.len() / self.group();
        for (leaving, values) in self.outflows.iter_mut().zip(values.chunks_exact(nx)) {
            *leaving = outflow(&self.trace, values);
        }
        let emissions =
            self.walls.as_ref().map_or([0.0; 2], |walls| self.emissions(walls, &self.outflows));
        for ((block, values), &leaving) in
            (first..).zip(values.chunks_exact_mut(nx)).zip(&self.outflows)
        {
            let inflow = match &self.walls {
                None => leaving * (f64x2::ONE / self.passages[block].absorbed),
                Some(walls) => self.inflow(walls, block, leaving, emissions),
            };
            update(values, self.responses.block(block), |x, response| x + response * inflow);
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
    fn emissions(&self, walls: &Walls, outflows: &[Quad]) -> [f64; 2] {
        if !walls.is_diffuse() {
            return [0.0; 2];
        }
        let passages = &self.passages;
        let [left, right] = walls.emissions(|block| {
            let inflow = self.inflow(walls, block, outflows[block], [0.0; 2]);
            outflows[block] + inflow * passages[block].transmitted
        });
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
