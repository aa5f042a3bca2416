import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { simulate, steadyState } from "../../ts/index.js";
import { smallMesh } from "../support/cases.js";
import { cli, kinreact, numpy, output, scratchFolder } from "../support/command.js";
import { needs } from "../support/tools.js";

const folder = scratchFolder();
const at = (...names: string[]) => join(folder.path, ...names);
const config = {
  ...smallMesh,
  model: "linearized",
  observables: { current: "v*f − 0·g" },
  time: { ...smallMesh.time, saveAt: [0, 0.5] },
};
const file = folder.write("run.json", JSON.stringify(config));
const command = (...args: string[]) => kinreact(...args, "--no-figures");

/** Each variable's dimensions and values, and the attributes, as xarray sees them. */
function opened(name: string) {
  const script = `import xarray as xr\nd = xr.open_dataset("solution.nc")
answer({**{k: [v.dims, v.values.ravel().tolist()] for k, v in d.variables.items()}, "attrs": d.attrs, "coords": list(d.coords)})`;
  return numpy(at(name), script);
}

test("xarray reads a run back to the bit, and ncdump reads it too", async (context) => {
  expect(command("run", file, "--out", at("run"), "--netcdf")).toMatchObject({
    status: 0,
    stderr: "",
  });
  const data = opened("run");
  const result = await simulate(config);
  const states = [...result.snapshots, result.final];
  const inTime = (read) => states.flatMap((state) => [...read(state)]);
  expect(data).toMatchObject({
    t: [["t"], [0, 0.5, 1]],
    x: [["x"], [...result.x]],
    vWeights: [["v"], [...result.vWeights]],
    g: [["t", "x", "v"], inTime(({ g }) => g)],
    perturbationF: [["t", "x", "v"], inTime(({ perturbation }) => perturbation.f)],
    rhoF: [["t", "x"], inTime(({ rhoF }) => rhoF)],
    rhoInf: [[], [result.rhoInf]],
    stepTime: [["step"], [...result.history.t]],
    current: [["step"], [...result.history.current]],
  });
  expect(data.coords.sort()).toEqual(["stepTime", "t", "v", "x"]);
  expect(JSON.parse(data.attrs.config)).toEqual(result.config);

  needs(context, "ncdump");
  const dump = output("ncdump", ["-v", "t", at("run", "solution.nc")]);
  expect(dump).toMatch(
    /x = 9 ;.*double f\(t, x, v\) ;.*double distance\(step\) ;.*t = 0, 0.5, 1 ;/s,
  );
});

test("resume adds the file when asked, and keeps it up to date unasked", () => {
  command("run", file, "--out", at("later"));
  expect(existsSync(at("later", "solution.nc"))).toBe(false);
  command("resume", at("later"), "--netcdf");
  command("resume", at("later"), "--set", "time.end=2");
  expect(opened("later").t[1]).toEqual([0, 0.5, 1, 2]);
  command("run", file, "--out", at("later"), "--force");
  expect(existsSync(at("later", "solution.nc"))).toBe(false);
});

test("a steady state has its currents and observables, and no time", async () => {
  const changes = { model: "nonlinear", boundary: "vacuum" };
  command(
    "steady",
    folder.write("steady.json", JSON.stringify({ ...config, ...changes })),
    "--out",
    at("steady"),
    "--netcdf",
  );
  const { state, currents, observables } = await steadyState({ ...config, ...changes });
  expect(opened("steady")).toMatchObject({
    f: [["x", "v"], [...state.f]],
    rhoG: [["x"], [...state.rhoG]],
    leftCurrentF: [[], [currents.left.f]],
    current: [[], [observables.current]],
  });
});

test("files of the user's with the new names are in the way only if they would be written", () => {
  mkdirSync(at("own"));
  for (const name of ["solution.nc", "observables.svg"]) writeFileSync(at("own", name), "mine");
  expect(kinreact("run", "test4", "--out", at("own")).status).toBe(0);
  expect(command("run", "test4", "--out", at("own"), "--force", "--netcdf").stderr).toMatch(
    /\(solution.nc\).*did not write/,
  );
  expect(kinreact("run", file, "--out", at("own"), "--force").stderr).toMatch(
    /\(observables.svg\).*did not write/,
  );
  for (const name of ["solution.nc", "observables.svg"])
    expect(readFileSync(at("own", name), "utf8")).toBe("mine");
});

test("it needs a folder", () => {
  expect(command("run", "test4", "--netcdf")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--netcdf needs a folder.*--out/),
  });
});

test("a run that is killed remembers the flag, and leaves no draft once it is resumed", () => {
  // The process dies with the file written, and not yet in its place.
  const preload = folder.write(
    "kill.cjs",
    `const fs = require("node:fs"), rename = fs.renameSync;
    fs.renameSync = (from, to) =>
      to.endsWith("solution.nc") ? process.kill(process.pid, "SIGKILL") : rename(from, to);
    require("node:module").syncBuiltinESMExports();`,
  );
  const args = [cli, "run", file, "--netcdf", "--no-figures", "--out", at("killed")];
  spawnSync(process.execPath, ["--require", preload, ...args]);
  const drafts = () => readdirSync(at("killed")).filter((name) => name.endsWith("-tmp"));
  expect(drafts()).toHaveLength(1);
  expect(command("resume", at("killed")).status).toBe(0);
  expect(opened("killed").t[1]).toEqual([0, 0.5, 1]);
  expect(drafts()).toEqual([]);
});

test.each([
  ["run", "steady"],
  ["steady", "run"],
])("%s and then %s in one folder keep both files", (first, second) => {
  const name = `${first}-first`;
  const title = (file: string) =>
    /kinreact (run|steady)/.exec(readFileSync(at(name, file), "latin1"))[1];
  const write = (which: string, ...flags: string[]) =>
    command(which, file, "--netcdf", "--out", at(name), ...flags);
  write(first);
  expect(write(second)).toMatchObject({ status: 0, stderr: expect.stringContaining("steady.nc") });
  for (const which of [first, second]) {
    expect(write(which, "--force").status).toBe(0);
    expect([title("solution.nc"), title("steady.nc")]).toEqual(["run", "steady"]);
  }
  command("steady", file, "--force", "--out", at(name));
  expect(readdirSync(at(name)).filter((each) => each.endsWith(".nc"))).toEqual(["solution.nc"]);
});
