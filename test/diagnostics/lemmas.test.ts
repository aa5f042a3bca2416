// The lemmas of the paper's sections 3 to 5, on random runs.
import fc from "fast-check";
import { expect, test } from "vitest";
import { type Config, diagnostics as d, simulate, spectrum } from "../../ts/index.js";
import {
  anyFlux,
  configs,
  forAll,
  logUniform,
  oddCells,
  uniform,
  withMeshes,
} from "../support/cases.js";
import { expectClose, largest } from "../support/compare.js";

const SLACK = 1 + 1e-12;
const dt = logUniform(1e-3, 3);
const paperFlux = fc.constantFrom("lax-friedrichs", "centered");

function linearized(options: Parameters<typeof configs>[0]) {
  return configs({ dt, ...options }).map((config): Config => ({ ...config, model: "linearized" }));
}

/** A run, with the perturbations before and after its first step. */
async function firstStep(config: Config) {
  const run = await simulate(config);
  const [before, after] = run.snapshots.map((state) => d.perturbation(run, state));
  return { run, before, after, dt: run.config.time.dt, ...d.constants(run) };
}

/** Σ factor × values. */
function combine(...terms: [number, Float64Array][]): Float64Array {
  return terms[0][1].map((_, i) => terms.reduce((sum, [factor, u]) => sum + factor * u[i], 0));
}

test(
  "Π is the orthogonal projection on the null space of L",
  forAll(withMeshes(linearized({})), async (config) => {
    const run = await simulate(config);
    const [before, after] = run.snapshots.map((state) => d.perturbation(run, state));
    const size = d.norm(run, before);
    const part = d.projection(run, before);
    const scale = run.rhoInf + 1 / run.rhoInf;
    expectClose(size, run.history.distance[0], 1e-14);
    expectClose(Math.hypot(d.macroNorm(run, before), d.microNorm(run, before)), size, 1e-13);
    expectClose(d.microNorm(run, part), 0, 1e-14, size);
    expectClose(d.norm(run, d.linearCollision(run, part)), 0, 1e-14, scale * size);
    const [left, right] = [before, after].map((pair) => d.linearCollision(run, pair));
    expectClose(
      d.product(run, left, after),
      d.product(run, before, right),
      1e-14,
      scale * size ** 2,
    );
  }),
);

test(
  "Q differs from L by the product of the deviations",
  forAll(configs({ dt }), async (config) => {
    const { run, before } = await firstStep(config);
    const [state] = run.snapshots;
    const q = d.collision(run, state);
    const l = d.linearCollision(run, before);
    const cell = (k: number) => Math.floor(k / run.v.length);
    const f = l.f.map((value, k) => value - (state.rhoG[cell(k)] - 1 / run.rhoInf) * before.f[k]);
    const g = l.g.map((value, k) => value - (state.rhoF[cell(k)] - run.rhoInf) * before.g[k]);
    expectClose([...q.f, ...q.g], [...f, ...g], 1e-13, largest([...l.f, ...l.g, ...q.f, 1]));
  }),
);

test(
  "microscopic coercivity",
  forAll(linearized({ flux: anyFlux }), async (config) => {
    const { run, before, after, dt, cMc } = await firstStep(config);
    const dissipation = -d.product(run, d.linearCollision(run, before), before);
    expect(cMc * d.microNorm(run, before) ** 2).toBeLessThanOrEqual(SLACK * dissipation);
    const left = d.norm(run, after) ** 2 / 2 + dt * cMc * d.microNorm(run, after) ** 2;
    expect(left).toBeLessThanOrEqual((SLACK * d.norm(run, before) ** 2) / 2);
  }),
);

test(
  "the five moment estimates",
  forAll(linearized({ flux: anyFlux }), async (config) => {
    const { run, before, after, cU, cJ1, cJ2, cS } = await firstStep(config);
    for (const pair of [before, after]) {
      const { densityH, currentH, stressH, currentF, currentG } = d.moments(run, pair);
      const whole = d.norm(run, pair);
      const micro = SLACK * d.microNorm(run, pair);
      const mixed = combine([1 / run.rhoInf, currentF], [-run.rhoInf, currentG]);
      expectClose(d.l2Norm(run, densityH), cU * d.macroNorm(run, pair), 1e-14, cU * whole);
      expect(d.l2Norm(run, currentH)).toBeLessThanOrEqual(cJ1 * whole);
      expect(d.l2Norm(run, currentH)).toBeLessThanOrEqual(cJ1 * micro);
      // With two velocities, S_h and C_S are both zero but for rounding.
      expect(d.l2Norm(run, stressH)).toBeLessThanOrEqual(cS * micro + 1e-13 * cU * whole);
      expect(d.l2Norm(run, mixed)).toBeLessThanOrEqual(cJ2 * micro);
    }
  }),
);

