/** Seeded random problems with walls, and all their modes by a dense solve. */
import fc from "fast-check";
import { loadCore } from "../../ts/engine/instance.js";
import { eigenpairs } from "../../ts/engine/linearization.js";
import { gridFor } from "../../ts/model/grid.js";
import { createEquations } from "../../ts/model/problem.js";
import { slowest } from "../../ts/simulation/decay-modes/mode.js";
import { Operator } from "../../ts/simulation/decay-modes/operator.js";

const level = fc.constantFrom(0.1, 0.4, 1, 3);
const rate = fc.oneof(
  level,
  level.map((size) => `${size}*(1.2 + cos(x))`),
);
const wall = fc.oneof(
  fc.constantFrom("specular", "diffuse", "vacuum", { specular: 0.4, diffuse: 0.5 }),
  fc.record({ f: level.map((size) => `${size}*chi1`), g: fc.constant("chi2") }),
);

/** @param cells The most. A problem has up to 48 unknowns in each. */
export function randomSlabs(count: number, cells: number) {
  const slabs = fc.record({
    grid: fc.record({
      nx: fc.integer({ min: 3, max: cells }),
      nv: fc.constantFrom(4, 8),
      vMax: fc.constant(3),
      length: fc.constantFrom(2, 6, 20),
      faces: fc.constantFrom("uniform", "s^1.4"),
      velocities: fc.constantFrom("uniform", "gauss"),
    }),
    space: fc.constantFrom({}, { method: "dg", degree: 1 }, { method: "dg", degree: 2 }),
    flux: fc.constantFrom("upwind", "lax-friedrichs"),
    epsilon: fc.constantFrom(1, 0.3),
    reaction: fc.record({ generation: rate, recombination: rate }),
    scattering: fc.oneof(fc.constant({}), fc.record({ f: rate, g: rate })),
    absorption: fc.oneof(fc.constant({}), fc.record({ f: rate, g: rate })),
    boundary: fc.record({ left: wall, right: wall }),
    initial: fc.record({ f: level.map((size) => `${size}*chi1`), g: fc.constant("chi2") }),
  });
  return fc.sample(fc.noBias(slabs), { seed: 27, numRuns: count });
}

/** The slowest eigenvalues of the whole matrix that `decayModes` has searched. */
export async function denseModes(found, count: number) {
  const core = await loadCore();
  const operator = new Operator(core, {
    ...createEquations(found.config, gridFor(found.config)),
    ...found,
  });
  const { length, offset, excluded } = operator;
  operator.factor(1);
  const matrix = new Float64Array(length * length);
  for (let k = 0; k < length; k++) {
    const column = matrix.subarray(k * length, (k + 1) * length);
    column[k] = 1;
    operator.apply(column);
  }
  operator.dispose();
  const all = eigenpairs(core, matrix).map(({ re, im }) => ({
    rate: re - 1 + offset,
    frequency: im,
  }));
  return slowest(all.sort((a, b) => a.rate - b.rate).slice(excluded.length), count);
}
