/** The faces of the cells in x, from `grid.faces`. */
import { invalid, show } from "../config/errors.js";
import { evaluateAlong } from "../config/expression/evaluate.js";
import { parse } from "../config/expression/parse.js";
import type { ResolvedGrid } from "../config/grid.js";
import { limits } from "../config/limits.js";

const PATH = "grid.faces";
/** An end within this share of the length of its place is put there. Single precision passes. */
const END_TOLERANCE = 2 ** -23;
/** Faces within this share of the length of the uniform ones differ from them by rounding alone. */
const ROUNDING = 4 * Number.EPSILON;
/** The least `smallest`, as a share of the length: the last cell must keep some digits of its width. */
const LEAST_SHARE = 1e-14;

/** nx + 1 faces, equally spaced from 0 to `length`. */
export function uniformFaces(nx: number, length: number): Float64Array {
  const faces = new Float64Array(nx + 1);
  for (let i = 0; i <= nx; i++) faces[i] = length * (i / nx);
  return faces;
}

/** Cell i has the width h qᵏ, where k = min(i, nx − 1 − i) and q makes the cells fill the length. */
function gradedFaces(smallest: number, nx: number, length: number): Float64Array {
  const least = LEAST_SHARE * length;
  const most = length / nx;
  if (smallest < least || smallest > most * (1 + END_TOLERANCE)) {
    const range = `from ${least} to grid.length / grid.nx = ${most}, so that the cells can grow`;
    const cure = smallest < least ? "raise it" : "lower it, or take fewer cells";
    throw invalid(`${PATH}.smallest`, `must lie ${range}, got ${smallest}; ${cure}`);
  }
  if (smallest >= most * (1 - ROUNDING)) return uniformFaces(nx, length);

  // The face k cells from an end, for q = exp(growth), by the geometric series.
  const face = (k: number, growth: number): number =>
    smallest * (Math.expm1(k * growth) / Math.expm1(growth));
  const total = (growth: number): number =>
    face(Math.floor(nx / 2), growth) + face(Math.ceil(nx / 2), growth);
  let low = 0;
  let high = Math.log(length / smallest);
  for (let middle = high / 2; low < middle && middle < high; middle = (low + high) / 2) {
    [low, high] = total(middle) < length ? [middle, high] : [low, middle];
  }
  return new Float64Array(nx + 1).map((_, i) =>
    2 * i === nx ? length / 2 : 2 * i < nx ? face(i, high) : length - face(nx - i, high),
  );
}

/** Puts the two ends in their places, and refuses faces that do not rise from one to the other. */
function check(faces: Float64Array, { nx, length, faces: given }: ResolvedGrid): void {
  const isFormula = typeof given === "string";
  const refuse = (complaint: string): Error =>
    invalid(PATH, isFormula ? `= ${show(given)} ${complaint}` : complaint);
  const at = (i: number): string =>
    `face ${i}${isFormula ? ` (s = ${i}/${nx})` : ""} is at ${faces[i]}`;

  const wrong = faces.findIndex((face) => !Number.isFinite(face));
  if (wrong >= 0) throw refuse(`must be finite, but ${at(wrong)}; avoid the singularity there`);
  for (const [i, place] of [
    [0, 0],
    [nx, length],
  ]) {
    if (Math.abs(faces[i] - place) > END_TOLERANCE * length) {
      const cure = isFormula
        ? "make it 0 at s = 0 and 1 at s = 1, since it is multiplied by the length"
        : i === 0
          ? "start the list with 0"
          : `end the list there, or set grid.length to ${faces[i]}`;
      throw refuse(`must span 0 to grid.length = ${length}, but ${at(i)}; ${cure}`);
    }
    faces[i] = place;
  }
  const narrowest = Math.max(1, length) / limits.magnitude;
  for (let i = 1; i <= nx; i++) {
    if (faces[i] - faces[i - 1] >= narrowest) continue;
    const cure =
      faces[i] > faces[i - 1]
        ? `make each cell at least ${narrowest} wide`
        : "put each face to the right of the one before";
    throw refuse(`must rise, but ${at(i)} and ${at(i - 1)}; ${cure}`);
  }
}

/** The nx + 1 faces. Undefined if the cells are equal, in whichever way that was said. */
export function unequalFaces(grid: ResolvedGrid): Float64Array | undefined {
  const { nx, length, faces: given = "uniform" } = grid;
  if (given === "uniform") return undefined;
  let faces: Float64Array;
  if (typeof given === "string") {
    const expression = parse(given, { path: PATH, definitions: {}, variables: ["s"] });
    faces = evaluateAlong(expression, uniformFaces(nx, 1)).map((share) => length * share);
  } else {
    faces = Array.isArray(given)
      ? Float64Array.from(given)
      : gradedFaces(given.smallest, nx, length);
  }
  check(faces, grid);
  const isUniform = faces.every(
    (face, i) => Math.abs(face - length * (i / nx)) <= ROUNDING * length,
  );
  return isUniform ? undefined : faces;
}
