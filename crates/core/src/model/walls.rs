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

/// Shares that add up to within this of 1, as 0.1 and 0.9 do, lose nothing.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// What becomes of the particles that reach a wall. The three add up to 1.
#[derive(Clone, Copy, Debug)]
pub struct Shares {
    pub specular: f64,
    pub diffuse: f64,
    pub lost: f64,
}

impl Shares {
    fn new(specular: f64, diffuse: f64) -> Result<Self, InvalidInput> {
        let rest = 1.0 - specular - diffuse;
        let are_valid = specular >= 0.0 && diffuse >= 0.0 && rest >= -ROUNDING;
        require(are_valid, "the shares of a wall must not be negative, or add up to more than 1")?;
        Ok(Self { specular, diffuse, lost: if rest > ROUNDING { rest } else { 0.0 } })
    }
}

/// What enters the domain in one block, and what rounding has left out of that value. Without the
/// remainder, each flight would leak a rounding error of mass. That adds up over a long step, and
/// it rivals the true loss of a wall that returns nearly all.
#[derive(Clone, Copy)]
pub struct Inflow {
    pub value: Quad,
    pub remainder: Quad,
}

#[derive(Clone, Debug)]
pub struct Walls {
    pub shares: [Shares; 2],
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
        [left, right]: [Wall; 2],
        grid: &Grid,
        s: usize,
        profile: &[f64x2],
    ) -> Result<Self, InvalidInput> {
        let current_weights: Vec<_> =
            grid.v_weights.iter().zip(&grid.speeds).map(|(&w, &v)| w * v).collect();
        let unit_current =
            current_weights.iter().zip(profile).map(|(&w, &chi)| (w * chi).reduce_add()).sum();
        let shares_of = |wall: Wall| Shares::new(wall.specular[s], wall.diffuse[s]);
        let mut walls = Self {
            shares: [shares_of(left)?, shares_of(right)?],
            profile: profile.to_vec(),
            current_weights,
            given: vec![Quad::default(); profile.len()],
            unit_current,
        };
        walls.set_inflows(grid.nv, [left.inflow[s], right.inflow[s]])?;
        Ok(walls)
    }

    /// See [`Wall::inflow`].
    pub fn set_inflows(&mut self, nv: usize, inflows: [&[f64]; 2]) -> Result<(), InvalidInput> {
        for (inflow, entering) in inflows.into_iter().zip([nv / 2..nv, 0..nv / 2]) {
            let is_valid = [0, nv].contains(&inflow.len()) && inflow.iter().all(|f| f.is_finite());
            require(is_valid, "an inflow must have a finite value for each velocity")?;
            for j in entering {
                let (block, lane) = locate(j, nv);
                *self.given[block].lane_mut(lane) = inflow.get(j).copied().unwrap_or(0.0);
            }
        }
        Ok(())
    }

    /// Whether a wall mixes the velocities.
    pub fn is_diffuse(&self) -> bool {
        self.shares.iter().any(|shares| shares.diffuse > 0.0)
    }

    /// Whether a wall sends any share back.
    pub fn returns_any(&self) -> bool {
        self.shares.iter().any(|shares| shares.specular + shares.diffuse > 0.0)
    }

    /// The share that the leakier wall loses.
    pub fn most_lost(&self) -> f64 {
        self.shares[0].lost.max(self.shares[1].lost)
    }

    /// Whether mass can cross a wall.
    pub fn is_open(&self) -> bool {
        self.most_lost() > 0.0 || !self.has_zero_inflow()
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

    /// The multiples of χ that the walls send back for the outflow of each block.
    pub fn emissions(&self, outflow: impl Fn(usize) -> Quad) -> [f64; 2] {
        let currents = if self.is_diffuse() { self.sum(outflow) } else { [0.0; 2] };
        [0, 1].map(|side| self.shares[side].diffuse * currents[side] / self.unit_current)
    }

    /// What rounding has left out of those `emissions`.
    pub fn remainders(&self, outflow: impl Fn(usize) -> Quad, emissions: [f64; 2]) -> [f64; 2] {
        if !self.is_diffuse() {
            return [0.0; 2];
        }
        let missing = self.sum(|block| {
            let leaving = outflow(block);
            self.deficit(block, leaving, emissions).mirrored() - self.lost(leaving)
        });
        [0, 1].map(|side| {
            if self.shares[side].diffuse > 0.0 { missing[side] / self.unit_current } else { 0.0 }
        })
    }

    /// What reaches the walls in one block minus what they send back, ordered as an inflow. Where a
    /// wall mirrors most of it the difference would cancel, so the other shares form it.
    fn deficit(&self, block: usize, outflow: Quad, emissions: [f64; 2]) -> Quad {
        let at = |side: usize, leaving: f64x2| {
            let Shares { specular, diffuse, lost } = self.shares[side];
            let emitted = self.profile[block] * emissions[side];
            if specular > diffuse + lost {
                leaving * (diffuse + lost) - emitted
            } else {
                leaving - (leaving * specular + emitted)
            }
        };
        Quad::new(at(0, outflow.left), at(1, outflow.right))
    }

    /// The part of an outflow that does not come back.
    pub fn lost(&self, outflow: Quad) -> Quad {
        Quad::new(outflow.right * self.shares[1].lost, outflow.left * self.shares[0].lost)
    }

    /// What the walls send back in one block.
    pub fn reflect(&self, block: usize, outflow: Quad, emissions: [f64; 2]) -> Quad {
        let entering = |side: usize, leaving: f64x2| {
            leaving * self.shares[side].specular + self.profile[block] * emissions[side]
        };
        Quad::new(entering(0, outflow.left), entering(1, outflow.right))
    }

    /// The share of what leaves at one speed that a wall sends back at another. A speed is a block
    /// and a lane.
    pub fn share(&self, side: usize, to: (usize, usize), from: (usize, usize)) -> f64 {
        let at =
            |values: &[f64x2], (block, lane): (usize, usize)| values[block].as_array()[lane % 2];
        let Shares { specular, diffuse, .. } = self.shares[side];
        let mixed = at(&self.profile, to) * at(&self.current_weights, from) / self.unit_current;
        specular * f64::from(to == from) + diffuse * mixed
    }

    /// What the walls send back, and what is given.
    pub fn inflow(
        &self,
        block: usize,
        outflow: Quad,
        emissions: [f64; 2],
        remainders: [f64; 2],
    ) -> Inflow {
        let (reflected, given) = (self.reflect(block, outflow, emissions), self.given[block]);
        let value = reflected + given;
        let of_sum = given - (value - reflected);
        let of_mirror = (outflow.mirrored() - reflected) - self.deficit(block, outflow, emissions);
        let of_emissions = self.reflect(block, Quad::default(), remainders);
        Inflow { value, remainder: of_sum + of_mirror + of_emissions }
    }

    /// Σ w v f at each wall. It is exactly zero at one that returns all and has no inflow.
    pub fn currents(&self, outflow: impl Fn(usize) -> Quad) -> [f64; 2] {
        if !self.is_open() {
            return [0.0; 2];
        }
        let [left, right] =
            self.sum(|block| self.lost(outflow(block)) - self.given[block].mirrored());
        [0.0 - left, right]
    }
}
