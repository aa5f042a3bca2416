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
    /// The weight of each increment at the share θ of the step, as the coefficients of θ, θ², …
    pub dense_output: &'static [&'static [f64]],
}

impl Tableau {
    /// The weight of increment `j` at this share of the step.
    pub fn weight_at(&self, share: f64, j: usize) -> f64 {
        self.dense_output[j].iter().rfold(0.0, |higher, coefficient| (higher + coefficient) * share)
    }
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
    dense_output: &[&[SQRT_2 / 2.0, -SQRT_2 / 4.0], &[1.0 - SQRT_2, SQRT_2 / 2.0]],
};

const LAST_STAGE: [f64; 4] = [
    (1181.0 - 987.0 * SQRT_2) / 13782.0,
    47.0 * (1783.0 * SQRT_2 - 267.0) / 273343.0,
    16.0 * (22922.0 - 3525.0 * SQRT_2) / 571953.0,
    -15625.0 * (97.0 + 376.0 * SQRT_2) / 90749876.0,
];

/// ESDIRK4(3)6L[2]SA of Kennedy and Carpenter (NASA/TM-2016-219173). Its embedded method of order 3
/// is L-stable too, so a stiff part of the state leaves no trace in the error.
///
/// Its dense output is the one quartic in the increments that integrates cubics exactly, and that also
/// follows a cubic to which an infinitely stiff part is tied. Hermite's cubic would need the slope at
/// the start alone, which is huge in an initial layer.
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
    dense_output: &[
        &[1.3091558770973664, -6.047514699054238, 8.025293596957672, -3.302522410036518],
        &[-0.6716210717139446, 8.157713502804828, -12.600220512055351, 5.501785751877672],
        &[-1.0457947777558507, 4.37200104746511, -3.660526681374218, 0.8360930312371223],
        &[-0.042591724193004867, 0.7818091006413206, -2.242951259164636, 1.3954788623023866],
        &[0.1416958194680675, -1.2164942528027836, 2.4531112586788617, -1.1283128253441455],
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

    #[test]
    fn dense_output_integrates_polynomials_and_ends_on_the_step() {
        for (tableau, order) in [(&TR_BDF2, 2), (&ESDIRK4, 4)] {
            let weights_at = |share: f64| -> Vec<f64> {
                (0..tableau.ends.len()).map(|j| tableau.weight_at(share, j)).collect()
            };
            for (share, power) in (0..order).flat_map(|power| [(0.3, power), (0.8, power)]) {
                let exact = f64::powi(share, power + 1) / f64::from(power + 1);
                assert!((quadrature(tableau, &weights_at(share), power) - exact).abs() < 1e-14);
            }
            let last = [tableau.weights[tableau.weights.len() - 1], &[tableau.gamma]].concat();
            assert!(weights_at(1.0).iter().zip(last).all(|(a, b)| (a - b).abs() < 1e-13));
        }
    }
}
