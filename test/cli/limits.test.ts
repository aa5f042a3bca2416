import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { small } from "../support/cases.js";
import { cli, kinreact, output, scratchFolder } from "../support/command.js";
import { needs } from "../support/tools.js";

const folder = scratchFolder();
const at = (...names: string[]) => join(folder.path, ...names);
const file = folder.write("small.json", JSON.stringify(small));
const CURE = "--disable-wasm-trap-handler";

function inShell(script: string, args: string[], NODE_OPTIONS = "") {
  const env = { ...process.env, NODE_OPTIONS };
  const all = ["-c", script, "sh", process.execPath, cli, ...args];
  return spawnSync("sh", all, { encoding: "utf8", env });
}

const failure = (words: string) => ({
  status: 1,
  stderr: expect.stringMatching(new RegExp(`^error: (?![^]*\\n +at ).*${words}`)),
});

describe("under a limit on virtual memory", () => {
  const limited = (gigabytes: number, args: string[], options?: string) =>
    inShell(`ulimit -v ${gigabytes * 2 ** 20}; exec "$@"`, args, options);

  test.for([2, 8])("of %d GB, a run names a cure that works", (gigabytes, context) => {
    needs(context, "Linux");
    const args = ["run", file, "--out", at(`run-${gigabytes}`)];
    expect(limited(gigabytes, args)).toMatchObject(failure(`NODE_OPTIONS=${CURE}`));
    expect(limited(gigabytes, args, CURE)).toMatchObject({ status: 0, stderr: "" });
  });

  test("of 16 GB and with no native renderer, a run is done but for its PNG files, which resume draws", (context) => {
    needs(context, "Linux");
    expect(limited(16, ["run", file, "--out", at("png")], "--no-addons")).toMatchObject(
      failure(`PNG.*${CURE}`),
    );
    expect(JSON.parse(fs.readFileSync(at("png", "summary.json"), "utf8")).status).toBe("done");
    expect(limited(16, ["resume", at("png")], `--no-addons ${CURE}`).status).toBe(0);
    expect(fs.readdirSync(at("png"))).toContain("decay.png");
    expect(limited(16, ["run", file, "--out", at("native")])).toMatchObject({
      status: 0,
      stderr: "",
    });
  });

  test.for([
    [4, "1"],
    [2, "2"],
    [16, "2"],
  ])("of %d GB, a sweep of %s jobs records no failure", ([gigabytes, jobs], context) => {
    needs(context, "Linux");
    const args = ["sweep", file, "--vary", "lambda=8:9:40", "--jobs", jobs, "--json"];
    args.push("--no-figures", "--out", at(`sweep-${gigabytes}-${jobs}`));
    expect(limited(gigabytes, args)).toMatchObject(failure(CURE));
    expect(JSON.parse(kinreact(...args).stdout)).toMatchObject({ runs: 40, failed: 0 });
  });
});

test("output into a full disk is an error with no stack", (context) => {
  needs(context, "Linux");
  expect(inShell('exec "$@" >/dev/full', ["run", file, "--json"])).toMatchObject(
    failure("the disk is full"),
  );
});

test("a table of 400,000 rows is read within 100 MB of heap", () => {
  const nx = 4000;
  const nv = 100;
  const rows = Array.from({ length: nx * nv }, (_, k) => {
    const x = Math.floor(k / nv) + 0.5;
    const v = (k % nv) - 49.5;
    return `${x},${v},${(1 + k / 3).toExponential(15)}\n`;
  });
  const table = folder.write("long.csv", `x,v,f\n${rows.join("")}`);
  const config = {
    grid: { nx, nv, length: nx, vMax: 50 },
    chi1: 1,
    chi2: 1,
    initial: { f: table, g: 0 },
    time: { end: 0 },
  };
  const args = [cli, "run", folder.write("long.json", JSON.stringify(config)), "--json"];
  const printed = output(process.execPath, ["--max-old-space-size=100", ...args], {
    maxBuffer: 2 ** 28,
  });
  expect(JSON.parse(printed).rhoInf / (nv * (1 + (nx * nv - 1) / 6))).toBeCloseTo(1, 10);
});

test("a figure of 1000 observables has a bounded size, and says what it leaves out", () => {
  const observables = Object.fromEntries(Array.from({ length: 1000 }, (_, n) => [`o${n}`, "f"]));
  const config = { preset: "test4", grid: { nx: 5 }, time: { end: 0.01 }, observables };
  const file = folder.write("many.json", JSON.stringify(config));
  const out = join(folder.path, "many");
  expect(kinreact("run", file, "--out", out).status).toBe(0);
  expect(kinreact("sweep", file, "--vary", "lambda=6,7", "--out", out).status).toBe(0);
  const read = (name: string) => fs.readFileSync(join(out, name), "utf8");
  expect(read("observables.svg")).toContain("the first 16 of 1000 panels");
  for (const name of ["observables.svg", "sweep.svg"])
    expect(Number(/height="(\d+)"/.exec(read(name))[1])).toBeLessThan(3000);
  expect(read("history.csv")).toContain(",o999");
});
