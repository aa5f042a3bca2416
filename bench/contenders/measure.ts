/** One timed run of a JavaScript contender. The same code runs in Node and in Chromium. */
import type * as library from "../../ts/index.js";
import type * as studies from "../../ts/studies/index.js";
import { runFourier, runTypeScript } from "./typescript/run.js";

export { describe } from "./problem.js";

export interface Request {
  task: "auto" | "sparse-lu" | "solve" | "spectrum" | "steady" | "typescript";
  config: library.Config;
  /** The state to send back: one of the snapshots, or -1 for the end. */
  probeIndex?: number;
  /** Of `solve`; and the positions at which to send back the density of f. */
  accuracy?: number;
  x?: number[];
}

export interface Answer {
  milliseconds: number;
  distance?: number[];
  /** The unknowns f and g, one after the other; of a steady state, the density of f. */
  probe?: number[] | undefined;
  rates?: number[];
  currents?: library.SteadyState["currents"];
  /** Of a slab: what it reflects and what it transmits. */
  shares?: number[];
  /** Of a film: the density of f at each snapshot and at the end, and the curve of its light. */
  densities?: number[][];
  light?: number[];
}

function flatten(state: { f: Float64Array; g: Float64Array } | undefined): number[] | undefined {
  return state && [...state.f, ...state.g];
}

type Package = typeof library & Pick<typeof studies, "solve">;

async function measureSearch(kinreact: Package, { config, accuracy, x }: Request): Promise<Answer> {
  const start = performance.now();
  const answer = await kinreact.solve(config, { accuracy });
  const milliseconds = performance.now() - start;
  const shortfall = answer.warnings.find(({ code }) => code === "accuracy-not-met");
  if (shortfall) throw new Error(shortfall.message);
  if (!x) return { milliseconds };
  const densities = [...answer.snapshots, answer.final].map((state) => [
    ...kinreact.diagnostics.sample(answer, state, x).rhoF,
  ]);
  return { milliseconds, densities, light: [...answer.curves.light] };
}

/** @param kinreact The built package, as a user would import it. */
export async function measure(kinreact: Package, request: Request): Promise<Answer> {
  const { task, config, probeIndex = Infinity } = request;
  if (task === "solve") return measureSearch(kinreact, request);
  const start = performance.now();
  if (task === "spectrum") {
    const { modes } = await kinreact.spectrum(config);
    return { milliseconds: performance.now() - start, rates: modes.map(({ rate }) => rate) };
  }
  if (task === "steady") {
    const { state, currents } = await kinreact.steadyState(config);
    return { milliseconds: performance.now() - start, probe: [...state.rhoF], currents };
  }
  if (task === "typescript") {
    const { history, states } = (config.space ? runFourier : runTypeScript)(config);
    const milliseconds = performance.now() - start;
    return { milliseconds, distance: [...history.distance], probe: flatten(states.at(probeIndex)) };
  }
  const result = await kinreact.simulate({ ...config, solver: { method: task } });
  const milliseconds = performance.now() - start;
  const state = [...result.snapshots, result.final].at(probeIndex);
  const probe = flatten(state?.perturbation ?? state);
  return { milliseconds, distance: [...result.history.distance], probe };
}
