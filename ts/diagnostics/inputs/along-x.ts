/** What the nodes in x lose of an input. */
import { brief } from "../../config/errors.js";
import { isSpectral, spaceOf } from "../../config/space.js";
import { variesAlong } from "../../model/inputs/formula.js";
import { traceOf } from "../../model/inputs/traces.js";
import {
  type Case,
  type Check,
  INTEGRAL,
  MARGIN,
  overBudget,
  percent,
  unresolved,
} from "./case.js";
import { cureAlongX } from "./cures.js";
import { findMissedModes } from "./fourier.js";
import { cancellation, lossAlongX, type Positions } from "./losses.js";

/** The share of the variation that may cancel between the nodes. A wave loses so much at three nodes a period. */
const CANCELLATION = 0.25;

function otherCure({ config, sampled }: Case): string {
  if (sampled) return ', or set initial.sampling to "average"';
  const { takesInhomogeneity } = spaceOf(config);
  return takesInhomogeneity ? ", or put grid.faces at any jumps and closer together there" : "";
}

export const checkAlongX: Check = (each) => {
  const { input, config, grid, sampled, isAveraged } = each;
  if (!variesAlong(input, "x")) return undefined;
  if (sampled && isSpectral(config)) {
    const missed = findMissedModes(input.path, sampled.values, config, grid, traceOf(input, "x"));
    return missed ?? overBudget(input, "x");
  }
  // Averages keep every integral, so only a wave within a cell could be lost.
  if (sampled?.isSmooth) return undefined;
  const spent = overBudget(input, "x");
  if (spent) return spent;

  const trace = traceOf(input, "x");
  const tolerance = input.role === "coefficient" ? spaceOf(config).coefficientTolerance : Infinity;
  const excess = (positions: Positions): number => {
    const loss = isAveraged ? undefined : lossAlongX(trace, positions);
    return loss ? Math.max(loss.ofVariation / INTEGRAL, loss.ofIntegral / tolerance) : 0;
  };
  const isKept = (positions: Positions): boolean =>
    cancellation(trace, positions) <= MARGIN * CANCELLATION && excess(positions) <= MARGIN;
  const cancelled = cancellation(trace, grid);
  if (cancelled > CANCELLATION) {
    const loss = `${percent(cancelled)} of the variation of ${input.path} in x cancels out`;
    return unresolved(input, `${loss} between the nodes; ${cureAlongX(config.grid, grid, isKept)}`);
  }
  if (excess(grid) <= 1) return undefined;
  const { ofIntegral, ofVariation, worst } = lossAlongX(trace, grid);
  const isOfIntegral = ofIntegral > Math.min(tolerance, INTEGRAL);
  const share = isOfIntegral ? percent(ofIntegral) : `${percent(ofVariation)} of the variation`;
  const place = `between x = ${brief(worst[0], 4)} and ${brief(worst[1], 4)}`;
  const cure = cureAlongX(config.grid, grid, isKept) + otherCure(each);
  return unresolved(
    input,
    `the nodes misplace ${share} of ${input.path}, most of it ${place}; ${cure}`,
  );
};
