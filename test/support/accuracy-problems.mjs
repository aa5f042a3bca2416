// Problems for `solve`, and its error against a much finer run. `npm run accuracy` takes them all.

const torus = { length: "2*pi", vMax: 8 };
const waves = { f: "chi1*(2 + cos(x))", g: "chi2*(1 + sin(2*x)/2)" };
const flat = { f: "chi1", g: "chi2" };
const free = { generation: 0, recombination: 0 };
const humps = "exp(-4*(v - 2)^2) + exp(-4*(v + 2)^2)";
const short = { end: 1, saveAt: [0, 0.3] };

/** Moments in v that are smooth all round a torus, and leave a problem as smooth as it is. */
const observables = { energy: "v^2*f", overlap: "rhoF*g" };

/** @type {(changes: object) => object} */
const run = (changes) => ({ grid: torus, initial: waves, time: short, observables, ...changes });
/** @type {(changes: object) => object} */
const slab = (changes) => ({ grid: { length: 2, vMax: 7 }, observables, ...changes });

/** These must meet any accuracy. */
export const smooth = {
  waves: run({}),
  "Test 1": { preset: "test1", time: { end: 2.5 } },
  "Test 3": { preset: "test3", time: { end: 3.35 } },
  "a long run": run({ time: { end: 200, saveAt: [2, 20] } }),
  "a cold profile": run({ chi1: "exp(-v^2/0.1)", grid: { length: "2*pi", vMax: 6 } }),
  "a profile that underflows": run({ chi1: "exp(-v^2/0.2)", grid: { length: "2*pi" } }),
  "warm data on a cold profile": run({
    chi1: "exp(-4*v^2)",
    initial: { ...waves, f: "exp(-v^2/2)*(2 + cos(x))" },
  }),
  "heavy tails": run({
    chi1: "heavy-tailed",
    chi2: "1/(1 + v^2)",
    grid: { length: "2*pi", vMax: 20 },
  }),
  "an oscillating profile": run({ chi2: "oscillating" }),
  "two humps": run({ chi1: humps, time: { end: 4, saveAt: [1] } }),
  "a uniform profile": run({ chi1: "1", chi2: "1", grid: { length: "2*pi", vMax: 1 } }),
  "a narrow bump": run({
    initial: { ...flat, f: "chi1*(1 + 5*exp(-((x - 2.2)/0.05)^2))" },
    time: { end: 0.3 },
  }),
  "a narrow beam": run({ initial: { ...flat, f: "chi1 + exp(-((v - 1.3)/0.05)^2)*(1 + cos(x))" } }),
  "short waves": run({ initial: { ...flat, f: "chi1*(2 + cos(33*x))" }, time: { end: 0.1 } }),
  "free flight": run({ reaction: free, time: { end: 6, saveAt: [3] } }),
  "no generation": run({ reaction: { generation: 0 }, time: { end: 8, saveAt: [1] } }),
  "large densities": run({ initial: { f: "300*chi1*(2 + cos(x))", g: "chi2" } }),
  "ε = 0.1": run({ epsilon: 0.1 }),
  "ε = 1e-3": run({ epsilon: 1e-3 }),
  "ε = 1e-6": run({ epsilon: 1e-6, chi2: "exp(-v^2)" }),
  "strong scattering": run({ scattering: { f: 1e5, g: 3e4 } }),
  "a smooth source": run({ reaction: { generation: "1 + cos(x)" } }),
  functions: run({
    chi2: (v) => Math.exp(-v * v),
    initial: { ...waves, f: (x, v) => Math.exp(Math.sin(x) - v * v) },
  }),
};

const wave = { generation: "1 + cos(2*pi*x)", recombination: 0 };
const ring = { length: 1, vMax: 6 };
const both = (rate) => ({ f: rate, g: rate });
const light = { light: "rhoF*g" };
const excited = { f: "chi1*exp(-5*x)", g: "chi2*exp(-5*x)" };

