/** A profile or initial data from a text table, or from NumPy's `.npy` or `.npz`, or from `solution.nc`. */
import { ConfigError } from "../config/errors.js";
import { type Layout, nodeRule } from "../config/grid.js";
import { createGrid } from "../model/grid.js";
import type { Axis } from "./coordinates.js";
import { adviceByContent } from "./file-types.js";
import { isNpy, type NumericArray, parseNpy } from "./npy.js";
import { chooseArray, isNpz, openNpz } from "./npz-input.js";
import { openOwnResult } from "./solution-input.js";
import { parseTable } from "./table/index.js";
import { type Target, wrongShape } from "./target.js";
import { decodeText } from "./text.js";

/** A key's own name also picks its column or array from a file that has several. */
export type ValueKind = "profile" | "chi1" | "chi2" | "initial" | "f" | "g";

function fitted({ shape, values }: NumericArray, target: Target): Float64Array {
  const lengths = shape.filter((length) => length !== 1);
  const wanted = [target.axes.map(({ nodes }) => nodes.length).join(), String(target.size)];
  if (wanted.includes(lengths.join())) return values;
  throw wrongShape(target, `the shape (${shape.join(", ")})`, lengths);
}

function read(content: Uint8Array | string, target: Target): Float64Array {
  if (typeof content !== "string") {
    if (isNpy(content)) return fitted(parseNpy(content, target.source), target);
    if (isNpz(content)) {
      const { names, array } = openNpz(content, target.source);
      return fitted(chooseArray(names, array, target), target);
    }
    const own = openOwnResult(content, target.source);
    if (own) return fitted(chooseArray(own.names, own.read, target), target);
    const advice = adviceByContent(content, target.source);
    if (advice) throw new ConfigError("", `${target.source} ${advice}`);
  }
  return parseTable(decodeText(content), target);
}

/**
 * The `nv` values of a profile, or the `nx × nv` of initial data as a flat array.
 *
 * @param grid That of a result's `config`. For `dg`, add the `degree` to it.
 * @param source Names the file in errors.
 */
export function parseValues(
  content: Uint8Array | string,
  kind: ValueKind,
  grid: Layout,
  source = "the table",
): number[] {
  const { x, v } = createGrid(grid);
  const isProfile = kind === "profile" || kind.startsWith("chi");
  const axes: Axis[] = [
    { name: "x", nodes: x },
    { name: "v", nodes: v },
  ];
  const name = kind === "profile" || kind === "initial" ? undefined : kind;
  const size = isProfile ? v.length : x.length * v.length;
  return Array.from(
    read(content, {
      axes: axes.slice(Number(isProfile)),
      size,
      name,
      source,
      rows: nodeRule(grid),
    }),
  );
}
