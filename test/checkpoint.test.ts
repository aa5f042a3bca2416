import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  ConfigError,
  createSimulation,
  restoreSimulation,
  saveSimulation,
  simulate,
} from "../ts/index.js";
import { anyFlux, configs, forAll, logUniform, seeded, small, uniform } from "./support/cases.js";
import { cli, kinreact, numpy, root, scratchFolder } from "./support/command.js";
import { expectClose } from "./support/compare.js";

const folder = scratchFolder();
const at = (...names: string[]) => join(folder.path, ...names);

async function saved(config: object, t: number) {
  using simulation = await createSimulation(config);
  simulation.advanceTo(t);
  return saveSimulation(simulation);
}

describe("a simulation saved as bytes", () => {
  const runs = fc.record({
    base: configs({
      flux: anyFlux,
      dt: logUniform(0.01, 0.3),
      floor: uniform(1, 2),
      level: uniform(0.5, 2),
    }),
    model: fc.constantFrom("nonlinear", "linearized"),
    method: fc.constantFrom("auto", "auto", "sparse-lu"),
    dtMax: fc.constantFrom(null, 2),
    rule: fc.constantFrom(
      {},
      {},
      { method: "tr-bdf2" },
      { tolerance: 0.1 },
      { method: "tr-bdf2", tolerance: 0.01 },
    ),
    every: fc.integer({ min: 1, max: 20 }),
  });

  test(
    "goes on to the same bits, however often it is saved",
    forAll(runs, async ({ base, model, method, dtMax, rule, every }) => {
      const { dt } = base.time;
      const time = {
        ...rule,
        dt,
        dtMax,
        end: dtMax && !("tolerance" in rule) ? 60 : 40 * dt,
        saveAt: [0, 7.3 * dt],
      };
      const config = { ...base, model, time, solver: { method }, diagnostics: ["macroNorm"] };
      let simulation = await createSimulation(config);
      while (!simulation.done) {
        if (simulation.step().step % every !== 0) continue;
        const bytes = saveSimulation(simulation);
        simulation.dispose();
        simulation = await restoreSimulation(bytes);
      }
      expect(simulation.result()).toEqual(await simulate(config));
      simulation.dispose();
    }),
  );

  test("keeps series that look back, and functions as their values", async () => {
    const initial = { f: (x, v) => 2 + Math.sin(2 * x + v), g: "chi2" };
    const config = {
      ...small,
      initial,
      chi1: (v) => 2 + v * v,
      diagnostics: ["modifiedEntropy", "maximumPrincipleMargin"],
    };
    using simulation = await restoreSimulation(await saved(config, 0.5));
    const { history, final } = await simulate(config);
    expect(await simulation.run()).toMatchObject({ history, final });
    expect(await simulate(simulation.config)).toMatchObject({ history, final });
  });

  test.each([
    [[0.3], undefined, [0.3, 1]],
    [
      [0.3, 1],
      [0.1, 2],
      [0.3, 1, 2],
    ],
    [{ every: 0.5 }, undefined, [0, 0.5, 1, 1.5, 2]],
    [{ every: 0.7 }, undefined, [0, 0.7, 1, 1.4, 2.1]],
  ])(
    "is extended from saveAt %j with %j, and then reruns to the same bits",
    async (saveAt, later, times) => {
      const bytes = await saved({ ...small, time: { end: 1, saveAt } }, 1);
      using simulation = await restoreSimulation(bytes, { time: { end: 2.2, saveAt: later } });
      const result = await simulation.run();
      expect(result.snapshots.map(({ t }) => t)).toEqual(times);
      expect(await simulate(result.config)).toEqual(result);
    },
  );

  test.each([
    [{ end: 0.25 }, "lies before t = 0.5"],
    [{ dt: 0.1 }, "time.dt cannot change"],
    [{ saveAt: [7] }, "beyond time.end"],
  ])("cannot be extended by %j", async (time, message) => {
    await expect(restoreSimulation(await saved(small, 0.5), { time })).rejects.toThrow(message);
  });

  test("is refused, with the reason, when it is not intact", async () => {
    const bytes = await saved(small, 0.5);
    const changed = (k: number, value = bytes[k] ^ 1) => bytes.with(k, value);
    for (const length of [0, 5, 20, 100, bytes.length - 1]) {
      await expect(restoreSimulation(bytes.subarray(0, length))).rejects.toThrow("truncated");
    }
    await expect(restoreSimulation(changed(2000))).rejects.toThrow("checksum");
    await expect(restoreSimulation(changed(8, 2))).rejects.toThrow("version 2, newer");
    await expect(restoreSimulation(changed(0))).rejects.toThrow("another kind of file");
    for (let k = 0; k < bytes.length; k += k < 30 ? 1 : 37)
      await expect(restoreSimulation(changed(k))).rejects.toThrow(ConfigError);
  });
});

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
    expect(kinreact("resume", at("old"), "--set", "time.end=2").status).toBe(0);
    expect(numpy(at("old"), 'answer(np.load("solution.npz")["t"].tolist())')).toEqual([
      0, 0.6, 1, 2,
    ]);
  });

  test("a run that was killed is finished, with the snapshots it had taken", async () => {
    cpSync(join(fixture, "killed"), at("old-killed"), { recursive: true });
    const { config } = JSON.parse(readFileSync(at("old-killed", "summary.json"), "utf8"));
    expect(kinreact("resume", at("old-killed")).status).toBe(0);
    const { snapshots, final } = await simulate(config);
    expect(snapshots.map(({ t }) => t)).toEqual([0, 0.3, 0.8]);
    expectClose(
      numpy(at("old-killed"), 'answer(np.load("solution.npz")["f"].ravel().tolist())'),
      [...snapshots, final].flatMap(({ f }) => [...f]),
      1e-12,
    );
  });
});