/** Scales in v and in time that coarse runs may all miss, and samples that diffuse. They must meet each accuracy. */
export const hidden = {
  "slow absorption": { grid: ring, reaction: wave, absorption: both(6e-4) },
  "slower absorption": {
    grid: ring,
    reaction: wave,
    absorption: both(1e-5),
    observables: { wave: "f*cos(2*pi*x)" },
  },
  "a short wave, slowly absorbed": {
    grid: ring,
    reaction: { ...wave, generation: "2 + cos(2*pi*x) + cos(24*pi*x)" },
    absorption: both(0.01),
  },
  "a wave in the absorption": {
    grid: ring,
    reaction: { recombination: 0 },
    absorption: both("0.003*(1.1 + cos(2*pi*x))"),
  },
  "weak recombination": {
    grid: ring,
    reaction: { ...wave, recombination: 1e-6 },
    initial: flat,
  },
  "weak scattering in a slab": slab({
    boundary: "vacuum",
    reaction: { recombination: 0 },
    scattering: both(1e-4),
  }),
  "weak collisions in a box": slab({
    boundary: "diffuse",
    reaction: { generation: "1e-4*(1 + x)", recombination: 1e-4 },
    initial: flat,
  }),
  "a fed wave, late": {
    grid: ring,
    reaction: wave,
    absorption: both(0.01),
    initial: both(0),
    time: { end: 2000 },
  },
  "a slab that drains, late": slab({
    boundary: "vacuum",
    reaction: free,
    initial: flat,
    time: { end: 300 },
  }),
  "a box, late": slab({ boundary: "diffuse", initial: excited, time: { end: 500, saveAt: [2] } }),
  "a contact that settles": slab({
    boundary: { left: flat, right: flat },
    initial: { f: "3*chi1", g: "chi2" },
    time: { end: 40 },
  }),
  "a wave that mixes away": {
    grid: { length: 1, vMax: 9 },
    reaction: free,
    initial: { ...flat, f: "chi1*(1 + cos(2*pi*x))" },
    observables: { wave: "2*f*cos(2*pi*x)" },
    time: { end: 3, saveAt: [0.2] },
  },
  "a short pulse in a long run": slab({
    boundary: { diffuse: 0.95 },
    reaction: { generation: "100*exp(-2*x - ((t - 3)/0.02)^2)" },
    scattering: both(20),
    absorption: both(0.1),
    initial: both(0),
    observables: light,
    time: { end: 50 },
  }),
  "a diffusive film": slab({
    boundary: { diffuse: 0.999 },
    reaction: { generation: 0, recombination: 0.01 },
    scattering: both(1e3),
    absorption: both(1e-3),
    initial: excited,
    observables: light,
    time: { end: 5e3, saveAt: [10, 300], curveAt: { from: 0.5, perDecade: 10 } },
  }),
  "a diffusive slab in a vacuum": slab({
    boundary: "vacuum",
    reaction: free,
    scattering: { f: 100, g: 300 },
    chi2: "exp(-v^2)",
    initial: flat,
    time: { end: 200, saveAt: [5] },
  }),
  "a diffusive wafer in the light": slab({
    boundary: { diffuse: 0.99 },
    reaction: { generation: "1e-3*exp(-10*x)", recombination: 1e-3 },
    scattering: { f: 200, g: 600 },
    absorption: both(1e-3),
  }),
};

