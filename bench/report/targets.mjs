// The project's targets, as ratios within one run. One whose parts were not run is left out.
import { STIFF_GOAL } from "../suites/galerkin.mjs";
import { SLAB_GOAL } from "../suites/slab.mjs";
import { FILM_GOAL } from "../suites/solve.mjs";
import { timeToReach } from "../suites/tuning.mjs";
import { hardCases, largerGrids, presets } from "../suites/workloads.mjs";

/**
 * @typedef {object} Measurements
 * @property {Record<string, Awaited<ReturnType<typeof import("../suites/solvers.mjs").raceSolvers>>>} workloads
 * @property {Record<string, import("../suites/timing.mjs").Timing>} [spectrum]
 * @property {Record<string, import("../suites/tuning.mjs").Curves>} precision
 * @property {{ solves: Record<string, import("../suites/timing.mjs").Timing>, stiff: import("../suites/tuning.mjs").Curves }} [galerkin]
 * @property {Awaited<ReturnType<typeof import("../suites/couette.mjs").raceCouette>>} [couette]
 * @property {Awaited<ReturnType<typeof import("../suites/accuracy.mjs").raceAccuracy>>} [accuracy]
 * @property {Record<string, import("../suites/timing.mjs").Timing>} [contact]
 * @property {import("../suites/tuning.mjs").Curves} [slab]
 * @property {Record<string, import("../suites/timing.mjs").Timing>} [modes]
 * @property {Record<string, import("../suites/timing.mjs").Timing>} [fronts]
 * @property {{ name: string, gain: number, races: import("../suites/solve.mjs").Races }[]} [solve]
 * @property {import("../suites/tuning.mjs").Curves} [diffusion]
 * @property {Record<string, import("../suites/timing.mjs").Timing>} [slider]
 * @property {Record<string, import("../suites/timing.mjs").Timing>} [sweep]
 * @property {Awaited<ReturnType<typeof import("../suites/tables.mjs").raceTables>>} [table]
 * @property {Record<string, import("../suites/long-tasks.mjs").Playing>} [playing]
 * @property {Awaited<ReturnType<typeof import("../suites/overheads.mjs").measureOverheads>>} [overheads]
 */
/** @typedef {[what: string, value: number, relation: "≥" | "≤", limit: number]} Row */

/**
 * @param {NonNullable<Measurements["overheads"]>} overheads
 * @returns {Row[]}
 */
function overheadRows({ start, commands, setUp, memory, repeated, gzippedBytes }) {
  const perUnknown = [memory["10001x32"], memory["10001x128"]].map((m) => m.first / m.unknowns);
  return [
    ["set-up / test3, in %", (100 * setUp.alone.median) / setUp.whole.median, "≤", 25],
    ["memory, 10 × nx", memory["10001x128"].first / memory["1001x128"].first, "≤", 14],
    ["memory, 10 × nv", memory["1001x320"].first / memory["1001x32"].first, "≤", 14],
    ["wasm bytes an unknown, nx = 10001", Math.max(...perUnknown), "≤", 64],
    ["wasm memory after 10,000 runs / after one", repeated.last / repeated.first, "≤", 1],
    ["main entry gzipped, in kB", gzippedBytes / 1000, "≤", 440],
    ["cold import and test3 / bare node", start.cold.median / start.bare.median, "≤", 5],
    ["run test3 --out / bare node", commands.run.median / commands.bare.median, "≤", 15],
    ["paper / bare node", commands.paper.median / commands.bare.median, "≤", 25],
  ];
}

/**
 * @param {[string, import("../suites/tuning.mjs").Curves]} problem
 * @returns {Row[]}
 */
function precisionRows([name, curves]) {
  return Object.entries({ NumPy: 8, TypeScript: 2.5 }).map(([family, limit]) => [
    `${family} / ours at an error of 1e-6, ${name}`,
    timeToReach(curves, family, 1e-6) / timeToReach(curves, "kinreact", 1e-6),
    "≥",
    limit,
  ]);
}

