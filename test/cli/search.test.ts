// A search for an accuracy in a folder: its curves, and going on after a stop.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { cli, kinreact, root, scratchFolder } from "../support/command.js";
import { needs } from "../support/tools.js";

const folder = scratchFolder();
const at = (...parts) => join(folder.path, ...parts);
const readJson = (...parts) => JSON.parse(readFileSync(at(...parts), "utf8"));
const { config } = JSON.parse(readFileSync(join(root, "test/fixtures/everyday/film.json"), "utf8"));
const film = folder.write("film.json", JSON.stringify(config));
const wave = join(root, "test/fixtures/faults/between-snapshots.json");

const searches = {
  run: { args: [film, "--accuracy", "3e-5"], journal: "search.bin", summary: "summary.json" },
  steady: {
    args: [
      join(root, "examples/lit-slab.toml"),
      "--set",
      "parameters.bias=8",
      "--accuracy",
      "1e-7",
    ],
    journal: "steady-search.bin",
    summary: "steady.json",
  },
};

test.for([
  ["run", "SIGKILL"],
  ["run", "SIGINT"],
  ["steady", "SIGKILL"],
  ["steady", "SIGINT"],
])("%s goes on after %s, to the same answer", async ([command, signal], context) => {
  needs(context, "POSIX signals");
  const { args, journal, summary } = searches[command];
  const name = command + signal;
  const child = spawn(process.execPath, [cli, command, ...args, "--no-figures", "--out", at(name)]);
  const closed = once(child, "close");
  while (!existsSync(at(name, journal)) && child.exitCode === null) await setTimeout(5);
  child.kill(signal);
  expect(await closed).toEqual(signal === "SIGINT" ? [130, null] : [null, signal]);

  const resumed = kinreact("resume", at(name), "--no-figures");
  expect([resumed.status, resumed.stderr]).toEqual([0, ""]);
  expect(resumed.stdout).toContain(" is met");
  expect(existsSync(at(name, journal))).toBe(false);
  const { error, runs } = JSON.parse(kinreact(command, ...args, "--json").stdout);
  const stored = readJson(name, summary);
  expect(stored.runs).toBe(runs);
  expect(stored.error.x / error.x).toBeCloseTo(1, 3);
});

test("a search that version 1 of its file holds goes on", () => {
  mkdirSync(at("stored"));
  folder.write(
    "stored/search.bin",
    readFileSync(join(root, "test/fixtures/version-1/search/search.bin")),
  );
  expect(kinreact("resume", at("stored"), "--no-figures").stdout).toContain("3e-5 is met");
});

test("a damaged search is refused, and left as it is", () => {
  mkdirSync(at("damaged"));
  const bytes = readFileSync(join(root, "test/fixtures/version-1/search/search.bin")).subarray(
    0,
    300,
  );
  const path = folder.write("damaged/search.bin", bytes);
  expect(kinreact("resume", at("damaged")).stderr).toMatch(/search.bin is damaged/);
  expect(readFileSync(path)).toEqual(bytes);
});

test("a longer run is searched again, and curves.csv has its curve", () => {
  const flags = ["--accuracy", "1e-6", "--set", "time.end=0.5", "--no-figures"];
  expect(kinreact("run", wave, ...flags, "--out", at("wave")).status).toBe(0);
  const { stdout, stderr } = kinreact(
    "resume",
    at("wave"),
    "--set",
    "time.end=2.2",
    "--no-figures",
  );
  expect([stdout, stderr]).toEqual([expect.stringContaining("1e-6 is met"), ""]);
  const [header, ...rows] = readFileSync(at("wave", "curves.csv"), "utf8").trim().split(/\r?\n/);
  expect([header, rows.length]).toEqual(["t,amp", 201]);
  for (const [t, amp] of rows.map((row) => row.split(",").map(Number)))
    expect(Math.abs(amp - Math.exp(-((2 * Math.PI * t) ** 2) / 2))).toBeLessThan(1e-6);
});

test("a user's own curves.csv is not overwritten", () => {
  mkdirSync(at("own"));
  const path = folder.write("own/curves.csv", "t,measured\n0,1\n");
  const { status, stderr } = kinreact("run", wave, "--accuracy", "1e-3", "--out", at("own"));
  expect([status, stderr]).toEqual([2, expect.stringContaining("curves.csv")]);
  expect(readFileSync(path, "utf8")).toBe("t,measured\n0,1\n");
});
