import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { linkedCrates } from "../../scripts/crate-notices.mjs";
import { formatNotices } from "../../scripts/licences.mjs";
import { root } from "../support/command.js";

const read = (path: string) => readFileSync(join(root, path), "utf8");
const notices = read("dist/licences.txt");

test("each crate in the core has its notice", () => {
  const crates = [...linkedCrates()];
  expect(crates.map((crate) => crate.split(" ")[0])).toEqual(
    expect.arrayContaining(["faer", "gemm", "rustfft", "nalgebra-sparse"]),
  );
  expect(crates.filter((crate) => !notices.includes(`\n${crate} (`))).toEqual([]);
  expect(notices).toContain("COLAMD, Copyright 1998-2022, Timothy A. Davis");
});

test.each([
  "comlink",
  "valibot",
  "fflate",
  "commander",
  "linkedom",
  "d3-scale",
  "dejavu-fonts-ttf",
])("%s has its notice, at the version of the lock file", (name) => {
  const { version } = JSON.parse(read("package-lock.json")).packages[`node_modules/${name}`];
  expect(notices).toContain(`\n${name} ${version} (`);
});

test("the playground's folder has the notices too", () => {
  expect(read("dist/playground/licences.txt") === notices).toBe(true);
});

test("a library with no licence text ends the build", () => {
  const library = { name: "new", version: "1.0.0", licence: "MIT", texts: [] };
  expect(() => formatNotices([library])).toThrow("new 1.0.0 has no licence file");
});
