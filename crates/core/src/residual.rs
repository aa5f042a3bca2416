//! The residual of a backward-Euler step, times Δt and with the sign of a right-hand side:
//!
//! ```text
//! r[i] = fⁿ[i] − f[i] − Δt l (f[i] − f[i−1]) − Δt u (f[i] − f[i+1]) + reaction[i]
//! ```
//!
//! Transport is formed from differences of neighbours. Multiplied out, the rounded diagonal
//! would no longer cancel the off-diagonals, and the mass difference would drift.

use crate::lanes::Quad;
use crate::newton::Step;
use crate::reaction::{Frame, Reactions};
use crate::state::{Field, State};
use wide::f64x2;

/// The equation of one species at the four velocities of a block.
#[derive(Clone, Copy)]
pub struct BlockEquation {
    /// Δt times the block's transport rates.
    pub rates: Quad,
    pub chi: f64x2,
    /// The frame's origin times χ.
    pub origin: f64x2,
}

impl BlockEquation {
    pub fn new(step: &Step, frame: Frame, s: usize, block: usize) -> Self {
        let chi = step.scheme.species[s].profile[block];
        Self { rates: step.rates(block), chi, origin: chi * frame.origin(step.scheme, s) }
    }

    /// The residuals of `current`. Without `previous`, it is the previous state itself.
    #[inline(always)]
    pub fn residuals<'a>(
        self,
        previous: Option<&'a [Quad]>,
        current: &'a [Quad],
        reactions: &'a Reactions,
    ) -> Residuals<'a> {
        // Cut to one length, which spares the loops their bounds checks.
        let nx = current.len();
        let (gains, losses) = (&reactions.gains[..nx], &reactions.losses[..nx]);
        let previous = previous.map(|values| &values[..nx]);
        Residuals { equation: self, previous, current, gains, losses }
    }
}

#[derive(Clone, Copy)]
pub struct Residuals<'a> {
    equation: BlockEquation,
    previous: Option<&'a [Quad]>,
    current: &'a [Quad],
    gains: &'a [f64],
    losses: &'a [f64],
}

impl Residuals<'_> {
    /// The rise f[next] − f[i] to the neighbour ahead, and all of the residual of cell `i` but
    /// the term in the rise behind it.
    #[inline(always)]
    pub fn split(&self, i: usize, next: usize) -> (Quad, Quad) {
        let BlockEquation { rates, chi, origin } = self.equation;
        let f = self.current[i];
        let rise = self.current[next] - f;
        let reaction = (f - origin) * f64x2::splat(self.losses[i]) - chi * self.gains[i];
        let rest = rates.mirrored() * rise - reaction;
        (rise, self.previous.map_or(rest, |previous| previous[i] - f + rest))
    }

    /// The term that [`Self::split`] leaves out.
    #[inline(always)]
    pub fn inflow(&self, i: usize) -> Quad {
        let behind = i.checked_sub(1).unwrap_or(self.current.len() - 1);
        self.equation.rates * (self.current[behind] - self.current[i])
    }

    #[inline(always)]
    pub fn at(&self, i: usize) -> Quad {
        self.split(i, (i + 1) % self.current.len()).1 + self.inflow(i)
    }
}

/// Evaluates the residual of a whole state.
pub struct Evaluator {
    densities: [Vec<f64>; 2],
    /// Those of the last state that was evaluated.
    pub reactions: [Reactions; 2],
}

impl Evaluator {
    pub fn new(nx: usize) -> Self {
        Self {
            densities: [0, 1].map(|_| vec![0.0; nx]),
            reactions: [0, 1].map(|_| Reactions::new(nx)),
        }
    }

    /// Fills `fields` with the residual of `state`. For the previous state, that is Δt ∂f/∂t.
    pub fn residual(&mut self, step: &Step, state: &State, fields: &mut [Field; 2]) {
        let scheme = step.scheme;
        let measure = |frame: Frame, densities: &mut [Vec<f64>; 2]| {
            for (s, densities) in densities.iter_mut().enumerate() {
                scheme.densities(s, &state.fields[s], frame.origin(scheme, s), densities);
            }
        };
        let first = Frame::at_equilibrium(scheme.model);
        measure(first, &mut self.densities);
        let frame = first.best_for(scheme, [&self.densities[0], &self.densities[1]]);
        if frame != first {
            measure(frame, &mut self.densities);
        }
        for (s, residual) in fields.iter_mut().enumerate() {
            frame.reactions(scheme, s, step.dt, &self.densities[1 - s], &mut self.reactions[s]);
            let blocks = step.previous.fields[s].blocks().zip(state.fields[s].blocks());
            for (block, (out, (previous, current))) in residual.blocks_mut().zip(blocks).enumerate()
            {
                let equation = BlockEquation::new(step, frame, s, block);
                let residuals = equation.residuals(Some(previous), current, &self.reactions[s]);
                out.iter_mut().enumerate().for_each(|(i, slot)| *slot = residuals.at(i));
            }
        }
    }
}
