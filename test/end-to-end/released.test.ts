// A program that was written against a release must keep working. fixtures/released.json lists the
// names of every release so far: add to it at a release, and never take from it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";
import { kinreact, root } from "../support/command.js";

const read = (path: string) => JSON.parse(readFileSync(join(root, path), "utf8"));
const released = read("test/fixtures/released.json");
const load = (entry: string) => import(pathToFileURL(join(root, `dist/${entry}.js`)).href);

function expectKept(names: string[], present: string[]) {
  expect(names.filter((name) => !present.includes(name))).toEqual([]);
}

test.each(Object.keys(released.exports))(
  "the entry %s keeps its exports and types",
  async (entry) => {
    expectKept(released.exports[entry], Object.keys(await load(entry)));
    const path = join(root, `dist/${entry}.d.ts`);
    const program = ts.createProgram([path], { noLib: true, types: [] });
    const checker = program.getTypeChecker();
    const declared = checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(path)),
    );
    expectKept(
      [...released.exports[entry], ...released.types[entry]],
      declared.map(({ name }) => name),
    );
  },
);

test("the subpaths, the diagnostics and the fields of results are kept", async () => {
  const { createSimulation, diagnostics, equationRate, simulate, spectrum, steadyState } =
    await load("index");
  const { solve } = await load("studies");
  expectKept(released.subpaths, Object.keys(read("package.json").exports));
  expectKept(released.diagnostics, Object.keys(diagnostics));
  const config = { preset: "test1", time: { end: 0.1 } };
  const result = await simulate(config);
  using simulation = await createSimulation(config);
  const { final: state, history, stats } = result;
  const objects = {
    result,
    state,
    history,
    stats,
    simulation,
    step: simulation.step(),
    spectrum: await spectrum(config, { modes: [1] }),
    steadyState: await steadyState({ preset: "lit-slab" }),
    equationRate: await equationRate(config),
    solve: await solve({ preset: "test3", time: { end: 0.1 } }, { accuracy: 1e-2 }),
  };
  for (const [name, fields] of Object.entries(released.fields)) {
    expect(
      fields.filter((field) => !(field in objects[name])),
      name,
    ).toEqual([]);
  }
});

test.each(Object.entries(released.flags))("%s keeps its flags", (command, flags) => {
  expectKept(flags, kinreact(command, "--help").stdout.match(/(?<=^ {2})--[\w-]+/gm));
});

test("each key of a configuration is kept, with the words that it takes", () => {
  const words: Record<string, string[]> = {};
  const visit = (schema, path: string) => {
    (words[path] ??= []).push(...(schema.enum ?? [schema.const]));
    for (const part of [...(schema.anyOf ?? []), schema.items ?? []].flat()) visit(part, path);
    for (const [key, part] of Object.entries(schema.properties ?? {}))
      visit(part, path ? `${path}.${key}` : key);
  };
  visit(read("schema.json"), "");
  expectKept(Object.keys(released.keys), Object.keys(words));
  for (const [path, known] of Object.entries(released.keys)) expectKept(known, words[path]);
});

test("a result without weights, and a grid of four numbers, are still taken", async () => {
  const [{ diagnostics, simulate }, { formatNpz, parseValues }, plot] = await Promise.all(
    ["index", "formats", "plot"].map(load),
  );
  const result = await simulate({ preset: "test3", grid: { nx: 5, nv: 4 }, time: { end: 0.1 } });
  const grid = { nx: 5, nv: 4, length: Math.PI, vMax: 12 };
  const old = { ...result, config: { ...result.config, grid } };
  for (const key of ["xWeights", "vWeights"]) delete old[key];
  expect(diagnostics.constants(old)).toEqual(diagnostics.constants(result));
  expect(plot.plotPhaseSpace(old)).toBe(plot.plotPhaseSpace(result));
  expect(await formatNpz(old)).toEqual(await formatNpz(result));
  expect(parseValues("1 2 2 1", "profile", grid)).toEqual([1, 2, 2, 1]);
});