/**
 * @param {NonNullable<Measurements["galerkin"]>} galerkin
 * @returns {Row[]}
 */
function galerkinRows({ solves, stiff }) {
  const [volumes, coarse, fine, balanced, swept] = Object.values(solves).map(
    ({ median }) => median,
  );
  const [theirs, ours] = ["SciPy", "kinreact"].map((who) => timeToReach(stiff, who, STIFF_GOAL));
  return [
    ["a transport solve, degree 3 / finite volumes", coarse / volumes, "≤", 3],
    ["a transport solve, 10 × the cells of degree 3", (10 * fine) / coarse, "≤", 14],
    ["a transport solve, off the fast path / on it", balanced / volumes, "≥", 1.1],
    ["a transport solve, between mirrors / on a torus", swept / balanced, "≥", 1.1],
    ["SciPy's best / ours, ε = 1e-3", theirs / ours, "≥", 10],
  ];
}

/**
 * @param {NonNullable<Measurements["couette"]>} couette
 * @returns {Row[]}
 */
function couetteRows({ times, solves }) {
  const [ours, ...theirs] = Object.values(times).map(({ median }) => median);
  return [
    ["SciPy's best / ours, Couette", Math.min(...theirs) / ours, "≥", 20],
    ["transport solves, width 1000 / 1", solves[1000] / solves[1], "≤", 2],
  ];
}

/**
 * @param {NonNullable<Measurements["modes"]>} times
 * @returns {Row[]}
 */
function modeRows(times) {
  const ours = times.decayModes.median;
  const theirs = Object.entries(times).flatMap(([name, { median }]) =>
    name.startsWith("SciPy") ? median : [],
  );
  return [
    ["a run / decayModes", times["a run"].median / ours, "≥", 1],
    ["SciPy's best eigs / decayModes", Math.min(...theirs) / ours, "≥", 5],
    ["decayModes, ten times the cells", times["ten times the cells"].median / ours, "≤", 15],
  ];
}

/**
 * @param {NonNullable<Measurements["solve"]>[number]} kind
 * @returns {Row}
 */
function releaseRow({ name, gain, races }) {
  const logarithms = Object.values(races).map((times) =>
    Math.log((times["the third release"]?.median ?? NaN) / times.kinreact.median),
  );
  const mean = Math.exp(logarithms.reduce((a, b) => a + b) / logarithms.length);
  return [`the third release / ours, solve, ${name}`, mean, "≥", gain];
}

