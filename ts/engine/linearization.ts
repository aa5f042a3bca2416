/** The equations linearized about F∞, ∂F/∂t = A F, and the small eigenproblems of a search for their modes. */
import type { Equations, Setting } from "../model/setting.js";
import type * as wasm from "./generated/bindings.js";
import { retire, retireIfLarge } from "./instance.js";
import { withProblem } from "./problem.js";

/** A failure of the core, which the caller words. */
export class CoreFailure extends Error {
  constructor(readonly kind: "non-finite" | "no-convergence" | "trap") {
    super(kind);
  }
}

/** An eigenvalue with an imaginary part of 0 or more, and its vector. */
export interface Eigenpair {
  re: number;
  im: number;
  real: Float64Array;
  imaginary: Float64Array;
}

function guarded<Value>(core: wasm.Bindings, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    retire(core);
    throw new CoreFailure("trap");
  }
}

/** One of each conjugate pair, for a real matrix that is given column by column. */
export function eigenpairs(core: wasm.Bindings, matrix: Float64Array): Eigenpair[] {
  const size = Math.round(Math.sqrt(matrix.length));
  const parts = guarded(core, () => core.Dense.eigensystem(matrix));
  if (!parts) throw new CoreFailure("no-convergence");
  const column = (n: number): Float64Array => parts.subarray((n + 2) * size, (n + 3) * size);
  const pairs: Eigenpair[] = [];
  for (let n = 0; n < size; n++) {
    const re = parts[n];
    const im = parts[size + n];
    const real = column(n);
    const imaginary =
      im === 0 ? new Float64Array(size) : column(++n).map((part) => Math.sign(im) * part);
    pairs.push({ re, im: Math.abs(im), real, imaginary });
  }
  return pairs;
}

/** M = I − A / shift. Its vectors hold f and then g. */
export class Linearization {
  private readonly inner: wasm.Linearization;
  private hasTrapped = false;

  /** @param setting Of the nonlinear model, with its `steady` state. */
  constructor(
    private readonly core: wasm.Bindings,
    setting: Setting & Equations,
  ) {
    const inner = guarded(core, () =>
      withProblem(core, setting, (problem) => core.Linearization.of(problem)),
    );
    if (!inner) throw new CoreFailure("non-finite");
    this.inner = inner;
  }

  factor(shift: number): void {
    this.attempt(() => this.inner.factor(1 / shift));
  }

  /** Replaces x by M⁻¹ x. */
  solve(values: Float64Array): void {
    this.attempt(() => this.inner.solve(values));
  }

  /** Replaces x by M x. */
  apply(values: Float64Array): void {
    this.attempt(() => this.inner.apply(values));
  }

  dispose(): void {
    // A trap leaves the object borrowed. It goes with its instance.
    if (this.hasTrapped) return;
    this.inner.free();
    retireIfLarge(this.core);
  }

  private attempt(work: () => boolean): void {
    this.hasTrapped = true;
    const hasSucceeded = guarded(this.core, work);
    this.hasTrapped = false;
    if (!hasSucceeded) throw new CoreFailure("non-finite");
  }
}
