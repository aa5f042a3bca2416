/** The `space` section, and one record for each method in space, which says what it can do. */
import { ConfigError, show } from "./errors.js";
import type { Config } from "./schema.js";
import type { TimeMethod } from "./time-methods.js";

export type SpaceMethodName = NonNullable<NonNullable<Config["space"]>["method"]>;

export interface SpaceMethod {
  name: SpaceMethodName;
  /** Its name in a sentence. */
  label: string;
  /** What `grid.nx` counts. */
  parts: "cells" | "nodes";
  /** The degree of the polynomial in a cell, unless `space.degree` is set. 0 if it has no such key. */
  defaultDegree: number;
  /** What the solution is between the nodes. */
  interpolant: "polynomial" | "trigonometric";
  /** How formulas become initial values, unless `initial.sampling` is set. */
  sampling: "average" | "midpoint";
  /** Whether it is the paper's, to which `flux`, `lambda` and the paper's analysis belong. */
  isPaperScheme: boolean;
  /** Whether it has next to no numerical viscosity. It then keeps waves, and may dip below 0. */
  isHighOrder: boolean;
  /** Whether it takes walls, unequal cells, and coefficients that depend on x. */
  takesInhomogeneity: boolean;
  /** The methods in time that it works with, the default first. */
  timeMethods: readonly TimeMethod[];
  /** The share of a coefficient's integral that its nodes may misplace without a warning. */
  coefficientTolerance: number;
}

const implicitMethods = ["backward-euler", "tr-bdf2", "esdirk4"] as const;

export const spaceMethods: Record<SpaceMethodName, SpaceMethod> = {
  "finite-volume": {
    name: "finite-volume",
    label: "finite volumes",
    parts: "cells",
    defaultDegree: 0,
    interpolant: "polynomial",
    sampling: "average",
    isPaperScheme: true,
    isHighOrder: false,
    takesInhomogeneity: true,
    timeMethods: implicitMethods,
    coefficientTolerance: 2e-2,
  },
  fourier: {
    name: "fourier",
    label: "Fourier modes",
    parts: "nodes",
    defaultDegree: 0,
    interpolant: "trigonometric",
    sampling: "midpoint",
    isPaperScheme: false,
    isHighOrder: true,
    takesInhomogeneity: false,
    timeMethods: ["exponential"],
    coefficientTolerance: 0,
  },
  dg: {
    name: "dg",
    label: "discontinuous Galerkin",
    parts: "cells",
    defaultDegree: 3,
    interpolant: "polynomial",
    sampling: "midpoint",
    isPaperScheme: false,
    isHighOrder: true,
    takesInhomogeneity: true,
    timeMethods: implicitMethods,
    // A jump within a cell costs it its order, and may leave a step with no solution.
    coefficientTolerance: 1e-3,
  },
};

interface WithSpace {
  space?: Config["space"];
}

export function spaceOf({ space }: WithSpace): SpaceMethod {
  return spaceMethods[space?.method ?? "finite-volume"];
}

/** Whether the solution is a sum of Fourier modes, which converges faster than any power of nx. */
export function isSpectral(config: WithSpace): boolean {
  return spaceOf(config).interpolant === "trigonometric";
}

/** The degree of the polynomials in a cell: 0 but for `dg`. */
export function degreeOf(config: WithSpace): number {
  const { defaultDegree } = spaceOf(config);
  return defaultDegree > 0 ? (config.space?.degree ?? defaultDegree) : 0;
}

/** The highest Fourier mode of a grid. The method `fourier` drops the mode nx/2 of an even one. */
export function lastMode(config: WithSpace & { grid: { nx: number } }): number {
  return Math.floor((config.grid.nx - (isSpectral(config) ? 1 : 0)) / 2);
}

/** For what the paper defines on its own scheme. */
export function requireFiniteVolumes(path: string, subject: string, config: WithSpace): void {
  const { name, isPaperScheme } = spaceOf(config);
  if (isPaperScheme) return;
  throw new ConfigError(
    path,
    `${path}: ${subject} belongs to the paper's finite volumes, but space.method is ` +
      `${show(name)}; leave it out, or set space.method to "finite-volume"`,
  );
}
