//! The walls as one species meets them: what enters the domain, given what leaves it.
//!
//! A *flow* is a [`Quad`] of values at the walls. An inflow has those that enter at the left wall in
//! `right`, and those that enter at the right wall in `left`. An outflow has the same flights where
//! they leave, at the opposite wall. Pairs are ordered left wall, right wall.

use super::grid::{Grid, locate};
use super::problem::Wall;
use crate::error::{InvalidInput, require};
use crate::linalg::Quad;
use wide::f64x2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Specular,
    Diffuse,
    Open,
}

#[derive(Clone, Debug)]
pub struct Walls {
    pub kinds: [Kind; 2],
    /// For each block: χ, the weight w |v| of a current, and the given inflow.
    profile: Vec<f64x2>,
    current_weights: Vec<f64x2>,
    given: Vec<Quad>,
    /// Σ w |v| χ in one direction.
    unit_current: f64,
}

impl Walls {
    /// For species `s`, which has this profile.
    pub fn new(
        walls: [Wall; 2],
        grid: &Grid,
        s: usize,
        profile: &[f64x2],
    ) -> Result<Self, InvalidInput> {
        let (nv, mut given) = (grid.nv, vec![Quad::default(); profile.len()]);
        for (wall, entering) in walls.into_iter().zip([nv / 2..nv, 0..nv / 2]) {
            let Wall::Open(inflows) = wall else { continue };
            let is_valid = inflows[s].len() == nv && inflows[s].iter().all(|f| f.is_finite());
            require(is_valid, "an inflow must have a finite value for each velocity")?;
            for j in entering {
                let (block, lane) = locate(j, nv);
                *given[block].lane_mut(lane) = inflows[s][j];
            }
        }
        let current_weights: Vec<_> =
            grid.v_weights.iter().zip(&grid.speeds).map(|(&w, &v)| w * v).collect();
        let unit_current =
            current_weights.iter().zip(profile).map(|(&w, &chi)| (w * chi).reduce_add()).sum();
        let kinds = walls.map(|wall| match wall {
            Wall::Specular => Kind::Specular,
            Wall::Diffuse => Kind::Diffuse,
            Wall::Open(_) => Kind::Open,
        });
        Ok(Self { kinds, profile: profile.to_vec(), current_weights, given, unit_current })
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.kinds.contains(&kind)
    }

    /// Whether nothing is given to enter.
    pub fn has_zero_inflow(&self) -> bool {
        self.given.iter().all(|given| given.to_array() == [0.0; 4])
    }

    /// Σ w |v| times a flow, as (`left`, `right`).
    fn sum(&self, flow: impl Fn(usize) -> Quad) -> [f64; 2] {
        let terms = self.current_weights.iter().enumerate().map(|(block, &w)| flow(block) * w);
        let sum = terms.fold(Quad::default(), |sum, term| sum + term);
        [sum.left.reduce_add(), sum.right.reduce_add()]
    }

    /// The mean of a share that depends on the speed, over the current of χ.
    pub fn mean(&self, share: impl Fn(usize) -> f64x2) -> f64 {
        self.sum(|block| Quad::even(share(block) * self.profile[block]))[0] / self.unit_current
    }

    /// The multiples of χ that diffuse walls send back for the outflow of each block; 0 for other walls.
    pub fn emissions(&self, outflow: impl Fn(usize) -> Quad) -> [f64; 2] {
        let currents = if self.has(Kind::Diffuse) { self.sum(outflow) } else { [0.0; 2] };
        [0, 1].map(|side| match self.kinds[side] {
            Kind::Diffuse => currents[side] / self.unit_current,
            _ => 0.0,
        })
    }

    /// What rounding has left out of those `emissions`. It would leak mass in proportion to Δt.
    pub fn remainders(&self, outflow: impl Fn(usize) -> Quad, emissions: [f64; 2]) -> [f64; 2] {
        let emitted = |block| self.reflect(block, Quad::default(), emissions).mirrored();
        self.emissions(|block| outflow(block) - emitted(block))
    }

    /// What the walls send back in one block.
    pub fn reflect(&self, block: usize, outflow: Quad, emissions: [f64; 2]) -> Quad {
        let entering = |side: usize, leaving: f64x2| match self.kinds[side] {
            Kind::Specular => leaving,
            _ => self.profile[block] * emissions[side],
        };
        Quad::new(entering(0, outflow.left), entering(1, outflow.right))
    }

    /// The share of what leaves at one speed that a reflecting wall sends back at another. A speed is
    /// a block and a lane.
    pub fn share(&self, side: usize, to: (usize, usize), from: (usize, usize)) -> f64 {
        let at =
            |values: &[f64x2], (block, lane): (usize, usize)| values[block].as_array()[lane % 2];
        match self.kinds[side] {
            Kind::Diffuse => {
                at(&self.profile, to) * at(&self.current_weights, from) / self.unit_current
            }
            _ => f64::from(to == from),
        }
    }

    /// What the walls send back, and what is given.
    pub fn inflow(&self, block: usize, outflow: Quad, emissions: [f64; 2]) -> Quad {
        self.reflect(block, outflow, emissions) + self.given[block]
    }

    /// Σ w v f at each wall. It is exactly zero at one that is not open.
    pub fn currents(&self, outflow: impl Fn(usize) -> Quad) -> [f64; 2] {
        if !self.has(Kind::Open) {
            return [0.0; 2];
        }
        let [left, right] = self.sum(|block| outflow(block) - self.given[block].mirrored());
        let currents = [0.0 - left, right];
        [0, 1].map(|side| if self.kinds[side] == Kind::Open { currents[side] } else { 0.0 })
    }
}
