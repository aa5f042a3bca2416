// What the package costs beside its steps: set-up, start-up, memory and size.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { fail, output, root } from "../../scripts/process.mjs";
import { race } from "./timing.mjs";
import { test3On } from "./workloads.mjs";

/** @typedef {{ unknowns: number, first: number, last: number, peak: number }} Footprint */

/**
 * @param {string[]} args
 * @returns {string}
 */
function node(...args) {
  return output(process.execPath, args) ?? fail(`node ${args.join(" ")} failed.`);
}

/**
 * @param {object} config
 * @param {number} runs
 * @returns {Footprint}
 */
function footprint(config, runs) {
  return JSON.parse(node("bench/suites/footprint.mjs", JSON.stringify(config), String(runs)));
}

/** @param {import("../contenders/hosts.mjs").Host} host */
export async function measureOverheads(host) {
  /** @param {string[]} args */
  const timed = (...args) => {
    return async () => {
      const start = performance.now();
      node(...args);
      return { milliseconds: performance.now() - start };
    };
  };
  const cold = 'await (await import("kinreact")).simulate({ preset: "test3" })';
  const short = { end: 1 };
  return {
    start: await race({ bare: timed("-e", "0"), cold: timed("--input-type=module", "-e", cold) }),
    commands: await race(
      {
        bare: timed("-e", "0"),
        run: timed("dist/cli.js", "run", "test3", "--out", "target/bench/run", "--force"),
        paper: timed("dist/cli.js", "paper", "--out", "target/bench/paper", "--force"),
      },
      undefined,
      15,
    ),
    setUp: await race({
      alone: () => host.ask({ task: "auto", config: { preset: "test3", time: { end: 0 } } }),
      whole: () => host.ask({ task: "auto", config: { preset: "test3" } }),
    }),
    memory: {
      "1001x32": footprint(test3On(1001, 32, short), 1),
      "1001x128": footprint(test3On(1001, 128, short), 1),
      "1001x320": footprint(test3On(1001, 320, short), 1),
      "10001x32": footprint(test3On(10001, 32, short), 1),
      "10001x128": footprint(test3On(10001, 128, short), 1),
    },
    repeated: footprint(test3On(101, 32, { end: 0.003 }), 10_000),
    gzippedBytes: gzipSync(readFileSync(join(root, "dist/index.js"))).length,
  };
}
