/** Values for both species, indexed `i * nv + j`. */
export interface Pair {
  f: Float64Array;
  g: Float64Array;
}

/** The solution at one time. The arrays are the caller's own copies. */
export interface State {
  t: number;
  /** The full distributions, in both models, indexed `i * nv + j`. */
  f: Float64Array;
  g: Float64Array;
  /** Their densities, one for each cell in x. */
  rhoF: Float64Array;
  rhoG: Float64Array;
  /** F − F∞ as the linearized model evolves it, with the digits that adding F∞ would lose. */
  perturbation?: Pair;
}
