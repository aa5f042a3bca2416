/** The inputs of a configuration: each key that may hold an expression or a function. */
import { inflowOf, inflowScope, sides, speciesNames, wallsOf } from "../../config/boundary.js";
import { listRates, rateScope } from "../../config/coefficients.js";
import { parse, type Scope } from "../../config/expression/parse.js";
import {
  ALONG_BOTH,
  call,
  type Expression,
  number,
  substitute,
  variable,
} from "../../config/expression/tree.js";
import { parseObservable } from "../../config/observables.js";
import type { ResolvedConfig } from "../../config/resolve.js";
import { ratePaths } from "../../config/schema.js";
import { dependsOnTime, hasVaryingSources } from "../../config/sources.js";
import { definitionsOf } from "../../config/tables.js";
import { memoized } from "../memo.js";
import { mayHideDab, paint } from "../strokes.js";
import {
  type Axis,
  type Formula,
  fromExpression,
  fromFunction,
  type ProfileKey,
  profileKeys,
  type Rectangle,
} from "./formula.js";
import { integralOf } from "./panels.js";
import { profileInput } from "./profile.js";
import { traceOf } from "./traces.js";

export type Role = "profile" | "coefficient" | "inflow" | "data" | "strokes" | "observable";

export interface Input extends Formula {
  path: string;
  role: Role;
  /** Absent for a function. */
  expression?: Expression;
  /** If it depends on time: the axis that stands for t, from 0 to the end. */
  timeAxis?: Axis;
}

/** By their paths. A key that holds a number or values is no input: that is all there is to know of it. */
export type Inputs = ReadonlyMap<string, Input>;

/** What a role's formula may depend on. */
const scopes = {
  coefficient: { arguments: ["x"] },
  inflow: { arguments: ["v"], ...inflowScope },
  data: { arguments: ["x", "v"], variables: ["x", "v", "chi1", "chi2"], keywords: ["random"] },
} as const satisfies Record<string, { arguments: Axis[]; [more: string]: unknown }>;

/** An observable is surveyed on this state. Its numbers are unrelated, so that no difference vanishes. */
const TYPICAL_STATE = {
  f: call("*", number(1.3), variable("chi1")),
  g: call("*", number(0.7), variable("chi2")),
  rhoF: number(1.7),
  rhoG: number(0.9),
};

/** A profile that is given as values has none between them. Where others need it, this stands in. */
function standIn(domain: Rectangle): Formula {
  const scope = { path: "", definitions: { vMax: domain.v[1] }, variables: ["v"] } as const;
  return fromExpression(parse("exp(-(2*v/vMax)^2)", scope), domain);
}

/** Beyond vMax it counts as 0: it is scaled to the grid, so what is made of it loses no mass there. */
function withUnitMass(shape: Formula): Formula {
  const sample: Formula["sample"] = (x, v) => {
    const mass = massOf(shape);
    const vMax = shape.domain.v[1];
    const values = new Float64Array(v.length);
    for (let j = 0; j < v.length; j++) values[j] = Math.min(Math.abs(v[j]), vMax);
    const found = shape.sample(x, values);
    for (let j = 0; j < v.length; j++) values[j] = Math.abs(v[j]) > vMax ? 0 : found[j] / mass;
    return values;
  };
  return {
    axes: shape.axes,
    domain: shape.domain,
    sample,
    isRough: () => false,
    profiles: [shape],
  };
}

const massOf = memoized((shape: Formula) => 2 * integralOf(traceOf(shape, "v").panels));

/** The times over which a source is surveyed at first. A run that ends at once may still be stepped by hand. */
function spanOf({ end, dt }: ResolvedConfig["time"]): Rectangle["x"] {
  return [0, end || dt];
}

