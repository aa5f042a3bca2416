import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { output, root, scratchFolder } from "./support/command.js";
import { install, pack, plainEnvironment } from "./support/install.js";

const folder = scratchFolder();
const source = join(folder.path, "source");
let tarball: string;

const env = { ...plainEnvironment };
const hasRust = (path: string) => ["cargo", "rustc"].some((name) => existsSync(join(path, name)));
const tools = join(folder.path, "bin");
env.PATH = [tools, ...env.PATH.split(delimiter).filter((path) => !path.startsWith(root))].join(
  delimiter,
);

beforeAll(() => {
  // Rust may share a folder with git or Node, so it is hidden behind commands that fail.
  mkdirSync(tools);
  for (const name of ["cargo", "rustc", "rustup", "wasm-pack"]) {
    writeFileSync(join(tools, name), "#!/bin/sh\nexit 127\n", { mode: 0o755 });
  }
  expect(env.PATH.split(delimiter).find(hasRust)).toBe(tools);

  // A copy, so that uncommitted work is tested too and no build disturbs the other tests.
  const files = output("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const name of files.split("\0").filter((name) => name && existsSync(join(root, name)))) {
    cpSync(join(root, name), join(source, name));
  }
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  for (const args of [
    ["init"],
    ["add", "."],
    [...identity, "commit", "--no-gpg-sign", "-m", "."],
  ]) {
    output("git", args, { cwd: source });
  }
  tarball = pack(folder.path);
});

describe.each(["tarball", "git"])("installed from a %s with no Rust", (kind) => {
  const cwd = join(folder.path, kind);
  const run = (command: string, ...args: string[]) => output(command, args, { cwd, env });

  beforeAll(() => {
    install(cwd, kind === "git" ? `git+${pathToFileURL(source)}` : tarball, env);
  });

  test("npx kinreact runs Test 3", () => {
    expect(run("npx", "--no", "kinreact", "run", "test3")).toContain("2.93122279");
  });

  test("the README's example works", () => {
    const [, example] = /```js\n(.*?)```/s.exec(readFileSync(join(root, "README.md"), "utf8"));
    writeFileSync(join(cwd, "example.mjs"), example);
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
      // @ts-expect-error
      void simulate({ flux: "up" });`;
    for (const name of ["user.mts", "user.cts"]) writeFileSync(join(cwd, name), program);
    const options = ["--noEmit", "--strict", "--module", "node16", "--target", "es2022"];
    run(join(root, "node_modules/.bin/tsc"), ...options, "user.mts", "user.cts");
  });
});

test("publint is clean", () => {
  expect(output("npx", ["--no", "publint", "run", tarball, "--strict"])).toContain("All good");
});

test("attw is clean", () => {
  expect(output("npx", ["--no", "attw", tarball])).toContain("No problems found");
});

test("the main entry has nothing that trips a bundler or a content security policy", () => {
  const code = readFileSync(join(root, "dist/index.js"), "utf8");
  expect(code).not.toMatch(/import\.meta|^import |^await |\brequire\(|\beval\(|new Function/m);
});
