// The command on configurations that name no method, and the rates in its summaries.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseConfig } from "../../ts/formats/index.js";
import { diagnostics, simulate } from "../../ts/index.js";
import { namesMethod } from "../../ts/config/method.js";
import { kinreact, numpy, root, scratchFolder } from "../support/command.js";
import { expectClose } from "../support/compare.js";
import { fixture, fixturePath } from "../support/fixtures.js";

const folder = scratchFolder();
const at = (...names: string[]) => join(folder.path, ...names);
const fault = (name: string) => fixturePath(`faults/${name}`);
const json = (...args: string[]) => JSON.parse(kinreact(...args, "--json").stdout);
const firstLine = (...args: string[]) => kinreact(...args).stdout.split("\n")[0];
const byScheme = ["--set", "space.method=finite-volume"];

test.each(["run", "steady", "spectrum"])(
  "the first line of %s says which kind of answer it is",
  (command) => {
    const file = fault("default-steps");
    expect(firstLine(command, file)).toMatch(/the equation's answer, to an accuracy of 1e-3$/);
    expect(firstLine(command, file, ...byScheme)).toMatch(
      /the scheme's answer, with no estimate of its error$/,
    );
    expect(firstLine(command, file, ...byScheme, "--accuracy", "1e-4")).toMatch(
      /accuracy of 1e-4$/,
    );
  },
);

test("a slab has its mass and its lifetime, with no warning", () => {
  const { stdout, stderr } = kinreact("run", fault("slab"));
  expect(stderr).toBe("");
  expect(stdout).toMatch(/∬ mass +1\.29/);
  expect(stdout).toMatch(/equation's rate +0\.009318 \(the slowest mode\), a lifetime of 107\.3/);
  expectClose(json("spectrum", fault("slab"), "--accuracy", "1e-5").rate, 0.009318, 1e-4);
});

test("a small budget gives the best answer, with the digits that it has", () => {
  const { stdout, stderr } = kinreact("run", fault("ballistic"), "--budget", "2e6");
  expect(stdout.split("\n")[0]).toMatch(/short of an accuracy of 1e-3$/);
  expect(stderr).toContain("the accuracy of 0.001 was not met");
  expect(stdout).not.toMatch(/∬ mass +0\.00000\d{4}/);
});

test("a summary says where there is no rate of a mode", () => {
  for (const flags of [[], byScheme]) {
    const { stdout } = kinreact("run", fault("bimolecular"), ...flags);
    expect(stdout).toMatch(/fitted rate +none/);
    expect(stdout).toMatch(/ rate +0: the decay is algebraic/);
  }
  expect(kinreact("spectrum", fault("bimolecular"), "--count", "1").stdout).not.toMatch(
    /lifetime of/,
  );
  const { exact, equation } = json("run", fault("ballistic")).rates;
  expect([exact, equation]).toEqual([null, { rate: 0.2, mode: null, kind: "continuum" }]);
});

test("a summary leaves out a species that is absent", () => {
  expectClose(json("run", fault("one-species")).rates.exact.rate, 1.025, 1e-3);
  expectClose(json("run", fault("one-species"), ...byScheme).rates.exact.rate, 1.026, 1e-3);
  expect(kinreact("run", fault("one-species")).stdout).toMatch(/right current +4\.68\d?e-11 of f/);
});

test("an ill-conditioned eigenvalue is printed with no digit", () => {
  const { stdout, stderr } = kinreact("spectrum", fault("triangular"));
  expect(stderr).toContain("ill-conditioned");
  expect(stdout + stderr).not.toMatch(/3\.7|grid\.nv/);
});

test("a run that is extended past a switch has the mass and the steady state of its new end", () => {
  kinreact("run", fault("extend"), "--out", at("a"), "--no-figures");
  const { rhoInf, observables } = json("resume", at("a"), "--set", "time.end=20", "--no-figures");
  expect(rhoInf).toBe(0);
  expectClose(observables.mass, 1.4167e-8, 1e-4);
  expect(json("run", at("a", "summary.json")).observables).toEqual(observables);
});

test.each(["everyday/film-in-si", "fronts/contact"])(
  "the folder of %s holds the equation's answer",
  async (name) => {
    const { config, expected } = fixture(name);
    const out = at(name.replace("/", "-"));
    const { status, stderr } = kinreact(
      "run",
      folder.write("case.json", JSON.stringify(config)),
      "--out",
      out,
      "--no-figures",
    );
    expect([status, stderr]).toEqual([0, ""]);
    const stored = parseConfig(readFileSync(join(out, "summary.json")));
    const run = await simulate(stored);
    const written = numpy(out, 'answer(np.load("solution.npz")["f"][-1].ravel().tolist())');
    expect(written).toEqual([...run.final.f]);
    const { rhoF } = diagnostics.sample(run, run.final, expected.x);
    expectClose(rhoF, expected.states.at(-1).rhoF, 1e-3);
  },
);

test("a convergence table has the errors of the densities", () => {
  const keys =
    "space.method=dg space.degree=2 grid.nx=4 time.end=1 time.method=esdirk4 time.tolerance=1e-9";
  const { stdout } = kinreact(
    "converge",
    fault("converge-dg"),
    "--in",
    "nx",
    "--set",
    ...keys.split(" "),
  );
  expect(stdout).toMatch(/L² error +order +largest error +order/);
  expect(stdout).toMatch(/32 +8\.6\de-6 +2\.9\d\d +3\.4\de-5/);
  expect(stdout).not.toContain("0.00e+0");
});

test("init prints the physics alone", () => {
  expect(namesMethod(parseConfig(kinreact("init").stdout))).toBe(false);
});

test.each([
  ["as it was given", [], /kinreact 0\.1 began this sweep/],
  ["with the upgrade step", byScheme, /^(?!.*began)/s],
])(
  "a sweep that release 0.1 began with no method is finished by the paper's scheme, %s",
  (name, flags, warning) => {
    cpSync(join(root, "test/fixtures/version-1/sweep-without-method"), at(name), {
      recursive: true,
    });
    const args = [
      "sweep",
      fault("default-steps"),
      ...flags,
      "--vary",
      "time.end=0.1,0.2",
      "--no-figures",
    ];
    const { stdout, stderr } = kinreact(...args, "--out", at(name));
    expect(stdout).toContain("1 now, 1 before");
    expect(stderr).toMatch(warning);
    kinreact(...args, ...byScheme, "--out", at(`${name} anew`));
    const [finished, anew] = [name, `${name} anew`].map((each) =>
      numpy(
        at(each),
        'answer(np.genfromtxt("sweep.csv", delimiter=",", names=True, encoding="utf-8-sig")["mass"].tolist())',
      ),
    );
    expectClose(finished, anew, 1e-12);
  },
);

test("a new sweep with no method is resumed with the default", () => {
  const args = [
    "sweep",
    fault("default-steps"),
    "--vary",
    "time.end=0.1,0.2",
    "--no-figures",
    "--out",
    at("new"),
  ];
  kinreact(...args, "--shard", "1/2");
  const { stdout, stderr } = kinreact(...args);
  expect([stdout, stderr]).toEqual([
    expect.stringMatching(/the equation's answers.*1 now, 1 before/s),
    "",
  ]);
});
