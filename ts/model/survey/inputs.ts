/** The formulas of a configuration as functions of x and v, with no grid. */
import { inflowVariables, sides, wallsOf } from "../../config/boundary.js";
import { listRates } from "../../config/coefficients.js";
import { brief, invalid, show } from "../../config/errors.js";
import { evaluate, type Points } from "../../config/expression/evaluate.js";
import { parse } from "../../config/expression/parse.js";
import {
  ALONG_BOTH,
  ALONG_V,
  ALONG_X,
  type Expression,
  type Variable,
} from "../../config/expression/tree.js";
import type { ResolvedConfig } from "../../config/resolve.js";
import { ratePaths } from "../../config/schema.js";
import { integrandOf } from "../averages/cell-averages.js";
import { tabulateAlong, tabulateUser } from "../callbacks.js";
import { profileExpression } from "../profiles.js";
import { paint, strokesOn } from "../strokes.js";
import { type Curve, EXACT, fewestPanels, firstEdges, integralOf, type Panel } from "./panels.js";
import { findSuspects, type Suspect } from "./suspects.js";

export interface Input {
  path: string;
  /** The axes that it may vary along, as bits. */
  axes: number;
  /** Its values on a tensor grid, indexed `i * v.length + j`. */
  sample: (x: Float64Array, v: Float64Array) => Float64Array;
  /** Undefined for a function, of which only samples can tell. */
  suspects?: Suspect[];
}

/** A profile with unit mass on [−vMax, vMax], and its panels on the positive half. */
export interface ExactProfile extends Input {
  at: Curve;
  panels: Panel[];
}

type Profiles = Record<"chi1" | "chi2", ExactProfile>;

function suspectsOf(expression: Expression, { length, vMax }: ResolvedConfig["grid"]): Suspect[] {
  const { enclose } = integrandOf(expression);
  const whole = { x: [0, length], v: [-vMax, vMax], chi1: [1, 1], chi2: [1, 1] } as const;
  return enclose ? findSuspects(enclose, whole) : [];
}

/** The edges that a search along x, or along the speeds, starts from. */
export function edgesFor(
  { suspects = [] }: Pick<Input, "suspects">,
  axis: "x" | "v",
  end: number,
): number[] {
  const places = suspects.flatMap((suspect) =>
    suspect.isNarrow[axis] ? Math.abs(suspect[axis]) : [],
  );
  return [...new Set([...firstEdges(end), ...places])].sort((a, b) => a - b);
}

function exactProfile(key: keyof Profiles, config: ResolvedConfig): ExactProfile {
  const given = config[key];
  const origin = new Float64Array(1);
  if (Array.isArray(given)) {
    throw invalid(
      key,
      `is ${show(given)}, which says nothing between them; give an expression in v`,
    );
  }
  const source = typeof given === "string" ? profileExpression(key, given, config) : given;
  const shape: Curve = (v) =>
    typeof source === "function"
      ? tabulateAlong(key, source, "v", v)
      : evaluate(source, { x: origin, v, chi1: v, chi2: v });
  const hints = typeof source === "function" ? {} : { suspects: suspectsOf(source, config.grid) };
  const panels = fewestPanels(shape, edgesFor(hints, "v", config.grid.vMax));
  const mass = 2 * integralOf(panels);
  const [speeds, values] = (["points", "values"] as const).map((part) =>
    Float64Array.from(panels, (panel) => panel[part][8]),
  );
  const opposite = shape(speeds.map((speed) => -speed));
  const wrong = values.findIndex(
    (value, n) =>
      !(mass > 0 && value >= 0 && Math.abs(opposite[n] - value) <= 1e-6 * value + EXACT * mass),
  );
  if (wrong >= 0) {
    const got = `${brief(values[wrong])} and ${brief(opposite[wrong])} at v = ±${brief(speeds[wrong])}`;
    throw invalid(
      key,
      `must be positive and even, got ${got}; make it a positive function of abs(v) or v^2`,
    );
  }
  const scaled = (part: Float64Array): Float64Array => part.map((value) => value / mass);
  const at: Curve = (v) => scaled(shape(v));
  return {
    path: key,
    axes: ALONG_V,
    ...hints,
    at,
    sample: (_, v) => at(v),
    panels: panels.map((panel) => ({ ...panel, values: scaled(panel.values) })),
  };
}

export function exactProfiles(config: ResolvedConfig): Profiles {
  const chi1 = exactProfile("chi1", config);
  return { chi1, chi2: config.chi2 === config.chi1 ? chi1 : exactProfile("chi2", config) };
}

function formula(
  [path, text]: [string, string | number],
  variables: readonly Variable[],
  config: ResolvedConfig,
  { chi1, chi2 }: Profiles,
): Input {
  const expression = parse(String(text), { path, parameters: config.parameters, variables });
  const pointsAt = (x: Float64Array, v: Float64Array): Points => ({
    x,
    v,
    chi1: chi1.at(v),
    chi2: chi2.at(v),
  });
  return {
    path,
    axes: expression.axes,
    suspects: suspectsOf(expression, config.grid),
    sample: (x, v) => evaluate(expression, pointsAt(x, v)),
  };
}

/** f and g at t = 0. Undefined if either is values, or random. */
export function dataInputs(config: ResolvedConfig, profiles: Profiles): Input[] | undefined {
  const inputs = (["f", "g"] as const).flatMap((species): Input[] => {
    const path = `initial.${species}`;
    const data = config.initial[species];
    if (data === "random" || Array.isArray(data)) return [];
    if (typeof data !== "function")
      return [formula([path, data], ["x", "v", "chi1", "chi2"], config, profiles)];
    return [{ path, axes: ALONG_BOTH, sample: (x, v) => tabulateUser(path, data, x, v) }];
  });
  if (inputs.length < 2) return undefined;
  return inputs.map((input, s) => {
    const strokes = strokesOn(s === 0 ? "f" : "g", config);
    if (strokes.length === 0) return input;
    return {
      path: input.path,
      axes: ALONG_BOTH,
      sample: (x, v) => paint(input.sample(x, v), strokes, { x, v }, config),
    };
  });
}

/** The coefficients that are formulas in x. */
export function rateInputs(config: ResolvedConfig, profiles: Profiles): Input[] {
  return listRates(config).flatMap((rate, n): Input[] => {
    const path = ratePaths[n];
    if (typeof rate === "string") return [formula([path, rate], ["x"], config, profiles)];
    return typeof rate === "function"
      ? [{ path, axes: ALONG_X, sample: (x) => tabulateAlong(path, rate, "x", x) }]
      : [];
  });
}

/** What enters through the walls, as even functions of v. */
export function inflowInputs(config: ResolvedConfig, profiles: Profiles): Input[] {
  return wallsOf(config).flatMap((wall, n) =>
    (typeof wall === "string" ? [] : Object.entries(wall)).map(([species, text]): Input => {
      const input = formula(
        [`boundary.${sides[n]}.${species}`, text],
        inflowVariables,
        config,
        profiles,
      );
      const entering = (v: number): number => (n === 0 ? Math.abs(v) : -Math.abs(v));
      return { ...input, sample: (x, v) => input.sample(x, v.map(entering)) };
    }),
  );
}
