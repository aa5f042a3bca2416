//! No input makes the core panic, and a failed step changes nothing.

mod cases;

use cases::{Case, seeded};
use kinreact_core::{
    Failure, Flux, Model, Problem, SolverMethod, SolverOptions, SpaceMethod, State, Stepper,
    TimeMethod, Wall,
};
use proptest::prelude::*;

fn any_number() -> impl Strategy<Value = f64> {
    prop_oneof![6 => 0.1..10.0, 2 => cases::log_uniform(1e-300, 1e300), 1 => prop::num::f64::ANY]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12_000, ..seeded() })]

    #[test]
    fn any_numbers_give_an_error_or_a_finite_state(
        cells in 0..7_usize,
        degree in 0..4_usize,
        nv in prop::sample::select(vec![0, 1, 2, 2, 3, 4, 4, 6, 6]),
        [width, other_width, rho_inf, lambda, dt, tolerance, f, g] in prop::array::uniform8(any_number()),
        model in prop::sample::select(vec![Model::Nonlinear, Model::Linearized]),
        method in prop::sample::select(vec![SolverMethod::Auto, SolverMethod::Structured, SolverMethod::SparseLu]),
        time in prop::sample::select(vec![TimeMethod::BackwardEuler, TimeMethod::TrBdf2, TimeMethod::Esdirk4]),
        kind in 0..3,
        has_walls in any::<bool>(),
    ) {
        let (space, time, nx) = match kind {
            0 => (SpaceMethod::FiniteVolume(Flux::LaxFriedrichs { lambda }), time, cells),
            1 => (SpaceMethod::DiscontinuousGalerkin(degree), time, cells * (degree + 1)),
            _ => (SpaceMethod::Fourier, TimeMethod::Exponential, cells),
        };
        let other_width = if kind == 2 { width } else { other_width };
        let walls = (has_walls && kind != 2).then_some([Wall::DIFFUSE, Wall::SPECULAR]);
        let case = Case::new(nx, nv, 3.0, |s, k| [f, g][s] * (k % 5) as f64);
        let Ok(mut state) = State::new(nx, nv, &case.data[0], &case.data[1]) else { return Ok(()) };
        let x_weights: Vec<_> = (0..nx).map(|i| if i == 1 { other_width } else { width }).collect();
        let problem = Problem { model, walls, x_weights: &x_weights, equilibrium: [rho_inf, 1.0 / rho_inf], ..case.problem() };
        let options = SolverOptions { method, tolerance, max_iterations: 8 };
        let Ok(stepper) = Stepper::new(&problem, space, options, &state) else { return Ok(()) };
        let mut stepper = stepper.with_time_derivative(time);
        for dt in [dt, 0.1, dt] {
            let before = [state.f(), state.g()];
            let outcome = stepper.step(&mut state, time, dt);
            let after = [state.f(), state.g()];
            prop_assert!(after.iter().flatten().all(|value| value.is_finite()));
            prop_assert!(outcome.is_ok() || after == before);
        }
    }
}

#[test]
fn refuses_a_state_of_another_grid() {
    let (mut stepper, _) = Case::new(5, 4, 3.0, |_, _| 1.0).start(SolverMethod::Auto);
    let (_, mut other) = Case::new(7, 4, 3.0, |_, _| 1.0).start(SolverMethod::Auto);
    assert_eq!(
        stepper.step(&mut other, TimeMethod::BackwardEuler, 0.1),
        Err(Failure::InvalidInput)
    );
}

#[test]
fn refuses_grids_that_would_exhaust_memory() {
    assert!(State::new(usize::MAX, 2, &[], &[]).is_err());
    let (mut stepper, mut state) =
        Case::new(3, 4000, 3.0, |_, _| 1.0).start(SolverMethod::SparseLu);
    assert_eq!(stepper.step(&mut state, TimeMethod::BackwardEuler, 0.1), Err(Failure::OutOfMemory));
}
