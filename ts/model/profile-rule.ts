/**
 * The Gauss rule on [0, vMax] whose weight function is the profile; with two unlike profiles, their mean. With n speeds
 * it is exact for the profile times any polynomial of degree 2n − 1, so two speeds have its mass, its current and its
 * coefficient of diffusion. The method is that of Gautschi, Orthogonal Polynomials, 2004, sections 2.2 and 3.1:
 *
 * 1. Replace the weight function by a fine rule, on the panels that its survey has found.
 * 2. Find the recurrence of the polynomials that are orthonormal on that rule, by Stieltjes' procedure.
 * 3. The speeds are the roots of the last polynomial, and the weights are the Christoffel numbers.
 */
import { brief, invalid } from "../config/errors.js";
import type { Profiles } from "../config/grid.js";
import { profileKeys } from "./inputs/formula.js";
import { type Curve, integralOf } from "./inputs/panels.js";
import { type ProfileInput, profileInput } from "./inputs/profile.js";
import { traceOf } from "./inputs/traces.js";
import { memoized } from "./memo.js";
import { gaussLegendre } from "./quadrature.js";

/** A speed, and its weight in an integral over v. */
export type Speed = [speed: number, weight: number];

/** s pₖ = links[k] pₖ₊₁ + centres[k] pₖ + links[k − 1] pₖ₋₁, for the speed s as a share of vMax. */
interface Recurrence {
  centres: number[];
  links: number[];
}

/** On a panel the profile is a polynomial of degree 16, which takes so many more points than the speeds do. */
const SPARE_POINTS = 9;

/** The mean of the profiles, each scaled to unit mass on [0, vMax]. */
function meanProfile(inputs: ProfileInput[]): Curve {
  const masses = inputs.map((input) => integralOf(traceOf(input, "v").panels));
  return (speeds) => {
    const mean = new Float64Array(speeds.length);
    inputs.forEach((input, n) => {
      traceOf(input, "v")
        .curve(speeds)
        .forEach((value, j) => {
          if (!(value >= 0 && value < Infinity && masses[n] > 0)) {
            const got = `${brief(value)} at v = ${brief(speeds[j])}`;
            throw invalid(input.path, `must be positive and finite at every velocity, got ${got}`);
          }
          mean[j] += value / masses[n] / inputs.length;
        });
    });
    return mean;
  };
}

/** Steps 1 and 2. Each polynomial is kept as its values times the roots of the fine weights. */
function recurrenceOf(inputs: ProfileInput[], count: number, vMax: number): Recurrence {
  const ends = inputs.flatMap((input) => traceOf(input, "v").panels.map(({ to }) => to));
  const edges = [...new Set([0, ...ends])].sort((a, b) => a - b);
  const { offsets, weights } = gaussLegendre(count + SPARE_POINTS);
  const speeds = new Float64Array((edges.length - 1) * offsets.length);
  const widths = new Float64Array(speeds.length);
  for (let k = 0; k < speeds.length; k++) {
    const panel = Math.floor(k / offsets.length);
    const width = edges[panel + 1] - edges[panel];
    speeds[k] = edges[panel] + width * (0.5 + offsets[k % offsets.length]);
    widths[k] = width * weights[k % offsets.length];
  }
  let present = meanProfile(inputs)(speeds).map((value, k) => Math.sqrt(value * widths[k]));
  let lower = new Float64Array(speeds.length);
  const recurrence: Recurrence = { centres: [], links: [] };
  for (let degree = 0, link = 0; degree < count; degree++) {
    let centre = 0;
    let square = 0;
    for (let k = 0; k < speeds.length; k++) centre += (speeds[k] / vMax) * present[k] ** 2;
    for (let k = 0; k < speeds.length; k++) {
      lower[k] = (speeds[k] / vMax - centre) * present[k] - link * lower[k];
      square += lower[k] ** 2;
    }
    link = Math.sqrt(square);
    for (let k = 0; k < speeds.length; k++) lower[k] /= link;
    [lower, present] = [present, lower];
    recurrence.centres.push(centre);
    recurrence.links.push(link);
  }
  return recurrence;
}

/** How many roots of the last polynomial lie below a place, by Sturm's sequence. */
function rootsBelow({ centres, links }: Recurrence, place: number): number {
  let count = 0;
  for (let k = 0, pivot = 1; k < centres.length; k++) {
    pivot = centres[k] - place - (k > 0 ? links[k - 1] ** 2 / pivot : 0);
    if (pivot < 0) count++;
  }
  return count;
}

/** The root with this index, by bisection to the last bit. */
function rootOf(recurrence: Recurrence, index: number): number {
  let low = 0;
  let high = 1;
  for (let middle = 1 / 2; low < middle && middle < high; middle = (low + high) / 2) {
    if (rootsBelow(recurrence, middle) > index) high = middle;
    else low = middle;
  }
  return high;
}

/** 1/Σ pₖ², which keeps its relative digits far out in a tail. */
function christoffelNumber({ centres, links }: Recurrence, root: number): number {
  let sum = 0;
  for (let k = 0, lower = 0, present = 1; k < centres.length; k++) {
    sum += present ** 2;
    const higher = ((root - centres[k]) * present - (k > 0 ? links[k - 1] * lower : 0)) / links[k];
    [lower, present] = [present, higher];
  }
  return 1 / sum;
}

function createRule(inputs: ProfileInput[], count: number): Speed[] {
  const vMax = inputs[0].domain.v[1];
  const recurrence = recurrenceOf(inputs, count, vMax);
  const roots = new Float64Array(count).map((_, index) => rootOf(recurrence, index));
  const values = meanProfile(inputs)(roots.map((root) => vMax * root));
  return Array.from(roots, (root, j) => [
    vMax * root,
    christoffelNumber(recurrence, root) / values[j],
  ]);
}

/** Every function of a result makes its grid anew, so the rules are kept. */
const rules = memoized((first: ProfileInput) =>
  memoized((second: ProfileInput) =>
    memoized((count: number) => createRule([...new Set([first, second])], count)),
  ),
);

export function profileSpeeds(
  count: number,
  vMax: number,
  profiles: Profiles | undefined,
): Speed[] {
  const [first, second] = profileKeys.map((key) => profiles && profileInput(key, profiles, vMax));
  if (first && second)
    return rules(first)(profiles?.chi1 === profiles?.chi2 ? first : second)(count);
  const cure = `give chi1 and chi2 as names or expressions, or set it to "gauss"`;
  throw invalid("grid.velocities", `is "profile", which needs the profiles at any speed; ${cure}`);
}
