import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { simulate } from "../../ts/index.js";
import { smooth } from "../support/cases.js";
import { kinreact, numpy, scratchFolder } from "../support/command.js";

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
    "space.method=finite-volume,fourier,dg",
    "--out",
    out,
    "--no-figures",
  );
  const rows = readFileSync(join(out, "sweep.csv"), "utf8").trim().split("\n").slice(1);
  for (const [method, , distance] of rows.map((row) => row.split(","))) {
    const { history } = await simulate({ ...config, space: { method } });
    expect(Number(distance)).toBe(history.distance.at(-1));
  }
  expect(rows).toHaveLength(3);
});

test("a run of dg is stored by its nodes, resumed, and read back as initial data", async () => {
  const own = {
    ...config,
    space: { method: "dg", degree: 2 },
    epsilon: 0.01,
    reaction: { generation: 2 },
  } as const;
  const path = folder.write("dg.json", JSON.stringify(own));
  const out = join(folder.path, "dg");
  const { stdout } = kinreact("run", path, "--set", "time.end=1", "--out", out);
  expect(stdout).toContain(
    "(epsilon = 0.01, reaction.generation = 2), discontinuous Galerkin of degree 2, 12 × 16 cells",
  );
  const resumed = kinreact("resume", out, "--set", "time.end=3", "--json", "--no-figures");
  const { config: whole } = JSON.parse(readFileSync(join(out, "summary.json"), "utf8"));
  const { history, final } = await simulate(whole);
  expect(JSON.parse(resumed.stdout).distance).toBe(history.distance.at(-1));
  const shape = numpy(
    out,
    'f = np.load("solution.npz")["f"]\nnp.save("f.npy", f[-1])\nanswer(f.shape)',
  );
  expect(shape).toEqual([3, 36, 16]);

  const again = (...more: string[]) =>
    kinreact(
      "run",
      path,
      "--json",
      "--set",
      `initial.f=${join(out, "f.npy")}`,
      "time.end=0",
      ...more,
    );
  const expected = await simulate({
    ...own,
    initial: { ...own.initial, f: final.f },
    time: { end: 0 },
  });
  expect(JSON.parse(again("time.saveAt=[]").stdout).rhoInf).toBe(expected.rhoInf);
  expect(again("space.degree=3").stderr).toContain("grid.nx × (space.degree + 1) = 48 rows");
});
