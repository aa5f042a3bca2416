//! Structured and exponential steps allocate nothing.

mod cases;

use cases::Case;
use kinreact_core::{Coefficients, Flux, Model, SolverMethod, SpaceMethod, TimeMethod, Wall};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call is passed on to the system allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations(model: Model, method: SolverMethod) -> usize {
    let case = Case { model, ..Case::new(21, 10, 6.0, |s, k| ((k + s) % 7) as f64) };
    let (mut stepper, mut state) = case.start(method);
    let before = ALLOCATIONS.get();
    for doublings in 0..24 {
        stepper.step(&mut state, TimeMethod::TrBdf2, 1e-3).unwrap();
        stepper.step(&mut state, TimeMethod::BackwardEuler, 1e-3 * 2_f64.powi(doublings)).unwrap();
    }
    ALLOCATIONS.get() - before
}

#[test]
fn structured_steps_allocate_nothing() {
    for model in [Model::Nonlinear, Model::Linearized] {
        assert_eq!(allocations(model, SolverMethod::Auto), 0);
        assert!(allocations(model, SolverMethod::SparseLu) > 0, "the counter must see allocations");
    }
}

#[test]
fn exponential_steps_allocate_nothing() {
    for (model, nx) in [(Model::Linearized, 24), (Model::Nonlinear, 22), (Model::Nonlinear, 101)] {
        let case = Case { model, ..Case::new(nx, 10, 6.0, |s, k| ((k + s) % 7) as f64) };
        let (mut stepper, mut state) = case.start_with(SpaceMethod::Fourier, SolverMethod::Auto);
        let before = ALLOCATIONS.get();
        for n in 1..10 {
            stepper.step(&mut state, TimeMethod::Exponential, 1e-3 * f64::from(n)).unwrap();
        }
        assert_eq!(ALLOCATIONS.get(), before);
    }
}

#[test]
fn galerkin_steps_with_scattering_allocate_nothing() {
    let coefficients =
        Coefficients { epsilon: 0.01, scattering: [&[2.0], &[1.0]], ..Coefficients::PAPER };
    let case = Case { coefficients, ..Case::new(10, 6, 4.0, |s, k| ((k + s) % 7) as f64) };
    let space = SpaceMethod::DiscontinuousGalerkin(1);
    let (stepper, mut state) = case.start_with(space, SolverMethod::Auto);
    let mut stepper = stepper.with_time_derivative(TimeMethod::Esdirk4);
    let before = ALLOCATIONS.get();
    for method in [TimeMethod::BackwardEuler, TimeMethod::Esdirk4, TimeMethod::Esdirk4] {
        stepper.step(&mut state, method, 0.01).unwrap();
    }
    assert_eq!(ALLOCATIONS.get(), before);
}

#[test]
fn steps_between_walls_allocate_nothing() {
    for space in [SpaceMethod::FiniteVolume(Flux::Upwind), SpaceMethod::DiscontinuousGalerkin(1)] {
        let walls = Some([Wall::DIFFUSE, Wall { inflow: [&[0.1; 6], &[]], ..Wall::VACUUM }]);
        let case = Case { walls, ..Case::new(10, 6, 4.0, |s, k| 1.0 + ((k + s) % 7) as f64) };
        let (mut stepper, mut state) = case.start_with(space, SolverMethod::Auto);
        let before = ALLOCATIONS.get();
        for method in [TimeMethod::BackwardEuler, TimeMethod::TrBdf2, TimeMethod::TrBdf2] {
            stepper.step(&mut state, method, 0.01).unwrap();
        }
        assert_eq!(ALLOCATIONS.get(), before);
    }
}