/** @param {Measurements} measurements */
export function evaluateTargets({
  workloads,
  spectrum,
  precision,
  galerkin,
  couette,
  contact,
  slab = {},
  modes,
  accuracy = {},
  fronts,
  solve = [],
  diffusion = {},
  slider,
  sweep,
  table,
  playing = {},
  overheads,
}) {
  /** @type {(workload: string, contender?: string) => number} */
  const time = (workload, contender = "structured") =>
    workloads[workload]?.scores[contender]?.median;
  /** @type {(workload: string) => number} */
  const step = (workload) => time(workload) / workloads[workload]?.steps;
  const main = ["test3", "test4", ...Object.keys(largerGrids)];
  // The paper's own grid, and ten times its cells.
  const tuned = ["test3", "1001x32"];
  /** @type {(names: string[], row: (name: string) => Row) => Row[]} */
  const each = (names, row) => names.map(row);

  /** @type {Row[]} */
  const rows = [
    ["SciPy's Newton / ours, test3", time("test3", "scipy-newton") / time("test3"), "≥", 1000],
    ...each(main, (w) => [
      `TypeScript / ours, ${w}`,
      time(w, "typescript") / time(w),
      "≥",
      tuned.includes(w) ? 3.2 : 3,
    ]),
    ...each(tuned, (w) => [
      `TypeScript / ours in Chromium, ${w}`,
      time(w, "typescript (Chromium)") / time(w, "structured (Chromium)"),
      "≥",
      3.2,
    ]),
    ...each(tuned, (w) => [
      `ours / the first release, ${w}`,
      time(w) / time(w, "the first release"),
      "≤",
      1,
    ]),
    ...each(main, (w) => [`ours / native, ${w}`, time(w) / time(w, "native"), "≤", 2]),
    ["a step, 1001x32 / 101x32", step("1001x32") / step("test3"), "≤", 14],
    ["a step, 10001x128 / 1001x128", step("10001x128") / step("1001x128"), "≤", 14],
    ["a step, 1001x320 / 1001x32", step("1001x320") / step("1001x32"), "≤", 14],
    ...each(Object.keys(hardCases), (w) => [
      `a step, ${w} / early`,
      step(w) / step("early"),
      "≤",
      10,
    ]),
    ...each(Object.keys(hardCases), (w) => [`fallbacks, ${w}`, workloads[w]?.fallbacks, "≤", 0]),
    ...each(Object.keys(presets), (w) => [
      `SciPy's Newton / sparse-lu, ${w}`,
      time(w, "scipy-newton") / time(w, "sparse-lu"),
      "≥",
      2,
    ]),
    [
      "NumPy's eigvals / spectrum",
      spectrum?.numpy ? spectrum.numpy.median / spectrum.spectrum.median : NaN,
      "≥",
      1,
    ],
    ...each(Object.keys(playing), (w) => [
      `tasks over 50 ms while playing, ${w}`,
      playing[w].longTasks.length,
      "≤",
      0,
    ]),
    [
      "from a slider to its frame / three frames and a step",
      slider
        ? slider["from a slider to its frame"].median / (3000 / 60 + slider["one step"].median)
        : NaN,
      "≤",
      1,
    ],
    ...Object.entries(precision).flatMap(precisionRows),
    ...(galerkin ? galerkinRows(galerkin) : []),
    ...(couette ? couetteRows(couette) : []),
    [
      "the second release / ours, a contact by dg",
      (contact?.["the second release"]?.median ?? NaN) / (contact?.kinreact.median ?? NaN),
      "≥",
      1.5,
    ],
    [
      "PythonicDISORT / ours, reflection by a slab",
      timeToReach(slab, "PythonicDISORT", SLAB_GOAL) / timeToReach(slab, "kinreact", SLAB_GOAL),
      "≥",
      1,
    ],
    ...(modes ? modeRows(modes) : []),
    ...each(Object.keys(accuracy), (w) => [
      `solve / its last run, ${w}`,
      accuracy[w].solve.median / accuracy[w]["its last run"].median,
      "≤",
      6,
    ]),
    ...each(fronts ? ["contact", "draining", "two-halves"] : [], (w) => [
      `solve to 1e-6 / a run by hand, ${w}`,
      (fronts?.[w].median ?? NaN) / (fronts?.["by hand"].median ?? NaN),
      "≤",
      w === "contact" ? 5 : 15,
    ]),
    ...solve.map(releaseRow),
    ...each(["SciPy", "SciPy, solve_ivp"], (who) => [
      `${who} at its best on the diffusion equation / solve, a film`,
      timeToReach(diffusion, who, FILM_GOAL) / timeToReach(diffusion, "kinreact", FILM_GOAL),
      "≥",
      1,
    ]),
    [
      "a sweep on one worker / on two",
      sweep ? sweep["one worker"].median / sweep["two workers"].median : NaN,
      "≥",
      1.7,
    ],
    [
      "a table of 4,000,000 rows / 400,000",
      table ? table.times["4,000,000 rows"].median / table.times["400,000 rows"].median : NaN,
      "≤",
      14,
    ],
    ...(overheads ? overheadRows(overheads) : []),
  ];
  return rows
    .filter(([, value]) => Number.isFinite(value))
    .map(([what, value, relation, limit]) => {
      const holds = relation === "≥" ? value >= limit : value <= limit;
      return { what, value, target: `${relation} ${limit}`, holds };
    });
}
