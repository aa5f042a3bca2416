//! The matrix-free Jacobian against finite differences of the sweep.

use super::*;
use crate::tests::{samples, seeded};
use proptest::prelude::*;

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_response_equals_finite_differences(sample in samples(), s in 0..2_usize) {
        let (step, scheme) = (sample.step(), &sample.scheme);
        let frame = if scheme.model == Model::Nonlinear { Frame::Absolute } else { Frame::Perturbation };
        let rise: Vec<_> = (0..scheme.nx).map(|i| sample.direction.fields[0].get(i, 0)).collect();
        let mut sweeper = Sweeper::new(scheme, s);
        let mut field = sample.state.fields[s].clone();
        let [ahead, behind, _] = [1e-4, -1e-4, 0.0].map(|h| {
            let partner: Vec<_> = rise.iter().rev().zip(&rise).map(|(rho, x)| rho + h * x).collect();
            let mut densities = vec![0.0; scheme.nx];
            sweeper.sweep(&step, frame, true, &partner, &mut field, &mut densities);
            densities
        });

        let mut fall = rise.clone();
        sweeper.respond(&step, &field, &mut fall);
        for ((ahead, behind), fall) in ahead.iter().zip(behind).zip(fall) {
            let difference = (behind - ahead) / 2e-4;
            prop_assert!((difference - fall).abs() < 1e-7, "{difference} {fall}");
        }
    }
}
