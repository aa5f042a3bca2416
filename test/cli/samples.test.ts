/** Sources in time, tables, faces and earlier results at the command line. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { cli, kinreact, numpy, output, scratchFolder } from "../support/command.js";
import { expectClose } from "../support/compare.js";

const folder = scratchFolder();
const at = (...names: string[]) => join(folder.path, ...names);
const json = (...args: string[]) => JSON.parse(output(process.execPath, [cli, ...args, "--json"]));

function swept(name: string, ...args: string[]) {
  json("sweep", ...args, "--out", at(name));
  const text = readFileSync(at(name, "sweep.csv"), "utf8");
  return Papa.parse(text, { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
}

folder.write("pulse.csv", "t,power\n0,0\n0.1,10\n0.5,0\n2,0\n");
folder.write("faces.txt", "0\n0.1\n0.5\n1\n2\n");
const film = folder.write(
  "film.toml",
  `tables.pulse = "pulse.csv"
grid = { length = 2, nv = 16, vMax = 5, faces = { file = "faces.txt" } }
space.method = "dg"
reaction.generation = "pulse(t)*exp(-x)"
absorption = { f = 0.3, g = 0.3 }
boundary = { diffuse = 0.8, g = "0.1*(t > 1)*chi2" }
initial = { f = 0, g = 0 }
time = { end = 2, method = "esdirk4", tolerance = 1e-4 }
`,
);

test("a run reads its tables and faces, and draws its sources", () => {
  const printed = output(process.execPath, [cli, "run", film, "--out", at("film")]);
  expect(printed).toMatch(/partly reflecting walls.*4 × 16 cells/s);
  expect(printed).toMatch(/absorbed +0\.\d+ of f, 0\.\d+ of g/);
  expect(readFileSync(at("film", "history.csv"), "utf8")).toMatch(/^t,.*,absorbedF,absorbedG/);
  expect(readFileSync(at("film", "report.html"), "utf8")).toContain(
    "current that enters on the left",
  );
  // The summary holds the rows, and needs no file.
  expect(json("run", at("film", "summary.json")).distance).toBe(json("run", film).distance);
});

test("a sweep varies the file of a table, and a share of one species", () => {
  const dim = folder.write("dim.csv", "0;0\n0,1;5\n0,5;0\n2;0\n");
  const vary = [`tables.pulse=${at("pulse.csv")},${dim}`, "boundary.diffuse.f=0.8,0.5"];
  const rows = swept("sweep", film, "--vary", ...vary, "--jobs", "2");
  expect(rows[0].distance).toBe(json("run", film).distance);
  expect(new Set(rows.map(({ distance }) => distance)).size).toBe(4);
});

test("a table that pandas wrote gives the result of a clean one", () => {
  numpy(
    folder.path,
    `import pandas
frame = pandas.DataFrame([[0, 0], [0.1, 10], [0.5, 0], [2, 0]], dtype=float)
frame.to_csv("a.csv")
frame.to_csv("b.csv", index=False)
frame.rename(columns={0: "t", 1: "P"}).to_csv("c.csv", sep=";", decimal=",")`,
  );
  for (const name of ["a.csv", "b.csv", "c.csv"])
    expect(json("run", film, "--set", `tables.pulse=${at(name)}`).distance).toBe(
      json("run", film).distance,
    );
});

test("a key that takes no file says so", () => {
  const { status, stderr } = kinreact("run", film, "--set", "reaction.generation=light.csv");
  expect([status, stderr]).toEqual([2, expect.stringMatching(/takes no file.*set tables\.curve/s)]);
});

test.each(["solution.npz", "solution.nc"])(
  "%s starts a run, a sweep and solve on other grids",
  (name) => {
    const smooth = [
      "test3",
      "--set",
      "space.method=fourier",
      "grid.nx=24",
      "grid.nv=48",
      "grid.vMax=8",
      "time.dt=null",
      "time.dtMax=null",
    ];
    const data = ["initial.f=chi1*(2 + cos(2*x))", "initial.g=chi2", "observables.wave=cos(2*x)*f"];
    if (!existsSync(at("half")))
      json(
        "run",
        ...smooth,
        ...data,
        "time.end=0.2",
        "--out",
        at("half"),
        "--netcdf",
        "--no-figures",
      );
    const { wave } = json("run", ...smooth, ...data, "time.end=0.4").observables;
    const rest = [
      ...smooth,
      data[2],
      "time.end=0.2",
      `initial.f=${at("half", name)}`,
      `initial.g=${at("half", name)}`,
    ];
    const dg = [
      "space.method=dg",
      "space.degree=6",
      "grid.nx=7",
      "time.method=esdirk4",
      "time.tolerance=1e-8",
    ];
    expectClose(json("run", ...rest, ...dg).observables.wave, wave, 1e-6);
    expectClose(json("run", ...rest, "--accuracy", "1e-4").observables.wave, wave, 1e-4);
    const rows = swept(`sweep of ${name}`, ...rest, "--vary", "grid.nx=24,31");
    expectClose(
      rows.map((row) => row.wave),
      [wave, wave],
      1e-7,
    );
  },
);

test("a run with a chopped light that is killed resumes to the same bits", async () => {
  const chopped = [
    film,
    "--set",
    "reaction.generation=5*(mod(t, 0.4) < 0.15)*exp(-x)",
    "time.end=40",
    "--no-figures",
  ];
  output(process.execPath, [cli, "run", ...chopped, "--out", at("whole")]);
  const child = spawn(process.execPath, [
    cli,
    "run",
    ...chopped,
    "--out",
    at("killed"),
    "--checkpoint-every",
    "0.01",
  ]);
  const closed = once(child, "close");
  const steps = () => {
    const header = existsSync(at("killed", "checkpoint.bin"))
      ? readFileSync(at("killed", "checkpoint.bin"), "latin1")
      : "";
    return Number(/"steps":(\d+)/.exec(header)?.[1] ?? 0);
  };
  while (steps() < 50 && child.exitCode === null) await sleep(2);
  child.kill("SIGKILL");
  await closed;
  expect(JSON.parse(readFileSync(at("killed", "summary.json"), "utf8")).status).toBe("running");
  output(process.execPath, [cli, "resume", at("killed")]);
  for (const name of ["history.csv", "solution.npz"])
    expect(readFileSync(at("killed", name)).equals(readFileSync(at("whole", name))), name).toBe(
      true,
    );
});

test("spectrum gives the decay modes of a problem with walls, and a run shows their rate", () => {
  const slab = "examples/lit-slab.toml";
  const { rate, modes } = json("spectrum", slab, "--count", "2", "--out", at("modes"));
  expect(modes.map((mode) => mode.rate.toFixed(6))).toEqual(["0.096411", "0.387064"]);
  expect(readFileSync(at("modes", "modes.csv"), "utf8")).toMatch(/^x,rhoF1,rhoG1,rhoF2,rhoG2\r?\n/);
  expect(readFileSync(at("modes", "modes.svg"), "utf8")).toContain("mode 2: rate 0.3871");
  const { rates } = json("run", slab, "--out", at("modes"));
  expect(rates.exact).toMatchObject({ rate: expect.closeTo(rate, 13), frequency: 0, mode: null });
  expectClose(rates.fitted.rate, rate, 1e-4);
  expect(readFileSync(at("modes", "decay.svg"), "utf8")).toContain("exact rate 0.09641");
  expect(kinreact("spectrum", slab, "--modes", "1").stderr).toMatch(
    /--modes = "1" belongs to the Fourier modes/,
  );
});
