// Locks of other machines, and a process that has lost its own.
import { spawn, spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { small } from "../support/cases.js";
import { cli, kinreact, scratchFolder } from "../support/command.js";
import { needs } from "../support/tools.js";

const folder = scratchFolder();
const at = (...names: string[]) => join(folder.path, ...names);
const file = folder.write("small.json", JSON.stringify(small));
const { contents } = folder;

/** Makes the folder's lock that of another machine, whose last sign of life has this age in seconds. */
function lockFromElsewhere(name: string, age: number) {
  const path = at(name, "kinreact-run.lock");
  const holder = { token: randomUUID(), pid: 1, host: "elsewhere" };
  fs.mkdirSync(at(name), { recursive: true });
  fs.writeFileSync(
    path,
    JSON.stringify({ ...holder, namespace: "", birth: "", folder: "", since: "" }),
  );
  const date = Date.now() / 1000 - age;
  fs.utimesSync(path, date, date);
}

test.each([
  [-90, 2],
  [10, 2],
  [90, 0],
])("beside another machine's lock of age %d s, a run exits with %d", (age, expected) => {
  lockFromElsewhere(`age${age}`, age);
  const { status, stderr } = kinreact("run", file, "--no-figures", "--out", at(`age${age}`));
  expect(status).toBe(expected);
  expect(stderr.includes("remove kinreact-run.lock")).toBe(expected === 2);
});

test("a run that wakes after another has come and gone writes nothing more", async (context) => {
  needs(context, "POSIX signals");
  const endless = ["--set", "time.end=1e5", "time.dtMax=0.1", "--checkpoint-every", "0.01"];
  const child = spawn(process.execPath, [cli, "run", "test3", "--out", at("woken"), ...endless]);
  let printed = "";
  child.stderr.on("data", (text) => (printed += text));
  const closed = once(child, "close");
  while (!fs.existsSync(at("woken", "checkpoint.bin"))) await sleep(5);
  child.kill("SIGSTOP");
  lockFromElsewhere("woken", 90);
  const newer = kinreact("run", file, "--no-figures", "--force", "--out", at("woken"));
  const before = contents("woken");
  child.kill("SIGCONT");
  expect([newer.status, (await closed)[0]]).toEqual([0, 1]);
  expect(printed).toMatch(/kinreact-run.lock is gone.*nothing more is written\n$/);
  expect(contents("woken")).toEqual(before);
});

test.each([
  ["run", "history.csv"],
  ["run", "solution.npz"],
  ["run", "decay.svg"],
  ["steady", "steady.csv"],
  ["spectrum", "spectrum.csv"],
])("%s stops at once if its lock goes after %s", (command, last) => {
  const name = `after-${last}`;
  const preload = folder.write(
    `${name}.cjs`,
    `const fs = require("node:fs"), rename = fs.renameSync;
    let isLost = false;
    fs.renameSync = (from, to) => {
      rename(from, to);
      if (isLost) console.error("wrote " + to);
      if (!to.endsWith("${last}")) return;
      fs.rmSync(${JSON.stringify(at(name, `kinreact-${command}.lock`))});
      isLost = true;
    };
    require("node:module").syncBuiltinESMExports();`,
  );
  const args = ["--require", preload, cli, command, file, "--out", at(name)];
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  expect(status).toBe(1);
  expect(stderr).toContain("nothing more is written");
  expect(stderr).not.toContain("wrote ");
});
