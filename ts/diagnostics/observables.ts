/** The values of the `observables`. */
import { evaluate, type Points } from "../config/expression/evaluate.js";
import {
  ALONG_BOTH,
  ALONG_X,
  type Expression,
  mentions,
  number,
  substitute,
} from "../config/expression/tree.js";
import { parseObservable } from "../config/observables.js";
import { definitionsOf } from "../config/tables.js";
import type { Grid } from "../model/grid.js";
import type { Setting } from "../model/setting.js";
import type { Pair, State } from "../model/state.js";
import { compensatedSum } from "../model/summation.js";
import { density } from "./moments.js";
import { gridOf } from "./shapes.js";

/** For a state on a grid, the integral of an observable over v at each node. */
type Integrand = (points: Points & Omit<State, "t" | "perturbation">, grid: Grid) => Float64Array;

function hasFactor(expression: Expression, species: keyof Pair): boolean {
  if (expression.kind !== "call") return mentions(expression, species);
  const { name, args } = expression;
  const [first, second] = args.map((each) => mentions(each, species));
  if (first === second || !(name === "*" || (name === "/" && first))) return false;
  return hasFactor(args[first ? 0 : 1], species);
}

/** Most observables are f or g times a weight along one axis, which then need not be evaluated at every node of phase space. */
function integrandOf(expression: Expression): Integrand {
  const species = (["f", "g"] as const).find((each) => hasFactor(expression, each));
  const weight =
    species && !expression.callsTable && substitute(expression, { [species]: number(1) });
  if (!weight || weight.axes === ALONG_BOTH)
    return (points, grid) => density(evaluate(expression, points), grid);
  const unused = new Float64Array(1);
  if (weight.axes === ALONG_X || weight.kind === "number") {
    return (points) => {
      const rho = species === "f" ? points.rhoF : points.rhoG;
      return evaluate(weight, { ...points, v: unused }).map((value, i) => value * rho[i]);
    };
  }
  return (points, grid) => {
    const weights = evaluate(weight, { ...points, x: unused });
    const vWeights = weights.map((value, j) => value * grid.vWeights[j]);
    return density(points[species], { ...grid, vWeights });
  };
}

/** For a state, the integral over phase space of each. */
export function createObserver(run: Setting): (state: State) => Record<string, number> {
  const { observables = {} } = run.config;
  const integrands = Object.entries(observables).map(
    ([name, text]) =>
      [name, integrandOf(parseObservable(name, text, definitionsOf(run.config)))] as const,
  );
  return ({ f, g, rhoF, rhoG }) => {
    const grid = gridOf(run);
    const points = { x: grid.x, v: grid.v, chi1: run.chi1, chi2: run.chi2, f, g, rhoF, rhoG };
    const integrals: Record<string, number> = {};
    for (const [name, integrand] of integrands)
      integrals[name] = compensatedSum(integrand(points, grid), grid.xWeights);
    return integrals;
  };
}
