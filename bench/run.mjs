// `npm run bench`: a warm `simulate` of Test 3 against SciPy's sparse-LU Newton solver.
import { ensureDependencies } from "../scripts/dependencies.mjs";
import { fail, npm } from "../scripts/process.mjs";
import { ensurePython, runPython } from "./python.mjs";

ensureDependencies();
npm(["run", "--silent", "build"]);
const { simulate } = await import("kinreact");

/** @type {number[]} */
const steps = [];
const result = await simulate({ preset: "test3" }, { onStep: ({ dt }) => steps.push(dt) });
const times = [];
for (let run = 0; run < 60; run++) {
  const start = performance.now();
  await simulate({ preset: "test3" });
  times.push(performance.now() - start);
}
const median = times.slice(19).sort((a, b) => a - b)[20];
console.log(`kinreact  ${median.toFixed(1)} ms`);

const obstacle = ensurePython();
if (obstacle) fail(`Skipping SciPy: ${obstacle}`);
const { grid, lambda } = result.config;
const { v, chi1, chi2, snapshots, final } = result;
/** @type {{ milliseconds: number, f: number[], g: number[] }} */
const scipy = runPython("scipy_newton.py", {
  ...{ nx: grid.nx, dx: grid.length / grid.nx, dv: v[1] - v[0], viscosity: v.map(() => lambda) },
  ...{ v, chi1, chi2, f: snapshots[0].f, g: snapshots[0].g, steps },
});
const error = Math.max(...scipy.f.map((value, k) => Math.abs(value / final.f[k] - 1)));
if (!(error < 1e-9)) fail(`The two solvers differ by ${error}.`);
const ratio = (scipy.milliseconds / median).toFixed(0);
console.log(`SciPy     ${scipy.milliseconds.toFixed(0)} ms, ${ratio} times as long`);
