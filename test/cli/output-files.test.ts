import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { formatNpz } from "../../ts/formats/index.js";
import { decayModes, simulate } from "../../ts/index.js";
import { small, smallMesh } from "../support/cases.js";
import { expectClose } from "../support/compare.js";
import { cli, kinreact, numpy, output, scratchFolder } from "../support/command.js";

const folder = scratchFolder();
const at = (...names: string[]) => join(folder.path, ...names);
const text = (...names: string[]) => readFileSync(at(...names), "utf8");
const config = {
  ...small,
  diagnostics: ["modifiedEntropy"],
  time: { ...small.time, saveAt: [0, 0.6] },
};
const file = folder.write("<b>&run.json", JSON.stringify(config));

describe.each(["nonlinear", "linearized"])("run --out with the %s model", (model) => {
  test("writes files that NumPy reads back to the bit", async () => {
    expect(kinreact("run", file, "--set", `model=${model}`, "--out", at(model))).toMatchObject({
      status: 0,
      stderr: "",
    });
    const figures = ["decay", "densities", "entropies", "phase-space", "spectrum"].flatMap(
      (name) => [`${name}.png`, `${name}.svg`],
    );
    const others = ["checkpoint.bin", "history.csv", "report.html", "solution.npz", "summary.json"];
    expect(readdirSync(at(model))).toEqual([...figures, ...others].sort());

    const result = await simulate({ ...config, model });
    const { arrays, shape, history } = numpy(
      at(model),
      `import xml.etree.ElementTree as tree, glob
[tree.parse(name) for name in glob.glob("*.svg")]
data, table = np.load("solution.npz"), np.genfromtxt("history.csv", delimiter=",", names=True)
columns = {name: [None if np.isnan(value) else value for value in table[name]] for name in table.dtype.names}
answer(dict(arrays={name: data[name].ravel().tolist() for name in data}, shape=data["g"].shape, history=columns))`,
    );
    const states = [...result.snapshots, result.final];
    expect(shape).toEqual([3, 9, 6]);
    expect(arrays).toMatchObject({
      x: [...result.x],
      v: [...result.v],
      t: [0, 0.6, 1],
      rhoInf: [result.rhoInf],
    });
    expect(arrays.f).toEqual(states.flatMap(({ f }) => [...f]));
    expect(arrays.g).toEqual(states.flatMap(({ g }) => [...g]));
    expect(arrays.perturbationG ?? []).toEqual(
      states.flatMap((state) => [...(state.perturbation?.g ?? [])]),
    );
    expect(history).toEqual(
      JSON.parse(
        JSON.stringify(result.history, (_, value) => (value?.buffer ? [...value] : value)),
      ),
    );
    expect(Buffer.from(await formatNpz(result))).toEqual(readFileSync(at(model, "solution.npz")));
  });

  test("has a summary that reruns to the same bits", () => {
    expect(JSON.parse(text(model, "summary.json"))).toMatchObject({
      formatVersion: 1,
      version: expect.any(String),
      status: "done",
    });
    kinreact("run", at(model, "summary.json"), "--no-figures", "--out", at(`${model}-again`));
    for (const name of ["history.csv", "solution.npz"]) {
      expect(readFileSync(at(`${model}-again`, name))).toEqual(readFileSync(at(model, name)));
    }
  });

  test("has a report that needs no other file, and keeps the user's text as text", () => {
    const html = text(model, "report.html");
    expect(html.match(/<svg /g)).toHaveLength(5);
    for (const words of [
      "exact rate",
      "Maximum principle",
      "chi1*(2 + sin(2*x))",
      "&#60;b&#62;&#38;run.json",
    ])
      expect(html).toContain(words);
    expect(html).not.toMatch(/<b>|<script|(src|href)="(?!data:)/);
  });
});

test("a run on a mesh writes its weights, and leaves out what needs the paper's grid", async () => {
  const source = folder.write("mesh.json", JSON.stringify(smallMesh));
  const { status, stdout, stderr } = kinreact("run", source, "--out", at("mesh"));
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toMatch(/9 cells of widths 0.08\d* to 0.\d+ × 6 Gauss velocities/);
  expect(stdout + text("mesh", "report.html")).not.toMatch(/\bbound\b|theorem/);
  expect(JSON.parse(text("mesh", "summary.json")).rates).toMatchObject({
    exact: { rate: expect.closeTo((await decayModes(smallMesh)).rate, 12), mode: null },
    bound: null,
  });
  const [masses, weights] = numpy(
    at("mesh"),
    'd = np.load("solution.npz")\nanswer([((d["f"] - d["g"]) @ d["vWeights"] @ d["xWeights"]).tolist(), d["xWeights"].tolist()])',
  );
  const { history, xWeights } = await simulate(smallMesh);
  expect(weights).toEqual([...xWeights]);
  expectClose(masses, [history.massDifference[0]], 1e-14);
  expect(kinreact("spectrum", source)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("0.618"),
    stderr: expect.stringContaining("the modes belong to the velocity grid"),
  });
});

