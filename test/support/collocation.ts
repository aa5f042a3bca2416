import type { Result, State } from "../../ts/index.js";

/**
 * The Fourier method without a transform or an integrating factor: dense matrices on the nodes, and
 * equal steps of the classical Runge–Kutta method. Gives f and g after `steps` steps.
 */
export function solveByMatrices(run: Result, initial: State, steps: number) {
  const { x, v, vWeights, chi1, chi2, rhoInf, config } = run;
  const nx = x.length;
  const nv = v.length;
  const dt = config.time.end / steps;
  const waves = Array.from(
    { length: (nx - 1) >> 1 },
    (_, m) => (2 * Math.PI * (m + 1)) / config.grid.length,
  );
  const matrix = (constant: number, term: (k: number, gap: number) => number) =>
    Array.from(x, (to) =>
      Array.from(
        x,
        (from) => waves.reduce((sum, k) => sum + 2 * term(k, to - from), constant) / nx,
      ),
    );
  const withoutNyquist = matrix(1, (k, gap) => Math.cos(k * gap));
  const derivative = matrix(0, (k, gap) => -k * Math.sin(k * gap));
  const times = (rows: number[][], u: number[]) =>
    u.map((_, n) => {
      const first = n - (n % (nx * nv)) + (n % nv);
      const i = Math.floor(n / nv) % nx;
      return rows[i].reduce((sum, entry, other) => sum + entry * u[first + other * nv], 0);
    });

  const levels = [rhoInf, 1 / rhoInf];
  const slope = (u: number[]) => {
    const densities = Array.from({ length: 2 * nx }, (_, row) =>
      vWeights.reduce((sum, w, j) => sum + w * u[row * nv + j], 0),
    );
    const reaction = u.map((value, n) => {
      const row = Math.floor(n / nv);
      const s = row < nx ? 0 : 1;
      const partner = densities[(row + nx) % (2 * nx)];
      const chi = [chi1, chi2][s][n % nv];
      if (config.model === "nonlinear") return chi - partner * value;
      return 2 * chi - levels[s] * chi * partner - levels[1 - s] * value;
    });
    const gradient = times(derivative, u);
    return times(withoutNyquist, reaction).map((rate, n) => rate - v[n % nv] * gradient[n]);
  };

  let u = times(withoutNyquist, [...initial.f, ...initial.g]);
  for (let step = 0; step < steps; step++) {
    const k = [slope(u)];
    for (const c of [0.5, 0.5, 1]) k.push(slope(u.map((y, n) => y + c * dt * k[k.length - 1][n])));
    u = u.map((y, n) => y + (dt / 6) * (k[0][n] + 2 * k[1][n] + 2 * k[2][n] + k[3][n]));
  }
  return { f: u.slice(0, nx * nv), g: u.slice(nx * nv) };
}
