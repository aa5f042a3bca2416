import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const folder = fileURLToPath(new URL("../fixtures", import.meta.url));

/** The path of a JSON file there, as in "faults/slab". */
export const fixturePath = (name: string) => join(folder, `${name}.json`);
export const fixture = (name: string) => JSON.parse(readFileSync(fixturePath(name), "utf8"));

/** Solutions of the equations by an independent solver. */
export const solvedCases = [
  "everyday/film",
  "everyday/box",
  "everyday/film-in-si",
  "fronts/contact",
  "fronts/draining",
  "fronts/flash",
  "fronts/two-halves",
];
