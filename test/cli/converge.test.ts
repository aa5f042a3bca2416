import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { converge } from "../../ts/studies/index.js";
import { small, smooth } from "../support/cases.js";
import { kinreact, scratchFolder } from "../support/command.js";

const folder = scratchFolder();
describe("kinreact converge", () => {
  const args = [
    "converge",
    folder.write("small.json", JSON.stringify(small)),
    "--in",
    "dt",
    "--levels",
    "4",
  ];

  test("prints a table, or the library's answer", async () => {
    const study = await converge(small, { in: "dt", levels: 4 });
    expect(JSON.parse(kinreact(...args, "--json").stdout)).toEqual(study);
    const last = new RegExp(`extrapolated +${study.distance.extrapolated.toPrecision(9)} `);
    expect(kinreact(...args).stdout).toMatch(last);
  });

  test("says that Fourier modes converge spectrally", () => {
    const file = folder.write("smooth.json", JSON.stringify(smooth({ grid: { nx: 5 } })));
    const { stdout, stderr } = kinreact("converge", file, "--in", "nx");
    expect([stdout.split("\n")[0], stderr]).toEqual([expect.stringContaining("is spectral"), ""]);
  });

  test("writes a table and a figure beside a run's results, and replaces them only by force", () => {
    const out = join(folder.path, "study");
    expect(kinreact("spectrum", args[1], "--out", out).status).toBe(0);
    expect(
      [[], [], ["--force"]].map((more) => kinreact(...args, "--out", out, ...more).status),
    ).toEqual([0, 2, 0]);
    expect(readdirSync(out).filter((name) => name.startsWith("spectrum"))).toHaveLength(4);
    const read = (extension: string) => readFileSync(join(out, `convergence.${extension}`), "utf8");
    const { densities, distance, rate } = JSON.parse(read("json"));
    const first = [
      0.25,
      distance.values[0],
      distance.errors[0],
      "",
      rate.values[0],
      rate.errors[0],
      "",
      densities.l2.errors[0],
      "",
      densities.largest.errors[0],
      "",
    ];
    expect(read("csv").split("\n").slice(0, 2)).toEqual([
      "dt,distance,distanceError,distanceOrder,rate,rateError,rateOrder," +
        "densityL2Error,densityL2Order,densityMaxError,densityMaxOrder",
      first.join(),
    ]);
    expect(read("svg")).toContain(`order ${rate.order.toFixed(2)}`);
  });

  test("names the level that cannot be solved", () => {
    const { status, stderr } = kinreact(...args, "--set", "solver.maxIterations=1");
    expect([status, stderr]).toEqual([1, expect.stringMatching(/at dt = 0.25, the step/)]);
  });
});
