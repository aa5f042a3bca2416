//! The coefficients of the diagonally implicit methods of `esdirk.rs`.
//!
//! Each has an explicit first stage, one diagonal entry γ, and the same weight on its first two
//! slopes in every later stage. So those two enter only as their sum. With h = γ Δt, the *increments*
//! are D₀ = h (K₁ + K₂) for the first implicit stage, and Dᵢ = h Kᵢ₊₂ for the others.

use std::f64::consts::SQRT_2;

pub struct Tableau {
    pub gamma: f64,
    /// Where each implicit stage ends, as a share of the step.
    pub ends: &'static [f64],
    /// For each implicit stage after the first, the weights a of the increments before it.
    pub weights: &'static [&'static [f64]],
    /// The weights of the local error: on h K₁ beyond its part in D₀, and on each increment.
    pub first_error: f64,
    pub errors: &'static [f64],
}

/// TR-BDF2 (Bank et al., IEEE Transactions on Computer-Aided Design 4, 1985): the trapezoidal rule to
/// t + (2 − √2) Δt, and then BDF2. The error is that of Hosea and Shampine (Applied Numerical
/// Mathematics 20, 1996).
pub const TR_BDF2: Tableau = Tableau {
    gamma: 1.0 - SQRT_2 / 2.0,
    ends: &[2.0 - SQRT_2, 1.0],
    weights: &[&[SQRT_2 / 4.0]],
    first_error: -SQRT_2 / 3.0,
    errors: &[1.0 / 3.0, (SQRT_2 - 2.0) / 3.0],
};

const LAST_STAGE: [f64; 4] = [
    (1181.0 - 987.0 * SQRT_2) / 13782.0,
    47.0 * (1783.0 * SQRT_2 - 267.0) / 273343.0,
    16.0 * (22922.0 - 3525.0 * SQRT_2) / 571953.0,
    -15625.0 * (97.0 + 376.0 * SQRT_2) / 90749876.0,
];

/// ESDIRK4(3)6L[2]SA of Kennedy and Carpenter (NASA/TM-2016-219173). Its embedded method of order 3
/// is L-stable too, so a stiff part of the state leaves no trace in the error.
pub const ESDIRK4: Tableau = Tableau {
    gamma: 0.25,
    ends: &[0.5, (2.0 - SQRT_2) / 4.0, 0.625, 1.04, 1.0],
    weights: &[
        &[(1.0 - SQRT_2) / 8.0],
        &[(5.0 - 7.0 * SQRT_2) / 64.0, 7.0 * (1.0 + SQRT_2) / 32.0],
        &[
            -(13796.0 + 54539.0 * SQRT_2) / 125000.0,
            (506605.0 + 132109.0 * SQRT_2) / 437500.0,
            166.0 * (376.0 * SQRT_2 - 97.0) / 109375.0,
        ],
        &LAST_STAGE,
    ],
    first_error: 0.0,
    errors: &[
        LAST_STAGE[0] + 480923228411.0 / 4982971448372.0,
        LAST_STAGE[1] - 6709447293961.0 / 12833189095359.0,
        LAST_STAGE[2] - 3513175791894.0 / 6748737351361.0,
        LAST_STAGE[3] + 498863281070.0 / 6042575550617.0,
        0.25 - 2077005547802.0 / 8945017530137.0,
    ],
};

#[cfg(test)]
mod tests {
    use super::*;

    /// Σ weights · tᵖ over the slopes, each of which lies at the end t of its stage.
    fn quadrature(tableau: &Tableau, weights: &[f64], power: i32) -> f64 {
        let terms = weights.iter().zip(tableau.ends).map(|(weight, end)| weight * end.powi(power));
        terms.sum::<f64>() + weights[0] * 0_f64.powi(power)
    }

    #[test]
    fn stages_steps_and_errors_have_their_orders() {
        for (tableau, order, error_order) in [(&TR_BDF2, 2, 2), (&ESDIRK4, 4, 3)] {
            for (weights, end) in tableau.weights.iter().zip(&tableau.ends[1..]) {
                let weights = [weights, &[tableau.gamma][..]].concat();
                for power in 0..if *end == 1.0 { order } else { 2 } {
                    let exact = end.powi(power + 1) / f64::from(power + 1);
                    assert!((quadrature(tableau, &weights, power) - exact).abs() < 1e-15);
                }
            }
            for power in 0..=error_order {
                let first = tableau.first_error * 0_f64.powi(power);
                let error = quadrature(tableau, tableau.errors, power) + first;
                assert_eq!(error.abs() < 1e-15, power < error_order);
            }
        }
    }
}
