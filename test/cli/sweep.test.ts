import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { formatCsv, sweepColumns } from "../../ts/formats/index.js";
import { sweep } from "../../ts/studies/index.js";
import { small } from "../support/cases.js";
import { cli, kinreact, output, root, scratchFolder } from "../support/command.js";
import { needs } from "../support/tools.js";

const folder = scratchFolder();
const at = (...names: string[]) => join(folder.path, ...names);
const table = (out: string) => fs.readFileSync(join(out, "sweep.csv"), "utf8");
const source = folder.write("small.json", JSON.stringify(small));

function journals(out: string): string[] {
  const home = join(out, "sweep-runs");
  const names = fs.existsSync(home) ? fs.readdirSync(home) : [];
  return names.filter((name) => name.endsWith(".log")).map((name) => join(home, name));
}

const ended = (out: string) =>
  journals(out)
    .map((path) => fs.readFileSync(path, "utf8"))
    .join("")
    .split("\n").length - 1;

function counts(...args: string[]) {
  return JSON.parse(output(process.execPath, [cli, ...args, "--json", "--no-figures"]));
}

describe("a sweep of 1000 runs", () => {
  const args = [
    "sweep",
    source,
    "--set",
    "time.end=60",
    "--vary",
    "grid.length=1:100:50:log",
    "lambda=-0.5:9:20",
  ];
  const vary = {
    "grid.length": { from: 1, to: 100, count: 50, scale: "log" },
    lambda: { from: -0.5, to: 9, count: 20 },
  } as const;
  const whole = sweep({ ...small, time: { ...small.time, end: 60 } }, { vary, jobs: 1 }).then(
    (found) => formatCsv(sweepColumns(found)),
  );

  async function stop(out: string, signal: NodeJS.Signals, shards: string[][]) {
    const before = ended(out);
    const children = shards.map((shard) =>
      spawn(process.execPath, [cli, ...args, "--out", out, "--jobs", "1", ...shard], {
        stdio: "ignore",
      }),
    );
    const exits = children.map((child) => once(child, "exit"));
    while (ended(out) < before + 40 && children.some((child) => child.exitCode === null))
      await sleep(5);
    for (const child of children) child.kill(signal);
    return Promise.all(exits);
  }

  test("gives the library's table when it is sharded, killed and run again", async () => {
    const out = at("killed");
    const shards = [1, 2, 3].map((n) => ["--shard", `${n}/3`]);
    for (let round = 0; round < 3; round++) {
      expect(await stop(out, "SIGKILL", shards)).toContainEqual([null, "SIGKILL"]);
    }
    expect(counts(...args, "--out", out, ...shards[1])).toMatchObject({ runs: 333, table: null });
    expect(fs.existsSync(join(out, "sweep.csv"))).toBe(false);
    const computed = 1000 - ended(out);
    expect(counts(...args, "--out", out)).toMatchObject({ runs: 1000, computed, failed: 50 });
    expect(table(out)).toBe(await whole);
    expect(counts(...args, "--out", out).computed).toBe(0);
    expect(table(out)).toBe(await whole);
  });

  test("stops on Ctrl-C, and takes again the runs whose lines are torn or altered", async (context) => {
    needs(context, "POSIX signals");
    const out = at("interrupted");
    expect(await stop(out, "SIGINT", [[]])).toEqual([[130, null]]);
    const [path] = journals(out);
    const computed = 1000 - ended(out) + 2;
    fs.writeFileSync(
      path,
      fs.readFileSync(path, "utf8").replace('"rhoInf":', '"rhoInf":1').slice(0, -20),
    );
    expect(counts(...args, "--out", out, "--jobs", "2").computed).toBe(computed);
    expect(table(out)).toBe(await whole);
  });
});

test("the example for GNU parallel gives the table of one process", (context) => {
  needs(context, "GNU parallel");
  for (const name of ["bin", "shared", "alone"]) fs.mkdirSync(at(name));
  fs.writeFileSync(
    at("bin/kinreact"),
    `#!/bin/sh\nexec "${process.execPath}" "${cli}" "$@" --modes 0,1\n`,
    {
      mode: 0o755,
    },
  );
  const env = {
    ...process.env,
    PATH: at("bin") + delimiter + process.env.PATH,
    PARALLEL_HOME: at("bin"),
  };
  const run = (script: string, cwd: string) =>
    output(join(root, "examples/cluster", script), [], { cwd: at(cwd), env });
  const printed = run("parallel.sh", "shared");
  expect(printed.match(/6 now, 0 before/g)).toHaveLength(4);
  expect(printed).toContain("0 now, 24 before");
  run("sweep.sh", "alone");
  expect(fs.readFileSync(at("shared/scan/sweep.svg"), "utf8")).toContain("Decay rates");
  expect(table(at("shared/scan"))).toBe(table(at("alone/scan")));
});

