// `kinreact run` on the longest table that it takes and on a tenth of it, with a small heap.
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { run } from "../../scripts/process.mjs";
import { race } from "./timing.mjs";

const HEAP_MEGABYTES = 512;
const NV = 200;

/**
 * Writes rows of x, v and f, and gives the configuration file that names them.
 * @param {string} table
 * @param {number} nx
 */
function writeCase(table, nx) {
  writeFileSync(table, "x,v,f\n");
  for (let i = 0; i < nx; i++) {
    const rows = Array.from({ length: NV }, (_, j) => {
      const x = (i + 0.5) / nx;
      const v = (2 * j + 1) / NV - 1;
      return `${x.toFixed(7)},${v.toFixed(6)},${2 + Math.sin(i + j)}\n`;
    });
    appendFileSync(table, rows.join(""));
  }
  const grid = { nx, nv: NV, length: 1, vMax: 1 };
  const config = { grid, chi1: 1, chi2: 1, initial: { f: table, g: 1 }, time: { end: 0 } };
  writeFileSync(`${table}.json`, JSON.stringify(config));
  return `${table}.json`;
}

/** @param {string} config */
function contender(config) {
  const args = [`--max-old-space-size=${HEAP_MEGABYTES}`, "dist/cli.js", "run", config];
  return async () => {
    const start = performance.now();
    run(process.execPath, args, { stdio: ["ignore", "ignore", "inherit"] });
    return { milliseconds: performance.now() - start };
  };
}

export async function raceTables() {
  const folder = mkdtempSync(join(tmpdir(), "kinreact-bench-"));
  const short = join(folder, "short.csv");
  const long = join(folder, "long.csv");
  try {
    const times = await race({
      "400,000 rows": contender(writeCase(short, 400_000 / NV)),
      "4,000,000 rows": contender(writeCase(long, 4_000_000 / NV)),
    });
    return { times, bytes: statSync(long).size, heapMegabytes: HEAP_MEGABYTES };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
