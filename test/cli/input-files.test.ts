import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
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
      expect(parseConfig(stdout, `run.${format}`)).toEqual({ ...preset, flux: "lax-friedrichs" });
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
