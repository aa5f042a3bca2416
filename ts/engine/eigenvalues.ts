import type { Equations, Setting } from "../model/setting.js";
import type { Bindings } from "./generated/bindings.js";
import { retire } from "./instance.js";
import { withProblem } from "./problem.js";

export interface Eigenvalues {
  re: Float64Array;
  im: Float64Array;
  /** An estimate of the error in the largest real part. */
  error: number;
}

/** The eigenvalues of the linearized operator on Fourier mode k, in no order. */
export function eigenvalues(
  core: Bindings,
  setting: Setting & Equations,
  k: number,
): Eigenvalues | "no-convergence" | "trap" {
  try {
    const parts = withProblem(core, setting, (problem) => problem.eigenvalues(k));
    if (!parts) return "no-convergence";
    const size = 2 * setting.chi1.length;
    return { re: parts.subarray(0, size), im: parts.subarray(size, -1), error: parts[2 * size] };
  } catch {
    retire(core);
    return "trap";
  }
}
