//! The assembled Jacobian against finite differences of the residual, and its factors against it.

use super::factors::{Elimination, view};
use super::general::General;
use super::rings::Rings;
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

    /// A large step makes the centered flux pivot across rounds.
    #[test]
    fn both_orders_of_elimination_invert_it(sample in samples(), stretch in 0..4) {
        let Sample { scheme, state, .. } = &sample;
        let step = sample.step();
        let step = Step { dt: step.dt * 10f64.powi(stretch), ..step };
        let SparseLu { mut jacobian, mut evaluator, mut fields, .. } = SparseLu::new(scheme).unwrap();
        evaluator.residual(&step, state, &mut fields);
        jacobian.assemble(&step, state, &evaluator.reactions, &Scales::of(&step, state));
        let matrix = view(&jacobian.matrix);
        let solution: Vec<_> = (0..matrix.nrows()).map(|k| (k as f64).cos()).collect();

        let (mut general, mut rings) = (General::new(matrix).unwrap(), Rings::new(scheme).unwrap());
        for factors in [&mut general as &mut dyn Elimination, &mut rings] {
            let mut x = vec![0.0; solution.len()];
            for (row, column, value) in jacobian.matrix.triplet_iter() {
                x[row] += value * solution[column];
            }
            factors.factor(matrix).unwrap();
            factors.solve(&mut x);
            let error = largest(x.iter().zip(&solution).map(|(x, exact)| x - exact));
            prop_assert!(error < 1e-13 * (1.0 + step.dt), "{error}");
        }
    }
}