function listInputs(config: ResolvedConfig): Inputs {
  const { initial, time } = config;
  const definitions = definitionsOf(config);
  const { length, vMax } = config.grid;
  const whole: Rectangle = { x: [0, length], v: [-vMax, vMax] };
  const rightwards: Rectangle = { ...whole, v: [0, vMax] };
  const leftwards: Rectangle = { ...whole, v: [-vMax, 0] };
  const inputs = new Map<string, Input>();
  const exact = {} as Record<ProfileKey, Formula>;
  const add = (path: string, role: keyof typeof scopes, given: unknown, space = whole): void => {
    const scope: Omit<Scope, "path" | "definitions"> =
      role === "coefficient" ? rateScope(path) : scopes[role];
    const timeAxis = dependsOnTime(given, config) ? scope.timeAxis : undefined;
    const domain = timeAxis ? { ...space, [timeAxis]: spanOf(time) } : space;
    const traits = { path, role, ...(timeAxis && { timeAxis }) };
    if (typeof given === "string") {
      const expression = parse(given, { path, definitions, ...scope });
      inputs.set(path, { ...fromExpression(expression, domain, exact), ...traits, expression });
    } else if (typeof given === "function") {
      const callback = given as (...point: number[]) => unknown;
      const names = [...scopes[role].arguments, ...(timeAxis ? [timeAxis] : [])];
      inputs.set(path, { ...fromFunction(path, callback, names, domain, timeAxis), ...traits });
    }
  };

  for (const key of profileKeys) {
    const input = profileInput(key, config, vMax);
    if (input) inputs.set(key, input);
    exact[key] = withUnitMass(inputs.get(key) ?? standIn(rightwards));
  }
  for (const [n, rate] of listRates(config).entries()) add(ratePaths[n], "coefficient", rate);
  for (const [n, wall] of wallsOf(config).entries()) {
    const entering = n === 0 ? rightwards : leftwards;
    for (const species of speciesNames)
      add(`boundary.${sides[n]}.${species}`, "inflow", inflowOf(wall, species), entering);
  }
  for (const species of ["f", "g"] as const) {
    if (initial[species] !== "random") add(`initial.${species}`, "data", initial[species]);
  }
  if (initial.strokes) {
    const dabs = initial.strokes.map((stroke) => ({ ...stroke, height: 1 }));
    inputs.set("initial.strokes", {
      path: "initial.strokes",
      role: "strokes",
      axes: ALONG_BOTH,
      domain: whole,
      sample: (x, v) => paint(new Float64Array(x.length * v.length), dabs, { x, v }, config),
      isRough: (box) => mayHideDab(dabs, box),
    });
  }
  for (const [name, text] of Object.entries(config.observables ?? {})) {
    const expression = substitute(parseObservable(name, text, definitions), TYPICAL_STATE);
    const path = `observables.${name}`;
    inputs.set(path, {
      ...fromExpression(expression, whole, exact),
      path,
      role: "observable",
      expression,
    });
  }
  return inputs;
}

/** The runs of a study or of a sweep mostly share their formulas. So some inputs are kept, with their surveys. */
const recent = new Map<string, Inputs>();
const MOST_RECENT = 16;

export const inputsOf = memoized((config: ResolvedConfig): Inputs => {
  const { chi1, chi2, initial, grid, observables, parameters, tables, time } = config;
  const inflows = wallsOf(config).flatMap((wall) =>
    speciesNames.map((species) => inflowOf(wall, species)),
  );
  const given = [chi1, chi2, initial.f, initial.g, ...listRates(config), ...inflows];
  // A function may give other values than it did before, and values are too long for a key.
  if (given.some((each) => each instanceof Object)) return listInputs(config);
  const span = hasVaryingSources(config) && spanOf(time);
  const rest = [initial.strokes, observables, parameters, tables, grid.length, grid.vMax, span];
  const key = JSON.stringify([given, rest]);
  const inputs = recent.get(key) ?? listInputs(config);
  if (recent.size === MOST_RECENT) recent.clear();
  recent.set(key, inputs);
  return inputs;
});
