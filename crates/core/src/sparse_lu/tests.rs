//! The assembled Jacobian against finite differences of the residual.

use super::*;
use crate::tests::{Sample, samples, seeded};
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded())]

    /// The residual is quadratic, so a central difference is exact up to rounding.
    #[test]
    fn the_jacobian_equals_finite_differences(sample in samples()) {
        let Sample { scheme, state, direction, .. } = &sample;
        let step = sample.step();
        let mut solver = SparseLu::new(scheme).unwrap();
        let [ahead, behind] = [1e-3, -1e-3].map(|h| {
            let mut moved = state.clone();
            for (s, i, j) in unknowns(scheme) {
                moved.fields[s].set(i, j, state.fields[s].get(i, j) + h * direction.fields[s].get(i, j));
            }
            solver.evaluator.residual(&step, &moved, &mut solver.fields);
            solver.fields.clone()
        });

        solver.evaluator.residual(&step, state, &mut solver.fields);
        let scales = Scales::of(&step, state);
        solver.jacobian.assemble(&step, state, &solver.evaluator.reactions, &scales);
        let mut scaled = vec![0.0; solver.vector.len()];
        for (s, i, j) in unknowns(scheme) {
            let value = direction.fields[s].get(i, j);
            scaled[unknown(scheme, s, i, j)] = value / scales[s].velocities[j];
            scaled[density_unknown(scheme, s, i)] += scheme.dv * value / scales[s].density;
        }
        let mut product = vec![0.0; scaled.len()];
        for (row, column, value) in solver.jacobian.matrix.triplet_iter() {
            product[row] += value * scaled[column];
        }

        for (s, i, j) in unknowns(scheme) {
            let difference = (behind[s].get(i, j) - ahead[s].get(i, j)) / 2e-3;
            let exact = product[unknown(scheme, s, i, j)] * scales[s].velocities[j];
            prop_assert!((difference - exact).abs() < 1e-10, "{difference} {exact}");
            let row = density_unknown(scheme, s, i);
            let weight = solver.jacobian.matrix.index_entry(row, row).into_value();
            prop_assert!((product[row] / weight).abs() < 1e-14);
        }
    }
}
