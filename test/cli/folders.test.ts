import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { quoted } from "../../ts/cli/terminal/quoting.js";
import { small } from "../support/cases.js";
import { cli, kinreact, scratchFolder } from "../support/command.js";
import { needs } from "../support/tools.js";

const folder = scratchFolder();
const at = (...names: string[]) => join(folder.path, ...names);
const file = folder.write("small.json", JSON.stringify(small));
const { contents } = folder;

describe("a command replaces only what the same command wrote", () => {
  test("so a user's files outlast --force, whatever their names", () => {
    const names = ["index.html", "figure-1.png", "spectrum.csv", "notes.txt", "decay.png.tmp"];
    fs.mkdirSync(at("mine"));
    for (const name of names) folder.write(`mine/${name}`, "mine");
    const before = contents("mine");
    for (const flags of [[], ["--force"]]) {
      expect(kinreact("run", file, "--no-figures", "--out", at("mine"), ...flags).status).toBe(0);
    }
    expect(contents("mine")).toMatchObject(before);
  });

  test.each([
    ["summary.json", "run", file],
    ["report.html", "run", file],
    ["decay.png", "run", file],
    ["spectrum.csv", "spectrum", file],
    ["sweep.csv", "sweep", file, "--vary", "lambda=8,9"],
    ["index.html", "paper"],
  ])("so a user's %s is refused by %s", (name, ...args) => {
    fs.mkdirSync(at(name));
    folder.write(`${name}/${name}`, "mine");
    expect(kinreact(...args, "--force", "--out", at(name))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`(${name}) that "kinreact ${args[0]}" did not write`),
    });
    expect(contents(name)).toEqual({ [name]: "mine" });
  });

  test("so a run and a spectrum share a folder", () => {
    const out = ["--force", "--out", at("both")];
    kinreact("run", file, ...out);
    const run = contents("both");
    expect(kinreact("spectrum", file, ...out).status).toBe(0);
    const both = contents("both");
    expect(both).toMatchObject(run);
    const added = ["eigenvalues.png", "eigenvalues.svg", "spectrum.csv", "spectrum.json"];
    expect(Object.keys(both).filter((name) => !(name in run))).toEqual(added);
    kinreact("run", file, "--no-figures", ...out);
    expect(Object.keys(contents("both")).filter((name) => /svg|png|spec/.test(name))).toEqual(
      added,
    );
  });
});

describe("a running command", () => {
  const endless = ["--set", "time.end=1e5", "time.dtMax=0.1", "--checkpoint-every", "0.05"];

  function start(name: string) {
    const args = [cli, "run", "test3", "--no-figures", "--force", "--out", at(name), ...endless];
    const child = spawn(process.execPath, args, { stdio: "ignore" });
    return { child, exit: once(child, "exit") };
  }

  async function untilSaved(name: string) {
    while (!fs.existsSync(at(name, "checkpoint.bin"))) await sleep(5);
  }

  test("locks its folder, and its lock dies with it", async () => {
    const { child, exit } = start("held");
    await untilSaved("held");
    const refusals = [
      kinreact("run", file, "--force", "--out", at("held")),
      kinreact("resume", at("held")),
    ];
    child.kill("SIGKILL");
    await exit;
    const refusal = { status: 2, stderr: expect.stringContaining(`process ${child.pid} on`) };
    expect(refusals).toMatchObject([refusal, refusal]);
    expect(fs.existsSync(at("held", "kinreact-run.lock"))).toBe(true);
    const [, t] = /"clock":\{"t":([^,]+)/.exec(contents("held")["checkpoint.bin"]);
    const end = ["--set", `time.end=${Number(t) + 100}`];
    expect(kinreact("resume", at("held"), "--no-figures", ...end).status).toBe(0);
    expect(fs.existsSync(at("held", "kinreact-run.lock"))).toBe(false);
  });

  test("is the only one of several that start at once", async () => {
    const racers = [0, 1, 2, 3].map(() => start("raced"));
    const running = () => racers.filter(({ child }) => child.exitCode === null);
    for (let waits = 0; running().length > 1 && waits < 2000; waits++) await sleep(10);
    const statuses = racers.map(({ child }) => String(child.exitCode)).sort();
    for (const { child } of racers) child.kill("SIGKILL");
    await Promise.all(racers.map(({ exit }) => exit));
    expect(statuses).toEqual(["2", "2", "2", "null"]);
  });

  test.for([0, 3, 30])("saves on a Ctrl-C that comes again after %d ms", async (delay, context) => {
    needs(context, "POSIX signals");
    const { child, exit } = start(`twice-${delay}`);
    await untilSaved(`twice-${delay}`);
    child.kill("SIGINT");
    await sleep(delay);
    child.kill("SIGINT");
    expect(await exit).toEqual([130, null]);
    expect(JSON.parse(contents(`twice-${delay}`)["summary.json"]).status).toBe("interrupted");
  });
});

test.each([
  ["fsyncSync", "EINVAL", "fs.fstatSync(args[0]).isDirectory()"],
  ["fsyncSync", "EBADF", "fs.fstatSync(args[0]).isDirectory()"],
  ["renameSync", "EPERM", "++calls % 3"],
  ["renameSync", "EBUSY", "++calls % 3"],
])("a run outlasts a %s that fails with %s", (method, code, condition) => {
  const preload = folder.write(
    `${code}.cjs`,
    `const fs = require("node:fs"), original = fs.${method};
    let calls = 0;
    fs.${method} = (...args) => {
      if (!(${condition})) return original(...args);
      console.log("refused");
      throw Object.assign(new Error(), { code: "${code}", syscall: "${method}" });
    };
    require("node:module").syncBuiltinESMExports();`,
  );
  const args = ["--require", preload, cli, "run", file, "--no-figures", "--out", at(code)];
  expect(spawnSync(process.execPath, args, { encoding: "utf8" })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("refused"),
  });
  expect(JSON.parse(contents(code)["summary.json"]).status).toBe("done");
});

test.each([
  ["linux", {}, "it's $HOME", `'it'\\''s $HOME'`],
  ["linux", {}, "-out", "./-out"],
  ["win32", { PROMPT: "$P$G" }, "C:\\My runs\\", '"C:\\My runs"'],
  ["win32", {}, "C:\\runs\\a", "C:\\runs\\a"],
  ["win32", {}, "it's $HOME", "'it''s $HOME'"],
  ["win32", { SHELL: "/usr/bin/bash" }, "runs\\a", "'runs\\a'"],
] as const)("on %s with %j, %s is typed as %s", (platform, env, path, typed) => {
  expect(quoted(path, { platform, env })).toBe(typed);
});
