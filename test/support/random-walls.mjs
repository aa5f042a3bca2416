/** Seeded random problems with walls, and what each must come through. */
import fc from "fast-check";

const SEED = 240304699;

const uniform = (from, to) =>
  fc.noBias(fc.integer({ min: 0, max: 2 ** 30 })).map((k) => from + ((to - from) * k) / 2 ** 30);
const logUniform = (from, to) =>
  uniform(Math.log(from), Math.log(to)).map((log) => Number(Math.exp(log).toPrecision(3)));
const level = logUniform(1e-2, 1e2);
const profile = fc.constantFrom("gaussian", "heavy-tailed", "oscillating");

/** Zero, constant, smooth or, for rough problems, with a jump that may be to zero. */
function rate(isRough) {
  const place = uniform(0.2, 0.8).map((share) => share.toFixed(2));
  const jump = fc
    .tuple(place, fc.shuffledSubarray([0, 1e-3, 0.1, 1], { minLength: 2, maxLength: 2 }), level)
    .map(([at, [a, b], size]) => `${size}*if(x < ${at}*L, ${a}, ${b})`);
  const smooth = fc.oneof(
    level.map((size) => `${size}*exp(-3*x/L)`),
    level.map((size) => `${size}*(1.2 + cos(5*x/L))`),
  );
  return fc.oneof(fc.constant(0), fc.constant(1), level, smooth, ...(isRough ? [jump] : []));
}

function wall(isRough) {
  const inflow = (chi) =>
    fc.oneof(
      fc.constant(0),
      level.map((size) => `${size}*${chi}`),
      level.map((size) => `${size}*${chi}*${isRough ? "(abs(v) > 1)" : "(1 + v^2)"}`),
    );
  const open = fc.record({ f: inflow("chi1"), g: inflow("chi2") });
  return fc.oneof(
    fc.constantFrom("specular", "diffuse", "vacuum"),
    fc.constantFrom("specular", "diffuse"),
    open,
  );
}

function data(isRough, chi) {
  return fc
    .tuple(level, uniform(-1, 1), uniform(0, 100))
    .map(([size, least, phase]) =>
      isRough
        ? `${size}*${chi}*max(0, ${least.toFixed(2)} + sin(${phase.toFixed(1)} + 991*x + 73*x*v)^2)`
        : `${size}*${chi}*(1.5 + cos(${phase.toFixed(1)} + 4*x/L))`,
    );
}

/** @param space `"finite-volume"`, with a monotone flux and rough data, or `"dg"`, with smooth data. */
export function randomWalls(space, count) {
  const isRough = space === "finite-volume";
  const parts = fc.record({
    nx: isRough
      ? fc.oneof(fc.integer({ min: 3, max: 20 }), fc.integer({ min: 3, max: 90 }))
      : fc.integer({ min: 8, max: 24 }),
    half: fc.integer({ min: 1, max: 8 }),
    length: logUniform(0.1, isRough ? 300 : 30),
    vMax: logUniform(1.5, 12),
    velocities: fc.constantFrom("uniform", "gauss"),
    mesh: fc.oneof(
      fc.constant("uniform"),
      logUniform(0.5, 2.5).map((power) => `s^${power}`),
      logUniform(1e-4, 1),
    ),
    degree: fc.integer({ min: 1, max: 5 }),
    flux: fc.constantFrom("lax-friedrichs", "upwind"),
    chi1: profile,
    chi2: profile,
    epsilon: fc.oneof(fc.constant(1), logUniform(1e-3, 3)),
    reaction: fc.record({ generation: rate(isRough), recombination: rate(isRough) }),
    scattering: fc.oneof(fc.constant({}), fc.record({ f: rate(isRough), g: rate(isRough) })),
    boundary: fc.record({ left: wall(isRough), right: wall(isRough) }),
    initial: fc.record({ f: data(isRough, "chi1"), g: data(isRough, "chi2") }),
    method: fc.constantFrom("backward-euler", "tr-bdf2", "esdirk4"),
    dt: logUniform(1e-3, 1e4),
  });
  return fc.sample(fc.noBias(parts), { seed: SEED, numRuns: count }).map((drawn) => {
    const { nx, half, length, vMax, velocities, mesh, degree, method, dt, ...keys } = drawn;
    const faces = typeof mesh === "number" ? { smallest: (mesh * length) / nx } : mesh;
    const isClosed = Object.values(keys.boundary).every((end) =>
      ["specular", "diffuse"].includes(end),
    );
    // A closed domain has no steady state unless what is generated can recombine.
    const { generation, recombination } = keys.reaction;
    const mayVanish = recombination === 0 || String(recombination).includes("if");
    const floor = isClosed && generation !== 0 && mayVanish ? " + 0.01*(x < L/2)" : "";
    return {
      ...keys,
      reaction: { generation, recombination: floor ? recombination + floor : recombination },
      parameters: { L: length },
      grid: { nx, nv: 2 * half, length: "L", vMax, velocities, faces },
      space: isRough ? { method: space } : { method: space, degree },
      initial: { ...keys.initial, sampling: "midpoint" },
      time: { method, dt, end: 3 * dt, saveAt: { every: dt } },
    };
  });
}

/** A factor in time: none, a wave, a jump either way, a chopper, a narrow pulse or a table. `T` is the end. */
const course = fc.constantFrom(
  "1",
  "1",
  "(1 + sin(7*t/T))",
  "(t < 0.45*T)",
  "(t > 0.2*T)",
  "(mod(t/T, 0.4) < 0.1)",
  "exp(-((t/T - 0.4)/0.01)^2)",
  "flash(t/T)",
);

