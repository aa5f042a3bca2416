import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { seeded, uniform } from "../support/cases.js";
import { cli, kinreact, numpy, scratchFolder } from "../support/command.js";
import { needs } from "../support/tools.js";

const folder = scratchFolder();
const at = (...names: string[]) => join(folder.path, ...names);

describe("resume", () => {
  const config = {
    preset: "test4",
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
    const size = () => (existsSync(path) ? statSync(path).size : 0);
    const before = size();
    const child = spawn(process.execPath, [
      cli,
      ...(before ? ["resume", at(name)] : ["run", file, "--out", at(name)]),
      ...often,
      "--no-figures",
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
      await sleep(100 * share);
      child.kill("SIGKILL");
      if ((await closed)[1] === "SIGKILL") kills++;
    }
    expect(kills).toBeGreaterThan(2);
    expect(kinreact("resume", at("killed")).status).toBe(0);
    expectSameResults("killed");
  });

  test("after Ctrl-C does too, and damaged snapshots are noticed", async (context) => {
    needs(context, "POSIX signals");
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

  test("after a write that the disk refused does too", (context) => {
    needs(context, "a POSIX shell");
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
    kinreact("run", file, "--set", "time.end=14", "--no-figures", "--out", at("short"));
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
      "--no-figures",
      "--out",
      at("failed"),
    );
    expect({ status, stderr }).toEqual({
      status: 1,
      stderr: expect.stringContaining("last good checkpoint, at t = 0,"),
    });
    expect(JSON.parse(readFileSync(at("failed", "summary.json"), "utf8")).status).toBe("failed");
    expect(numpy(at("failed"), 'answer(np.load("solution.npz")["f"].shape)')).toEqual([1, 101, 32]);
  });
});
