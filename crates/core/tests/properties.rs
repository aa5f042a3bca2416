//! What the scheme guarantees, on random problems and with both solvers.

mod cases;

use cases::{Case, METHODS, log_uniform, monotone_cases, seeded, well_posed_cases};
use kinreact_core::{Flux, Model};
use proptest::prelude::*;

/// The terms of the scheme as the paper writes it (sections 3.2 and 3.3), at one unknown.
fn terms(
    case: &Case,
    old: &[Vec<f64>; 2],
    new: &[Vec<f64>; 2],
    dt: f64,
    s: usize,
    k: usize,
) -> [f64; 6] {
    let (nx, nv) = (case.nx, case.nv());
    let (i, j) = (k / nv, k % nv);
    let v = case.v[j];
    let flux = |i: usize| {
        let (left, right) = (new[s][i % nx * nv + j], new[s][(i + 1) % nx * nv + j]);
        match case.flux {
            Flux::LaxFriedrichs { lambda } => v / 2.0 * (right + left) - lambda * (right - left),
            Flux::Upwind => v.max(0.0) * left + v.min(0.0) * right,
            Flux::Centered => v / 2.0 * (right + left),
        }
    };
    let partner = case.density(&new[1 - s], i);
    let (chi, own) = (case.profiles[s][j], case.rho_inf().powi(1 - 2 * s as i32));
    let (gain, loss) = match case.model {
        Model::Nonlinear => (chi, partner * new[s][k]),
        Model::Linearized => (-own * chi * partner, new[s][k] / own),
    };
    let dx = case.widths[i];
    [new[s][k] / dt, -old[s][k] / dt, flux(i) / dx, -flux(i + nx - 1) / dx, -gain, loss]
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_step_solves_the_scheme(case in well_posed_cases(), dt in log_uniform(1e-4, 1e2)) {
        let (old, nv) = (case.unknowns(), case.nv());
        for method in METHODS {
            let new = case.run(method, dt, 1);
            for (s, j) in (0..2).flat_map(|s| (0..nv).map(move |j| (s, j))) {
                let rows: Vec<_> = (0..case.nx).map(|i| terms(&case, &old, &new, dt, s, i * nv + j)).collect();
                let size = rows.iter().flatten().fold(0.0, |peak, term| term.abs().max(peak));
                for row in rows {
                    let residual = row.iter().sum::<f64>().abs();
                    prop_assert!(residual <= 1e-9 * size, "{method:?}: {:e}", residual / size);
                }
            }
        }
    }

    #[test]
    fn the_mass_difference_is_conserved(case in well_posed_cases(), dt in log_uniform(1e-4, 1e6)) {
        let mass = |[f, g]: &[Vec<f64>; 2], sign: f64| case.mean_density(f) + sign * case.mean_density(g);
        let total = mass(&case.data, 1.0).max(mass(&case.equilibrium(), 1.0));
        // The centered flux does not damp the checkerboard of an even grid. Its fluxes stay large
        // at any Δt, and so does their rounding error in each unit of time.
        let is_undamped = case.flux == Flux::Centered && case.nx.is_multiple_of(2);
        let bound = if is_undamped { 1e-12 * dt.max(1.0) } else { 1e-12 };
        for method in METHODS {
            let drift = (mass(&case.run(method, dt, 4), -1.0) - mass(&case.unknowns(), -1.0)).abs();
            prop_assert!(drift < bound * total, "{method:?}: {:e}", drift / total);
        }
    }

    #[test]
    fn monotone_fluxes_keep_positivity(case in monotone_cases(), dt in log_uniform(1e-6, 1e8)) {
        for method in METHODS {
            for steps in [1, 3] {
                prop_assert!(case.run(method, dt, steps).iter().flatten().all(|&f| f > 0.0), "{method:?}");
            }
        }
    }

    /// Theorem 5.1, with a = ρ∞ − γ₁ and b = ρ∞ + γ₂. The data touch both bounds.
    #[test]
    fn monotone_fluxes_obey_the_maximum_principle(
        shape in monotone_cases(),
        a in log_uniform(1e-2, 1e1),
        ratio in log_uniform(1.01, 1e2),
        positions in prop::collection::vec(-0.5..1.5_f64, 89),
        dt in log_uniform(1e-4, 1e6),
    ) {
        let (b, nv) = (a * ratio, shape.nv());
        let level = |s: usize, k: usize| a + (b - a) * positions[(k + 40 * s) % 89].clamp(0.0, 1.0);
        let case = shape.with_data(|s, k| level(s, k).powi(1 - 2 * s as i32));
        for method in METHODS {
            for (s, values) in case.run(method, dt, 2).iter().enumerate() {
                for (k, value) in values.iter().enumerate() {
                    let level = (value / case.profiles[s][k % nv]).powi(1 - 2 * s as i32);
                    prop_assert!(a * (1.0 - 1e-13) <= level && level <= b * (1.0 + 1e-13), "{method:?}");
                }
            }
        }
    }

    #[test]
    fn equilibrium_is_fixed(shape in well_posed_cases(), dt in log_uniform(1e-4, 1e8)) {
        let case = Case { data: shape.equilibrium(), ..shape };
        let (before, sizes) = (case.unknowns().concat(), case.data.concat());
        for method in METHODS {
            let after = case.run(method, dt, 3).concat();
            for ((before, after), size) in before.iter().zip(after).zip(&sizes) {
                prop_assert!((after - before).abs() <= 3e-14 * size, "{method:?}: {before} {after}");
            }
        }
    }

    #[test]
    fn the_solvers_agree_at_each_velocity(case in well_posed_cases(), dt in log_uniform(1e-4, 1e4)) {
        let [structured, direct] = METHODS.map(|method| case.run(method, dt, 3));
        let initial = case.unknowns();
        for s in 0..2 {
            let difference: Vec<_> = structured[s].iter().zip(&direct[s]).map(|(a, b)| a - b).collect();
            for j in 0..case.nv() {
                // A perturbation is known to the rounding of its initial size, however it decays.
                let size = match case.model {
                    Model::Nonlinear => case.peak(&direct[s], j),
                    Model::Linearized => case.peak(&direct[s], j).max(case.peak(&initial[s], j)),
                };
                let error = case.peak(&difference, j) / size;
                prop_assert!(error <= 1e-11, "{error:e}");
            }
        }
    }
}