test(
  "the two moment schemes",
  forAll(linearized({ flux: paperFlux }), async (config) => {
    const { run, before, after, dt, d0 } = await firstStep(config);
    const [old, now] = [before, after].map((pair) => d.moments(run, pair));
    const viscosity = config.flux === "centered" ? 0 : run.config.lambda * (run.x[1] - run.x[0]);
    const expectBalance = (key: string, ...others: [number, Float64Array][]) => {
      const second = d.forwardGradient(run, d.backwardGradient(run, now[key]));
      const terms: typeof others = [
        [1 / dt, now[key]],
        [-1 / dt, old[key]],
        [-viscosity, second],
        ...others,
      ];
      const scale = Math.max(...terms.map(([factor, u]) => Math.abs(factor) * largest(u)));
      // A moment may vanish, and then shows only the rounding of the state.
      expectClose(largest(combine(...terms)), 0, 1e-12, scale + d.norm(run, before) / dt);
    };
    expectBalance("densityH", [1, d.centeredGradient(run, now.currentH)]);
    expectBalance(
      "currentH",
      [1, d.centeredGradient(run, now.stressH)],
      [d0, d.centeredGradient(run, now.densityH)],
      [1 / run.rhoInf, now.currentF],
      [-run.rhoInf, now.currentG],
    );
  }),
);

test(
  "the Poincaré inequality holds, and its constant is sharp",
  forAll(linearized({ nx: oddCells }), async (config) => {
    const { run, before, cP } = await firstStep(config);
    const ratio = (u: Float64Array) => d.l2Norm(run, u) / d.l2Norm(run, d.centeredGradient(run, u));
    const u = d.potential(run, d.moments(run, before).densityH);
    const slope = d.l2Norm(run, d.centeredGradient(run, u));
    expect(d.l2Norm(run, u)).toBeLessThanOrEqual(SLACK * cP * slope);
    const nx = run.x.length;
    expectClose(ratio(run.x.map((_, i) => Math.cos((Math.PI * (nx - 1) * i) / nx))), cP, 1e-12);
  }),
);

test(
  "the potential solves the Poisson equation with zero mean",
  forAll(linearized({ nx: oddCells }), async (config) => {
    const { run, before } = await firstStep(config);
    const u = d.backwardGradient(run, d.moments(run, before).densityH);
    const phi = d.potential(run, u);
    const second = d.centeredGradient(run, d.centeredGradient(run, phi));
    expectClose(combine([-1, second]), u, 1e-12);
    expectClose(
      d.l2Product(
        run,
        phi,
        run.x.map(() => 1),
      ),
      0,
      1e-14,
      config.grid.length * largest(phi),
    );
  }),
);

test(
  "the modified entropy dissipates by K_δ, and the paper's bound is below the exact rate",
  forAll(linearized({ nx: oddCells, flux: paperFlux }), async (config) => {
    const run = await simulate({ ...config, diagnostics: ["modifiedEntropy"] });
    const { kDelta, rateBound } = d.constants(run);
    const { modifiedEntropy: h, distance } = run.history;
    expect(h[0]).toBeNaN();
    expect(h[2] + config.time.dt * kDelta * distance[2] ** 2).toBeLessThanOrEqual(SLACK * h[1]);
    expect(rateBound).toBeGreaterThan(0);
    expect(rateBound).toBeLessThan((await spectrum(config)).discreteRate);
  }),
);

test(
  "a monotone step keeps its margin, and solves the truncated scheme",
  forAll(
    withMeshes(configs({ dt, floor: uniform(0.01, 1), level: logUniform(0.2, 5) })),
    async (config) => {
      const series = ["maximumPrincipleMargin", "truncatedResidual"] as const;
      const { history } = await simulate({ ...config, diagnostics: [...series] });
      expectClose(history.maximumPrincipleMargin[0], 0, 1e-15, 1);
      expect(Math.min(...history.maximumPrincipleMargin)).toBeGreaterThan(-1e-13);
      expectClose(history.truncatedResidual.subarray(1), [0, 0, 0], 1e-10, history.distance[0]);
    },
  ),
);

test("near the checkerboard, the paper's second summation by parts and its consequences fail", async () => {
  const run = await simulate({
    model: "linearized",
    parameters: { k: 100 },
    initial: { f: "chi1*(1 + cos(k*x))", g: "chi2*(1 - cos(k*x))", sampling: "midpoint" },
    time: { end: 1e-3, dt: 1e-3, saveAt: [0] },
  });
  const { final, snapshots, config } = run;
  const [before, after] = [snapshots[0], final].map((state) => d.perturbation(run, state));
  const { densityH: u, currentH } = d.moments(run, after);
  const square = (values: Float64Array) => d.l2Norm(run, values) ** 2;

  // ⟨(D⁺D⁻ + D⁻D⁺)u, u⟩ is −2‖D⁺u‖², and not −4‖Dᶜu‖².
  const left = 2 * d.l2Product(run, d.forwardGradient(run, d.backwardGradient(run, u)), u);
  expectClose(left, -2 * square(d.forwardGradient(run, u)), 1e-13);
  expectClose(
    left / (-4 * square(d.centeredGradient(run, u))),
    0.5 / Math.sin(Math.PI / 202) ** 2,
    1e-10,
  );

  // So ‖DᶜΦⁿ⁺¹ − DᶜΦⁿ‖ is 64 times its bound, and H_δ exceeds C_δ‖F‖².
  const { cU, kDelta, kappa } = d.constants(run);
  const field = (pair) => d.centeredGradient(run, d.potential(run, d.moments(run, pair).densityH));
  const change = d.l2Norm(run, combine([1, field(after)], [-1, field(before)]));
  const bound = 1e-3 * (d.l2Norm(run, currentH) + 2 * config.lambda * cU * d.macroNorm(run, after));
  expect(Math.round(change / bound)).toBe(64);
  const { value } = d.modifiedEntropy(run, final, snapshots[0]);
  expect(value).toBeGreaterThan((kDelta / kappa) * d.norm(run, after) ** 2);
});
