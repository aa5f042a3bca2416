/** How much of an input lies beyond `grid.vMax`, where the grid has no place for it. */
import type { Interval } from "../../config/expression/interval.js";
import { addRows } from "../../model/equilibrium.js";
import type { Curve } from "../../model/inputs/panels.js";

/** The search goes on for this many doublings of vMax. */
const DOUBLINGS = 5;
/** It takes this many speeds in each. */
const SPEEDS = 96;
/** Those speeds, in units of vMax. */
const outerSpeeds = new Float64Array(DOUBLINGS * SPEEDS).map((_, k) => 2 ** ((k + 0.5) / SPEEDS));
/** An input has faded if its last doubling holds less than this share of what is cut off. */
const FADED = 0.1;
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
  for (const end of domain.filter(Boolean)) {
    const values = line(addRows(new Float64Array(steps), end, outerSpeeds));
    // A level background is no part of what fades.
    const background = Math.abs(values[steps - 1]) || 0;
    for (let k = steps - 1, sum = 0; k >= 0; k--) {
      const speed = vMax * outerSpeeds[k];
      const width = (speed * Math.LN2) / SPEEDS;
      sum += (Math.max(Math.abs(values[k]) - background, 0) || 0) * (power > 0 ? speed : 1) * width;
      beyond[k] += sum;
    }
  }
  if (!(beyond[steps - SPEEDS] < FADED * beyond[0])) return undefined;
  const [typical] = line(Float64Array.of((domain[1] || domain[0]) / 24));
  if (beyond[0] < NEGLIGIBLE * Math.abs(typical) * vMax ** (power + 1)) return undefined;
  const total = inside() + beyond[0];
  const needed = vMax * 2 ** (beyond.findIndex((mass) => mass <= LITTLE * total) / SPEEDS);
  return { share: beyond[0] / total, needed: Number((1.05 * needed).toPrecision(2)) };
}
