//! The eigenvalues of the linearized operator on one Fourier mode.
//!
//! On a Fourier mode, transport at the velocities ±v is the number d ± iω: the symbol of the method
//! in space. Scale each species by 1/√F∞, and take the even part e and i times the odd part, p, at
//! each speed. The operator is then real:
//!
//! ```text
//! e′ = −(d + β + σ + a) e − ω p + σ w (w · e) − √(β β̃) w (w̃ · ẽ)
//! p′ = −(d + β + σ + a) p + ω e
//! ```
//!
//! Here β is R times the partner's equilibrium density, w = √(2 wⱼ χ) is a unit vector, and a tilde
//! marks the partner.

use crate::error::{Failure, InvalidInput};
use crate::linalg::{Eigensystem, eigensystem, eigenvalue_noise};
use crate::model::{Equations, Problem, Rates};
use crate::space::{SpaceMethod, fourier};

/// The operator on one mode.
pub struct Mode {
    /// d and ω at each speed.
    transport: Vec<(f64, f64)>,
    /// 2 wⱼ χ at each speed, for each species.
    weights: [Vec<f64>; 2],
    /// β, σ and a for each species, and √(β β̃).
    recombination: [f64; 2],
    scattering: [f64; 2],
    absorption: [f64; 2],
    coupling: f64,
}

/// The 2 nv eigenvalues of a mode, in no order.
pub struct Eigenvalues {
    /// Their real parts.
    pub real: Vec<f64>,
    /// Their imaginary parts.
    pub imaginary: Vec<f64>,
    /// An estimate of the error in the largest real part. Zero if only its last digits are off.
    pub error: f64,
}

/// Whether transport cannot tell the velocities apart, as on mode 0.
fn is_uniform(transport: &[(f64, f64)]) -> bool {
    transport.iter().all(|&pair| pair == (transport[0].0, 0.0))
}

impl Mode {
    /// Mode `k` of the problem's linearization, whichever model the problem names. The mesh in x
    /// must be uniform.
    pub fn new(problem: &Problem, space: SpaceMethod, k: usize) -> Result<Self, InvalidInput> {
        let equations = Equations::new(problem)?;
        fourier::check(&equations)?;
        let Equations { grid, species, peak_rates, .. } = &equations;
        let Rates { recombination: rate, scattering, absorption, .. } = *peak_rates;
        let (operator, half) = (space.operator(&equations)?, grid.nv / 2);
        let symbols =
            (half..grid.nv).map(|j| operator.symbol(grid, k, grid.at_velocity(&grid.speeds, j)));
        let transport: Vec<_> =
            symbols.collect::<Option<_>>().ok_or(InvalidInput("the mesh must be uniform"))?;
        // Under uniform transport a rotation may take w to the first speed. The multiple
        // eigenvalues −(d + β + σ + a) then come out exactly, however far apart the two β are.
        let is_uniform = is_uniform(&transport);
        let weights = problem.profiles.map(|chi| {
            let weight = |j: usize| 2.0 * problem.v_weights[j] * chi[j];
            (half..grid.nv)
                .map(|j| if is_uniform { f64::from(j == half) } else { weight(j) })
                .collect()
        });
        let recombination = [1, 0].map(|partner| rate * species[partner].equilibrium);
        let coupling = recombination[0].sqrt() * recombination[1].sqrt();
        Ok(Self { transport, weights, recombination, scattering, absorption, coupling })
    }

    fn loss(&self, s: usize) -> f64 {
        self.recombination[s] + self.scattering[s] + self.absorption[s]
    }

