//! The assembled Jacobian against finite differences of the residual, and its factors against it.

use super::colamd::Colamd;
use super::cyclic_reduction::CyclicReduction;
use super::elimination::{Elimination, view};
use super::*;
use crate::linalg::add_multiple;
use crate::newton::tests::{Sample, samples, seeded};
use crate::space::Flux;
use proptest::prelude::*;

/// How far either order of elimination is from a known solution, after this many corrections.
fn inversion_error(step: &Step, state: &State, corrections: u32) -> f64 {
    let SparseLu { mut jacobian, mut evaluator, mut fields, .. } = SparseLu::new(step).unwrap();
    evaluator.residual(step, state, &mut fields);
    jacobian.assemble(step, state, &evaluator.reactions, &Scales::of(step, state));
    let matrix = view(&jacobian.matrix);
    let solution: Vec<_> = (0..matrix.nrows()).map(|k| (k as f64).cos()).collect();

    let (mut colamd, mut reduction) =
        (Colamd::new(matrix).unwrap(), CyclicReduction::new(step).unwrap());
    largest([&mut colamd as &mut dyn Elimination, &mut reduction].map(|factors| {
        factors.factor(matrix).unwrap();
        let mut error = solution.clone();
        for _ in 0..corrections {
            let mut x = vec![0.0; error.len()];
            for (row, column, value) in jacobian.matrix.triplet_iter() {
                x[row] += value * error[column];
            }
            factors.solve(&mut x);
            add_multiple(&mut error, -1.0, &x);
        }
        largest(error)
    }))
}

proptest! {
    #![proptest_config(seeded())]

    /// The residual is quadratic, so a central difference is exact up to rounding.
    #[test]
    fn the_jacobian_equals_finite_differences(sample in samples()) {
        let Sample { equations, state, direction, .. } = &sample;
        let grid = &equations.grid;
        let transport = sample.transport();
        let step = sample.step(&*transport);
        let mut solver = SparseLu::new(&step).unwrap();
        let [ahead, behind] = [1e-3, -1e-3].map(|h| {
            let mut moved = state.clone();
            for (s, i, j) in unknowns(grid) {
                moved.fields[s].set(i, j, state.fields[s].get(i, j) + h * direction.fields[s].get(i, j));
            }
            solver.evaluator.residual(&step, &moved, &mut solver.fields);
            solver.fields.clone()
        });

        solver.evaluator.residual(&step, state, &mut solver.fields);
        let scales = Scales::of(&step, state);
        solver.jacobian.assemble(&step, state, &solver.evaluator.reactions, &scales);
        let mut scaled = vec![0.0; solver.vector.len()];
        for (s, i, j) in unknowns(grid) {
            let value = direction.fields[s].get(i, j);
            scaled[unknown(grid, s, i, j)] = value / scales[s].velocities[j];
            scaled[density_unknown(grid, s, i)] += grid.at_velocity(&grid.v_weights, j) * value / scales[s].density;
        }
        let mut product = vec![0.0; scaled.len()];
        for (row, column, value) in solver.jacobian.matrix.triplet_iter() {
            product[row] += value * scaled[column];
        }

        for (s, i, j) in unknowns(grid) {
            let difference = (behind[s].get(i, j) - ahead[s].get(i, j)) / 2e-3;
            let exact = product[unknown(grid, s, i, j)] * scales[s].velocities[j] / grid.row_weights[i];
            prop_assert!((difference - exact).abs() < 1e-10, "{difference} {exact}");
            let row = density_unknown(grid, s, i);
            let weight = solver.jacobian.matrix.index_entry(row, row).into_value();
            prop_assert!((product[row] / weight).abs() < 1e-14);
        }
    }

    #[test]
    fn both_orders_of_elimination_invert_it(sample in samples(), stretch in 0..4) {
        let transport = sample.transport();
        let step = sample.step(&*transport);
        let dt = step.dt * 10f64.powi(stretch);
        let error = inversion_error(&Step { dt, ..step }, &sample.state, 1);
        prop_assert!(error < 1e-13 * (1.0 + dt), "{error}");
    }

    /// Without viscosity, fast transport outweighs the diagonal, and pivots come from later rounds.
    /// Their margin can cost a solve three digits, which the next correction must win back.
    #[test]
    fn they_do_so_where_the_diagonal_is_no_pivot(mut sample in samples()) {
        let speed = 1e3;
        sample.flux = Flux::Centered;
        sample.equations.grid.speeds.iter_mut().for_each(|speeds| *speeds *= 2.0 * speed);
        let transport = sample.transport();
        let step = sample.step(&*transport);
        let error = inversion_error(&step, &sample.state, 2);
        prop_assert!(error < 1e-13 * (1.0 + step.dt * speed), "{error}");
    }
}