/** Shares that lose nothing, hardly anything, or much. */
const shares = fc
  .tuple(fc.oneof(fc.constantFrom(0, 1), logUniform(1e-9, 1)), fc.constantFrom(0, 0.3, 1))
  .map(([lost, mirrored]) => ({
    specular: (1 - lost) * mirrored,
    diffuse: (1 - lost) * (1 - mirrored),
  }));

/** The same problems with absorption, Maxwell's walls or none, and sources in time. */
export function randomSamples(space, count) {
  const isRough = space === "finite-volume";
  const end = fc.option(fc.record({ f: shares, g: shares, isAlike: fc.boolean(), course }), {
    freq: 3,
  });
  const parts = fc.record({
    absorption: fc.record({ f: rate(isRough), g: rate(isRough) }),
    isAbsorbing: fc.boolean(),
    isRing: fc.integer({ min: 0, max: 5 }).map((k) => k === 0),
    left: end,
    right: end,
    light: course,
  });
  const drawn = fc.sample(fc.noBias(parts), { seed: SEED + 1, numRuns: count });
  return randomWalls(space, count).map((config, n) => {
    const { absorption, isAbsorbing, isRing, light, ...ends } = drawn[n];
    const timed = (source, factor) =>
      factor === "1" || !source ? source : `(${source})*${factor}`;
    const [left, right] = Object.entries(config.boundary).map(([side, old]) => {
      if (!ends[side]) return old;
      const { f, isAlike, course: factor } = ends[side];
      const g = isAlike ? f : ends[side].g;
      return {
        f: timed(old.f, factor),
        g: timed(old.g, factor),
        specular: { f: f.specular, g: g.specular },
        diffuse: { f: f.diffuse, g: g.diffuse },
      };
    });
    const { generation, recombination } = config.reaction;
    const mayVanish = recombination === 0 || String(recombination).includes("if");
    return {
      ...config,
      ...(isAbsorbing && { absorption }),
      boundary: isRing ? "periodic" : { left, right },
      reaction: {
        generation: timed(generation, light),
        recombination:
          mayVanish && generation !== 0 ? `${recombination} + 0.01*(x < L/2)` : recombination,
      },
      parameters: { ...config.parameters, T: config.time.end },
      tables: {
        flash: [
          [0, 0],
          [0.1, 3],
          [0.5, 0.2],
          [1.01, 0.1],
        ],
      },
    };
  });
}

/**
 * What went wrong with a configuration: `step`, `steady` and `negative`, each a message or undefined. `errors`
 * has what was thrown, and `iterations` are those of Newton's method in the steady state and in the run.
 */
export async function examine({ simulate, steadyState, SolverError }, config) {
  const faults = {};
  const errors = [];
  const attempt = (name, work) =>
    work.catch((error) => {
      // A species that cannot leave may have no steady state, and the run says so too.
      if (name === "steady" && /^absorption\.. is 0 and no wall loses/.test(error.message)) return;
      if (!(error instanceof SolverError)) throw error;
      faults[name] = error.message;
      errors.push(error);
    });
  const steady = await attempt("steady", steadyState(config));
  const result = await attempt("step", simulate(config));
  const states = [...(steady ? [steady.state] : []), ...(result?.snapshots ?? [])];
  const dip = states.find(({ f, g }) => [f, g].some((values) => values.some((value) => value < 0)));
  if (dip && config.space.method !== "dg") faults.negative = `a value is negative at t = ${dip.t}`;
  const iterations = [steady, result, ...errors.map(({ partial }) => partial)].reduce(
    (sum, outcome) => sum + (outcome?.stats.newtonIterations ?? 0),
    0,
  );
  return { faults, errors, iterations, steady, result };
}

/**
 * A complaint for each failure that names no place, or that took ten times the mean iterations of the
 * problems without one. `outcomes` are those of `examine`.
 */
export function poorFailures(outcomes) {
  const passed = outcomes.filter(({ errors }) => errors.length === 0);
  const mean = passed.reduce((sum, { iterations }) => sum + iterations, 0) / passed.length;
  return outcomes.flatMap(({ errors }, index) =>
    errors.flatMap(({ x, message, partial }) => {
      const { newtonIterations } = partial.stats;
      if (x === undefined || !message.includes("negative at x = "))
        return `Problem ${index} names no place.`;
      return newtonIterations < 10 * mean
        ? []
        : `Problem ${index} took ${newtonIterations} iterations to fail, and others ${Math.round(mean)}.`;
    }),
  );
}

/** The same problem without recombination, which makes it linear. */
export function withoutRecombination(config) {
  const isClosed = Object.values(config.boundary).every((end) =>
    ["specular", "diffuse"].includes(end),
  );
  return {
    ...config,
    reaction: { generation: isClosed ? 0 : config.reaction.generation, recombination: 0 },
  };
}

/** Which of the first `problems` fail, by their places in the list. docs/validation.md has the totals. */
export const knownFailures = {
  "finite-volume": { problems: 20_000, step: [], steady: [], negative: [] },
  samples: { problems: 20_000, step: [], steady: [], negative: [] },
  dg: {
    problems: 2000,
    step: [
      59, 380, 505, 510, 648, 1049, 1190, 1317, 1448, 1488, 1526, 1546, 1556, 1598, 1787, 1892,
    ],
    steady: [380, 505, 648, 1317, 1448, 1488, 1546, 1892],
    negative: [],
  },
};

/** A complaint for each kind of failure that is more common among the first `count` problems than is known. */
export function risenFailures(space, count, totals) {
  return Object.entries(totals).flatMap(([kind, total]) => {
    const known = knownFailures[space][kind].filter((index) => index < count).length;
    return total > known
      ? `There are ${total} failures of the kind "${kind}", and ${known} were known.`
      : [];
  });
}