describe("the folder", () => {
  const args = (out: string, ...more: string[]) => [
    "sweep",
    source,
    "--out",
    at(out),
    "--vary",
    "lambda=2,3",
    ...more,
  ];

  test("refuses a different sweep, says how it differs, and loses nothing", () => {
    counts(...args("taken"));
    const before = table(at("taken"));
    for (const [more, difference] of [
      [["flux=upwind"], 'keys is ["lambda"] there and ["lambda","flux"] here'],
      [["--set", "grid.nx=11"], "grid.nx is 9 there and 11 here"],
      [["--spectrum-only"], "spectrumOnly is false there and true here"],
      [["--modes", "1", "--shard", "1/2"], "modes is null there and [1] here"],
    ]) {
      const { status, stderr } = kinreact(...args("taken", ...more));
      expect([status, stderr]).toEqual([
        2,
        expect.stringContaining(`a different sweep: ${difference}`),
      ]);
    }
    expect(kinreact(...args("taken", "--force", "--set", "flux=none")).status).toBe(2);
    expect(table(at("taken"))).toBe(before);

    fs.writeFileSync(at("taken/summary.json"), "mine");
    expect(counts(...args("taken", "flux=upwind", "--force")).computed).toBe(2);
    expect(fs.readFileSync(at("taken/summary.json"), "utf8")).toBe("mine");
  });

  test("takes the same sweep in other words", () => {
    counts(...args("reworded"));
    const reversed = folder.write(
      "other.json",
      JSON.stringify(Object.fromEntries(Object.entries(small).reverse())),
    );
    expect(
      counts("sweep", "--vary", "lambda=2:3:2", reversed, "--out", at("reworded")).computed,
    ).toBe(0);
  });

  test("keeps a table that no sweep of its own wrote", () => {
    fs.mkdirSync(at("foreign"));
    fs.writeFileSync(at("foreign/sweep.csv"), "mine");
    expect(kinreact(...args("foreign")).stderr).toMatch(/already holds results \(sweep.csv\)/);
    expect(table(at("foreign"))).toBe("mine");
  });

  test("of format version 1 is finished, and one of a later version refused", () => {
    fs.cpSync(join(root, "test/fixtures/version-1/sweep-runs"), at("old/sweep-runs"), {
      recursive: true,
    });
    const again = [
      "sweep",
      "test3",
      "--set",
      "grid.nx=9",
      "--vary",
      "grid.nv=4,5",
      "flux=upwind,centered",
      "--out",
      at("old"),
    ];
    expect(counts(...again, "--shard", "1/2")).toMatchObject({ runs: 2, computed: 0, failed: 1 });
    expect(counts(...again)).toMatchObject({ runs: 4, computed: 2, failed: 2 });
    const plan = at("old/sweep-runs/plan.json");
    fs.writeFileSync(plan, '{ "formatVersion": 2 }');
    expect(kinreact(...again).stderr).toMatch(/format version 2; upgrade/);
    fs.writeFileSync(plan, "{");
    expect(kinreact(...again).stderr).toMatch(/plan.json is damaged/);
  });
});

test("--vary takes expressions, JSON, spellings and files", () => {
  const [flat, peaked] = ["1,1,1,1,1,1", "1,2,3,3,2,1"].map((text, n) =>
    folder.write(`chi${n}.csv`, text),
  );
  const vary = [
    "grid.length=max(1,2), 2*pi",
    "flux=Lax_Friedrichs",
    'time.saveAt=[0,1],{"every":1}',
    `chi1=${flat},${peaked},1`,
  ];
  expect(counts("sweep", source, "--out", at("forms"), "--vary", ...vary)).toMatchObject({
    runs: 12,
    failed: 0,
  });
  const rows = table(at("forms")).split("\n").slice(1, 4);
  expect(rows[1]).toContain(`"max(1,2)",lax-friedrichs,"[0,1]",${peaked},`);
  const results = rows.map((row) => row.split(",").slice(-10, -1).join());
  expect([results[0] === results[2], results[0] === results[1]]).toEqual([true, false]);
});

test.each([
  [["--vary", "lambda"], /--vary needs key=value/],
  [["--vary", "lambda=1,,2"], /lambda has an empty value/],
  [["--vary", "lambda=1:2"], /from:to:count/],
  [["--vary", "lambda=1:2:3:cubic"], /the scale "cubic"/],
  [["--vary", "lambda=1", "lambda=2"], /varied twice/],
  [["--vary", "lambda=1", "--shard", "0/2"], /I from 1 to N/],
  [["--vary", "lambda=1", "--shard", "3/2"], /I from 1 to N/],
  [["--vary", "lambda=1", "--shard", "1/2", "--force"], /work of the other shards/],
  [["--vary", "lambda=1", "--jobs", "two"], /--jobs must be an integer/],
  [[], /--vary/],
])("%j is refused, and nothing is written", (args, message) => {
  const { status, stderr } = kinreact("sweep", source, "--out", at("never"), ...args);
  expect([status, stderr, fs.existsSync(at("never"))]).toEqual([
    2,
    expect.stringMatching(message),
    false,
  ]);
});
