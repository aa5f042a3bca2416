import { expect, test } from "vitest";
import { formatCsv, sweepColumns } from "../../ts/formats/index.js";
import {
  ConfigError,
  createSimulation,
  restoreSimulation,
  saveSimulation,
  simulate,
  steadyState,
} from "../../ts/index.js";
import { plotObservables, plotSweep } from "../../ts/plot/index.js";
import { sweep } from "../../ts/studies/index.js";
import { small, smallMesh } from "../support/cases.js";
import { expectClose } from "../support/compare.js";

test.each(["nonlinear", "linearized"])(
  "they integrate the whole distributions in the %s model",
  async (model) => {
    const observables = { mass: "f - g", again: "rhoF*chi2 - rhoG*chi1", area: 1, gone: null };
    const steps = [];
    const { history, config } = await simulate(
      { ...smallMesh, model, observables },
      { onStep: ({ mass }) => steps.push(mass) },
    );
    expectClose(history.mass, history.massDifference, 1e-14);
    expectClose(history.again, history.massDifference, 1e-14);
    expectClose(history.area[0], 2 * config.grid.vMax * config.grid.length, 1e-14);
    expect(steps).toEqual([...history.mass.subarray(1)]);
    expect(formatCsv(history)).toMatch(/^t,.*,rhoGDistance,mass,again,area\n/);
  },
);

test("a mode of the density follows its formula in free flight", async () => {
  const { history } = await simulate({
    space: { method: "fourier" },
    reaction: { generation: 0, recombination: 0 },
    parameters: { k: 2 },
    grid: { nx: 8, nv: 64, vMax: 9 },
    initial: { f: "chi1*(1 + cos(k*x))", g: 0 },
    observables: { wave: "2*f*cos(k*x)/pi" },
    time: { end: 1, dtMax: 0.1 },
  });
  expectClose(
    history.wave,
    history.t.map((t) => Math.exp(-2 * t * t)),
    1e-12,
  );
});

test("they go on through a checkpoint, and each has a chart", async () => {
  const config = { ...small, observables: { a: "f^2", b: "v*g", c: "x*f" } };
  using simulation = await createSimulation(config);
  simulation.step();
  using restored = await restoreSimulation(saveSimulation(simulation));
  const result = await restored.run();
  expect(result).toEqual(await simulate(config));
  expect(plotObservables(result).match(/>[abc]<\/text>/g)).toHaveLength(3);
  expect(() => plotObservables({ ...result, config: small })).toThrow(/observables is not set/);
});

test("a sweep has their last values, under names that no other column has", async () => {
  const config = {
    ...small,
    parameters: { size: 1 },
    observables: { size: "size*f", rate: "g", mass: "f" },
  };
  const found = await sweep(config, { vary: { size: [2, "a"] }, jobs: 1 });
  const { history } = await simulate(config);
  const columns = sweepColumns(found);
  expect(columns).toMatchObject({
    size: [2, "a"],
    mass: [history.mass.at(-1), null],
    "observables.rate": [history.rate.at(-1), null],
  });
  expectClose(columns["observables.size"][0], 2 * history.size.at(-1), 1e-15);
  expect(plotSweep(found)).toContain(">mass</text>");

  const slab = { ...config, boundary: "vacuum" };
  const steady = await sweep(slab, { vary: { size: [1] }, steady: true });
  expect(sweepColumns(steady).mass).toEqual([(await steadyState(slab)).observables.mass]);
});

test.each([
  [{ observables: ["f"] }, "observables", /an object such as/],
  [{ observables: { "=A1": "f" } }, "observables", /start it with a letter/],
  [{ observables: { constructor: "f" } }, "observables", /choose another/],
  [{ observables: { distance: "f" } }, "observables.distance", /uses already/],
  [{ observables: { rhoF: "f" } }, "observables.rhoF", /uses already/],
  [{ observables: { a: "rhof" } }, "observables.a", /did you mean rhoF/],
  [{ observables: { a: true } }, "observables.a", /got true/],
  [
    { observables: { a: "g*f" }, parameters: { g: 9.81 } },
    "observables.a",
    /parameters.g would hide/,
  ],
  [{ initial: { f: "rhoG", g: 1 } }, "initial.f", /rhoG/],
])("%j is refused", async (changes, path, message) => {
  const error = await simulate({ ...small, ...changes }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ConfigError);
  expect(error).toMatchObject({ path, message: expect.stringMatching(message) });
});
