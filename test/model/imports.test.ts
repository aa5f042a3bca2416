import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { root } from "../support/command.js";

test("no file of ts/model imports itself through others, not even for a type", () => {
  const folder = join(root, "ts/model");
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".ts"));
  const importsOf = (file: string) =>
    [...readFileSync(join(folder, file), "utf8").matchAll(/from "(\..*)\.js"/g)]
      .map(([, path]) => join(dirname(file), `${path}.ts`))
      .filter((other) => files.includes(other));
  const reaches = (file: string) => {
    const found = new Set(importsOf(file));
    for (const other of found) for (const next of importsOf(other)) found.add(next);
    return found;
  };
  expect(reaches("problem.ts")).toContain("grid.ts");
  expect(files.filter((file) => reaches(file).has(file))).toEqual([]);
});
