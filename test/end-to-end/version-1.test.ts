// What users stored with a release must open for ever. Never regenerate these fixtures.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { restoreSimulation, simulate } from "../../ts/index.js";
import { kinreact, numpy, root, scratchFolder } from "../support/command.js";
import { expectClose } from "../support/compare.js";

const folder = scratchFolder();
const at = (...names: string[]) => join(folder.path, ...names);

describe("format version 1", () => {
  const fixture = join(root, "test/fixtures/version-1");
  const summary = JSON.parse(readFileSync(join(fixture, "summary.json"), "utf8"));

  test("a checkpoint opens whole, and goes on", async () => {
    using simulation = await restoreSimulation(readFileSync(join(fixture, "checkpoint.bin")), {
      time: { end: 2 },
    });
    expect(simulation.result()).toMatchObject({
      rhoInf: summary.rhoInf,
      stats: summary.stats,
      final: { t: 1 },
    });
    const { history, config } = await simulation.run();
    expect(history.distance[summary.stats.steps]).toBe(summary.distance);
    expectClose(history.distance, (await simulate(config)).history.distance, 1e-12);
  });

  test("a folder of results is extended, and its summary reruns", () => {
    cpSync(fixture, at("old"), { recursive: true });
    expectClose(
      JSON.parse(kinreact("run", at("old", "summary.json"), "--json").stdout).distance,
      summary.distance,
      1e-12,
    );
    expect(kinreact("resume", at("old"), "--set", "time.end=2", "--no-figures").status).toBe(0);
    expect(numpy(at("old"), 'answer(np.load("solution.npz")["t"].tolist())')).toEqual([
      0, 0.6, 1, 2,
    ]);
  });

  test("a run on a mesh opens whole, is extended, and reruns", async () => {
    const mesh = join(fixture, "mesh");
    const { distance, config } = JSON.parse(readFileSync(join(mesh, "summary.json"), "utf8"));
    using simulation = await restoreSimulation(readFileSync(join(mesh, "checkpoint.bin")));
    const stored = numpy(
      mesh,
      'd = np.load("solution.npz")\nanswer({name: d[name].tolist() for name in ["x", "v", "xWeights", "vWeights"]})',
    );
    for (const [name, values] of Object.entries(stored))
      expect([...simulation[name]]).toEqual(values);
    expect(simulation.result().history.distance.at(-1)).toBe(distance);
    expectClose((await simulate(config)).history.distance.at(-1), distance, 1e-12);
    cpSync(mesh, at("mesh"), { recursive: true });
    expect(kinreact("resume", at("mesh"), "--set", "time.end=2", "--no-figures").status).toBe(0);
    expect(numpy(at("mesh"), 'answer(np.load("solution.npz")["t"].tolist())')).toEqual([0.5, 1, 2]);
  });

  test.each(["fourier", "dg", "walls"])(
    "a checkpoint of %s opens whole, and goes on",
    async (name) => {
      using simulation = await restoreSimulation(readFileSync(join(fixture, `${name}.bin`)));
      expect(simulation.t).toBe(0.5);
      const { history, config, warnings } = await simulation.run();
      const again = await simulate(config);
      expectClose(history.distance.at(-1), again.history.distance.at(-1), 1e-7);
      expect(warnings.map(({ code }) => code)).toEqual(again.warnings.map(({ code }) => code));
    },
  );

  test("a checkpoint of a default answer opens whole, and goes on", async () => {
    using simulation = await restoreSimulation(readFileSync(join(fixture, "default.bin")));
    expect(simulation.t).toBe(1.5);
    const { history, accuracy, negligible, warnings } = await simulation.run();
    expect([accuracy, negligible, warnings]).toEqual([1e-3, ["f", "g"], []]);
    expectClose(history.mass.at(-1), 0.1301, 1e-3);
  });

  test("a steady state reruns, and its arrays serve as initial data", () => {
    const stored = join(fixture, "steady", "steady.json");
    const { currents } = JSON.parse(readFileSync(stored, "utf8"));
    const again = JSON.parse(kinreact("steady", stored, "--json").stdout);
    expectClose(again.currents.left.f, currents.left.f, 1e-12);
    const data = ["f", "g"].map((key) => `initial.${key}=${join(fixture, "steady", "steady.npz")}`);
    const run = JSON.parse(kinreact("run", stored, "--json", "--set", ...data).stdout);
    expect(run.distance).toBeLessThan(1e-12);
  });

  test("the netCDF files of a run and of a steady state are known as ours", () => {
    cpSync(join(fixture, "netcdf"), at("netcdf"), { recursive: true });
    expect(kinreact("resume", at("netcdf"), "--set", "time.end=2", "--no-figures").status).toBe(0);
    const times = 'import xarray\nanswer(xarray.open_dataset("solution.nc")["t"].values.tolist())';
    expect(numpy(at("netcdf"), times)).toEqual([1, 2]);
    cpSync(join(fixture, "steady"), at("steady"), { recursive: true });
    const again = ["--force", "--netcdf", "--no-figures", "--out", at("steady")];
    expect(kinreact("steady", at("steady", "steady.json"), ...again).status).toBe(0);
  });

  test("a run that was killed is finished, with the snapshots it had taken", async () => {
    cpSync(join(fixture, "killed"), at("old-killed"), { recursive: true });
    const { config } = JSON.parse(readFileSync(at("old-killed", "summary.json"), "utf8"));
    expect(kinreact("resume", at("old-killed"), "--no-figures").status).toBe(0);
    const { snapshots, final } = await simulate(config);
    expect(snapshots.map(({ t }) => t)).toEqual([0, 0.3, 0.8]);
    expectClose(
      numpy(at("old-killed"), 'answer(np.load("solution.npz")["f"].ravel().tolist())'),
      [...snapshots, final].flatMap(({ f }) => [...f]),
      1e-12,
    );
  });
});
