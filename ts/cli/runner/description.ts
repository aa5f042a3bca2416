/** A problem and its method, in words. */
import { describeWalls, wallsOf } from "../../config/boundary.js";
import { departures } from "../../config/coefficients.js";
import { brief } from "../../config/errors.js";
import { layoutOf } from "../../config/grid.js";
import { degreeOf, spaceOf } from "../../config/space.js";
import { stepsOf } from "../../config/time-methods.js";
import type { ResolvedConfig } from "../../index.js";
import { createGrid, type Grid } from "../../model/grid.js";
import { fluxNames } from "../../plot/labels.js";
import { extent } from "../../plot/thinning.js";
import { describeKind, type Verdict } from "./accuracy.js";

function describeGrid({ nx, nv, xWeights, isUniform }: Grid, parts: string): string {
  const widths = extent(xWeights).map((width) => Number(width.toPrecision(3)));
  const sizes = isUniform.x ? "" : ` of widths ${widths.join(" to ")}`;
  return isUniform.v
    ? `${nx} × ${nv} ${parts}${sizes}`
    : `${nx} ${parts}${sizes} × ${nv} Gauss velocities`;
}

export function describeEquations(config: ResolvedConfig): string {
  const constants = departures(config).map(([path, value]) => `${path} = ${value}`);
  const equations = `${config.model} model${constants.length > 0 ? ` (${constants.join(", ")})` : ""}`;
  return wallsOf(config).length > 0 ? `${equations}, ${describeWalls(config)}` : equations;
}

/** The method in space, and its grid. */
export function describeMethod(config: ResolvedConfig): string {
  const { flux, lambda } = config;
  const viscosity = flux === "lax-friedrichs" ? ` (λ = ${brief(lambda)})` : "";
  const { label, parts, isPaperScheme } = spaceOf(config);
  const degree = degreeOf(config) > 0 ? ` of degree ${degreeOf(config)}` : "";
  const space = isPaperScheme ? `${fluxNames[flux]} flux${viscosity}` : label + degree;
  return `${space}, ${describeGrid(createGrid({ ...layoutOf(config), degree: 0 }), parts)}`;
}

/** What follows the method in space. It is empty for the paper's steps. */
function describeSteps({ time }: ResolvedConfig): string {
  const tolerance =
    time.tolerance === null ? "" : ` at a tolerance of ${time.tolerance.toExponential()}`;
  const control = time.stepAt ? " at given times" : tolerance;
  return control || !stepsOf(time).isPaperScheme ? `, ${stepsOf(time).label}${control}` : "";
}

export function describeProblem(config: ResolvedConfig): string {
  return `${describeEquations(config)}, ${describeMethod(config)}`;
}

export function describeScheme(config: ResolvedConfig): string {
  return describeProblem(config) + describeSteps(config);
}

/**
 * The first line of a summary. A method that a search has chosen is no part of the question, and is left to a row.
 * @param withMethod Describes the equations with a method that was named.
 */
export function titleOf(
  source: string,
  config: ResolvedConfig,
  verdict: Verdict | undefined,
  withMethod: (config: ResolvedConfig) => string,
): string {
  const subject = verdict ? describeEquations(config) : withMethod(config);
  return `${source}: ${subject}; ${describeKind(verdict?.answer)}`;
}