/** These must be honest, and all but the box and the disc must meet 1e-5. */
export const rough = {
  "a jump in x": run({ initial: { ...flat, f: "chi1*(1 + 2*(x < 2))" } }),
  "a jump in v": run({ initial: { ...waves, f: "(abs(v - 0.5) < 1)*(2 + cos(x))/2" } }),
  "a box": run({ initial: { ...flat, f: "(abs(x - 3) < 1)*(abs(v) < 1)" }, time: { end: 0.5 } }),
  "a disc": run({ initial: { ...flat, f: "(x - 3)^2 + v^2 < 2" }, time: { end: 0.5 } }),
  "a kink": run({ initial: { ...flat, f: "chi1*(1 + abs(x - pi))" } }),
  "a ramp round the torus": run({ initial: { ...flat, f: "chi1*(1 + x)" } }),
  "a sliver": run({
    initial: { ...flat, f: "chi1*(1 + 1000*(abs(x - 1) < 1e-4))" },
    time: { end: 0.01 },
  }),
  "a jump at ε = 1e-3": run({
    epsilon: 1e-3,
    initial: { f: "chi1*(1 + (x < 2))", g: "chi2/(1 + (x < 2))" },
  }),
  "a jump in the source": run({ reaction: { generation: "1 + 3*(x < 1)" }, initial: flat }),
  "specular walls": run({ boundary: "specular" }),
  "diffuse walls": run({ boundary: "diffuse" }),
  "vacuum walls": slab({ boundary: "vacuum", initial: flat, time: { end: 1 } }),
  "an inflow at ε = 0.01": slab({
    epsilon: 0.01,
    boundary: { left: { f: "2*chi1", g: "chi2/2" }, right: "diffuse" },
    initial: flat,
    time: { end: 0.5 },
  }),
  "a steady slab": slab({ boundary: { left: { f: "3*chi1" }, right: { g: "chi2" } } }),
  "a steady beam": slab({
    boundary: { left: { f: "abs(v - 2) < 0.5" }, right: "specular" },
    scattering: { f: 2 },
  }),
  "steady layers": slab({
    boundary: "vacuum",
    reaction: { generation: "5*(x < 0.7)" },
    scattering: { f: "1 + 50*(x > 1)" },
  }),
  "a steady state at ε = 1e-4": slab({
    epsilon: 1e-4,
    boundary: { left: { f: "3*chi1", g: "chi2" }, right: flat },
  }),
};

/** Faces that crowd towards both walls, down to 1e-7 of the length. */
function withWallLayers(faces) {
  const length = faces.at(-1);
  const first = Math.min(faces[1], length - faces.at(-2));
  const depths = Array.from(
    { length: Math.log(first / length / 1e-7) / Math.log(4) },
    (_, n) => first / 4 ** (n + 1),
  );
  return [...faces, ...depths, ...depths.map((depth) => length - depth)].sort((a, b) => a - b);
}

/**
 * The configuration of an answer, with a third more cells and a higher degree, or half as many modes again; twice the
 * velocities and half the steps. Nothing that the search has judged too faint to follow is left out.
 */
export function muchFiner({ config }) {
  const { grid, space, time, solver } = config;
  const nx = Math.ceil((space.degree ? 4 / 3 : 3 / 2) * grid.nx);
  const halves = (face, i) => (i % 3 === 1 ? [(grid.faces[i - 1] + face) / 2, face] : face);
  const listed = Array.isArray(grid.faces) && grid.faces.flatMap(halves);
  const hasWalls = config.boundary && config.boundary !== "periodic";
  const faces = listed ? (hasWalls ? withWallLayers(listed) : listed) : grid.faces;
  const isFed = space.degree && (grid.velocities === "profile" || grid.velocities.grading > 1);
  const velocities = isFed
    ? { ...(grid.velocities.breaks && grid.velocities), grading: 4 }
    : grid.velocities;
  const nv = Math.max(2 * grid.nv + 4, isFed ? 128 : 0);
  const stepAt = time.stepAt?.flatMap((t, n, all) => [((all[n - 1] ?? 0) + t) / 2, t]);
  return {
    ...config,
    grid: { ...grid, nx: Array.isArray(faces) ? faces.length - 1 : nx, nv, faces, velocities },
    space: space.degree ? { ...space, degree: Math.min(space.degree + 1, 8) } : space,
    time: { ...time, stepAt, dt: time.dt / 4 },
    solver: { ...solver, tolerance: Math.max(solver.tolerance / 1e3, 2e-15) },
  };
}

const largest = (values) => Math.max(...values.map(Math.abs));

