//! Synthetic acceleration: a rough inverse of Newton's matrix I − K, from the cheap model of a step that
//! the method in space provides; and the choice of when to renew its factors.

use crate::linalg::{add_multiple, larger, peak};
use crate::model::{Equations, Model};
use crate::newton::step::{Purpose, Step};
use crate::space::{Losses, Preconditioner, Transport};

/// Beyond this mismatch the losses are still far from their final values.
const ROUGH_MISMATCH: f64 = 0.1;

pub struct Acceleration {
    model: Box<dyn Preconditioner>,
    /// Whether the losses have been factored anew since the model was.
    pub is_stale: bool,
    /// Whether the model has been factored for the present step or an earlier stage of it, or found fit for it.
    has_served: bool,
}

impl Acceleration {
    pub fn new(equations: &Equations, transport: &dyn Transport) -> Self {
        Self { model: transport.preconditioner(equations), is_stale: true, has_served: false }
    }

    pub fn start_step(&mut self, step: &Step) {
        // The model then depends on the drifts, which a checkpoint does not hold.
        self.is_stale |= step.needs_balance() && step.equations.model == Model::Nonlinear;
        self.has_served &= step.is_later_stage;
    }

    /// Gets ready for a correction. See [`Preconditioner::factor`].
    pub fn prepare(&mut self, step: &Step, losses: &Losses, drifts: [&[f64]; 2], mismatch: f64) {
        // A slow reaction does not need the model exact, so one costly factorization serves a whole step.
        // Scattering may be as fast as it likes, since its rate does not change.
        let is_slow =
            || losses.to_recombination.iter().all(|own| peak([own], |[loss]| loss) <= 1.0);
        let may_stay = self.model.is_costly_to_factor()
            && (!step.is_stiff() || step.purpose == Purpose::Stage && is_slow())
            && self.has_served
            && mismatch < ROUGH_MISMATCH;
        if self.is_stale && !may_stay {
            self.model.factor(losses, drifts);
            self.is_stale = false;
        }
        self.has_served = true;
    }

    /// The densities with which f and g respond to the source that a mismatch `x` leaves.
    pub fn respond(&mut self, losses: &Losses, x: &[f64], [f, g]: &mut [Vec<f64>; 2]) {
        let Losses { equations, dt, to_recombination: [_, of_g] } = *losses;
        let (x_g, x_f) = x.split_at(g.len());
        g.fill(0.0);
        for ((f, m), &loss) in f.iter_mut().zip(x_g).zip(of_g) {
            *f = -larger(loss, 0.0) * m;
        }
        equations.add_scattered(0, dt, x_f, f);
        equations.add_scattered(1, dt, x_g, g);
        self.model.apply([f, g], x_g);
    }

    /// Adds that response to the mismatch.
    pub fn apply(&mut self, losses: &Losses, x: &mut [f64], responses: &mut [Vec<f64>; 2]) {
        self.respond(losses, x, responses);
        let (x_g, x_f) = x.split_at_mut(responses[1].len());
        add_multiple(x_g, 1.0, &responses[1]);
        add_multiple(x_f, 1.0, &responses[0]);
    }
}