describe("resume", () => {
  const config = {
    preset: "test4",
    grid: { nx: 201 },
    diagnostics: ["modifiedEntropy"],
    time: { end: 30, dtMax: 0.01, saveAt: { every: 0.7 } },
  };
  const file = folder.write("long.json", JSON.stringify(config));
  const often = ["--checkpoint-every", "0.01"];

  function expectSameResults(name: string, other = "whole") {
    if (!existsSync(at("whole"))) kinreact("run", file, "--out", at("whole"));
    for (const each of [
      "history.csv",
      "solution.npz",
      "summary.json",
      "checkpoint.bin",
      "report.html",
    ]) {
      expect(readFileSync(at(name, each)).equals(readFileSync(at(other, each))), each).toBe(true);
    }
  }

  /** Starts a command, and waits until it has moved its checkpoint on. */
  async function started(name: string) {
    const path = at(name, "checkpoint.bin");
    const size = () => (existsSync(path) ? readFileSync(path).length : 0);
    const before = size();
    const child = spawn(process.execPath, [
      cli,
      ...(before ? ["resume", at(name)] : ["run", file, "--out", at(name)]),
      ...often,
    ]);
    const closed = once(child, "close");
    while (size() === before && child.exitCode === null) await sleep(2);
    return { child, closed };
  }

  test("after SIGKILL at random moments ends like an uninterrupted run", async () => {
    let kills = 0;
    for (const share of fc.sample(uniform(0, 1), {
      seed: seeded.seed,
      numRuns: 12,
      unbiased: true,
    })) {
      const { child, closed } = await started("killed");
      await sleep(300 * share);
      child.kill("SIGKILL");
      if ((await closed)[1] === "SIGKILL") kills++;
    }
    expect(kills).toBeGreaterThan(2);
    expect(kinreact("resume", at("killed")).status).toBe(0);
    expectSameResults("killed");
  });

  test("after Ctrl-C does too, and damaged snapshots are noticed", async () => {
    const { child, closed } = await started("stopped");
    let stderr = "";
    child.stderr.on("data", (chunk) => (stderr += chunk));
    child.kill("SIGINT");
    expect(await closed).toEqual([130, null]);
    expect(stderr).toContain(`kinreact resume ${at("stopped")}`);

    const spool = readFileSync(at("stopped", "snapshots.bin"));
    writeFileSync(at("stopped", "snapshots.bin"), spool.with(100, spool[100] ^ 1));
    expect(kinreact("resume", at("stopped"))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("intact"),
    });
    writeFileSync(at("stopped", "snapshots.bin"), spool);
    kinreact("resume", at("stopped"));
    expectSameResults("stopped");
  });

  test("after a write that the disk refused does too", () => {
    // A limit on the size of files stands in for a full disk.
    const limited = ["-c", 'ulimit -f 2000; exec "$@"', "sh", process.execPath, cli];
    const { status, stderr } = spawnSync(
      "sh",
      [...limited, "run", file, "--out", at("full"), ...often],
      { encoding: "utf8" },
    );
    expect(status).toBe(1);
    expect(stderr).toMatch(/cannot write .*size limit\nThe last good checkpoint, at t = [1-9]/);
    kinreact("resume", at("full"));
    expectSameResults("full");
  });

  test("extends a finished run, and keeps its snapshots", () => {
    kinreact("run", file, "--set", "time.end=14", "--out", at("short"));
    cpSync(at("short"), at("bare"), { recursive: true });
    expect(
      JSON.parse(kinreact("resume", at("short"), "--set", "time.end=30", "--json").stdout).t,
    ).toBe(30);
    expectSameResults("short");

    rmSync(at("bare", "solution.npz"));
    expect(kinreact("resume", at("bare")).stderr).toContain("has taken 21 snapshots");
    expect(kinreact("resume", at("short"), "--set", "flux=upwind")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("flux cannot change"),
    });
    expect(kinreact("resume", folder.path)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("holds no checkpoint"),
    });
  });

  test("a failed solve leaves its results so far, and says so", () => {
    const { status, stderr } = kinreact(
      "run",
      file,
      "--set",
      "solver.maxIterations=1",
      "time.dtMax=null",
      "--out",
      at("failed"),
    );
    expect({ status, stderr }).toEqual({
      status: 1,
      stderr: expect.stringContaining("last good checkpoint, at t = 0,"),
    });
    expect(JSON.parse(readFileSync(at("failed", "summary.json"), "utf8")).status).toBe("failed");
    expect(numpy(at("failed"), 'answer(np.load("solution.npz")["f"].shape)')).toEqual([1, 201, 32]);
  });
});