    /// Column by column.
    fn matrix(&self) -> Vec<f64> {
        let speeds = self.transport.len();
        // The two even parts of a speed are neighbours, so a uniform mode is Hessenberg already.
        let even = |s: usize, speed: usize| 4 * speed + s;
        let at = |row: usize, column: usize| 4 * speeds * column + row;
        let mut matrix = vec![0.0; 16 * speeds * speeds];
        for s in 0..2 {
            for (speed, &(damping, frequency)) in self.transport.iter().enumerate() {
                let (e, p) = (even(s, speed), even(s, speed) + 2);
                let (own, sigma) = (self.weights[s][speed], self.scattering[s]);
                for other in 0..speeds {
                    let product = |of: usize| own.sqrt() * self.weights[of][other].sqrt();
                    matrix[at(e, even(s, other))] = sigma * product(s);
                    matrix[at(e, even(1 - s, other))] = -self.coupling * product(1 - s);
                }
                matrix[at(e, e)] =
                    -(damping + self.recombination[s] + self.absorption[s] + sigma * (1.0 - own));
                (matrix[at(e, p)], matrix[at(p, e)]) = (-frequency, frequency);
                matrix[at(p, p)] = -(damping + self.loss(s));
            }
        }
        matrix
    }

    /// Computes the eigenvalues, at a cost of order nv³.
    pub fn eigenvalues(&self) -> Result<Eigenvalues, Failure> {
        let Eigensystem { mut real, imaginary, scale, .. } = eigensystem(self.matrix(), false)?;
        let noise = eigenvalue_noise(real.len()) * scale;
        let is_sharp = self.sharpen(&mut real, noise) || is_uniform(&self.transport);
        let error = if is_sharp { 0.0 } else { 8.0 * f64::EPSILON * scale };
        Ok(Eigenvalues { real, imaginary, error })
    }

    /// Gives the eigenvalue of a long wave, which is tiny beside the matrix, all its digits,
    /// and says whether there was one.
    ///
    /// Eliminating all but the densities leaves
    ///
    /// ```text
    /// c + (θ_g − c) E_f + (θ_f − c) E_g + (1 − θ_f − θ_g + c) E_f E_g = 0,    c = α_f θ_g + α_g (θ_f − α_f)
    /// ```
    ///
    /// where E is [`Self::escape`], and θ and α are the shares of β + a and of a in β + σ + a. Close to
    /// zero E is nearly linear in the eigenvalue, and nothing in it cancels.
    fn sharpen(&self, real_parts: &mut [f64], noise: f64) -> bool {
        let Some(slowest) = real_parts.iter_mut().max_by(|a, b| a.total_cmp(b)) else {
            return false;
        };
        let mut root = 0.0;
        let [beta_f, beta_g] = [0, 1].map(|s| self.recombination[s] / self.loss(s));
        let [alpha_f, alpha_g] = [0, 1].map(|s| self.absorption[s] / self.loss(s));
        let constant = alpha_f * (beta_g + alpha_g) + alpha_g * beta_f;
        let (on_f, on_g) = (beta_g + alpha_g - constant, beta_f + alpha_f - constant);
        let rest = 1.0 - on_g - on_f - constant;
        // Without recombination two roots may coincide, and an iteration then gains just one bit.
        for _ in 0..if self.scattering == [0.0; 2] && constant == 0.0 { 6 } else { 64 } {
            let [(f, f_slope), (g, g_slope)] = [0, 1].map(|s| self.escape(s, root));
            let slope = f_slope * (on_f + rest * g) + g_slope * (on_g + rest * f);
            let value = constant + on_f * f + on_g * g + rest * f * g;
            root -= if slope == 0.0 { 0.0 } else { value / slope };
        }
        let is_tiny = root.abs() < 0.01 * self.loss(0).min(self.loss(1));
        let is_found = is_tiny && (root - *slowest).abs() < noise;
        if is_found {
            *slowest = root;
            // Rounding may have put a second long wave ahead of it.
            real_parts.iter_mut().for_each(|part| *part = part.min(root));
        }
        is_found
    }

    /// The mean over χ of (μ + τ)/(μ + τ + β + σ + a) with τ = d ± iω, and its derivative in a real μ.
    fn escape(&self, s: usize, eigenvalue: f64) -> (f64, f64) {
        let loss = self.loss(s);
        let (mut mean, mut slope) = (0.0, 0.0);
        for (&(damping, frequency), weight) in self.transport.iter().zip(&self.weights[s]) {
            let (shift, square) = (eigenvalue + damping, frequency * frequency);
            let total = shift + loss;
            let modulus = total * total + square;
            mean += weight * (shift * total + square) / modulus;
            slope += weight * (loss / modulus) * (total * total - square) / modulus;
        }
        (mean, slope)
    }
}
