import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { output, root } from "../support/command.js";
import { knownFailures, poorFailures, risenFailures } from "../support/random-walls.mjs";

test("the stress script runs, and complains once there are more failures than are known", () => {
  expect(output(process.execPath, ["test/stress.mjs", "3", "dg"])).toContain("3 problems by dg");
  expect(risenFailures("dg", 2000, { step: 16, steady: 8 })).toEqual([]);
  expect(risenFailures("dg", 2000, { step: 17, steady: 8 })).toHaveLength(1);
  expect(risenFailures("dg", 1, { step: 1, steady: 1 })).toHaveLength(2);
  expect(risenFailures("finite-volume", 20_000, { negative: 1 })).toHaveLength(1);
});

test("it complains of a failure that is slow, or names no place", () => {
  const failure = (x, newtonIterations) => ({
    errors: [{ x, message: "negative at x = 1", partial: { stats: { newtonIterations } } }],
  });
  const outcomes = [{ errors: [], iterations: 40 }, failure(1, 399), failure(1, 400), failure()];
  expect(poorFailures(outcomes)).toEqual([
    "Problem 2 took 400 iterations to fail, and others 40.",
    "Problem 3 names no place.",
  ]);
});

test("the page on validation has the known failures", () => {
  const { problems, step, steady } = knownFailures.dg;
  expect(readFileSync(join(root, "docs/validation.md"), "utf8")).toMatch(
    new RegExp(`${problems} +\\| ${step.length} +\\| ${steady.length} `),
  );
});
