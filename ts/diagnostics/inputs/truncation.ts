/** How much of an input lies beyond `grid.vMax`, where the grid has no place for it. */
import type { Interval } from "../../config/expression/interval.js";
import { addRows } from "../../model/equilibrium.js";
import type { Curve } from "../../model/inputs/panels.js";

/** The search takes 96 steps in each of the first 5 doublings of vMax, and 4 in each of 35 more. */
const doublingsAt = (step: number): number => (step <= 480 ? step / 96 : 5 + (step - 480) / 4);
/** The faces of those steps, in units of vMax. */
const faces = new Float64Array(480 + 140 + 1).map((_, step) => 2 ** doublingsAt(step));
const outerSpeeds = faces.subarray(1).map((face, k) => (faces[k] + face) / 2);
/** The steps of the last two doublings. */
const LAST_STEPS = 8;
/** An input has faded if those hold less than this share of what is cut off. */
const FADED = 0.01;
/** The share that a larger vMax may still cut off. */
const LITTLE = 0.01;
/** Beside the value at a 24th of vMax, so little beyond it is not worth a closer look. */
const NEGLIGIBLE = 1e-9;

/**
 * The share of ∫ |v|ᵖ |u| dv that is cut off, and a vMax that would hold nearly all. Undefined if
 * there is none, or if the input does not fade: a constant, say, means the velocities of the grid.
 *
 * @param inside Gives that integral within vMax.
 */
export function findTruncation(
  line: Curve,
  domain: Interval,
  power: 0 | 1,
  inside: () => number,
): { share: number; needed: number } | undefined {
  const vMax = Math.max(-domain[0], domain[1]);
  const steps = outerSpeeds.length;
  const beyond = new Float64Array(steps + 1);
  let last = 0;
  for (const end of domain.filter(Boolean)) {
    const values = line(addRows(new Float64Array(steps), end, outerSpeeds));
    // A level background is no part of what fades.
    const background = Math.abs(values[steps - 1]) || 0;
    for (let k = steps - 1, sum = 0; k >= 0; k--) {
      const weight = vMax * (faces[k + 1] - faces[k]) * (power > 0 ? vMax * outerSpeeds[k] : 1);
      const excess = weight * (Math.abs(values[k]) - background) || 0;
      if (k >= steps - LAST_STEPS) last += Math.abs(excess);
      sum += Math.max(excess, 0);
      beyond[k] += sum;
    }
  }
  if (!(last < FADED * beyond[0] && beyond[0] < Infinity)) return undefined;
  const [typical] = line(Float64Array.of((domain[1] || domain[0]) / 24));
  if (beyond[0] < NEGLIGIBLE * Math.abs(typical) * vMax ** (power + 1)) return undefined;
  const total = inside() + beyond[0];
  const needed = vMax * faces[beyond.findIndex((mass) => mass <= LITTLE * total)];
  return { share: beyond[0] / total, needed: Number((1.05 * needed).toPrecision(2)) };
}
