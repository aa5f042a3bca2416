// `npm run bench`. See docs/performance.md.
//   --only <pattern>   run the parts whose names match, as in --only 'test3|spectrum'
//   --json             print one JSON object; the tables go to standard error
//   --charts <folder>  where to write the charts; by default target/bench
import { mkdirSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { ensureDependencies } from "../scripts/dependencies.mjs";
import { npm } from "../scripts/process.mjs";
import { buildBundle } from "./contenders/bundle.mjs";
import {
  chromiumHost,
  diffsolHost,
  nativeHost,
  nodeHost,
  pythonHost,
  releaseHost,
} from "./contenders/hosts.mjs";
import { releases } from "./contenders/releases.mjs";
import { measurePlaying } from "./suites/long-tasks.mjs";
import { measureOverheads } from "./suites/overheads.mjs";
import { raceSweep } from "./suites/sweep.mjs";
import { raceTables } from "./suites/tables.mjs";
import {
  earlySteps,
  hardCases,
  largerGrids,
  presets,
  shortRun,
  smoothProblems,
} from "./suites/workloads.mjs";

const { values } = parseArgs({
  options: {
    only: { type: "string" },
    json: { type: "boolean" },
    charts: { type: "string", default: "target/bench" },
  },
});
const wanted = new RegExp(values.only ?? "");
const print = values.json ? console.error : console.log;

ensureDependencies();
npm(["run", "--silent", "build"]);
await buildBundle();
// These import the package and its dependencies, which a fresh clone has only now.
const { raceContact, raceSolvers, raceSpectrum } = await import("./suites/solvers.mjs");
const { racePrecision } = await import("./suites/precision.mjs");
const { raceStiff, raceTransportSolves } = await import("./suites/galerkin.mjs");
const { raceModes } = await import("./suites/modes.mjs");
const { raceCouette } = await import("./suites/couette.mjs");
const { raceSlab } = await import("./suites/slab.mjs");
const { raceAccuracy, raceFronts } = await import("./suites/accuracy.mjs");
const { kinds, raceDiffusion, raceRelease } = await import("./suites/solve.mjs");
const { measurePlayground } = await import("./suites/playground.mjs");
const { precisionChart } = await import("./report/precision-chart.mjs");
const { timeChart } = await import("./report/time-chart.mjs");
const { evaluateTargets } = await import("./report/targets.mjs");
const { formatCurves, formatMemory, formatPlaying, formatScores, formatTargets } =
  await import("./report/tables.mjs");

/** @type {(name: string, svg: string) => void} */
function writeChart(name, svg) {
  mkdirSync(values.charts, { recursive: true });
  writeFileSync(join(values.charts, name), svg);
  print(`Wrote ${join(values.charts, name)}\n`);
}

const workloads = { ...presets, ...largerGrids, early: earlySteps, ...hardCases };
const wasm = nodeHost();
const attempts = Object.entries({
  wasm,
  typescript: nodeHost(),
  firstRelease: await releaseHost(releases.first),
  secondRelease: await releaseHost(releases.second),
  thirdRelease: await releaseHost(releases.third),
  python: pythonHost(),
  ...(Object.keys(workloads).some((name) => wanted.test(name)) && { native: nativeHost() }),
  ...(wanted.test("precision") && { diffsol: diffsolHost() }),
  chromiumWasm: await chromiumHost(),
  chromiumTypescript: await chromiumHost(),
});
const hosts = Object.fromEntries(
  attempts.flatMap(([name, host]) => (typeof host === "string" ? [] : [[name, host]])),
);
const skipped = attempts.flatMap(([name, host]) =>
  typeof host === "string" ? `${name}: ${host}` : [],
);
const versions = new Set(Object.values(hosts).map(({ version }) => version));
const machine = [`${cpus()[0]?.model}, ${cpus().length} cores`, ...versions].join("; ");
print([machine, ...skipped.map((reason) => `Skipping ${reason}`), ""].join("\n"));

/** @type {import("./report/targets.mjs").Measurements} */
const measurements = { workloads: {}, precision: {} };
try {
  for (const [name, config] of Object.entries(workloads)) {
    if (!wanted.test(name)) continue;
    const outcome = (measurements.workloads[name] = await raceSolvers(
      hosts,
      config,
      name in presets,
    ));
    print(formatScores(`${name}, ${outcome.steps} steps`, outcome.scores));
    if (name === "test3") writeChart("performance.svg", timeChart(outcome.scores));
  }
  if (wanted.test("precision") || wanted.test("fourier")) {
    // The finite volumes take most of the time.
    const contenders = wanted.test("precision") ? /./ : /Fourier/;
    for (const [name, problem] of Object.entries(smoothProblems)) {
      measurements.precision[name] = await racePrecision(hosts, problem, contenders);
      print(formatCurves(name, measurements.precision[name]));
    }
    writeChart("work-precision.svg", precisionChart(measurements.precision));
    measurements.precision["a short run"] = await racePrecision(hosts, shortRun, /Fourier/);
    print(formatCurves("a short run", measurements.precision["a short run"]));
  }
  if (wanted.test("contact")) {
    measurements.contact = await raceContact(hosts);
    print(formatScores("a contact by dg", measurements.contact));
  }
  if (wanted.test("slab")) {
    measurements.slab = await raceSlab(hosts);
    print(formatCurves("reflection by a slab", measurements.slab));
  }
  if (wanted.test("galerkin")) {
    const solves = await raceTransportSolves(hosts);
    const stiff = await raceStiff(hosts);
    measurements.galerkin = { solves, stiff };
    print(formatScores("a transport solve of 1e6 unknowns", solves));
    print(formatCurves("ε = 1e-3", stiff));
  }
  if (wanted.test("couette")) {
    const { times, solves } = (measurements.couette = await raceCouette(hosts));
    print(formatScores("Couette's steady state to 1e-7", times));
    print(`Transport solves by width: ${JSON.stringify(solves)}\n`);
  }
  if (wanted.test("modes")) {
    measurements.modes = await raceModes(hosts);
    print(formatScores("the slowest mode of the lit slab", measurements.modes));
  }
  if (wanted.test("accuracy")) {
    measurements.accuracy = await raceAccuracy();
    for (const [name, times] of Object.entries(measurements.accuracy))
      print(formatScores(name, times));
  }
  if (wanted.test("fronts")) {
    measurements.fronts = await raceFronts();
    print(formatScores("fronts to 1e-6", measurements.fronts));
  }
  if (wanted.test("solve")) {
    measurements.solve = [];
    for (const [kind, { gains }] of Object.entries(kinds)) {
      for (const [accuracy, gain] of Object.entries(gains)) {
        const races = await raceRelease(hosts, kind, accuracy);
        measurements.solve.push({ name: `${kind} at ${accuracy}`, gain, races });
        for (const [name, times] of Object.entries(races))
          print(formatScores(`${kind}: ${name} to ${accuracy}`, times));
      }
    }
  }
  if (wanted.test("diffusion")) {
    measurements.diffusion = await raceDiffusion(hosts);
    print(formatCurves("a film of 500 nm", measurements.diffusion));
  }
  if (wanted.test("sweep")) {
    measurements.sweep = await raceSweep();
    print(formatScores("a sweep of 1000 runs", measurements.sweep));
  }
  if (wanted.test("spectrum")) {
    measurements.spectrum = await raceSpectrum(hosts);
    print(formatScores("eigenvalues", measurements.spectrum));
  }
  if (wanted.test("playing") && hosts.chromiumWasm) {
    measurements.playing = await measurePlaying();
    print(formatPlaying(measurements.playing));
  }
  const playground = wanted.test("playground") ? await measurePlayground() : undefined;
  if (playground) {
    measurements.playing = { ...measurements.playing, "the opening scene": playground.playing };
    measurements.slider = playground.times;
    print(formatPlaying({ "the opening scene": playground.playing }));
    print(formatScores("the playground", playground.times));
  }
  if (wanted.test("table")) {
    const { times, bytes, heapMegabytes } = (measurements.table = await raceTables());
    const size = `up to ${Math.round(bytes / 2 ** 20)} MiB`;
    print(formatScores(`a table of ${size}, in ${heapMegabytes} MB of heap`, times));
  }
  if (wanted.test("overheads")) {
    const { start, commands, setUp, memory } = (measurements.overheads =
      await measureOverheads(wasm));
    print(
      [
        formatScores("start", start),
        formatScores("commands", commands),
        formatScores("set-up", setUp),
        formatMemory(memory),
      ].join("\n"),
    );
  }
} finally {
  for (const host of Object.values(hosts)) await host.close();
}
const targets = evaluateTargets(measurements);
print(formatTargets(targets));
if (values.json) console.log(JSON.stringify({ machine, skipped, ...measurements, targets }));
