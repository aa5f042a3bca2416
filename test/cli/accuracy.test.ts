// `--accuracy`, and the equation's rate in summaries.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as library from "../../ts/index.js";
import { parseConfig } from "../../ts/formats/index.js";
import { solve } from "../../ts/studies/index.js";
import { trueError } from "../support/accuracy-problems.mjs";
import { cli, kinreact, root, scratchFolder } from "../support/command.js";
import { needs } from "../support/tools.js";

const folder = scratchFolder();
const at = (...parts: string[]) => join(folder.path, ...parts);
const short = ["test3", "--set", "time.end=1", "--accuracy", "1e-4"];

test("run --accuracy gives the library's answer, with a folder and without", async () => {
  const { error, history, overridden, config } = await solve(
    { preset: "test3", time: { end: 1 } },
    { accuracy: 1e-4 },
  );
  const expected = {
    accuracy: 1e-4,
    error,
    overridden,
    distance: history.distance.at(-1),
    warnings: [],
  };
  expect(JSON.parse(kinreact("run", ...short, "--json").stdout)).toMatchObject(expected);

  const { stdout, stderr } = kinreact("run", ...short, "--out", at("run"));
  expect(stderr).toBe("");
  const report = readFileSync(at("run", "report.html"), "utf8");
  for (const text of [stdout, report])
    expect(text).toMatch(
      /1e-4 is met.*in time.*grid.nx, grid.nv.*0.3412 \(the continuous spectrum\)/s,
    );
  expect(JSON.parse(readFileSync(at("run", "summary.json"), "utf8"))).toMatchObject({
    ...expected,
    config,
  });

  // Another end takes another search.
  const resume = (...flags: string[]) =>
    JSON.parse(kinreact("resume", at("run"), "--json", "--no-figures", ...flags).stdout);
  expect(resume()).toMatchObject(expected);
  const longer = await solve({ preset: "test3", time: { end: 2 } }, { accuracy: 1e-4 });
  const extended = resume("--set", "time.end=2");
  expect(extended).toMatchObject({ accuracy: 1e-4, warnings: [] });
  expect(extended.distance / longer.history.distance.at(-1)).toBeCloseTo(1, 4);
});

test("an accuracy that is not met is said so, twice", () => {
  const { status, stdout, stderr } = kinreact("run", ...short, "--budget", "1e4");
  expect([status, stdout, stderr]).toEqual([
    0,
    expect.stringContaining("is NOT met"),
    expect.stringMatching(/^warning: .*budget of 1e\+4/),
  ]);
});

test("a summary prints the digits that are known, and no more", () => {
  const { stdout } = kinreact("steady", join(root, "examples/lit-slab.toml"), "--accuracy", "1e-3");
  expect(stdout).toMatch(/mean densities 1\.81\d? of f.*left current +-0\.457\d? of f/s);
});

test("Ctrl-C gives the best answer so far", async (context) => {
  needs(context, "POSIX signals");
  // The preload says when the search has had the time for a first run.
  const preload = folder.write(
    "ready.cjs",
    'process.on("newListener", (name) => name === "SIGINT" && setTimeout(console.log, 4000).unref());',
  );
  const wanted = ["test3", "--set", "time.end=1", "initial.f=(x-2)^2+v^2<1", "--accuracy", "1e-4"];
  const child = spawn(process.execPath, [
    "--require",
    preload,
    cli,
    "run",
    ...wanted,
    "--budget",
    "1e12",
  ]);
  let printed = "";
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (chunk) => (printed += chunk));
  await once(child.stdout, "data");
  child.kill("SIGINT");
  expect(await once(child, "close")).toEqual([130, null]);
  expect(printed).toContain("is NOT met");
  expect(printed).toContain("the search was cancelled");
});

test("sweep --accuracy has a column of errors, and is another sweep than one without", () => {
  const common = [
    join(root, "examples/lit-slab.toml"),
    "--steady",
    "--vary",
    "bias=0,1",
    "--out",
    at("sweep"),
    "--no-figures",
  ];
  expect(kinreact("sweep", ...common, "--accuracy", "1e-3").status).toBe(0);
  const [header, first] = readFileSync(at("sweep", "sweep.csv"), "utf8").split(/\r?\n/);
  expect(header).toMatch(/,error$/);
  expect(Number(first.split(",").at(-1))).toBeLessThan(1e-3);
  expect(kinreact("sweep", ...common).stderr).toMatch(/different sweep: accuracy is 0.001 there/);
});

test("steady --accuracy gives Couette's current", () => {
  const { stdout } = kinreact(
    "steady",
    join(root, "examples/couette.toml"),
    "--accuracy",
    "1e-9",
    "--json",
    "--out",
    at("steady"),
    "--no-figures",
  );
  const { currents, error } = JSON.parse(stdout);
  expect(currents.left.f / Math.SQRT2).toBeCloseTo(-4.15560778255862e-2, 10);
  expect(JSON.parse(readFileSync(at("steady", "steady.json"), "utf8")).error).toEqual(error);
});

test.each([
  [["test4", "--accuracy", "1e-3"], /initial.f is "random".*cannot be refined/],
  [["test3", "--accuracy", "six"], /accuracy/],
  [["test3", "--budget", "1e9"], /--budget.*names a method; give an accuracy too/],
])("run %j is refused", (args, message) => {
  expect(kinreact("run", ...args)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test("the configuration of init is good for five digits as it stands", async () => {
  const config = parseConfig(kinreact("init").stdout);
  const run = await library.simulate(config);
  const truth = await solve({ ...config, diagnostics: [] }, { accuracy: 1e-8 });
  expect(run.warnings).toEqual([]);
  expect(trueError(library, run, truth)).toBeLessThan(1e-5);
});
