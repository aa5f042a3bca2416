import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { simulate } from "../../ts/index.js";
import { smooth } from "../support/cases.js";
import { kinreact, scratchFolder } from "../support/command.js";

const folder = scratchFolder();
const config = smooth({ grid: { nx: 12 }, time: { saveAt: [0, 1] } });
const file = folder.write("smooth.json", JSON.stringify(config));

test("a run prints what its steps noticed, and resumes to the same bits", async () => {
  const out = join(folder.path, "run");
  const { stdout, stderr } = kinreact("run", file, "--set", "time.end=1", "--out", out);
  expect(stdout).toMatch(/Fourier modes, 12 × 16 nodes/);
  expect(stdout).not.toMatch(/Newton|paper's bound/);
  expect(stderr.match(/warning: the last Fourier modes/g)).toHaveLength(1);
  expect(readFileSync(join(out, "report.html"), "utf8")).not.toContain("theorems");

  const resumed = kinreact("resume", out, "--set", "time.end=3", "--json", "--no-figures");
  const { history, warnings } = await simulate(config);
  expect(JSON.parse(resumed.stdout)).toMatchObject({ distance: history.distance.at(-1), warnings });
});

test("a sweep can vary the method in space", async () => {
  const out = join(folder.path, "sweep");
  kinreact(
    "sweep",
    file,
    "--vary",
    "space.method=finite-volume,fourier",
    "--out",
    out,
    "--no-figures",
  );
  const rows = readFileSync(join(out, "sweep.csv"), "utf8").trim().split("\n").slice(1);
  for (const [method, , distance] of rows.map((row) => row.split(","))) {
    const { history } = await simulate({ ...config, space: { method } });
    expect(Number(distance)).toBe(history.distance.at(-1));
  }
  expect(rows).toHaveLength(2);
});
