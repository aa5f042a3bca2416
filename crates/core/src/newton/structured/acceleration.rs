//! Synthetic acceleration: a rough inverse of Newton's matrix I − K, from the cheap model of a step that
//! the method in space provides; and the choice of when to renew its factors.

use crate::linalg::{add_multiple, larger};
use crate::model::{Equations, Model};
use crate::space::{Losses, Preconditioner, Transport};

/// Beyond this mismatch the losses are still far from their final values.
const ROUGH_MISMATCH: f64 = 0.1;

pub struct Acceleration {
    model: Box<dyn Preconditioner>,
    /// Whether the losses have been factored anew since the model was.
    pub is_stale: bool,
    /// Whether it depends on the drifts, which a checkpoint does not hold. Each step then renews it.
    has_drifts: bool,
    /// Whether one factorization should serve a whole step. That of polynomials costs several
    /// transport solves, and a slow reaction does not need it exact.
    is_dear: bool,
    has_served: bool,
}

impl Acceleration {
    pub fn new(equations: &Equations, transport: &dyn Transport) -> Self {
        Self {
            model: transport.preconditioner(equations),
            is_stale: true,
            has_drifts: equations.is_fast() && equations.model == Model::Nonlinear,
            is_dear: transport.nodes_per_cell() > 1 && !equations.is_fast(),
            has_served: false,
        }
    }

    pub fn start_step(&mut self) {
        self.is_stale |= self.has_drifts;
        self.has_served = false;
    }

    /// Gets ready for a correction. See [`Preconditioner::factor`].
    pub fn prepare(&mut self, dt: f64, losses: &Losses, drifts: [&[f64]; 2], mismatch: f64) {
        let may_stay = self.is_dear && self.has_served && mismatch < ROUGH_MISMATCH;
        if self.is_stale && !may_stay {
            self.model.factor(dt, losses, drifts);
            self.is_stale = false;
        }
        self.has_served = true;
    }

    /// Adds to a mismatch `x` the response to the source that it leaves.
    pub fn apply(
        &mut self,
        losses_of_g: &[f64],
        [sigma_f, sigma_g]: [f64; 2],
        x: &mut [f64],
        [f, g]: &mut [Vec<f64>; 2],
    ) {
        let (x_g, x_f) = x.split_at_mut(g.len());
        for (((f, g), m), loss) in f.iter_mut().zip(&mut *g).zip(&*x_g).zip(losses_of_g) {
            (*f, *g) = (-larger(loss - sigma_g, 0.0) * m, sigma_g * m);
        }
        add_multiple(f, sigma_f, x_f);
        self.model.apply([f, g], x_g);
        add_multiple(x_g, 1.0, g);
        add_multiple(x_f, 1.0, f);
    }
}
