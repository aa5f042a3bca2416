//! The rule on made-up sequences of errors, and the bound on made-up nodes.

use super::*;
use proptest::prelude::*;

const MONOTONE: Goal =
    Goal { tolerance: 2e-15, slack: 1.0, is_linear: false, may_lack_root: false };
const SIGNED: Goal = Goal { may_lack_root: true, ..MONOTONE };
const LINEAR: Goal = Goal { is_linear: true, ..MONOTONE };

/// The number of the iteration at which the rule stops, and how. Each correction should gain ten digits.
fn stop(goal: Goal, rounding: f64, errors: &[f64]) -> Option<(usize, Result<(), Failure>)> {
    let mut rule = StoppingRule::new(goal);
    errors.iter().enumerate().find_map(|(index, &error)| {
        let expected = index.checked_sub(1).map_or(f64::INFINITY, |last| 1e-10 * errors[last]);
        match rule.has_converged(Estimate { error, expected, rounding }) {
            Ok(false) => None,
            outcome => Some((index + 1, outcome.map(drop))),
        }
    })
}

#[test]
fn quadratic_convergence_stops_at_the_tolerance() {
    assert_eq!(stop(MONOTONE, 1e-12, &[1e-1, 1e-3, 1e-6, 1e-12, 1e-16, 0.0]), Some((5, Ok(()))));
}

#[test]
fn a_plateau_is_convergence_only_where_rounding_explains_it() {
    let errors = [1.0, 1e-4, 3e-12, 2e-12, 4e-12, 3e-12, 3e-12];
    assert_eq!(stop(MONOTONE, 1e-12, &errors), Some((5, Ok(()))));
    assert_eq!(stop(MONOTONE, 1e-16, &errors), None);
    assert_eq!(stop(Goal { slack: 100.0, ..MONOTONE }, 1e-16, &errors), Some((5, Ok(()))));
    assert_eq!(stop(MONOTONE, 1.0, &[1e-7; 20]), None);
}

#[test]
fn slow_progress_within_the_noise_goes_on() {
    let errors: Vec<_> = (0..12).map(|n| 1e-9 / 4.0_f64.powi(n)).collect();
    assert_eq!(stop(MONOTONE, 1e-8, &errors), Some((11, Ok(()))));
}

#[test]
fn a_lucky_first_guess_hides_no_progress() {
    let errors = [1e-13, 1e-9, 1e-10, 1e-11, 1e-12, 1e-15];
    assert_eq!(stop(MONOTONE, 1e-9, &errors), Some((6, Ok(()))));
}

#[test]
fn a_linear_equation_needs_two_refinements() {
    let errors = [1.0, 1e-11, 3e-13, 1e-13, 2e-13, 1e-13];
    assert_eq!(stop(LINEAR, 1e-11, &errors), Some((4, Ok(()))));
    assert_eq!(stop(MONOTONE, 1e-11, &errors), Some((6, Ok(()))));
    assert_eq!(stop(LINEAR, 1e-16, &[1.0, 1e-7, 1e-7, 1e-7, 1e-7]), None);
}

#[test]
fn only_a_method_that_keeps_no_sign_gives_up() {
    let wandering: Vec<_> = (0..40).map(|n| 2.0 + f64::from(n).sin()).collect();
    assert_eq!(stop(MONOTONE, 1e-12, &wandering), None);
    assert_eq!(stop(SIGNED, 1e-12, &wandering), Some((10, Err(Failure::NoConvergence))));
    let creeping: Vec<_> = (0..40).map(|n| 0.4_f64.powi(n / 4)).collect();
    assert_eq!(stop(SIGNED, 1e-12, &creeping), None);
}

#[test]
fn an_error_that_is_no_number_fails() {
    for error in [f64::NAN, f64::INFINITY] {
        assert_eq!(stop(LINEAR, 1e-12, &[1.0, error]), Some((2, Err(Failure::NonFinite))));
    }
}

proptest! {
    #![proptest_config(crate::newton::tests::seeded())]

    /// The error e solves (u + β_f) e_f + β_g e_g = σ_f m_f − β_g m_g and β_f e_f + (u + β_g) e_g = σ_g m_g.
    #[test]
    fn the_bound_holds_for_the_step_without_transport(
        exponents in prop::array::uniform8(-6.0..6.0_f64),
        [share_f, share_g] in prop::array::uniform2(-1.0..1.0_f64),
    ) {
        let [f, g, rate, sigma_f, sigma_g, escape, rise_f, rise_g] = exponents.map(|x| 10.0_f64.powf(x));
        let damping = 1.0 + escape;
        let peaks = [f * (1.0 + rise_f), g * (1.0 + rise_g)];
        let [m_f, m_g] = [share_f * peaks[0], share_g * peaks[1]];
        let [beta_f, beta_g] = [rate * g, rate * f];
        let [r_f, r_g] = [sigma_f * m_f - beta_g * m_g, sigma_g * m_g];
        let determinant = damping * (damping + beta_f + beta_g);
        let e_f = (damping * r_f + beta_g * (r_f - r_g)) / determinant;
        let e_g = (damping * r_g + beta_f * (r_g - r_f)) / determinant;

        let size = (f + g).max(damping / rate).min(peaks[0] + peaks[1]);
        let node = Node { damping, recombination: [beta_f, beta_g], scattering: [sigma_f, sigma_g], size };
        let bound = mismatch_at_node(&node, [m_f, m_g], peaks) / damping;
        let error = (e_f.abs() / peaks[0]).max(e_g.abs() / peaks[1]);
        prop_assert!(error <= 1.001 * bound, "{error} {bound}");
    }
}
