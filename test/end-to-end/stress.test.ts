import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { output, root } from "../support/command.js";
import { knownFailures, risenFailures } from "../support/random-walls.mjs";

test("the stress script runs, and complains once there are more failures than are known", () => {
  expect(output(process.execPath, ["test/stress.mjs", "3", "dg"])).toContain("3 problems by dg");
  expect(risenFailures("dg", 2000, { step: 49, steady: 9 })).toEqual([]);
  expect(risenFailures("dg", 2000, { step: 50, steady: 9 })).toHaveLength(1);
  expect(risenFailures("dg", 1, { step: 1, steady: 1 })).toHaveLength(2);
  expect(risenFailures("finite-volume", 20_000, { negative: 1 })).toHaveLength(1);
});

test("the page on validation has the known failures", () => {
  const { problems, step, steady } = knownFailures.dg;
  expect(readFileSync(join(root, "docs/validation.md"), "utf8")).toMatch(
    new RegExp(`${problems} +\\| ${step.length} +\\| ${steady.length} `),
  );
});
