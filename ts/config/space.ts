/** The `space` section, and what each method in space implies for the other keys. */
import { ConfigError, show } from "./errors.js";
import type { Config } from "./schema.js";

export type SpaceMethod = NonNullable<NonNullable<Config["space"]>["method"]>;

interface WithSpace {
  space?: Config["space"];
}

export function spaceMethod({ space }: WithSpace): SpaceMethod {
  return space?.method ?? "finite-volume";
}

export function isFourier(config: WithSpace): boolean {
  return spaceMethod(config) === "fourier";
}

/** The degree of the polynomials in a cell: 0 but for `dg`. */
export function degreeOf(config: WithSpace): number {
  return spaceMethod(config) === "dg" ? (config.space?.degree ?? 3) : 0;
}

/** The highest Fourier mode of a grid. The method `fourier` drops the mode nx/2 of an even one. */
export function lastMode(config: WithSpace & { grid: { nx: number } }): number {
  return Math.floor((config.grid.nx - (isFourier(config) ? 1 : 0)) / 2);
}

/** For what the paper defines on its own scheme. */
export function requireFiniteVolumes(path: string, subject: string, config: WithSpace): void {
  const method = spaceMethod(config);
  if (method === "finite-volume") return;
  throw new ConfigError(
    path,
    `${path}: ${subject} belongs to the paper's finite volumes, but space.method is ` +
      `${show(method)}; leave it out, or set space.method to "finite-volume"`,
  );
}
