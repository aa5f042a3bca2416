//! The way to a root that Newton's method misses from its first guess: natural continuation (Allgower
//! and Georg, Numerical Continuation Methods, 1990) in a *strength* θ ≤ 1 that multiplies G and R.
//!
//! With a weak reaction the equation is nearly linear. As θ grows, the fronts between the species
//! sharpen but hardly move, so each root is a good guess at the next.
//!
//! 1. Start from the θ at which a particle reacts about once before the step ends or it has crossed
//!    the domain. While that fails, divide it by [`RETREAT`].
//! 2. After a success multiply θ by a factor, at first [`FIRST_FACTOR`]. After a solve of at most
//!    [`EASY_ITERATIONS`] the factor grows to its power 3/2.
//! 3. After a failure go back to the last root, and take the square root of the factor.
//! 4. Give up once the factor is below [`LEAST_FACTOR`], as it is where the path of roots turns back; or
//!    after [`MAX_FAILURES`] or [`MAX_SOLVES`].

/// Diffusion keeps particles for longer than step 1 assumes, often by more than this.
const RETREAT: f64 = 64.0;

/// A factor of 4 does as well on random problems.
const FIRST_FACTOR: f64 = 8.0;

/// Within so many, Newton's method was quadratic almost from the start.
const EASY_ITERATIONS: u32 = 6;

/// The lit slab of the examples needs these two, at some meshes and biases of up to 12.
const LEAST_FACTOR: f64 = 1.1;
const MAX_FAILURES: u32 = 8;

/// Three times the failures, which only a path of many short moves reaches.
const MAX_SOLVES: u32 = 24;

pub struct Homotopy {
    /// The θ to try next, or None to give up.
    pub strength: Option<f64>,
    /// The largest θ whose root is known.
    reached: Option<f64>,
    solves: u32,
    failures: u32,
}

impl Homotopy {
    /// For a step in which a particle would react this often at full strength.
    pub fn new(reactions: f64) -> Self {
        let strength = Some(1.0 / reactions.max(FIRST_FACTOR));
        Self { strength, reached: None, solves: 0, failures: 0 }
    }

    /// After a solve at this θ that took this many iterations.
    pub fn accept(&mut self, strength: f64, iterations: u32) {
        let factor = self.reached.map_or(FIRST_FACTOR, |reached| strength / reached);
        let factor = if iterations <= EASY_ITERATIONS { factor * factor.sqrt() } else { factor };
        self.reached = Some(strength);
        self.propose(Some((strength * factor).min(1.0)));
    }

    /// After a solve at this θ that failed.
    pub fn reject(&mut self, strength: f64) {
        self.failures += 1;
        self.propose(match self.reached {
            None => Some(strength / RETREAT),
            Some(reached) => {
                let factor = (strength / reached).sqrt();
                (factor >= LEAST_FACTOR).then_some(reached * factor)
            }
        });
    }

    fn propose(&mut self, strength: Option<f64>) {
        self.solves += 1;
        self.strength =
            strength.filter(|_| self.failures < MAX_FAILURES && self.solves < MAX_SOLVES);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether θ = 1 is reached, and the solves, if one converges where `converges(reached, θ)` says.
    fn follow(reactions: f64, converges: impl Fn(f64, f64) -> bool) -> (bool, u32) {
        let mut homotopy = Homotopy::new(reactions);
        while let Some(strength) = homotopy.strength {
            if !converges(homotopy.reached.unwrap_or(0.0), strength) {
                homotopy.reject(strength);
            } else if strength == 1.0 {
                return (true, homotopy.solves + 1);
            } else {
                homotopy.accept(strength, 4);
            }
        }
        (false, homotopy.solves)
    }

    #[test]
    fn an_easy_path_is_short_however_strong_the_reaction() {
        assert_eq!(follow(1e20, |_, _| true), (true, 7));
    }

    #[test]
    fn it_retreats_to_a_start_and_shortens_its_moves() {
        let (is_found, _) = follow(10.0, |reached, strength| strength < 0.01 + 10.0 * reached);
        assert!(is_found);
    }

    #[test]
    fn it_gives_up_at_a_fold_and_where_nothing_converges() {
        let (is_found, solves) = follow(1e6, |_, strength| strength < 0.3);
        assert!(!is_found && solves < MAX_SOLVES);
        assert_eq!(follow(1e6, |_, _| false), (false, MAX_FAILURES));
    }
}
