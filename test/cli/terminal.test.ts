// What the command shows, and when.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { cli, kinreact, scratchFolder } from "../support/command.js";

const folder = scratchFolder();

function withPreload(code: string, args: string[], env = {}) {
  const preload = pathToFileURL(folder.write("preload.mjs", code)).href;
  return spawnSync(process.execPath, ["--import", preload, cli, ...args], {
    encoding: "utf8",
    env: { ...process.env, ...env },
  });
}

test.each([
  ["xterm", true],
  ["dumb", false],
])("with TERM=%s, escapes are written: %s", (TERM, hasEscapes) => {
  // A terminal, and a clock on which the run is long enough for a bar.
  const terminal = "process.stderr.isTTY = true; let now = 0; performance.now = () => (now += 5);";
  const { status, stderr } = withPreload(terminal, ["run", "test3"], { TERM });
  expect([status, stderr.includes("\x1b")]).toEqual([0, hasEscapes]);
});

test("the summary comes before the results are written", () => {
  const out = join(folder.path, "early");
  const spy = `import fs from "node:fs"; const { log } = console;
    console.log = () => log(fs.readdirSync(${JSON.stringify(out)}).join());`;
  expect(withPreload(spy, ["run", "test4", "--out", out]).stdout).not.toMatch(/npz|svg|png/);
});

test("sweep --together pairs the values, and is part of what a folder remembers", () => {
  const args = [
    "sweep",
    "test4",
    "--vary",
    "grid.nx=5,9",
    "grid.length=1,2",
    "--out",
    join(folder.path, "tied"),
    "--no-figures",
    "--set",
    "observables.mass=f",
  ];
  expect(kinreact(...args, "--together", "grid.nx,grid.length").status).toBe(0);
  expect(readFileSync(join(folder.path, "tied/sweep.csv"), "utf8")).toMatch(
    /^grid.nx,grid.length,.*,mass\n5,1,.*\d\n9,2,.*\d\n$/,
  );
  expect(kinreact(...args).stderr).toMatch(/a different sweep: together/);
});
