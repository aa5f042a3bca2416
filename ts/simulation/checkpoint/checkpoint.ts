/** A simulation as bytes, and back. See docs/formats.md. */
import * as v from "valibot";
import { speciesNames } from "../../config/boundary.js";
import { invalid, show } from "../../config/errors.js";
import { resolve } from "../../config/resolve.js";
import { checkInputs } from "../../diagnostics/inputs/check.js";
import { gridFor, type Nodes, nodesOf } from "../../model/grid.js";
import { createEquations, createProblem } from "../../model/problem.js";
import type { Pair } from "../../model/state.js";
import { curveNames } from "../curves/times.js";
import { historyKeys } from "../history.js";
import type { Simulation } from "../interface.js";
import { withoutFunctions } from "../plain-config.js";
import type { Curves, History } from "../result.js";
import { type Position, Run } from "../simulation.js";
import { toState } from "../states.js";
import type { Verdict } from "../verdict.js";
import { type Arrays, type Bytes, pack, unpack, unreadable } from "./container.js";

const whole = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const size = v.pipe(v.number(), v.minValue(0));
const positive = v.pipe(v.number(), v.gtValue(0));
const warningsSchema = v.array(v.object({ code: v.string(), message: v.string() }));
/** JSON has null for an infinite one. */
const error = v.nullable(size, Infinity);
const verdictSchema = v.object({
  accuracy: positive,
  error: v.object({ x: error, v: error, time: error }),
  overridden: v.array(v.string()),
  runs: whole,
  known: v.exactOptional(v.record(v.string(), v.array(v.strictTuple([size, size])))),
  warnings: warningsSchema,
  until: size,
});
const headerSchema = v.object({
  config: v.unknown(),
  rhoInf: v.number(),
  rhoGInf: v.optional(v.number(), 0),
  totalMass: positive,
  clock: v.object({ t: size, dt: positive, anchor: size, count: whole }),
  stats: v.object({
    steps: whole,
    rejectedSteps: whole,
    newtonIterations: whole,
    sweeps: whole,
    factorizations: whole,
    fallbacks: whole,
    positivityRedos: v.optional(whole, 0),
  }),
  strain: v.optional(
    v.object({
      tail: size,
      tailTime: size,
      error: size,
      stiffSteps: whole,
      stiffness: size,
      undershoot: size,
    }),
  ),
  snapshotCount: whole,
  snapshotTimes: v.array(size),
  warnings: v.optional(warningsSchema, []),
  negligible: v.optional(v.array(v.picklist(speciesNames))),
  verdict: v.optional(verdictSchema),
});

/**
 * A checkpoint: all that `restoreSimulation` needs to go on to the same bits, with the history, the curves and
 * the snapshots that the simulation holds. Functions in the configuration are stored as values.
 */
export function saveSimulation(simulation: Simulation): Bytes {
  if (!(simulation instanceof Run)) {
    throw invalid("simulation", `must come from createSimulation, got ${show(simulation)}`);
  }
  const { problem, unknowns, past, verdict } = Run.position(simulation);
  const { grid, chi1, chi2, rhoInf, rhoGInf, steady, negligible, totalMass, warnings } = problem;
  const { clock, stats, snapshotCount, snapshots, history, curves, warmStart, strain } = past;
  const arrays: Arrays = new Map(
    Object.entries({ ...nodesOf(grid), chi1, chi2, ...unknowns, solverMemory: warmStart }),
  );
  if (steady) arrays.set("steady.f", steady.f).set("steady.g", steady.g);
  for (const [key, values] of Object.entries(history)) arrays.set(`history.${key}`, values);
  for (const [key, values] of Object.entries(curves)) arrays.set(`curves.${key}`, values);
  snapshots.forEach((state, n) => {
    const { f, g } = state.perturbation ?? state;
    arrays.set(`snapshot.${n}.f`, f).set(`snapshot.${n}.g`, g);
  });
  const header: v.InferInput<typeof headerSchema> = {
    config: withoutFunctions(problem.config),
    rhoInf,
    rhoGInf,
    totalMass,
    clock,
    stats,
    snapshotCount,
    snapshotTimes: snapshots.map(({ t }) => t),
    warnings,
    strain,
    negligible,
    verdict,
  };
  return pack(header, arrays);
}

/** The same checkpoint, now that a search has taken its run for the answer. */
export function withVerdict(bytes: Uint8Array, verdict: Verdict): Bytes {
  const { header, arrays } = unpack(bytes);
  return pack({ ...(header as object), verdict }, arrays);
}

export function readPosition(bytes: Uint8Array): Required<Position> {
  const { header, arrays } = unpack(bytes);
  const parsed = v.safeParse(headerSchema, header);
  if (!parsed.success) throw unreadable(`has a malformed header: ${parsed.issues[0].message}`);
  const { rhoInf, rhoGInf, totalMass, clock, stats, snapshotCount, snapshotTimes, strain } =
    parsed.output;
  const { negligible, verdict } = parsed.output;
  const config = resolve(parsed.output.config);
  const grid = gridFor(config);
  const { nx, nv } = grid;
  const array = (name: string, length: number): Float64Array => {
    const values = arrays.get(name);
    if (values?.length === length) return values;
    throw unreadable(`lacks the ${length} values of ${name}, so kinreact did not write it`);
  };
  const pair = (prefix: string): Pair => ({
    f: array(`${prefix}f`, nx * nv),
    g: array(`${prefix}g`, nx * nv),
  });

  // Stored nodes and weights come first: another machine may round a formula for the faces otherwise.
  for (const key of Object.keys(nodesOf(grid)) as (keyof Nodes)[]) {
    if (arrays.has(key)) grid[key] = array(key, grid[key].length);
  }
  const equations = createEquations(config, grid, {
    chi1: array("chi1", nv),
    chi2: array("chi2", nv),
  });
  const steady = arrays.has("steady.f") ? pair("steady.") : undefined;
  // The release that wrote it may have checked less.
  const stored = parsed.output.warnings;
  const added = checkInputs(config, grid).filter(
    ({ code }) => !stored.some((old) => old.code === code),
  );
  const problem = createProblem({ ...equations, rhoInf, rhoGInf, steady, negligible }, totalMass, [
    ...stored,
    ...added,
  ]);
  const columns = historyKeys(config).map((key) => [key, array(`history.${key}`, stats.steps + 1)]);
  // Where a checkpoint has no curves, its steps are all that is known of them.
  const source = arrays.has("curves.t") ? "curves" : "history";
  const points = arrays.get(`${source}.t`)?.length ?? 0;
  const curves = ["t", ...curveNames(config)].map((key) => [
    key,
    array(`${source}.${key}`, points),
  ]);
  const past = {
    clock,
    stats,
    strain,
    snapshotCount,
    history: Object.fromEntries(columns) as History,
    curves: Object.fromEntries(curves) as Curves,
    snapshots: snapshotTimes.map((t, n) => toState(problem, pair(`snapshot.${n}.`), t)),
    warmStart: arrays.get("solverMemory") ?? new Float64Array(0),
  };
  return { problem, unknowns: pair(""), past, verdict };
}
