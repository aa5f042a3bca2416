//! The matrix-free Jacobian against finite differences of the transport solve.

use super::*;
use crate::newton::tests::{samples, seeded};
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_jacobian_product_equals_finite_differences(sample in samples(), s in 0..2_usize) {
        let transport = sample.transport();
        let (step, nx) = (sample.step(&*transport), sample.equations.grid.nx);
        let form = if step.equations.model == Model::Nonlinear { Form::Absolute } else { Form::Perturbation };
        let rise: Vec<_> = (0..nx).map(|i| sample.direction.fields[0].get(i, 0)).collect();
        let mut solver = SpeciesSolver::new(step.equations, &*transport, s);
        let mut field = sample.state.fields[s].clone();
        let [ahead, behind, _] = [1e-4, -1e-4, 0.0].map(|h| {
            let partner: Vec<_> = rise.iter().rev().zip(&rise).map(|(rho, x)| rho + h * x).collect();
            let mut densities = vec![0.0; nx];
            solver.solve(&step, form, true, [&partner, &partner], &mut field, &mut densities);
            densities
        });

        let mut changes = vec![0.0; nx];
        solver.jacobian_product(&step, &field, [&rise, &rise], &mut changes);
        for ((ahead, behind), change) in ahead.iter().zip(behind).zip(changes) {
            let difference = (ahead - behind) / 2e-4;
            prop_assert!((difference - change).abs() < 1e-7, "{difference} {change}");
        }
    }
}
