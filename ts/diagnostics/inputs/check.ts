/** The one check of every input: a warning for what the grid has lost of it, with the key and a cure. */
import { brief, ConfigError, type Warning } from "../../config/errors.js";
import { isZero } from "../../config/expression/tree.js";
import type { ResolvedConfig } from "../../config/resolve.js";
import { isSpectral } from "../../config/space.js";
import type { Grid } from "../../model/grid.js";
import { inputsOf } from "../../model/inputs/list.js";
import type { Sampled } from "../../model/inputs/sampling.js";
import { checkAlongV, checkBeyond } from "./along-v.js";
import { checkAlongX } from "./along-x.js";
import type { Case, Check } from "./case.js";
import { findMissedModes } from "./fourier.js";

/** The error of cell averages that is worth a warning, as a share of the mass. */
const AVERAGES = 5e-3;
/** A value is clearly negative below this share of the peak. */
export const CLEARLY_NEGATIVE = 1e-3;

const checkEmpty: Check = ({ input, grid, sampled }) => {
  const isMeant = input.expression ? isZero(input.expression) : input.looksConstant;
  if (!sampled || isMeant || sampled.values.some(Boolean)) return undefined;
  const message =
    `${input.path} comes out as 0 in every cell; move it within 0 ≤ x ≤ ${brief(grid.length)} and ` +
    `|v| ≤ ${brief(grid.vMax)}, widen it or refine the grid, or write the number 0 if that is meant`;
  return { code: "empty-data", message };
};

const checkAverages: Check = ({ input, sampled }) => {
  if (!sampled || sampled.error <= AVERAGES) return undefined;
  const message =
    `the cell averages of ${input.path} have not converged, and may be off by ` +
    `${brief(100 * sampled.error, 1)}% of its mass; smooth it, refine the grid, or give its values as an array`;
  return { code: "unconverged-averages", message };
};

function attempt(check: Check, each: Case): Warning | undefined {
  try {
    return check(each);
  } catch (error) {
    // A user's function need only work at the nodes.
    if (error instanceof ConfigError) return undefined;
    throw error;
  }
}

function checkInput(each: Case): Warning[] {
  const { timeAxis } = each.input;
  const first =
    checkEmpty(each) ??
    checkAverages(each) ??
    (timeAxis === "x" ? undefined : attempt(checkAlongX, each));
  // The steps follow what lies along the axis of time.
  if (timeAxis === "v") return first ? [first] : [];
  // Where an input is gone or beyond the survey, a look along v would add nothing.
  const isSurveyed = !first || first.code.startsWith("unresolved");
  const warnings = [first, isSurveyed && attempt(checkAlongV, each), attempt(checkBeyond, each)];
  return warnings.filter((warning) => typeof warning === "object");
}

/** What can be said of initial data that are values on the grid, and so no input. */
function checkValues(
  path: string,
  { values, error }: Sampled,
  config: ResolvedConfig,
  grid: Grid,
): Warning[] {
  const missed = isSpectral(config) ? findMissedModes(path, values, config, grid) : undefined;
  const warnings = missed ? [missed] : [];
  if (error > AVERAGES) {
    const message =
      `${path} is a result whose mass changes by ${brief(100 * error, 2)}% on this grid; raise grid.vMax to that of ` +
      `the result, and set initial.sampling to "average" or refine the grid`;
    warnings.push({ code: "unresolved-data", message });
  }
  let least = 0;
  let most = 0;
  for (let k = 0; k < values.length && config.model === "nonlinear"; k++) {
    if (values[k] < least) least = values[k];
    if (values[k] > most) most = values[k];
  }
  if (-least <= CLEARLY_NEGATIVE * most) return warnings;
  const message =
    `${path} reaches ${brief(least, 2)}, beside a peak of ${brief(most, 2)}, and is taken as it is; ` +
    `if it is an earlier result, a finer grid would lessen that`;
  return [...warnings, { code: "negative-data", message }];
}

/** @param data The initial data as they were sampled, by their paths. Without them, those are not checked. */
export function checkInputs(
  config: ResolvedConfig,
  grid: Grid,
  data: ReadonlyMap<string, Sampled> = new Map(),
): Warning[] {
  const inputs = inputsOf(config);
  const ofInputs = [...inputs.values()].flatMap((input) => {
    if (input.path === "chi2" && config.chi2 === config.chi1) return [];
    const sampled = data.get(input.path);
    if (input.role === "data" && !sampled) return [];
    const isAveraged = sampled !== undefined && config.initial.sampling === "average";
    return checkInput({ input, config, grid, sampled, isAveraged });
  });
  const ofValues = [...data].flatMap(([path, sampled]) =>
    inputs.has(path) ? [] : checkValues(path, sampled, config, grid),
  );
  return [...ofInputs, ...ofValues];
}
