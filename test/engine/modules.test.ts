import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

const root = "crates/core/src";
const files = readdirSync(root, { recursive: true, encoding: "utf8" })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".rs") && !path.endsWith("tests.rs"));

/** The file that holds a module, or else the item, at this path. */
function fileOf(parts: string[]): string {
  const path = parts.join("/");
  const found = [`${path}.rs`, `${path}/mod.rs`].find((file) => files.includes(file));
  return found ?? (parts.length > 1 ? fileOf(parts.slice(0, -1)) : "lib.rs");
}

/** The files that one declares or uses, its tests apart. */
function importsOf(file: string): string[] {
  const source = readFileSync(posix.join(root, file), "utf8").split("#[cfg(test)]\nmod tests {")[0];
  const own = file.replace(/(\/mod)?\.rs$/, "").split("/");
  const declared = [...source.matchAll(/^(?:pub )?mod (?!tests)(\w+);/gm)].map(([, name]) =>
    file === "lib.rs" ? [name] : [...own, name],
  );
  const used = [...source.matchAll(/^(?:pub )?use (crate|super)::([\w:]*)/gm)].map(
    ([, start, rest]) => [...(start === "super" ? own.slice(0, -1) : []), ...rest.split("::")],
  );
  return [...declared, ...used].map(fileOf);
}

test("no file of the core imports itself through others", () => {
  const done = new Set<string>();
  const visit = (file: string, trail: string[]) => {
    expect(trail, `${file} closes a circle`).not.toContain(file);
    if (done.has(file)) return;
    for (const next of importsOf(file)) visit(next, [...trail, file]);
    done.add(file);
  };
  visit("lib.rs", []);
  expect(done.size).toBe(files.length);
});