test("results are replaced only with --force and a good configuration, and other files never", () => {
  mkdirSync(at("used"));
  writeFileSync(at("used", "notes.txt"), "mine");
  expect(kinreact("spectrum", file, "--out", at("used")).status).toBe(0);
  expect(text("used", "spectrum.csv").trim().split("\n")).toHaveLength(1 + 5 * 12);
  const before = readdirSync(at("used"));
  expect(kinreact("spectrum", file, "--out", at("used"))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--force"),
  });
  const forced = ["spectrum", file, "--force", "--no-figures", "--out", at("used")];
  expect(kinreact(...forced, "--set", "grid.nv=3").status).toBe(2);
  expect(readdirSync(at("used"))).toEqual(before);
  expect(kinreact(...forced).status).toBe(0);
  expect(readdirSync(at("used"))).toEqual(["notes.txt", "spectrum.csv", "spectrum.json"]);
  expect(text("used", "notes.txt")).toBe("mine");
  expect(kinreact("run", file, "--out", at("used", "notes.txt"))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("in the way"),
  });
});

test("--no-figures writes the same data, and leaves no figure of an earlier end", () => {
  const data = ["checkpoint.bin", "history.csv", "solution.npz", "summary.json"];
  kinreact("run", file, "--no-figures", "--out", at("plain"));
  expect(readdirSync(at("plain"))).toEqual(data);
  expect(text("plain", "history.csv")).toBe(text("nonlinear", "history.csv"));
  cpSync(at("nonlinear"), at("extended"), { recursive: true });
  kinreact("resume", at("extended"), "--set", "time.end=2", "--no-figures");
  expect(readdirSync(at("extended"))).toEqual(data);
});

test("memory does not grow with the number of snapshots", () => {
  const preload = folder.write(
    "peak.cjs",
    'process.on("exit", () => console.log(process.resourceUsage().maxRSS));',
  );
  const megabytes = (every: number) => {
    const settings = [
      "grid.nx=1001",
      "time.end=400",
      `time.saveAt.every=${every}`,
      "time.dtMax=0.5",
    ];
    const args = [
      "--require",
      preload,
      cli,
      "run",
      "test3",
      "--force",
      "--out",
      at("many"),
      "--set",
      ...settings,
    ];
    return Number(output(process.execPath, args).trim().split("\n").at(-1)) / 1000;
  };
  const growth = -megabytes(50) + megabytes(0.5);
  expect(statSync(at("many", "solution.npz")).size).toBeGreaterThan(400e6);
  expect(growth).toBeLessThan(130);
});

test("paper draws eight figures, and says where they differ", () => {
  expect(kinreact("paper", "--out", at("paper")).status).toBe(0);
  expect(readdirSync(at("paper"))).toHaveLength(17);
  expect(text("paper", "index.html")).toMatch(/2\.93122279, where the formula gives 2\.7076/);
  expect(text("paper", "figure-8.svg")).toMatch(/Lax–Friedrichs.*upwind.*centered/);
});
