import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parseConfig, parseValues } from "../../ts/formats/index.js";
import { presets, simulate } from "../../ts/index.js";
import { kinreact, numpy, scratchFolder } from "../support/command.js";

const folder = scratchFolder();

const grid = { nx: 3, nv: 4, length: 3, vMax: 2 };

test.each(["toml", "yaml", "json"])(
  "init prints %s that runs, and each preset as it is",
  async (format) => {
    const starter = parseConfig(kinreact("init", "--format", format).stdout, `run.${format}`);
    expect((await simulate(starter)).warnings).toEqual([]);
    for (const [name, preset] of Object.entries(presets)) {
      const { stdout } = kinreact("init", name, "--format", format);
      expect(parseConfig(stdout, `run.${format}`)).toEqual(
        preset.space.method === "finite-volume" ? { ...preset, flux: "lax-friedrichs" } : preset,
      );
    }
  },
);

test("arrays that NumPy wrote", () => {
  const names = numpy(
    folder.path,
    `a = np.arange(12.0).reshape(3, 4)
arrays = dict(c=a, fortran=np.asfortranarray(a), single=a.astype("f4"), big=a.astype(">f8"), integer=a.astype(int), flat=a.ravel())
for name, array in dict(arrays, transposed=a.T, complex=a + 0j, objects=a.astype(object)).items():
    np.save(name, array)
with open("v2.npy", "wb") as file:
    np.lib.format.write_array(file, a, version=(2, 0))
answer([*arrays, "v2"])`,
  );
  const read = (name: string, end?: number) =>
    parseValues(readFileSync(join(folder.path, `${name}.npy`)).subarray(0, end), "initial", grid);
  for (const name of names) expect(read(name)).toEqual([...new Array(12).keys()]);
  expect(() => read("transposed")).toThrow("looks transposed");
  expect(() => read("complex")).toThrow("astype(float)");
  expect(() => read("objects")).toThrow("astype(float)");
  expect(() => read("c", -8)).toThrow("has 88 bytes of data");
});

test("data files are found relative to the configuration file, and only by the command line", async () => {
  mkdirSync(join(folder.path, "case"));
  folder.write("case/f.csv", "0.5,1.25,2,0.001\n3,4.5,5,6\n7,8,9.75,10\n");
  folder.write("case/chi.txt", "1 2 2 1");
  const config = {
    grid,
    chi1: { file: "chi.txt" },
    initial: { f: { file: "f.csv" }, g: "f.csv" },
    time: { end: 1 },
  };
  const { stdout } = kinreact(
    "run",
    folder.write("case/run.json", JSON.stringify(config)),
    "--json",
  );
  const f = [0.5, 1.25, 2, 0.001, 3, 4.5, 5, 6, 7, 8, 9.75, 10];
  const { history } = await simulate({ ...config, chi1: [1, 2, 2, 1], initial: { f, g: f } });
  expect(JSON.parse(stdout).distance).toBe(history.distance.at(-1));
  await expect(simulate(config)).rejects.toThrow("only the command line reads files");
});

describe("a file's name", () => {
  const base = { grid, initial: { f: 1, g: 1 }, time: { end: 0.1 } };
  const file = folder.write("base.json", JSON.stringify(base));
  const at = (name: string) => join(folder.path, name);

  test.each([
    ["f.mat", "MATLAB 5.0 MAT-file\0\0\0", "writematrix"],
    ["f.xlsx", "PK\x03\x04\0\0[Content_Types].xml", "save the sheet as CSV"],
    ["absent.h5", undefined, "numpy.save"],
  ])("%s gets told how to convert it", (name, content, cure) => {
    if (content) folder.write(name, content);
    expect(kinreact("run", file, "--set", `initial.f=${at(name)}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(cure),
    });
  });

  test("may have blanks and brackets, or be that of a run's solution", () => {
    const table = folder.write("f (1).csv", "1,2,3,4\n5,6,7,8\n9,8,7,6\n");
    const run = (...args: string[]) => JSON.parse(kinreact("run", file, "--json", ...args).stdout);
    const first = run("--no-figures", "--out", at("first"), "--set", `initial.f=${table}`);
    const { config } = JSON.parse(readFileSync(at("first/summary.json"), "utf8"));
    expect(config.initial.f).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 8, 7, 6]);
    const both = ["f", "g"].map((key) => `initial.${key}=${at("first/solution.npz")}`);
    expect(run("--set", "time.end=0", ...both).distance / first.distance).toBeCloseTo(1, 13);
  });

  test("in a sweep is checked against the grid of each run", () => {
    const profile = folder.write("profile.csv", "v,chi\n-1.5,1\n-0.5,2\n0.5,2\n1.5,1\n");
    for (const how of ["--set", "--vary"]) {
      const out = ["--no-figures", "--out", at(`sweep${how}`)];
      kinreact("sweep", file, ...out, "--vary", "grid.vMax=2,8", how, `chi1=${profile}`);
      const [, fitting, other] = readFileSync(at(`sweep${how}/sweep.csv`), "utf8").split("\n");
      expect(fitting).toMatch(/^2,.*,ok,/);
      expect(other).toMatch(
        /^8,.*failed.*v = -1\.5 stands where the grid has v = -2; .* from -6 to 6/,
      );
    }
  });
});
