/** What a data file is read for. */
import { ConfigError } from "../config/errors.js";
import type { Axis } from "./coordinates.js";

export interface Target {
  /** v for a profile; x and v for initial data. */
  axes: Axis[];
  /** The number of values. */
  size: number;
  /** `f`, `g`, `chi1` or `chi2`, which picks among several columns or arrays. */
  name: string | undefined;
  /** Names the file in errors. */
  source: string;
  /** The keys that give the number of rows. */
  rows: string;
}

export function wrongShape(
  { axes, source, rows }: Target,
  found: string,
  [height, width]: number[],
): ConfigError {
  const [nx, nv] = axes.map(({ nodes }) => nodes.length);
  const wanted =
    axes.length === 1 ? `grid.nv = ${nx} values` : `${rows} = ${nx} rows of grid.nv = ${nv} values`;
  const isTransposed = axes.length === 2 && height === nv && width === nx;
  const cure = isTransposed
    ? "it looks transposed, so swap its rows and columns"
    : "change the file or the grid";
  return new ConfigError("", `${source} has ${found}, but the grid needs ${wanted}; ${cure}`);
}

/** The one of several names that holds the values: the target's own, or the only one. */
export function chooseName({ name, source, axes }: Target, names: string[], noun: string): number {
  const own = names.filter((each) => each === name);
  if (own.length === 1) return names.indexOf(own[0]);
  if (names.length === 1) return 0;
  const wanted = name ?? (axes.length === 1 ? "chi1" : "f");
  const found =
    names.length === 0
      ? `no ${noun} of values`
      : `the ${noun}s ${names
          .slice(0, 8)
          .map((each) => JSON.stringify(each.slice(0, 30)))
          .join(", ")}`;
  const cure =
    name === undefined && names.includes(wanted)
      ? `read it as the kind "${wanted}", or keep one`
      : `give it one ${noun} named ${wanted}`;
  throw new ConfigError("", `${source} has ${found}; ${cure}`);
}