/** The mean densities, the currents and each observable, by their kinds, at the times that were asked for. */
function reported(run) {
  const names = Object.keys(run.config.observables ?? {});
  const means = [[run.rhoInf], [run.rhoGInf]];
  if (run.state) {
    const { left, right } = run.currents;
    return [
      ...means,
      [left.f, left.g, right.f, right.g],
      ...names.map((name) => [run.observables[name]]),
    ];
  }
  const { history, snapshots, final } = run;
  const steps = [...snapshots, final].map(({ t }) => history.t.indexOf(t));
  const at = (name) => steps.map((step) => history[name]?.[step] ?? 0);
  const currents = ["leftCurrentF", "leftCurrentG", "rightCurrentF", "rightCurrentG"].flatMap(at);
  return [...means, currents, ...names.map(at)];
}

/** The largest error of a curve: beside its peak while it rises or if it changes sign, and else beside its value, down to 1e-6 of the peak. */
export function curveError(found, exact, leastPeak = 0) {
  const peak = largest(exact);
  const top = exact.findIndex((value) => Math.abs(value) === peak);
  const changesSign = exact.some((value) => value * exact[top] < -1e-6 * peak ** 2);
  const weight = Math.max(leastPeak / peak, 1);
  const scaleAt = (n) =>
    weight * (n <= top || changesSign ? peak : Math.max(Math.abs(exact[n]), 1e-6 * peak));
  return largest(Array.from(exact, (value, n) => (found[n] - value) / scaleAt(n) || 0));
}

/** That of the worst of them. A small current is measured beside the largest. */
function curvesError({ curves: found, accuracy = 0 }, { curves: exact = {} }) {
  const names = Object.keys(exact).filter((name) => name !== "t");
  const currents = names.filter((name) => /Current[FG]$/.test(name));
  const leastCurrent =
    Math.min(1e-6 / accuracy, 0.1) * largest([0, ...currents.map((name) => largest(exact[name]))]);
  return names.map((name) =>
    curveError(found[name], exact[name], currents.includes(name) ? leastCurrent : 0),
  );
}

/** The largest error of anything that is reported, over the largest of its kind. Densities are taken at the nodes of the answer, and at even steps. */
export function trueError({ diagnostics }, answer, truth) {
  const { length } = answer.config.grid;
  const even = Array.from({ length: 200 }, (_, k) => (length * (k + 0.37)) / 200);
  const positions = [
    0,
    ...even,
    ...answer.x.filter((_, i, x) => i % Math.ceil(x.length / 300) === 0),
  ];
  const densities = (run) =>
    (run.state ? [run.state] : [...run.snapshots, run.final]).flatMap((state) => {
      const { rhoF, rhoG } = diagnostics.sample(run, state, positions);
      return [rhoF, rhoG];
    });
  const [found, exact] = [answer, truth].map((run) => [...densities(run), ...reported(run)]);
  // A density that has all but died out is measured beside what it was.
  const dead = (1e-13 / (answer.accuracy ?? 1)) * largest(densities(truth).map(largest));
  const floors = densities(truth).map(() => dead);
  return Math.max(
    ...curvesError(answer, truth),
    ...exact.map(
      (rho, n) =>
        largest(rho.map((value, k) => value - found[n][k])) /
        (Math.max(largest(rho), floors[n] ?? 0) || 1),
    ),
  );
}

/** For each accuracy, the true error over it; or null if it was reported as not met. */
export async function examine(kinreact, config, accuracies, budget) {
  const steady = !config.time;
  const answers = [];
  for (const accuracy of accuracies) {
    const answer = await kinreact.solve(config, { accuracy, budget, steady });
    answers.push(answer.warnings.some(({ code }) => code === "accuracy-not-met") ? null : answer);
  }
  const finest = answers.findLast(Boolean);
  const truth =
    finest && (await (steady ? kinreact.steadyState : kinreact.simulate)(muchFiner(finest)));
  return answers.map((answer) => answer && trueError(kinreact, answer, truth) / answer.accuracy);
}
