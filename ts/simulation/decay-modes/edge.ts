/** The edge of the continuous spectrum. A particle that is slow enough stays where it is, and fades at its collision rate there. */
import { spaceOf } from "../../config/space.js";
import { interpolantOf } from "../../model/interpolation.js";
import { collisionRates, leastCollisionRate, type SteadyProblem } from "./operator.js";

/** The polynomials of a cell are looked at in so many equal parts for each of their nodes. */
const PARTS_PER_NODE = 8;
/** The ends of a cell are looked at from this share of its width within. */
const HAIR = 1e-9;

/** The least collision rate anywhere, between the nodes too. */
export function edgeOf(problem: SteadyProblem): number {
  const { config, grid } = problem;
  let least = leastCollisionRate(problem);
  if (grid.degree === 0) return least;
  const parts = PARTS_PER_NODE * (grid.degree + 1);
  const varying = collisionRates(problem).filter((rates) =>
    rates.some((rate) => rate !== rates[0]),
  );
  for (const rates of varying) {
    const rateAt = interpolantOf(spaceOf(config), grid, rates);
    grid.cellFaces.subarray(1).forEach((right, n) => {
      const left = grid.cellFaces[n];
      for (let k = 0; k <= parts; k++) {
        const x = left + (right - left) * (HAIR + ((1 - 2 * HAIR) * k) / parts);
        least = Math.min(least, rateAt(x));
      }
    });
  }
  return Math.max(least, 0);
}
