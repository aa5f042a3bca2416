import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { simulate, steadyState } from "../../ts/index.js";
import { sweep } from "../../ts/studies/index.js";
import { small } from "../support/cases.js";
import { kinreact, numpy, scratchFolder } from "../support/command.js";

const folder = scratchFolder();
const config = {
  grid: small.grid,
  parameters: { bias: 2 },
  reaction: { generation: "1 + x" },
  boundary: { left: { f: "bias*chi1" }, right: "diffuse" },
};
const file = folder.write("slab.json", JSON.stringify(config));
const read = (...names: string[]) => readFileSync(join(folder.path, ...names), "utf8");

test("steady writes data that hold the library's numbers, figures and a report", async () => {
  const out = join(folder.path, "steady");
  const { stdout } = kinreact("steady", file, "--out", out);
  const { state, currents } = await steadyState(config);
  expect(stdout).toContain(`left current  ${currents.left.f.toPrecision(9)} of f`);
  expect(stdout).toContain("inflow and diffuse walls");
  expect(readdirSync(out).sort()).toEqual(
    ["-phase-space.png", "-phase-space.svg", ".csv", ".html", ".json", ".npz", ".png", ".svg"].map(
      (end) => `steady${end}`,
    ),
  );
  const stored = numpy(
    out,
    'd, table = np.load("steady.npz"), np.genfromtxt("steady.csv", delimiter=",", names=True)\n' +
      'answer([d["g"].shape, d["g"].ravel().tolist(), table["rhoF"].tolist()])',
  );
  expect(stored).toEqual([[9, 6], [...state.g], [...state.rhoF]]);
  expect(
    JSON.parse(kinreact("steady", join(out, "steady.json"), "--json").stdout).currents,
  ).toEqual(currents);
  expect(kinreact("steady", file, "--out", out).stderr).toContain("already holds results");
  expect(kinreact("steady", file, "--out", out, "--force", "--no-figures").status).toBe(0);
  expect(readdirSync(out)).toHaveLength(3);
});

test("a run shares that folder, starts from its state, and stays there", async () => {
  const out = join(folder.path, "both");
  kinreact("steady", file, "--out", out, "--no-figures");
  const start = ["f", "g"].map((key) => `initial.${key}=${join(out, "steady.npz")}`);
  const summary = JSON.parse(
    kinreact("run", file, "--set", ...start, "time.end=1", "--out", out, "--json").stdout,
  );
  const { currents, state } = await steadyState(config);
  expect(summary.distance).toBeLessThan(1e-13);
  expect(summary.currents.left.f).toBeCloseTo(currents.left.f, 13);
  expect(read("both", "history.csv")).toMatch(
    /^t,.*,leftCurrentF,leftCurrentG,rightCurrentF,rightCurrentG,massInflow\n/,
  );
  expect(numpy(out, 'answer(np.load("solution.npz")["steadyF"].ravel().tolist())')).toEqual([
    ...state.f,
  ]);
  expect(read("both", "report.html")).toContain("Currents through the walls");
  expect(read("both", "report.html")).not.toMatch(/theorems|paper's bound/);
  expect(read("both", "report.html")).toContain("exact rate");
});

test("a steady state that is not found leaves its best state, and the status 1", () => {
  const out = join(folder.path, "failed");
  const limited = ["--set", "solver.maxIterations=1", "solver.method=structured"];
  const { status, stderr } = kinreact("steady", file, ...limited, "--out", out, "--no-figures");
  expect(status).toBe(1);
  expect(stderr).toMatch(/error: no steady state was found/);
  expect(JSON.parse(read("failed", "steady.json")).status).toBe("failed");
});

test("--set changes one end of a wall that was given for both", async () => {
  const { stdout } = kinreact(
    "run",
    "test3",
    "--json",
    "--set",
    "time.end=0.1",
    "boundary=vacuum",
    "boundary.left.f=chi1",
  );
  const boundary = { left: { f: "chi1" }, right: "vacuum" };
  expect(JSON.parse(stdout).rhoInf).toBe(
    (await simulate({ preset: "test3", boundary, time: { end: 0.1 } })).rhoInf,
  );
});

test("sweep --steady tabulates the currents, and takes up its journal", async () => {
  const command = ["sweep", file, "--vary", "bias=-1,0,3", "--out", join(folder.path, "curve")];
  expect(kinreact(...command, "--steady").stdout).toContain("2 ok, 1 failed");
  const table = read("curve", "sweep.csv");
  const [header, failed, , last] = table
    .trim()
    .split("\n")
    .map((row) => row.split(","));
  const { currents } = await steadyState({ ...config, parameters: { bias: 3 } });
  expect(Number(last[header.indexOf("leftCurrentG")])).toBe(currents.left.g);
  expect(failed.join()).toMatch(/^-1,,,,,,,,failed,.*must not be negative/);
  expect(read("curve", "sweep.svg")).toContain("current through the left wall");
  expect(kinreact(...command, "--steady").stdout).toContain("0 now, 3 before");
  expect(read("curve", "sweep.csv")).toBe(table);
  expect(kinreact(...command, "--set", "preset=test3").stderr).toContain("holds a different sweep");

  const { rows } = await sweep(config, { vary: { bias: [3] }, steady: true });
  expect(rows[0].leftCurrentG).toBe(currents.left.g);
});
