import { expect, test } from "vitest";
import { plotSweep } from "../../ts/plot/index.js";
import { sweep } from "../../ts/studies/index.js";
import { small } from "../support/cases.js";

const vary = {
  "grid.nx": { from: 5, to: 15, count: 3 },
  flux: ["upwind", "centered"],
  "grid.length": [1, 2, 3],
};
const run = (together) => sweep(small, { vary, together, spectrumOnly: true, jobs: 1 });

test("keys that go together take their values in step, beside the product with the others", async () => {
  const found = await run([["grid.length", "grid.nx"]]);
  const values = found.rows.map((row) => Object.values(row.values).join());
  expect(values).toEqual([
    "5,upwind,1",
    "5,centered,1",
    "10,upwind,2",
    "10,centered,2",
    "15,upwind,3",
    "15,centered,3",
  ]);
  const all = await run(undefined);
  expect(found.rows.map(({ rate }) => rate)).toEqual(
    [0, 3, 7, 10, 14, 17].map((n) => all.rows[n].rate),
  );
  expect(plotSweep(found).match(/>flux = \w+</g)).toHaveLength(2);
});

test.each([
  [["grid.nx", "grid.length"], /groups of two or more keys/],
  [[["grid.nx", "nv"]], /names "nv", which is not varied; choose among grid.nx, flux/],
  [[["grid.nx", "flux"]], /flux has 2 values, but goes together with the 3 of grid.nx/],
])("%j is refused", async (together, message) => {
  await expect(run(together)).rejects.toThrow(message);
});
