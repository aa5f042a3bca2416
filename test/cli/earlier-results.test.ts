// A result of ours as the initial data of the next run, though it dips below 0.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { simulate } from "../../ts/index.js";
import { kinreact, scratchFolder } from "../support/command.js";

const folder = scratchFolder();
const at = (...names: string[]) => join(folder.path, ...names);
const front = {
  boundary: { left: { f: "chi1" }, right: "vacuum" },
  grid: { length: 4, nx: 8, nv: 8, vMax: 4 },
  space: { method: "dg" },
  initial: { f: 0, g: "chi2" },
  time: { end: 0.1, dt: 0.01 },
};
const step = {
  ...front,
  boundary: "periodic",
  grid: { ...front.grid, nx: 17 },
  initial: { f: "chi1*(x < 2)", g: "chi2" },
};
const centered = { ...step, space: null, flux: "centered" };
const fourier = { ...step, space: { method: "fourier" } };

test.each([
  ["dg", front, []],
  ["fourier", fourier, []],
  ["centered", centered, []],
  ["centered, then upwind", centered, ["flux=upwind"]],
])("%s: the file is taken as it is, and the summary reruns", async (name, config, changes) => {
  const file = folder.write(`${name}.json`, JSON.stringify(config));
  kinreact("run", file, "--no-figures", "--out", at(name));
  const { final } = await simulate(config);
  expect(Math.min(...final.f, ...final.g)).toBeLessThan(0);

  const data = ["f", "g"].map((species) => `initial.${species}=${at(name, "solution.npz")}`);
  const set = ["--set", ...data, ...changes];
  const next = kinreact("run", file, "--no-figures", "--json", "--out", at(name, "next"), ...set);
  expect(next.status).toBe(0);
  const summary = at(name, "next", "summary.json");
  expect(JSON.parse(readFileSync(summary, "utf8")).config.initial.f).toEqual([...final.f]);
  const again = kinreact("run", summary, "--json");
  expect(JSON.parse(again.stdout).distance).toBe(JSON.parse(next.stdout).distance);

  const vary = ["--vary", "epsilon=1,2", "--jobs", "1", "--no-figures", "--out", at(name, "sweep")];
  kinreact("sweep", file, ...vary, ...set);
  expect(readFileSync(at(name, "sweep", "sweep.csv"), "utf8").match(/,ok,/g)).toHaveLength(2);
});

test("the library takes values that undershoot, where the scheme itself can", async () => {
  const { final } = await simulate(centered);
  const initial = { f: final.f, g: final.g };
  const { warnings } = await simulate({ ...centered, initial });
  expect(warnings.map(({ code }) => code)).toContain("negative-data");
  const monotone = { ...centered, flux: "upwind" };
  await expect(simulate({ ...monotone, initial })).rejects.toThrow("initial.allowNegative");
  const allowed = await simulate({ ...monotone, initial: { ...initial, allowNegative: true } });
  expect(allowed.massDrift).toBeLessThan(1e-13);
});

test.each([
  ["values that are no undershoot", { f: new Float64Array(17 * 8).fill(1).fill(-1, 100) }],
  ["a negative formula", { f: "cos(x)", allowNegative: true }],
])("%s are still refused", async (_, initial) => {
  await expect(simulate({ ...centered, initial: { g: 1, ...initial } })).rejects.toThrow(
    "must not be negative",
  );
});
