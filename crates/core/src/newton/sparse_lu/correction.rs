//! Adds Newton's correction to a species, without turning negative what must stay positive.

use crate::linalg::{Quad, larger, largest};
use crate::model::{Field, relative_change};
use crate::newton::iteration::keep_positive;
use crate::newton::step::Step;
use wide::f64x2;

/// A correction can be taken in full once no more than this share of it is wrong.
const TRUSTED: f64 = 0.1;

/// Corrects species `s`, whose typical density is `density`. Returns the relative size of the
/// correction, and that of the part which the safeguard cut.
///
/// Between walls, or where the rates vanish, the solution may be zero at a velocity. So there a
/// trusted correction may go all the way to zero, and is measured beside χ · `density` at least.
pub fn correct(
    step: &Step,
    (s, density): (usize, f64),
    inexactness: f64,
    field: &mut Field,
    corrections: &Field,
) -> (f64, f64) {
    let may_vanish = !step.equations.is_homogeneous();
    let is_trusted = may_vanish && inexactness < TRUSTED;
    let (mut largest_change, mut largest_cut) = (0.0, 0.0);
    let blocks = field.blocks_mut().zip(corrections.blocks());
    for ((block, corrections), inverse) in blocks.zip(step.equations.species[s].inverse_profile()) {
        let (mut change, mut cut) = (Quad::default(), Quad::default());
        for (f, &full) in block.iter_mut().zip(corrections) {
            let mut kept = full;
            if step.keeps_positivity() && is_trusted {
                kept = full.max(Quad::default() - *f);
            } else if step.keeps_positivity() {
                for (lane, value) in f.to_array().into_iter().enumerate() {
                    *kept.lane_mut(lane) = keep_positive(value, full.to_array()[lane]);
                }
            }
            *f += kept;
            change = change.max(full.abs());
            cut = cut.max((full - kept).abs());
        }
        let relative = |sizes: Quad| {
            let (own, share) = (
                relative_change(sizes, block),
                largest((sizes * inverse / f64x2::splat(density)).to_array()),
            );
            if may_vanish && share < own { share } else { own }
        };
        (largest_change, largest_cut) =
            (larger(largest_change, relative(change)), larger(largest_cut, relative(cut)));
    }
    (largest_change, largest_cut)
}
