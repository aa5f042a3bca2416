import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { expect, test } from "vitest";
import { simulate, spectrum } from "../../ts/index.js";
import { small } from "../support/cases.js";
import { cli, kinreact, scratchFolder } from "../support/command.js";
import { needs } from "../support/tools.js";

const folder = scratchFolder();
const file = folder.write("small.json", JSON.stringify(small));

test("run prints a summary", () => {
  const { status, stdout, stderr } = kinreact("run", "test3");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toContain("ρ∞* = 2.93122279");
  expect(stdout).toMatch(/e-1[2-9] at t = 100/);
  expect(stdout).toMatch(
    /fitted rate +0.3248 .*\n +exact rate +0.3248 .*\n +equation's rate +0.3412 .*\n +paper's bound +0.0001/,
  );
});

test("run leaves out the rates that it does not have, and shows the series that are asked for", () => {
  const settings = ["grid.nv=600", "flux=upwind", "time.end=0.5", 'diagnostics=["macroNorm"]'];
  const { rates, diagnostics } = JSON.parse(
    kinreact("run", file, "--json", "--set", ...settings).stdout,
  );
  expect(rates).toEqual({
    fitted: null,
    exact: null,
    bound: null,
    equation: { rate: expect.closeTo(0.618034, 6), mode: null, kind: "continuum" },
  });
  expect(diagnostics.macroNorm).toBeGreaterThan(0);
});

test("run shows the rate of the equations beside an error-controlled run", () => {
  const { stdout } = kinreact(
    "run",
    "test3",
    "--set",
    "time.tolerance=1e-5",
    "time.method=TR-BDF2",
  );
  expect(stdout).toMatch(/TR-BDF2 at a tolerance of 1e-5[^]*exact rate +0\.3412 as Δt → 0/);
});

test("spectrum prints the rates, or all eigenvalues as JSON", async () => {
  expect(kinreact("spectrum", "test1").stdout).toContain("0.282066719 on mode 1");
  const { stdout } = kinreact("spectrum", file, "--rho-inf", "1/2", "--modes", "3, 1", "--json");
  const { rate, modes } = await spectrum(small, { rhoInf: 0.5, modes: [1, 3] });
  const lists = modes.map(({ mode, re }) => ({ mode, re: [...re] }));
  expect(JSON.parse(stdout)).toMatchObject({ rate, modes: lists });
});

test("--json prints one object, and warnings go to standard error", async () => {
  const { stdout, stderr } = kinreact("run", file, "--set", "flux=centered", "--json");
  const { rhoInf, history, massDrift, stats, warnings } = await simulate({
    ...small,
    flux: "centered",
  });
  const distance = history.distance.at(-1);
  expect(JSON.parse(stdout)).toMatchObject({ rhoInf, t: 1, distance, massDrift, stats, warnings });
  expect(stderr).toContain("warning: flux");
});

test.each([
  ["test3", "--set", "time.end=2*pi", "--set", "time.dtMax=null", "--set", "time.dt=pi/4"],
  ["test3", "--set", "time.end=2*pi", "time.dtMax=null", "time.dt=pi/4"],
  ["--set", 'time={"end": "2*pi", "dtMax": null, "dt": "pi/4"}', "test3"],
])("--set takes expressions, null and JSON (%#)", (...args) => {
  const { stdout } = kinreact("run", ...args, "--set", "time.saveAt=[]", "--json");
  expect(JSON.parse(stdout)).toMatchObject({ t: 2 * Math.PI, stats: { steps: 8 } });
});

test("a file may have comments, trailing commas, CRLF, a byte-order mark or UTF-16", () => {
  const text = `\ufeff// ρ\r\n${JSON.stringify(small, null, 2).replace(/\n}$/, ",\r\n}")}`;
  const expected = kinreact("run", file, "--json").stdout;
  for (const bytes of [Buffer.from(text), Buffer.from(text, "utf16le")]) {
    expect(kinreact("run", folder.write("saved.json", bytes), "--json").stdout).toBe(expected);
  }
});

test.each([
  [["run"], "name a preset or a file"],
  [["run", "test5"], "test1, test2"],
  [["run", folder.path], "is a folder"],
  [["run", "test3", "--set", "grid.nv=31"], "grid.nv must be even, got 31"],
  [["run", "test3", "--set", "flux"], "key=value"],
  [["run", "test3", "--set", "__proto__.x=1"], "unknown key"],
  [["run", "test3", "--jsno"], "--json"],
  [["run", folder.write("empty.json", "")], "expected a value"],
  [["run", folder.write("list.json", "[]")], "must hold keys and values"],
  [["run", folder.write("comma.json", '{\n "a": 1\n "b": 2 }')], "line 3, column 2"],
  [["run", folder.write("twice.json", '{ "flux": 1, "flux": 2 }')], "given twice"],
  [["run", folder.write("deep.json", "[".repeat(1e5))], "nested deeper"],
  [["spectrum", "test1", "--modes", "a"], "as in 0,1,2"],
  [["spectrum", "test1", "--modes", "51"], "from 0 to grid.nx/2 = 50"],
  [["spectrum", "test1", "--rho-inf", "0"], "positive"],
  [["run", "test3", "--out", join(file, "a", "b")], "a file is in the way"],
  [["walk"], "unknown command"],
])("bad input %# gives one message and status 2", (args, message) => {
  const { status, stdout, stderr } = kinreact(...args);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("a failed solve gives status 1", () => {
  const { status, stdout, stderr } = kinreact("run", file, "--set", "solver.maxIterations=1");
  expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
  expect(stderr).toContain("did not converge");
});

test("Ctrl-C gives status 130 and what was reached", async (context) => {
  needs(context, "POSIX signals");
  // The preload says when the command listens for the signal, so that the test need not guess.
  const preload = folder.write(
    "ready.cjs",
    'process.on("newListener", (name) => name === "SIGINT" && setImmediate(console.log));',
  );
  const args = ["--require", preload, cli, "run", "test3", "--set", "time.end=1e6"];
  const child = spawn(process.execPath, args);
  let stderr = "";
  child.stderr.on("data", (chunk) => (stderr += chunk));
  await once(child.stdout, "data");
  child.kill("SIGINT");
  expect(await once(child, "close")).toEqual([130, null]);
  expect(stderr).toContain("cancelled at t =");
});

test.each([
  ["--help"],
  ["run", "--help"],
  ...["init", "resume", "spectrum", "paper", "serve"].map((name) => [name, "--help"]),
])("%j shows an example", (...args) => {
  expect(kinreact(...args)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Example/),
  });
});
