/** What is known of a problem once it is on its grid. */
import type { Side, Species } from "../config/boundary.js";
import type { ResolvedConfig } from "../config/resolve.js";
import type { Grid } from "./grid.js";
import type { Rates } from "./rates.js";
import type { Pair } from "./state.js";

/** What fixes the discrete equations. A result and a simulation are both settings. */
export interface Setting {
  readonly config: ResolvedConfig;
  readonly chi1: Float64Array;
  readonly chi2: Float64Array;
  readonly rhoInf: number;
  /** Needed only where it does not follow from `rhoInf`. */
  readonly rhoGInf?: number;
  /** F∞, unless it is uniform. */
  readonly steady?: Pair | undefined;
  /** The species of which F∞ has so little that the norm counts it as none. Absent if there are none. */
  readonly negligible?: Species[] | undefined;
}

/** The equations on their grid. */
export interface Equations extends Pick<Setting, "config" | "chi1" | "chi2"> {
  grid: Grid;
  rates: Rates;
  inflows: Partial<Record<Side, Pair>>;
}
