import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { transformSync } from "esbuild";
import { beforeEach, describe, expect, test } from "vitest";
import { output, root } from "../support/command.js";
import { codeOf } from "../support/docs.js";
import { installedFrom, tarball, userEnvironment } from "../support/install.js";
import { needs } from "../support/tools.js";

const released = JSON.parse(readFileSync(join(root, "test/fixtures/released.json"), "utf8"));

beforeEach((context) => needs(context, "a POSIX shell"));

describe.each(["tarball", "git"] as const)("installed from a %s with no Rust", (source) => {
  let cwd, env;
  const run = (command: string, ...args: string[]) => output(command, args, { cwd, env });

  beforeEach(async () => {
    cwd = await installedFrom(source);
    env = await userEnvironment();
    const hasRust = (path) => ["cargo", "rustc"].some((name) => existsSync(join(path, name)));
    expect(env.PATH.split(delimiter).find(hasRust)).toMatch(/no-rust$/);
  });

  test("npx kinreact runs Test 3", () => {
    expect(run("npx", "--no", "kinreact", "run", "test3")).toContain("2.93122279");
  });

  test("it can be packed again where it is installed", () => {
    const installed = join(cwd, "node_modules/kinreact");
    const [{ files }] = JSON.parse(
      output("npm", ["pack", "--dry-run", "--json"], { cwd: installed, env }),
    );
    const paths = files.map(({ path }) => path);
    expect(released.paths.filter((path) => !paths.includes(`dist/${path}`))).toEqual([]);
  });

  test.each([
    [
      "SolverError",
      "simulate({ preset: 'test3', solver: { maxIterations: 1 }, time: { dt: 1, dtMax: null } })",
    ],
    ["AbortError", "simulate({ preset: 'test3' }, { signal: AbortSignal.abort('enough') })"],
  ])("an uncaught %s prints its message, and not its partial result", (name, call) => {
    const script = `require("kinreact").${call}.catch((error) => { console.log(error.partial.final.t); throw error; })`;
    const { stdout, stderr } = spawnSync("node", ["-e", script], { cwd, env, encoding: "utf8" });
    expect(stdout).toBe("0\n");
    expect(stderr).toContain(`${name}: `);
    expect(stderr.length).toBeLessThan(2000);
  });

  test("the README's example works", () => {
    writeFileSync(join(cwd, "example.mjs"), codeOf("README.md", "js"));
    expect(run("node", "example.mjs")).toContain("2.93122279");
  });

  test("require gives the library and the schema", () => {
    const script = `require("kinreact/schema.json");
      require("kinreact").simulate({ preset: "test3" }).then((r) => console.log(r.rhoInf))`;
    expect(run("node", "-e", script)).toContain("2.93122279");
  });

  test("the other entries work from import and from require", () => {
    const use = `kinreact.simulate(formats.parseConfig('preset = "test4"')).then(async (result) => {
      const png = await plot.toPng(plot.plotDecay(result));
      const { rows } = await studies.sweep({ preset: "test4" }, { vary: { "grid.nx": [5, 2] } });
      console.log(rows.map(({ status }) => status).join());
      try { formats.parseConfig("{"); } catch (error) { console.log(png[1], error instanceof kinreact.ConfigError); }
    })`;
    const names = {
      kinreact: "kinreact",
      formats: "kinreact/formats",
      plot: "kinreact/plot",
      studies: "kinreact/studies",
    };
    const load = (line) => Object.entries(names).map(line).join(";") + `;${use}`;
    const required = load(([name, path]) => `const ${name} = require("${path}")`);
    const imported = load(([name, path]) => `import * as ${name} from "${path}"`);
    expect(run("node", "-e", required)).toBe("ok,failed\n80 true\n");
    expect(run("node", "--input-type=module", "-e", imported)).toBe("ok,failed\n80 true\n");
    expect(run("npx", "--no", "kinreact", "run", "test4", "--out", "results")).toContain("results");
  });

  test("the types accept a right program and refuse a wrong one", () => {
    const program = `import { diagnostics, simulate, type Config } from "kinreact";
      import { plotConvergence, plotDecay } from "kinreact/plot";
      import { converge } from "kinreact/studies";
      import { parseConfig } from "kinreact/formats";
      import * as worker from "kinreact/worker";
      import "kinreact/element";
      document.createElement("kinreact-simulation").play();
      export const off: typeof simulate = worker.simulate;
      export const svg: Promise<string> = simulate(parseConfig("")).then((result) => plotDecay(result));
      const config: Config = { initial: { f: (x, v) => x * v, g: [[1]] }, time: { dtMax: null } };
      export const t: Promise<Float64Array> = simulate(config).then(({ history }) => history.t);
      export const c: Promise<diagnostics.Constants> = simulate(config).then(diagnostics.constants);
      export const study: Promise<string> = converge(config, { in: "nx" }).then(plotConvergence);
      export const inferred = simulate(parseConfig(""));
      // @ts-expect-error
      void simulate({ flux: "up" });`;
    for (const name of ["user.mts", "user.cts"]) writeFileSync(join(cwd, name), program);
    const options = [
      "--noEmit",
      "--declaration",
      "--strict",
      "--module",
      "node16",
      "--target",
      "es2022",
      "--skipDefaultLibCheck",
    ];
    run(join(root, "node_modules/.bin/tsc"), ...options, "user.mts", "user.cts");
  });
});

test("publint is clean", async () => {
  expect(output("npx", ["--no", "publint", "run", await tarball(), "--strict"])).toContain(
    "All good",
  );
});

test("attw is clean", async () => {
  expect(output("npx", ["--no", "attw", await tarball()])).toContain("No problems found");
});

test("the main entry has nothing that trips a bundler or a content security policy", () => {
  // Printed afresh, so that a line starts without indentation at the top level alone.
  const { code } = transformSync(readFileSync(join(root, "dist/index.js"), "utf8"));
  expect(code).not.toMatch(/import\.meta|^import |^await |\brequire\(|\beval\(|new Function/m);
});
